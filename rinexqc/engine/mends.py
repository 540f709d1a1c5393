"""The mends, tried out in memory. `fix` writes the outcome, and `check` promises no more."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

from rinexqc.common.vocabulary import Kind
from rinexqc.engine.judge import Found, Judgement
from rinexqc.engine.settings.policy import Policy
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import (
    CONTENT_WIDTH,
    HeaderLine,
    format_header_line,
    read_header_line,
)
from rinexqc.rinex.input.members import has_other_members
from rinexqc.rulebook.edits import Edit

# What goes when the text is saved anew.
FORM_FLAWS = (Flaw.ENCODING, Flaw.LINE_ENDS, Flaw.END_MARK, Flaw.PREAMBLE, Flaw.TAB)
_ROUNDS = 6  # one mend can lay bare the next, as a label does the name before it
_LINE_WIDTH = 80
_RESTING_ON_DATA = ("promise/", "site-log/")  # the data are a witness, or give the dates


@dataclass(frozen=True, slots=True)
class Mends:
    """The file as it would be after `fix`, and the findings that it has lost."""

    file: File
    mended: list[Found]


def can_be_mended(file: File) -> bool:
    """A new file must not look whole where the old one was not read to its end."""
    return bool(
        file.kind is Kind.OBSERVATION
        and file.survey.header
        and file.header.types
        and not file.flaws.stopped_reading
        and not has_other_members(file.flaws)
    )


def try_mends(file: File, path: str, policy: Policy, flags: frozenset[str]) -> Mends:
    """Apply the edits that `flags` allow. What a waiver accepts stays as it is."""

    def is_allowed(found: Found) -> bool:
        name = found.rule.name
        return bool(
            found.problem.edits
            and found.flags <= flags
            and name not in quarrelling
            and (file.survey.data or not name.startswith(_RESTING_ON_DATA))
            and not policy.waiver_reason(name, Identity(file).station_code, path, Period(file).day)
        )

    quarrelling: set[str] = set()
    while True:
        current, rounds = _with_header(file, file.header.lines, file.flaws, policy), []
        for _ in range(_ROUNDS):
            rounds.append(found := Judgement(current, policy.severities).found)
            edits = [edit for f in filter(is_allowed, found) for edit in f.problem.edits]
            lines = [_edited(line, edits) for line in current.header.lines]
            flaws = _flaws_after(file, lines)
            if current.failures:
                return Mends(current, [])
            if (lines, flaws) == (current.header.lines, current.flaws):
                gone = (f for seen in rounds for f in _gone(seen, found) if is_allowed(f))
                return Mends(current, list({_key(f): f for f in gone}.values()))
            current = _with_header(file, lines, flaws, policy)
        # Rules that keep undoing one another's edits have no one right answer.
        quarrelling |= {f.rule.name for found in rounds[-2:] for f in found if is_allowed(f)}


class Promises:
    """Which of a file's findings `fix` would mend. Nothing is tried until an edit is proposed."""

    def __init__(self, file: File, path: str, policy: Policy) -> None:
        self._file, self._path, self._policy = file, path, policy
        self._mended: dict[frozenset[str], set[tuple[str, int, str]]] = {}

    def covers(self, found: Found) -> bool:
        """Whether `fix` mends it, given the options that its edits wait for."""
        if not found.problem.edits or not can_be_mended(self._file):
            return False
        if found.flags not in self._mended:
            mends = try_mends(self._file, self._path, _policy_of_fix(self._policy), found.flags)
            self._mended[found.flags] = set(map(_key, mends.mended))
        return _key(found) in self._mended[found.flags]


@lru_cache(maxsize=1)
def _policy_of_fix(policy: Policy) -> Policy:
    """`fix` has no options that choose rules, and a rule that is left out may forbid a mend."""
    options = replace(policy.options, select=(), ignore=(), profile=None)
    return policy if options == policy.options else Policy(options)


def _key(found: Found) -> tuple[str, int, str]:
    return found.rule.name, found.problem.line, found.problem.message


def _gone(before: list[Found], after: list[Found]) -> list[Found]:
    """A finding that is only worded anew, or has moved on to its next line, is not gone."""
    old, kept = set(map(_key, before)), set(map(_key, after))
    changed = [found for found in after if _key(found) not in old]

    def lives_on(found: Found) -> bool:
        return _key(found) in kept or any(
            (other.rule, other.problem.about) == (found.rule, found.problem.about)
            and (other.problem.line == found.problem.line or found.problem.count > 1)
            for other in changed
        )

    return [found for found in before if not lives_on(found)]


def _with_header(file: File, lines: list[HeaderLine], flaws: Flaws, policy: Policy) -> File:
    survey = replace(file.survey, header=Header(lines), flaws=flaws)
    return File(file.name, survey, file.references, policy.demands)


def _edited(line: HeaderLine, edits: list[Edit]) -> HeaderLine:
    if not (own := [edit for edit in edits if edit.line == line.number]):
        return line
    text = line.text
    if line.record and not line.content[CONTENT_WIDTH:].strip():
        content = line.content[:CONTENT_WIDTH]
        for edit in own:
            content = (
                content[: edit.column - 1] + edit.text + content[edit.column - 1 + len(edit.text) :]
            )
        text = format_header_line(content, line.record)
        if Flaw.TEXT_PAST_80 in _flaws_of([line]):
            text = text.ljust(_LINE_WIDTH) + line.text[_LINE_WIDTH:]
    # Latin-1 keeps one byte to a column.
    raw = text.encode("latin-1" if max(text, default="") <= "\xff" else "utf-8")
    return read_header_line(raw + b"\n", line.number, Flaws())


def _flaws_of(lines: Iterable[HeaderLine]) -> Flaws:
    flaws = Flaws()
    for line in lines:
        read_header_line(line.raw, line.number, flaws)
    return flaws


def _flaws_after(file: File, lines: list[HeaderLine]) -> Flaws:
    """What the reader would note with these header lines, in text that is saved anew."""
    changed = [pair for pair in zip(file.header.lines, lines, strict=True) if pair[0] != pair[1]]
    old = _flaws_of(line for line, _ in changed)
    numbers, flaws = {line.number for line, _ in changed}, _flaws_of(line for _, line in changed)
    for flaw, found in file.flaws.items():
        if flaw not in FORM_FLAWS:
            others = [p for p in found.places if flaw not in old or p.line not in numbers]
            flaws.add_many(flaw, max(found.count - old.count(flaw), 0), others or found.places)
    return flaws
