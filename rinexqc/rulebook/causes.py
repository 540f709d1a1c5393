"""When one finding explains another, which then gives way.

Every rule runs. A problem is dropped only if a problem of a rule that it names stands in the stated
relation to it, so a second fault with a cause of its own is still reported.
"""

from collections.abc import Callable
from dataclasses import dataclass

from rinexqc.rulebook.problem import Problem


@dataclass(frozen=True, slots=True)
class Cause:
    """`explains` takes a problem of one of `rules`, and then the problem that may give way."""

    rules: tuple[str, ...]
    explains: Callable[[Problem, Problem], bool]
    about: str | None = None  # if only the problems on one subject can give way

    def covers(self, cause: Problem, problem: Problem) -> bool:
        return self.about in (None, problem.about) and self.explains(cause, problem)


def anywhere(*rules: str, about: str | None = None) -> Cause:
    """For a cause that accounts for the problem wherever in the file the two are."""
    return Cause(rules, lambda cause, problem: True, about)


def on_same_line(*rules: str) -> Cause:
    """For a fault of one line: the problem must occur on no other."""

    def explains(cause: Problem, problem: Problem) -> bool:
        shares_lines = bool(problem.lines) and problem.lines <= cause.lines
        return shares_lines and problem.count <= max(cause.count, len(problem.lines))

    return Cause(rules, explains)


def in_same_record(*rules: str) -> Cause:
    """For a fault of a header record that may have several lines."""

    def label(problem: Problem) -> str:
        return ((problem.place and problem.place.text) or "")[60:80].strip()

    return Cause(rules, lambda cause, problem: label(cause) == label(problem) != "")


def from_there_on(*rules: str) -> Cause:
    """For damage that spoils what follows it, but nothing above it."""
    return Cause(rules, lambda cause, problem: problem.line >= cause.line)
