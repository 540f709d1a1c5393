"""The CC-readiness verdict. `docs/verdicts.md` gives the same steps in words."""

from dataclasses import dataclass
from enum import Enum

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.vocabulary import CC_WORDS, Kind, Verdict
from rinexqc.facts.content import Content
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File, Subject, fact
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.model import Basis, Readiness
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.header import records

MAJORITY = 0.5
LARGE_MAJORITY = 0.8


class Holding(Enum):
    """The pseudoranges that a file holds: its verdict, the way to CC, and the way to non-CC."""

    CC_PAIR = (Verdict.READY, "nothing to do", "add the P1-C1 bias to C1 and P2'")
    ALL_THREE = (Verdict.SYNTHESIZABLE, "form P2' = C1 + (P2 - P1)", "nothing to do")
    P1_P2 = (Verdict.NEEDS_BIAS_TABLE, "subtract the P1-C1 bias from P1 and P2", "nothing to do")
    C1_TRUE_P2 = (
        Verdict.NEEDS_BIAS_TABLE,
        "subtract the P1-C1 bias from P2",
        "add the P1-C1 bias to C1",
    )
    MADE_CC = (Verdict.READY, "nothing to do", "add the P1-C1 bias to both pseudoranges")
    MADE_NON_CC = (
        Verdict.NEEDS_BIAS_TABLE,
        "subtract the P1-C1 bias from both pseudoranges",
        "nothing to do",
    )
    NO_PAIR = (Verdict.NOT_READY, None, None)
    UNKNOWN = (Verdict.UNDETERMINED, None, None)
    NO_GPS = (Verdict.NOT_APPLICABLE, None, None)

    def __init__(self, verdict: Verdict, to_cc: str | None, to_non_cc: str | None) -> None:
        self.verdict, self.to_cc, self.to_non_cc = verdict, to_cc, to_non_cc


@dataclass(frozen=True, slots=True)
class Decision:
    holding: Holding
    basis: Basis | None
    reason: str
    lacks_class: bool = False  # all that is missing is the receiver's class


class CcVerdict(Subject):
    @fact
    def decision(self) -> Decision:
        return decide(self.file)


def readiness(file: File, decision: Decision) -> Readiness:
    period = Period(file)
    holding = decision.holding
    if file.kind is not Kind.OBSERVATION:
        return Readiness(verdict=holding.verdict, reason=decision.reason)
    return Readiness(
        verdict=holding.verdict,
        reason=decision.reason,
        basis=decision.basis,
        declared_types_only=file.survey.header is not None and file.survey.data is None,
        convention=file.database.history.convention_on(period.day) if period.day else None,
        to_cc=holding.to_cc,
        to_non_cc=holding.to_non_cc,
        evidence=Pseudoranges(file).evidence,
    )


def decide(file: File) -> Decision:
    """Find out what a file holds. The first step that can tell decides."""
    if file.kind is not Kind.OBSERVATION:
        return Decision(Holding.NO_GPS, None, f"A {file.kind} file has no pseudoranges.")
    return (
        _without_usable_pair(file)
        or _by_mark(file)
        or _by_conflict(file)
        or _by_filled_types(file)
        or _by_receiver(file)
    )


def has_p1_under_cc_name(file: File) -> bool:
    """With anti-spoofing on, a CC receiver has P1 for the odd satellite at most."""
    if not Equipment(file).must_cross_correlate or file.survey.data is None:
        return False
    return Pseudoranges(file).gps.share_with_p2(Gps.P1) > MAJORITY


def code_against_class(file: File) -> Gps | None:
    """The RINEX 3 code of P2 that the receiver's class rules out, if the file has it."""
    equipment, ranges = Equipment(file), Pseudoranges(file)
    if file.header.version < 300 or equipment.receiver is None:
        return None
    if equipment.receiver.style == "non-cc" and ranges.gps.share_with_p2(Gps.P2_PRIME) > MAJORITY:
        return Gps.P2_PRIME
    is_cc = equipment.must_cross_correlate
    return Gps.P2 if is_cc and ranges.gps.share_with_p2(Gps.P2_PRIME) < MAJORITY else None


def evidence_against_header(file: File) -> str | None:
    """What the header claims, in words, if the noise of P2 shows the opposite."""
    equipment, ranges = Equipment(file), Pseudoranges(file)
    receiver, shown = equipment.receiver, ranges.evidence.p2
    if shown == "independent":
        is_cc = equipment.must_cross_correlate
        return f"{receiver.name} cross-correlates" if receiver and is_cc else None
    if shown == "inconclusive" or (receiver and receiver.style == "cc"):
        return None
    if receiver and receiver.style == "non-cc":
        return f"{receiver.name} does not cross-correlate"
    if file.header.version >= 300 and ranges.gps.share_with_p2(Gps.P2) > MAJORITY:
        return "the observation code says that P2 is true"
    return (
        "P1 is filled, as by a non-CC receiver"
        if ranges.gps.share_with_p2(Gps.P1) > MAJORITY
        else None
    )


def _without_usable_pair(file: File) -> Decision | None:
    survey = file.survey
    if not (survey.header and survey.header.types) or (
        survey.data and not survey.data.coverage.records
    ):
        return Decision(Holding.UNKNOWN, None, "No observations could be read.")
    if Content(file).is_largely_unread:
        return Decision(Holding.UNKNOWN, None, "Too many values could not be read.")
    gps, basis = Pseudoranges(file).gps, Basis.DATA if survey.data else Basis.CODES
    if not gps.count():
        return Decision(Holding.NO_GPS, basis, "The file has no GPS observations.")
    if (share := gps.count(ANY_P2) / gps.count()) < MAJORITY:
        reason = f"Only {share:.0%} of the GPS records have P2." if share else "There is no GPS P2."
        return Decision(Holding.NO_PAIR, basis, reason)
    if gps.share_with_p2((Gps.C1, Gps.P1)) < MAJORITY:
        return Decision(Holding.NO_PAIR, basis, "There is no C1 or P1 to pair with P2.")
    return None


def _by_mark(file: File) -> Decision | None:
    ranges = Pseudoranges(file)
    if not ranges.marks:
        return None
    mark = ranges.marks[-1]
    done = f"converted the pseudoranges to the {CC_WORDS[mark.to]} convention"
    if mark.assumed:
        done = "applied code biases, which is taken to mean the non-CC convention"
    holding = Holding.MADE_CC if mark.to == "cc" else Holding.MADE_NON_CC
    return Decision(holding, Basis.MARK, f"The header says that {mark.program} {done}.")


def _by_conflict(file: File) -> Decision | None:
    equipment, ranges = Equipment(file), Pseudoranges(file)
    name = equipment.receiver.name if equipment.receiver else ""
    if equipment.changes_class:
        reason = "The receiver changes within the file to one that is not of the same class."
    elif logged := _logged_receiver_of_other_class(file):
        source = SiteLogs(file).candidates[0].form.value
        reason = f"The header names {name} and the {source} {logged}, which is of the other class."
    elif ranges.evidence.p1_c1 == "swapped":
        reason = "The data show that C1 and P1 are swapped."
    elif ranges.evidence.p1_c1 == "flat":
        reason = "The data show that P1 and C1 are not both measured: one is a copy, or corrected."
    elif has_p1_under_cc_name(file):
        reason = f"{name} cross-correlates and cannot give P1, yet P1 is filled."
    elif code := code_against_class(file):
        written = "cross-correlated (C2D)" if code is Gps.P2_PRIME else "a true P2"
        reason = f"The codes say that P2 is {written}, which {name} does not give."
    elif claim := evidence_against_header(file):
        reason = f"The data show that P2 is {ranges.evidence.p2}, yet {claim}."
    else:
        return None
    return Decision(Holding.UNKNOWN, Basis.DATA if file.survey.data else Basis.CODES, reason)


def _logged_receiver_of_other_class(file: File) -> str | None:
    site_logs = SiteLogs(file)
    line = file.header.first(records.RECEIVER)
    if line is None or site_logs.is_of_other_station or site_logs.weakness:
        return None
    comparison = site_logs.receiver_against_log(line)
    logged = file.database.find(comparison.period.values["type"].text) if comparison else None
    styles = {receiver.style for receiver in (logged, Equipment(file).receiver) if receiver}
    return logged.name if logged and styles == {"cc", "non-cc"} else None


def _by_filled_types(file: File) -> Decision | None:
    gps = Pseudoranges(file).gps
    basis, filled = (Basis.DATA, "filled") if file.survey.data else (Basis.CODES, "declared")
    if gps.share_with_p2(Gps.C1, Gps.P2_PRIME) >= LARGE_MAJORITY:
        return Decision(Holding.CC_PAIR, Basis.CODES, "C2D is the cross-correlated P2'.")
    if file.survey.data is None and _cannot_fill_p1(file) and gps.count(Gps.C1):
        return None  # such files often declare P1 and leave it blank
    if gps.share_with_p2(Gps.C1, Gps.P1, Gps.P2) >= LARGE_MAJORITY:
        reason = f"C1, P1 and P2 are all {filled}, so P2' can be formed record by record."
        return Decision(Holding.ALL_THREE, basis, reason)
    if gps.share_with_p2(Gps.P1) > gps.share_with_p2(Gps.C1):
        reason = f"P1 and P2 are {filled} without C1, so P2' cannot be formed from the file alone."
        return Decision(Holding.P1_P2, basis, reason)
    return None


def _cannot_fill_p1(file: File) -> bool:
    equipment = Equipment(file)
    if equipment.receiver is None or equipment.receiver.gives_p1 is not False:
        return False
    return equipment.style == equipment.receiver.style


def _by_receiver(file: File) -> Decision:
    """The file has C1 and P2, and the question is which P2."""
    equipment, ranges = Equipment(file), Pseudoranges(file)
    name = equipment.receiver.name if equipment.receiver else ""
    # In the pauses of anti-spoofing, its state may have differed by satellite: trust the data.
    is_paused = equipment.receiver is not None and equipment.style != equipment.receiver.style
    if (equipment.style == "unknown" or is_paused) and ranges.evidence.p2 != "inconclusive":
        is_cc = ranges.evidence.p2 == "cross-correlated"
        reason = f"The noise of the data shows that P2 is {ranges.evidence.p2}."
        return Decision(Holding.CC_PAIR if is_cc else Holding.C1_TRUE_P2, Basis.DATA, reason)
    if equipment.style == "cc":
        return Decision(Holding.CC_PAIR, Basis.DATABASE, f"{name} cross-correlates: P2 is P2'.")
    if equipment.style == "non-cc":
        why = (
            " with anti-spoofing off"
            if equipment.receiver and equipment.receiver.style == "cc"
            else ""
        )
        reason = f"{name} gives a true P2{why}, and the file has C1 but no P1."
        return Decision(Holding.C1_TRUE_P2, Basis.DATABASE, reason)
    if file.header.version >= 300 and ranges.gps.share_with_p2(Gps.P2) >= LARGE_MAJORITY:
        reason = "The observation codes show a true P2, and the file has C1 but no P1."
        return Decision(Holding.C1_TRUE_P2, Basis.CODES, reason)
    if equipment.receiver and equipment.receiver.style == "cc":
        doubt = f"{name} cross-correlates only under anti-spoofing, whose state is not known"
    else:
        doubt = f"{name} has no known class" if name else "the receiver is not known"
    reason = f"P2 may be true or cross-correlated: {doubt}."
    return Decision(Holding.UNKNOWN, None, reason, lacks_class=True)
