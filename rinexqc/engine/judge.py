"""Runs the rules on a surveyed file, and drops each problem that another explains."""

from dataclasses import dataclass
from itertools import islice

from rinexqc.common.vocabulary import Profile, Severity
from rinexqc.common.wording import in_place
from rinexqc.engine.registry import all_rules, rules_named
from rinexqc.facts.file import File
from rinexqc.model import Finding, SkippedRules
from rinexqc.rinex.flaws import Place
from rinexqc.rulebook.needs import Need
from rinexqc.rulebook.problem import Problem
from rinexqc.rulebook.rule import Rule

_DAMAGE = ("file", "header", "types", "epoch", "satellite", "value", "text")
_PROBLEMS_PER_RULE = 20
_SOURCE_COLUMNS = 2100  # the longest record that can be read


@dataclass(frozen=True, slots=True)
class Found:
    """A problem, with the rule that found it and the severity that it has in this run."""

    rule: Rule
    problem: Problem
    severity: Severity

    @property
    def flags(self) -> frozenset[str]:
        """The options of `fix` that the edits wait for."""
        return frozenset(edit.flag for edit in self.problem.edits if edit.flag)

    def finding(self, mendable: bool = False) -> Finding:
        """`mendable` says that `fix`, given `flags`, is known to mend it."""
        problem, place = self.problem, self.problem.place or Place()
        flags = " ".join(sorted(self.flags))
        with_flag = f" `rinexqc fix {flags}` can do it." if mendable and flags else ""
        return Finding(
            rule=self.rule.name,
            severity=self.severity,
            message=problem.message,
            help=(problem.help or self.rule.mend) + with_flag,
            fixable=mendable and not flags,
            line=place.line,
            column=place.column,
            width=place.width if place.column else None,
            source_line=None if place.text is None else in_place(place.text[:_SOURCE_COLUMNS]),
            count=problem.count,
            more_lines=list(problem.more_lines),
        )


class Judgement:
    """What the rules in `severities` find in one file, the gravest first."""

    def __init__(self, file: File, severities: dict[str, Severity]) -> None:
        self._file, self._severities, self._rules = file, severities, all_rules()
        self._problems: dict[str, list[Problem]] = {}
        self._unmet_needs: dict[tuple[Need, ...], str | None] = {}
        self._skipped: dict[str, set[str]] = {}
        found = [
            Found(self._rules[name], problem, self._severity(name, problem))
            for name in severities  # with tool/failure last, so that it sees every crash
            for problem in self._unexplained(name)
        ]
        self.found = sorted(found, key=lambda f: (f.severity.rank, f.problem.line))

    def skipped(self) -> list[SkippedRules]:
        return [
            SkippedRules(reason=why, rules=sorted(names)) for why, names in self._skipped.items()
        ]

    def _severity(self, name: str, problem: Problem) -> Severity:
        severity, rule = self._severities[name], self._rules[name]
        if name in self._file.demands.own_severities or not rule.is_default(severity):
            return severity  # set by the user, who has the last word
        return max(severity, problem.at_most, key=lambda level: level.rank)

    def _run(self, name: str) -> list[Problem]:
        if (problems := self._problems.get(name)) is not None:
            return problems
        problems = self._problems[name] = []
        rule = self._rules[name]
        if self._file.kind not in rule.kinds:
            return problems
        try:
            if (reason := self._unmet(rule.needs)) is None:
                problems += islice(rule.problems(self._file), _PROBLEMS_PER_RULE)
            else:
                self._skip(name, reason)
        except Exception as error:
            self._file.failures.append(f"The rule {name} crashed: {error!r}")
        return problems

    def _unmet(self, needs: tuple[Need, ...]) -> str | None:
        if needs not in self._unmet_needs:
            unmet = (need.lack for need in needs if not need.is_met_by(self._file))
            self._unmet_needs[needs] = next(unmet, None)
        return self._unmet_needs[needs]

    def _unexplained(self, name: str) -> list[Problem]:
        kept = []
        for problem in self._run(name):
            if other := self._explaining_rule(self._rules[name], problem):
                self._skip(name, f"{other} covers the same cause")
            else:
                kept.append(problem)
        return kept

    def _explaining_rule(self, rule: Rule, problem: Problem) -> str | None:
        """Only a rule of this run can explain: what the user has turned off hides nothing."""
        for cause in rule.explained_by:
            for other in filter(self._severities.__contains__, cause.rules):
                if any(cause.covers(found, problem) for found in self._run(other)):
                    return other
        return None

    def _skip(self, name: str, reason: str) -> None:
        self._skipped.setdefault(reason, set()).add(name)


def found_or_raise(file: File, severities: dict[str, Severity]) -> list[Found]:
    """For the commands that act on the result, and must not go on after a rule has crashed."""
    found = Judgement(file, severities).found
    if file.failures:
        raise RuntimeError(file.failures[0])
    return found


def first_damage(file: File) -> str | None:
    """The first error that puts the file's values in doubt, whatever the configuration says."""
    severities = {
        rule.name: rule.severities[Profile.RINEX]
        for selector in _DAMAGE
        for rule in rules_named(selector)
        if rule.severities.get(Profile.RINEX) is Severity.ERROR
    }
    found = found_or_raise(file, severities)
    if not found or found[0].severity is not Severity.ERROR:
        return None
    finding = found[0].finding()
    return finding.message + (f" (line {finding.line})" if finding.line else "")
