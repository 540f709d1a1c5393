"""Rules that hold the header against what the observations themselves show."""

import difflib

from rinexqc.analysis.cc.evidence import slope_in_words
from rinexqc.common.vocabulary import CC_WORDS
from rinexqc.common.wording import listed
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import MAJORITY, evidence_against_header
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    FILLED_GPS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.observables import gps_place

_MISREAD = ("types/count", *GARBLED)


def _fitting_receivers(file: File, style: str) -> str:
    """The models of a class whose names are nearest to the one in the header."""
    has_p1 = Pseudoranges(file).gps.share_with_p2(Gps.P1) > MAJORITY
    names = [
        receiver.name
        for receiver in file.database.search("*")
        if receiver.style == style
        and receiver.single_frequency is not True
        and (style == "cc" or receiver.gives_p1 or not has_p1)
    ]
    return listed(
        difflib.get_close_matches(Equipment(file).receiver_name.upper(), names, n=4, cutoff=0), "or"
    )


@rule(
    "evidence/p2-against-class",
    igs=ERROR,
    needs=FILLED_GPS,
    explained_by=[
        anywhere(*_MISREAD, "observables/p1-under-cc-name", "observables/code-against-class")
    ],
)
def p2_against_class(file: File, ranges: Pseudoranges) -> Problems:
    """The noise of P2 shows another class of receiver than the header names.

    Users go by the name, and would correct data that need no correction, or the reverse.

    Mend: Name the receiver that made the data. If they were converted, send the original.
    Source: IGS Mail 2320; docs/methods.md describes the test
    """
    if (claim := evidence_against_header(file)) and (test := ranges.evidence.p2_test):
        is_cc = ranges.evidence.p2 == "cross-correlated"
        style = "cc" if is_cc else "non-cc"
        shown = "cross-correlated: it repeats" if is_cc else "a true P2: it does not repeat"
        line = file.header.first(records.RECEIVER)
        yield Problem(
            f"The data contradict the header: {claim}, but P2 is {shown} the noise of C1 "
            f"({slope_in_words(test)})",
            line.place("type") if line else None,
            f"Name the receiver that made the data. A {CC_WORDS[style]} model would "
            f"fit, such as {_fitting_receivers(file, style)}.",
        )


@rule("evidence/c1-p1-swapped", igs=ERROR, needs=FILLED_GPS, explained_by=[anywhere(*_MISREAD)])
def c1_p1_swapped(file: File, ranges: Pseudoranges) -> Problems:
    """C1 and P1 stand under each other's names.

    Each satellite's P1 - C1 has the opposite sign to its published bias.

    Mend: Correct the order of the two in the translator, or in the list of types.
    Source: IGS Mail 2320; docs/methods.md describes the test
    """
    if ranges.evidence.p1_c1 == "swapped" and (test := ranges.evidence.p1_c1_test):
        message = "C1 and P1 are swapped: P1 - C1 has the opposite sign to the published biases"
        yield Problem(f"{message} ({slope_in_words(test)})", gps_place(file, Gps.P1))


@rule("evidence/c1-p1-flat", igs=ERROR, needs=FILLED_GPS, explained_by=[anywhere(*_MISREAD)])
def c1_p1_flat(file: File, ranges: Pseudoranges) -> Problems:
    """P1 and C1 do not differ by the satellites' biases.

    One was copied from the other, or a converter corrected C1 and left no mark. Either way, one
    of the two is not what its name says.

    Mend: Send the file as the receiver's translator wrote it, with P1 blank if there is none.
    Source: IGS Mail 2320; docs/methods.md describes the test
    """
    if ranges.evidence.p1_c1 == "flat":
        message = "P1 is an exact copy of C1"
        if test := ranges.evidence.p1_c1_test:
            message = (
                f"P1 - C1 is flat across the satellites ({slope_in_words(test)}): one was copied "
                "from the other, or is already corrected"
            )
        yield Problem(message, gps_place(file, Gps.P1))
