"""Rules whose findings come from running, and not from what one file holds."""

from rinexqc.common.vocabulary import ALL_KINDS
from rinexqc.facts.file import File
from rinexqc.model import TOOL_FAILURE
from rinexqc.rulebook.needs import (
    ALWAYS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, rule

CLASS_CHANGED = "receiver/class-changed"


@rule(TOOL_FAILURE, ERROR, needs=ALWAYS, kinds=ALL_KINDS)
def tool_failure(file: File) -> Problems:
    """rinexqc could not finish checking the file.

    The file could not be opened, a worker died, or there is a bug. The file may well be sound.
    The exit code is 2, and this finding cannot be turned off.

    Mend: Remove the cause and run again. If it is a bug, report it with the file.
    Source: rinexqc
    """
    yield from map(Problem, file.failures)


@rule(CLASS_CHANGED, WARNING, needs=ALWAYS)
def class_changed(file: File) -> Problems:
    """The station's receiver has changed class, or has gained or lost P1.

    Its pseudoranges step by up to 2 ns for each satellite. Only `rinexqc screen` can tell, from its
    journal: a file is held against the accepted one before it, by the time of their data.

    Mend: If the change is real, update the site log and tell the analysis centres.
    Source: IGS Mail 2320
    """
    return iter(())  # `screening.screen` adds the finding; this gives it a name and a severity
