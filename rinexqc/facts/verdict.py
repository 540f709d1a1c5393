"""The CC-readiness verdict. `docs/verdicts.md` gives the same steps in words."""

from dataclasses import dataclass
from enum import Enum

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.vocabulary import Verdict
from rinexqc.facts.file import Facts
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


def readiness(facts: Facts, decision: Decision) -> Readiness:
    holding = decision.holding
    return Readiness(
        verdict=holding.verdict,
        reason=decision.reason,
        basis=decision.basis,
        declared_types_only=facts.survey.header is not None and facts.survey.data is None,
        convention=facts.database.history.convention_on(facts.day) if facts.day else None,
        to_cc=holding.to_cc,
        to_non_cc=holding.to_non_cc,
        evidence=facts.evidence,
    )


def decide(facts: Facts) -> Decision:
    """Find out what a file holds. The first step that can tell decides."""
    return (
        _without_usable_pair(facts)
        or _by_mark(facts)
        or _by_conflict(facts)
        or _by_filled_types(facts)
        or _by_receiver(facts)
    )


def has_p1_under_cc_name(facts: Facts) -> bool:
    """With anti-spoofing on, a CC receiver has P1 for the odd satellite at most."""
    if not facts.must_cross_correlate or facts.survey.data is None:
        return False
    return facts.gps.share_with_p2(Gps.P1) > MAJORITY


def code_against_class(facts: Facts) -> Gps | None:
    """The RINEX 3 code of P2 that the receiver's class rules out, if the file has it."""
    if facts.header.version < 300 or facts.receiver is None:
        return None
    if facts.receiver.style == "non-cc" and facts.gps.share_with_p2(Gps.P2_PRIME) > MAJORITY:
        return Gps.P2_PRIME
    is_cc = facts.must_cross_correlate
    return Gps.P2 if is_cc and facts.gps.share_with_p2(Gps.P2_PRIME) < MAJORITY else None


def evidence_against_header(facts: Facts) -> str | None:
    """What the header claims, in words, if the noise of P2 shows the opposite."""
    receiver, shown = facts.receiver, facts.evidence.p2
    if shown == "independent":
        is_cc = facts.must_cross_correlate
        return f"{receiver.name} cross-correlates" if receiver and is_cc else None
    if shown == "inconclusive" or (receiver and receiver.style == "cc"):
        return None
    if receiver and receiver.style == "non-cc":
        return f"{receiver.name} does not cross-correlate"
    if facts.header.version >= 300 and facts.gps.share_with_p2(Gps.P2) > MAJORITY:
        return "the observation code says that P2 is true"
    return (
        "P1 is filled, as by a non-CC receiver"
        if facts.gps.share_with_p2(Gps.P1) > MAJORITY
        else None
    )


def _without_usable_pair(facts: Facts) -> Decision | None:
    survey = facts.survey
    if not (survey.header and survey.header.types) or (
        survey.data and not survey.data.coverage.records
    ):
        return Decision(Holding.UNKNOWN, None, "No observations could be read.")
    if facts.is_largely_unread:
        return Decision(Holding.UNKNOWN, None, "Too many values could not be read.")
    gps, basis = facts.gps, Basis.DATA if survey.data else Basis.CODES
    if not gps.count():
        return Decision(Holding.NO_GPS, basis, "The file has no GPS observations.")
    if (share := gps.count(ANY_P2) / gps.count()) < MAJORITY:
        reason = f"Only {share:.0%} of the GPS records have P2." if share else "There is no GPS P2."
        return Decision(Holding.NO_PAIR, basis, reason)
    if gps.share_with_p2((Gps.C1, Gps.P1)) < MAJORITY:
        return Decision(Holding.NO_PAIR, basis, "There is no C1 or P1 to pair with P2.")
    return None


def _by_mark(facts: Facts) -> Decision | None:
    if not facts.marks:
        return None
    mark = facts.marks[-1]
    done = f"converted the pseudoranges to the {'CC' if mark.to == 'cc' else 'non-CC'} convention"
    if mark.assumed:
        done = "applied code biases, which is taken to mean the non-CC convention"
    holding = Holding.MADE_CC if mark.to == "cc" else Holding.MADE_NON_CC
    return Decision(holding, Basis.MARK, f"The header says that {mark.program} {done}.")


def _by_conflict(facts: Facts) -> Decision | None:
    name = facts.receiver.name if facts.receiver else ""
    if facts.changes_class:
        reason = "The receiver changes within the file to one that is not of the same class."
    elif logged := _logged_receiver_of_other_class(facts):
        reason = f"The header names {name} and the site log {logged}, which is of the other class."
    elif facts.evidence.p1_c1 == "swapped":
        reason = "The data show that C1 and P1 are swapped."
    elif facts.evidence.p1_c1 == "flat":
        reason = "The data show that P1 and C1 are not both measured: one is a copy, or corrected."
    elif has_p1_under_cc_name(facts):
        reason = f"{name} cross-correlates and cannot give P1, yet P1 is filled."
    elif code := code_against_class(facts):
        written = "cross-correlated (C2D)" if code is Gps.P2_PRIME else "a true P2"
        reason = f"The codes say that P2 is {written}, which {name} does not give."
    elif claim := evidence_against_header(facts):
        reason = f"The data show that P2 is {facts.evidence.p2}, yet {claim}."
    else:
        return None
    return Decision(Holding.UNKNOWN, Basis.DATA if facts.survey.data else Basis.CODES, reason)


def _logged_receiver_of_other_class(facts: Facts) -> str | None:
    line = facts.header.first(records.RECEIVER)
    if line is None or facts.is_of_other_station or facts.outdates_sinex:
        return None
    comparison = facts.receiver_against_log(line)
    logged = facts.database.find(comparison.period.values["type"].text) if comparison else None
    styles = {receiver.style for receiver in (logged, facts.receiver) if receiver}
    return logged.name if logged and styles == {"cc", "non-cc"} else None


def _by_filled_types(facts: Facts) -> Decision | None:
    gps = facts.gps
    basis, filled = (Basis.DATA, "filled") if facts.survey.data else (Basis.CODES, "declared")
    if gps.share_with_p2(Gps.C1, Gps.P2_PRIME) >= LARGE_MAJORITY:
        return Decision(Holding.CC_PAIR, Basis.CODES, "C2D is the cross-correlated P2'.")
    if facts.survey.data is None and _cannot_fill_p1(facts) and gps.count(Gps.C1):
        return None  # such files often declare P1 and leave it blank
    if gps.share_with_p2(Gps.C1, Gps.P1, Gps.P2) >= LARGE_MAJORITY:
        reason = f"C1, P1 and P2 are all {filled}, so P2' can be formed record by record."
        return Decision(Holding.ALL_THREE, basis, reason)
    if gps.share_with_p2(Gps.P1) > gps.share_with_p2(Gps.C1):
        reason = f"P1 and P2 are {filled} without C1, so P2' cannot be formed from the file alone."
        return Decision(Holding.P1_P2, basis, reason)
    return None


def _cannot_fill_p1(facts: Facts) -> bool:
    if facts.receiver is None or facts.receiver.gives_p1 is not False:
        return False
    return facts.style == facts.receiver.style


def _by_receiver(facts: Facts) -> Decision:
    """The file has C1 and P2, and the question is which P2."""
    name = facts.receiver.name if facts.receiver else ""
    # In the pauses of anti-spoofing, its state may have differed by satellite: trust the data.
    is_paused = facts.receiver is not None and facts.style != facts.receiver.style
    if (facts.style == "unknown" or is_paused) and facts.evidence.p2 != "inconclusive":
        is_cc = facts.evidence.p2 == "cross-correlated"
        reason = f"The noise of the data shows that P2 is {facts.evidence.p2}."
        return Decision(Holding.CC_PAIR if is_cc else Holding.C1_TRUE_P2, Basis.DATA, reason)
    if facts.style == "cc":
        return Decision(Holding.CC_PAIR, Basis.DATABASE, f"{name} cross-correlates: P2 is P2'.")
    if facts.style == "non-cc":
        why = " with anti-spoofing off" if facts.receiver and facts.receiver.style == "cc" else ""
        reason = f"{name} gives a true P2{why}, and the file has C1 but no P1."
        return Decision(Holding.C1_TRUE_P2, Basis.DATABASE, reason)
    if facts.header.version >= 300 and facts.gps.share_with_p2(Gps.P2) >= LARGE_MAJORITY:
        reason = "The observation codes show a true P2, and the file has C1 but no P1."
        return Decision(Holding.C1_TRUE_P2, Basis.CODES, reason)
    if facts.receiver and facts.receiver.style == "cc":
        doubt = f"{name} cross-correlates only under anti-spoofing, whose state is not known"
    else:
        doubt = f"{name} has no known class" if name else "the receiver is not known"
    reason = f"P2 may be true or cross-correlated: {doubt}."
    return Decision(Holding.UNKNOWN, None, reason, lacks_class=True)
