"""What a rule yields."""

from collections.abc import Iterator
from dataclasses import dataclass

from rinexqc.common.vocabulary import Severity
from rinexqc.rinex.flaws import Place
from rinexqc.rulebook.edits import Edit


@dataclass(frozen=True, slots=True)
class Problem:
    """A finding before the profile has given it a severity."""

    message: str
    place: Place | None = None
    help: str | None = None  # if it can be more exact than the rule's own mend
    count: int = 1
    more_lines: tuple[int, ...] = ()
    at_most: Severity = Severity.ERROR  # for a mild case of the rule
    edits: tuple[Edit, ...] = ()  # if there is exactly one right answer
    about: str = ""  # tells a rule's problems apart, where they have different causes

    @property
    def line(self) -> int:
        """0 if it has no place."""
        return (self.place and self.place.line) or 0

    @property
    def lines(self) -> set[int]:
        """The first few lines on which it occurs."""
        return {self.line, *self.more_lines} - {0}


Problems = Iterator[Problem]
