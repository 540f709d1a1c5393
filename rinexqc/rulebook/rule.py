"""What a rule is."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any

from rinexqc.common.vocabulary import Profile, Severity
from rinexqc.facts.demands import File
from rinexqc.rinex.flaws import Flaw
from rinexqc.rulebook.causes import Cause
from rinexqc.rulebook.problem import Problem, Problems

ERROR, WARNING, NOTE = Severity.ERROR, Severity.WARNING, Severity.NOTE


class Needs(StrEnum):
    """What a rule cannot do without, and the reason given when it is skipped."""

    HEADER = "the file has no readable header"
    DATA = "the data were not read"
    EPOCHS = "no epoch was read"
    VALUES = "too many values could not be read"
    GPS = "the file has no GPS observations"
    UNCONVERTED = "a conversion mark explains the data"
    NAME = "standard input has no name"

    def is_met_by(self, file: File) -> bool:
        match self:
            case Needs.HEADER:
                return file.survey.header is not None
            case Needs.DATA:
                return file.survey.data is not None
            case Needs.EPOCHS:
                return file.has_epochs
            case Needs.VALUES:
                return not file.is_largely_unread
            case Needs.GPS:
                return file.gps.count() > 0
            case Needs.UNCONVERTED:
                return not file.marks
            case Needs.NAME:
                return file.name is not None


ALWAYS: tuple[Needs, ...] = ()
HEADER = (Needs.HEADER,)
DATA = (*HEADER, Needs.DATA)
EPOCHS = (*DATA, Needs.EPOCHS)
VALUES = (*EPOCHS, Needs.VALUES)
FILLED_GPS = (*VALUES, Needs.GPS, Needs.UNCONVERTED)
UNCONVERTED_GPS = (*HEADER, Needs.VALUES, Needs.GPS, Needs.UNCONVERTED)


Check = Callable[[File], Iterable[Problem]]


@dataclass(frozen=True)
class Rule:
    """A check with its documentation: a summary, the reason, 'Mend:' and 'Source:'."""

    name: str
    check: Check
    severities: dict[Profile, Severity]
    needs: tuple[Needs, ...]
    explained_by: tuple[Cause, ...]

    @cached_property
    def _paragraphs(self) -> list[str]:
        parts = re.split(r"\n\n|\n(?=Mend:|Source:)", inspect.getdoc(self.check) or self.name)
        return [" ".join(part.split()) for part in parts]

    def _labelled(self, label: str) -> str:
        found = (part for part in self._paragraphs if part.startswith(label))
        return next(found, "").removeprefix(label).strip()

    @property
    def summary(self) -> str:
        return self._paragraphs[0]

    @property
    def reason(self) -> str:
        return " ".join(p for p in self._paragraphs[1:] if not p.startswith(("Mend:", "Source:")))

    @property
    def mend(self) -> str:
        return self._labelled("Mend:")

    @property
    def source(self) -> str:
        return self._labelled("Source:")


def rule(
    name: str,
    severity: Severity | None = None,
    *,
    igs: Severity | None = None,
    needs: tuple[Needs, ...] = HEADER,
    explained_by: Iterable[Cause] = (),
) -> Callable[[Check], Rule]:
    """Declare a rule.

    `severity` holds in both profiles; `igs` adds the rule to the IGS profile, or raises it there.
    A problem gives way to one that `explained_by` describes.
    """
    given = {Profile.RINEX: severity, Profile.IGS: igs or severity}
    severities = {profile: level for profile, level in given.items() if level}
    return lambda check: Rule(name, check, severities, needs, tuple(explained_by))


def noted(file: File, flaw: Flaw, message: str, **details: Any) -> Problems:
    """The one problem for a flaw that the reader noted. `{}` stands for its first detail."""
    if found := file.flaws.get(flaw):
        first, *others = found.places
        more_lines = tuple(dict.fromkeys(p.line for p in others if p.line and p.line != first.line))
        text = message.replace("{}", first.detail)
        yield Problem(text, first, count=found.count, more_lines=more_lines, **details)


def merged(problems: Iterable[Problem]) -> Problems:
    """The first of like problems, with a count of them all."""
    if found := list(problems):
        first, *others = found
        lines = [problem.place.line for problem in others[:4] if problem.place]
        yield replace(first, count=len(found), more_lines=tuple(dict.fromkeys(filter(None, lines))))
