"""One file mended into another: a new header over the same observations."""

import difflib
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

from rinexqc.common.errors import RefusalError
from rinexqc.engine.check import examine
from rinexqc.engine.judge import first_damage, found_or_raise
from rinexqc.engine.mends import FORM_FLAWS, Promises, can_be_mended, try_mends
from rinexqc.engine.overwriting import require_replaceable
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.naming import advised_name
from rinexqc.facts.period import Period
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.mending.header import header_text
from rinexqc.mending.model import Fix
from rinexqc.model import Finding
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.input.members import require_one_member
from rinexqc.rinex.names import parse_name, says_compact
from rinexqc.rinex.observation.compact.compacting import compacted
from rinexqc.rinex.observation.reader import Reader, without_tabs
from rinexqc.rinex.observation.writing import (
    containers_named,
    copy_if_packed_as_named,
    is_packed_as_named,
    require_usable,
    write_observations,
)
from rinexqc.rulebook.edits import SHORTEN, TAKE_RECEIVER, TRUST_LOG
from rinexqc.rules.site_log import OTHER_STATION

# What text that is written anew no longer shows, though no rule asked for that.
_NOT_CARRIED_OVER = {
    Flaw.UNREAD_MEMBERS: "The archive's other members, which hold no observations, are left out.",
    Flaw.TRAILING_BYTES: "The bytes after the end of the packed data are left out.",
    Flaw.NO_FINAL_NEWLINE: "The last line had no line end, and gets one: check that it is whole.",
}


def permissions(
    *, trust_log: bool, take_receiver_from_log: bool, move_last_epoch_earlier: bool
) -> frozenset[str]:
    """The flags that allow the mends which are not made unasked."""
    given = {
        TRUST_LOG: trust_log,
        TAKE_RECEIVER: take_receiver_from_log,
        SHORTEN: move_last_epoch_earlier,
    }
    return frozenset(flag for flag, is_given in given.items() if is_given)


class Mending:
    """A file, mended in memory. Raises RefusalError if the file is not whole."""

    def __init__(self, path: str, policy: Policy, flags: frozenset[str]) -> None:
        self._path, self._policy = path, policy
        self._source, name = Target(path).open_twice()
        file = examine(self._source, name, policy)
        require_one_member(file.flaws)
        if not can_be_mended(file):
            raise RefusalError(first_damage(file) or "it could not be read to its end")
        self._mends = try_mends(file, path, policy, flags)
        if failures := self._mends.file.failures:
            raise RuntimeError(failures[0])
        self._flags = flags
        self.remarks: list[str] = []
        with Reader(self._source) as reader:
            assert reader.opening
            preamble = reader.opening.preamble
        self._old = [*preamble, *(line.raw for line in file.header.lines)]
        resaved = any(flaw in file.flaws for flaw in FORM_FLAWS) or self._old[-1].endswith(b"\r\n")
        self._new = header_text(file.header, self._mends.file.header, resaved or bool(preamble))

    def standard_name(self) -> str | None:
        """None, with a remark that says why, if the name is in doubt."""
        try:
            return advised_name(self._mends.file)
        except RefusalError as doubt:
            self.remarks.append(f"The name is kept: {doubt}.")
            return None

    def deliver(
        self,
        target: Path,
        force: bool,
        dry_run: bool,
        require_free: Callable[[Path], None] | None = None,
    ) -> Fix:
        """Write `target`, unless `require_free` refuses it. A dry run only reports a refusal."""
        try:
            if require_free:
                require_free(target)
            self.write(target, force, dry_run)
        except RefusalError as refusal:
            if not dry_run:
                raise
            return self.outcome(target, refusal=str(refusal))
        return self.outcome(target, written=not dry_run)

    def write(self, target: Path, force: bool, dry_run: bool) -> None:
        """A dry run refuses what a real one would, and writes nothing."""
        require_usable(self._path, target)
        require_replaceable(target, self._mends.file, force)
        with Reader(self._source) as reader:
            assert reader.opening
            # Compact text that stays compact is passed on as it is, not decoded and encoded again.
            stays_compact = bool(reader.opening.compact_lines and says_compact(target.name))
            text = _text(reader, self._new, stays_compact)
            if dry_run:
                if says_compact(target.name) and not stays_compact:
                    with compacted(text):
                        pass
            elif self._old != self._new or not copy_if_packed_as_named(
                self._source, reader, target
            ):
                write_observations(target, text, is_compact=stays_compact)

    def outcome(
        self, target: Path | None, written: bool = False, refusal: str | None = None
    ) -> Fix:
        old, new = _shown(self._old), _shown(self._new)
        diff = difflib.unified_diff(old, new, self._path, str(target or "mended"), n=0, lineterm="")
        mended = [found.finding() for found in self._mends.mended]
        output = self._output(target)
        lost = self._mends.file.flaws.keys() - output.flaws.keys()
        remarks = [*self.remarks, *(say for flaw, say in _NOT_CARRIED_OVER.items() if flaw in lost)]
        return Fix(
            source=self._path,
            target=str(target) if target else None,
            written=written,
            refusal=refusal,
            diff=list(diff),
            mended=mended,
            left=self._left(output, target),
            remarks=remarks,
        )

    def _output(self, target: Path | None) -> File:
        """The mended file under the name and in the packing of `target`."""
        file, survey, is_copy = self._mends.file, self._mends.file.survey, self._old == self._new
        if target:
            name, compact_version = target.name, survey.compact_version
            is_copy &= is_packed_as_named(bool(compact_version), survey.containers, name)
            compact_version = compact_version or ("1.0" if file.header.version < 300 else "3.0")
            survey = replace(
                survey,
                containers=containers_named(name),
                compact_version=compact_version if says_compact(name) else None,
            )
        if not is_copy:
            kept = (item for item in file.flaws.items() if item[0] not in _NOT_CARRIED_OVER)
            survey = replace(survey, flaws=Flaws(kept))
        return File(target.name if target else file.name, survey, file.references, file.demands)

    def _left(self, output: File, target: Path | None) -> list[Finding]:
        """What `check` finds in the output."""
        file, policy = self._mends.file, self._policy
        left = found_or_raise(output, policy.severities)
        if target and Identity(file).standard_name and not parse_name(target.name):
            # The input's name was a witness, and only its wording says why a finding was left.
            told = {
                (found.rule.name, found.problem.about, found.problem.line): found
                for found in found_or_raise(file, policy.severities)
                if not found.rule.name.startswith("name/")
            }
            left = [told.get((f.rule.name, f.problem.about, f.problem.line), f) for f in left]
        is_missed = SiteLogs(file).is_of_other_station and not SiteLogs(output).is_of_other_station
        if is_missed and OTHER_STATION in policy.severities and not SiteLogs(output).log:
            # Under its new name the file no longer leads to that log, but that is why it is left.
            cause = {OTHER_STATION: policy.severities[OTHER_STATION]}
            others = [found for found in left if found.rule.name != "site-log/not-found"]
            left = [*found_or_raise(file, cause), *others]
        promises = Promises(file, self._path, policy)
        return [
            found.finding(not found.flags <= self._flags and promises.covers(found))
            for found in left
            if not any(
                policy.waiver_reason(
                    found.rule.name, Identity(output).station_code, path, Period(output).day
                )
                for path in (self._path, str(target or self._path))
            )
        ]


def _shown(lines: list[bytes]) -> list[str]:
    return [line.rstrip(b"\r\n").decode("latin-1") for line in lines]


def _text(reader: Reader, header: list[bytes], stays_compact: bool) -> Iterator[bytes]:
    assert reader.opening
    opening = reader.opening
    first_lines = [line.rstrip(b"\r\n") + b"\n" for line in opening.compact_lines if stays_compact]
    yield from chain(first_lines, header)
    for chunk in opening.data if stays_compact else reader.data_text():
        plain = chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
        if b"\t" in plain:
            plain = plain.expandtabs(8) if stays_compact else without_tabs(plain, reader.layout)
        yield plain
    if reader.flaws.stopped_reading:
        raise RefusalError("the input changed while it was being mended")
