"""What a rule is."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind, Profile, Severity
from rinexqc.facts.file import File, Subject
from rinexqc.rinex.flaws import Flaw
from rinexqc.rulebook.causes import Cause
from rinexqc.rulebook.needs import HEADER, Need
from rinexqc.rulebook.problem import Problem, Problems

ERROR, WARNING, NOTE = Severity.ERROR, Severity.WARNING, Severity.NOTE


Check = Callable[..., Iterable[Problem]]  # of the file, and of the subjects that it rests on


@dataclass(frozen=True)
class Rule:
    """A check with its documentation: a summary, the reason, 'Mend:' and 'Source:'."""

    name: str
    check: Check
    severities: dict[Profile, Severity]
    needs: tuple[Need, ...]
    explained_by: tuple[Cause, ...]
    on_request: Severity | None = None  # of a rule that is in no profile
    kinds: frozenset[Kind] = ONLY_OBSERVATIONS

    def severity_if_selected(self, profile: Profile) -> Severity:
        """A rule that is asked for runs even if the profile lacks it."""
        return self.on_request or self.severities.get(profile) or self.severities[Profile.IGS]

    def is_default(self, severity: Severity) -> bool:
        return severity is self.on_request or severity in self.severities.values()

    def problems(self, file: File) -> Iterable[Problem]:
        return self.check(*[subject(file) if subject else file for subject in self._subjects])

    @cached_property
    def _subjects(self) -> list[type[Subject] | None]:
        """What each parameter asks for by its annotation; None for the file itself."""
        kinds = (p.annotation for p in inspect.signature(self.check).parameters.values())
        return [kind if issubclass(kind, Subject) else None for kind in kinds]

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
    on_request: Severity | None = None,
    needs: tuple[Need, ...] = HEADER,
    explained_by: Iterable[Cause] = (),
    kinds: Iterable[Kind] = ONLY_OBSERVATIONS,
) -> Callable[[Check], Rule]:
    """Declare a rule.

    `severity` holds in both profiles; `igs` adds the rule to the IGS profile, or raises it there.
    A rule with `on_request` alone is in no profile, and runs only for those who ask for it.
    A problem gives way to one that `explained_by` describes. For a file that is not of one of
    `kinds`, the rule does not exist: it is not even listed as skipped.
    """
    given = {Profile.RINEX: severity, Profile.IGS: igs or severity}
    severities = {profile: level for profile, level in given.items() if level}
    return lambda check: Rule(
        name, check, severities, needs, tuple(explained_by), on_request, frozenset(kinds)
    )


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
