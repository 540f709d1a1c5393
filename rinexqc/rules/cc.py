"""Rules on the file's place between the CC and non-CC conventions."""

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.verdict import CcVerdict
from rinexqc.rulebook.needs import (
    ALWAYS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, rule

REQUIRED_VERDICT = "cc/required-verdict"


@rule("cc/already-converted", NOTE, igs=ERROR)
def already_converted(ranges: Pseudoranges) -> Problems:
    """The pseudoranges have been converted between conventions.

    Such a file is for analysis. Whoever takes it from an archive will go by the receiver's name,
    and apply the biases a second time.

    Mend: Send the file as the receiver's translator wrote it.
    Source: The documentation of cc2noncc; RINEX 4.00 §5.2.9
    """
    if ranges.marks:
        mark = ranges.marks[-1]
        message = f"{mark.program} has already changed the GPS pseudoranges"
        yield Problem(message, mark.line.place())


@rule(REQUIRED_VERDICT, ERROR, needs=ALWAYS)
def required_verdict(file: File, cc: CcVerdict) -> Problems:
    """The CC-readiness verdict is worse than --require-cc allows.

    The rule does nothing without that option.

    Mend: See the verdict's reason, and the way that it gives to each convention.
    Source: IGS Mail 2320
    """
    verdict = cc.decision.holding.verdict
    if file.demands.required_verdicts and verdict not in file.demands.required_verdicts:
        wanted = listed(sorted(file.demands.required_verdicts), "or")
        yield Problem(f"The verdict is {verdict}, but must be {wanted}", help=cc.decision.reason)
