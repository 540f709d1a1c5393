"""Rules on the observables that a file holds, against what its receiver can give."""

import re
from datetime import date

import numpy as np

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.wording import listed
from rinexqc.facts.content import Content
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import MAJORITY, code_against_class, has_p1_under_cc_name
from rinexqc.rinex.codes import Gps, band_of
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    ANY_GPS,
    FILLED_GPS,
    HEADER,
    READABLE_VALUES,
    UNCONVERTED_GPS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.file import NO_DATA

_MAIL_2320 = date(1999, 6, 24)
_TWO_DECLARED = "GPS types on two frequencies"


def gps_place(file: File, kind: Gps | None = None) -> Place | None:
    """Where a GPS type is declared, or else where the list is."""
    items = file.header.type_items_of("G")
    declared = [item for item in items if kind and item.text in kind.value]
    return declared[0].place() if declared else items[0].line.place() if items else None


def _absence(file: File, kind: Gps) -> str:
    if not kind.among(file.header.types_of("G")):
        return "is not among the observation types"
    share = Pseudoranges(file).gps.share_with_p2(kind)
    return (
        f"is filled in only {share:.0%} of the records" if share else "is declared but never filled"
    )


def is_withheld(file: File, kind: Gps, other: Gps) -> bool:
    ranges = Pseudoranges(file)
    return ranges.gps.share_with_p2(kind) < MAJORITY <= ranges.gps.share_with_p2(other)


@rule(
    "observables/c1-withheld", igs=ERROR, needs=UNCONVERTED_GPS, explained_by=[anywhere(*NO_DATA)]
)
def c1_withheld(file: File, period: Period, equipment: Equipment) -> Problems:
    """A non-CC receiver that has C1 reports only P1 and P2.

    Without C1, nobody can form P2' or measure the P1-C1 bias from the file. An unknown receiver
    gets a warning, and data from before the mail a note.

    Mend: Set the receiver and the translator to write C1 beside P1 and P2.
    Source: IGS Mail 2320
    """
    receiver = equipment.receiver
    is_blameless = receiver is not None and (receiver.may_lack_c1 or receiver.style == "cc")
    if is_blameless or not is_withheld(file, Gps.C1, Gps.P1):
        return
    known = receiver is not None and receiver.gives_c1
    though = f", though {receiver.name} gives it" if receiver and known else ""
    yield Problem(
        f"C1 {_absence(file, Gps.C1)}{though}",
        gps_place(file, Gps.C1),
        receiver.advice if receiver else None,
        at_most=NOTE if period.predates(_MAIL_2320) else ERROR if known else WARNING,
    )


@rule(
    "observables/p1-withheld", igs=WARNING, needs=UNCONVERTED_GPS, explained_by=[anywhere(*NO_DATA)]
)
def p1_withheld(file: File, period: Period, equipment: Equipment) -> Problems:
    """A receiver that has P1 reports only C1 and P2.

    Users who go by the receiver's name will expect P1, and may use C1 without its correction.

    Mend: Set the receiver and the translator to write P1 (C1W) beside C1 and P2.
    Source: IGS Mail 2320
    """
    receiver = equipment.receiver
    if receiver and receiver.gives_p1 and is_withheld(file, Gps.P1, Gps.C1):
        message = f"P1 {_absence(file, Gps.P1)}, though {receiver.name} gives it"
        mildest = NOTE if period.predates(_MAIL_2320) else WARNING
        yield Problem(message, gps_place(file, Gps.P1), at_most=mildest)


@rule(
    "observables/p1-under-cc-name",
    igs=ERROR,
    needs=FILLED_GPS,
    explained_by=[anywhere("evidence/c1-p1-flat")],
)
def p1_under_cc_name(file: File, equipment: Equipment, ranges: Pseudoranges) -> Problems:
    """P1 is filled, but the named receiver cannot track it under anti-spoofing.

    Usually an old header template has come back after a change of receiver. Users would correct
    data that need no correction.

    Mend: Name the receiver that made the data. An upgraded TurboRogue has a name ending in ACT.
    Source: IGS Mail 2320
    """
    if equipment.receiver and has_p1_under_cc_name(file):
        yield Problem(
            f"The data contradict the receiver: {equipment.receiver.name} cannot track P1 under "
            f"anti-spoofing, but {ranges.gps.share_with_p2(Gps.P1):.0%} of the records have it",
            file.header.all(records.RECEIVER)[0].place("type"),
        )


@rule(
    "observables/code-against-class",
    igs=ERROR,
    needs=UNCONVERTED_GPS,
    explained_by=[anywhere("observables/p1-under-cc-name")],
)
def code_contradicts_class(file: File, equipment: Equipment, ranges: Pseudoranges) -> Problems:
    """The code of P2 contradicts the receiver's class.

    C2D is the cross-correlated P2'; C2W, C2P and C2Y are a true P2.

    Mend: Correct the receiver's name or the code, whichever is wrong.
    Source: RINEX 4.00 Table 10; IGS Mail 2320
    """
    if equipment.receiver and ranges.gps.count(ANY_P2) and (kind := code_against_class(file)):
        code = (kind.among(file.header.types_of("G")) or kind.value)[0]
        claim, truth = ("cross-correlated", "does not cross-correlate")
        if kind is Gps.P2:
            claim, truth = ("a true P2", "cross-correlates")
        message = f"{code} says that P2 is {claim}, but {equipment.receiver.name} {truth}"
        yield Problem(message, gps_place(file, kind))


@rule(
    "observables/p2-lost-to-l2c", igs=WARNING, needs=FILLED_GPS, explained_by=[anywhere(*NO_DATA)]
)
def p2_lost_to_l2c(file: File, ranges: Pseudoranges) -> Problems:
    """Satellites that send L2C have no P2, while the others do.

    Some receivers track L2C in place of P2 unless told to track both. L2C is not P2, so these
    satellites drop out of clock products.

    Mend: Set the receiver to track both L2 signals, and the translator to write both.
    Source: IGS CORS guidelines, GNSS Receiver
    """
    with_l2c, with_p2 = ranges.gps.by_prn(Gps.L2C), ranges.gps.by_prn(ANY_P2)
    lacking = (with_l2c > 0) & (with_p2 == 0)
    # Near the horizon L2C outlasts P2, so one satellite seen briefly shows nothing.
    hours = with_l2c * (file.data.timeline.interval_ns or 0) / 3.6e12
    is_systematic = lacking.sum() >= 2 and not ranges.gps.count(Gps.L2C, ANY_P2)
    lacking &= is_systematic | (hours >= 1)
    if lacking.any() and with_p2.any():
        names = listed((f"G{prn:02d}" for prn in np.flatnonzero(lacking)), at_most=32)
        yield Problem(f"L2C is filled but P2 never on {names}", gps_place(file, Gps.P2))


@rule(
    "observables/single-frequency",
    igs=WARNING,
    needs=(*HEADER, READABLE_VALUES),
    explained_by=[anywhere(*NO_DATA), anywhere("observables/never-filled", about=_TWO_DECLARED)],
)
def single_frequency(file: File, content: Content, equipment: Equipment) -> Problems:
    """No satellite system has code and phase on two frequencies.

    The ionosphere cannot be removed. A model that has only one frequency gets a note.

    Mend: Record code and phase on every frequency that the receiver tracks.
    Source: IGS CORS guidelines, GNSS Receiver
    """

    def bands(system: str, kinds: str) -> set[str]:
        codes = [code for code in _held_types(file, system) if code[0] in kinds]
        return {band_of(system, code, file.header.version) for code in codes}

    if file.header.types and all(len(bands(s, "CP") & bands(s, "L")) < 2 for s in content.systems):
        mildest = NOTE if equipment.receiver and equipment.receiver.single_frequency else WARNING
        message = "No satellite system has code and phase on two frequencies"
        declared = {band_of("G", code, file.header.version) for code in file.header.types_of("G")}
        about = _TWO_DECLARED if len(declared) > 1 else ""
        yield Problem(message, gps_place(file), at_most=mildest, about=about)


def _held_types(file: File, system: str) -> list[str]:
    if not file.has_epochs:
        return list(file.header.types_of(system))
    coverage = file.data.coverage
    return [code for code in coverage.filled.get(system, {}) if coverage.total(system, code)]


@rule("observables/no-signal-strength", igs=NOTE, needs=(*HEADER, ANY_GPS))
def no_signal_strength(file: File, period: Period) -> Problems:
    """Signal strengths are not among the observation types.

    They are recommended, since they let users weight observations and study multipath.

    Mend: Have the translator write S1 and S2.
    Source: IGS Mail 2320; IGS CORS guidelines, GNSS Receiver
    """
    has_strength = any(code.startswith("S") for code in file.header.types_of("G"))
    if not has_strength and not period.predates(_MAIL_2320):
        yield Problem("The recommended signal strengths S1 and S2 are absent", gps_place(file))


@rule("observables/l1-from-p1", igs=NOTE, needs=(*HEADER, ANY_GPS))
def l1_from_p1(file: File, equipment: Equipment) -> Problems:
    """L1 phase comes from the P code, not from C/A.

    Under anti-spoofing the phase from C/A has the stronger signal.

    Mend: Have the translator take L1 phase from C/A.
    Source: IGS Mail 2320
    """
    comments = file.header.all(records.COMMENT)
    told = [line for line in comments if re.match(r" *L1 *= *L1\(P1\)", line.content)]
    phases = [code for code in _held_types(file, "G") if code in Gps.L1.value]
    from_p_code = file.header.version >= 300 and phases and "L1C" not in phases
    if (told or from_p_code) and equipment.anti_spoofing != "off":
        place = told[0].place() if told else gps_place(file, Gps.L1)
        advice = (
            equipment.receiver.advice
            if equipment.receiver and equipment.receiver.gives_p1
            else None
        )
        yield Problem("L1 phase is taken from P1, not from the stronger C/A", place, advice)
