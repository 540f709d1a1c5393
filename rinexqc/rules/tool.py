"""The rule under which rinexqc reports its own failure."""

from rinexqc.model import TOOL_FAILURE
from rinexqc.rules.base import ALWAYS, ERROR, Problem, Problems, rule
from rinexqc.rules.subject import File


@rule(TOOL_FAILURE, ERROR, needs=ALWAYS)
def tool_failure(file: File) -> Problems:
    """rinexqc could not finish checking the file.

    The file could not be opened, a worker died, or there is a bug. The file may well be sound.
    The exit code is 2, and this finding cannot be turned off.

    Mend: Remove the cause and run again. If it is a bug, report it with the file.
    Source: rinexqc
    """
    yield from map(Problem, file.failures)
