"""From the paths on a command line to the files to check."""

import glob
import os
import re
import sys
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from rinexqc.analysis.survey import Survey, survey
from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind
from rinexqc.common.wording import counted, listed
from rinexqc.model import Summary
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header.opening import ENDS_IN_HEADER
from rinexqc.rinex.input.identify import may_hold_sought_data
from rinexqc.rinex.input.members import has_other_members
from rinexqc.rinex.input.source import FileSource, PipeSource, Source
from rinexqc.rinex.names import named_kind, says_observations, split_packing

STANDARD_INPUT = "-"
_ARCHIVE_SUFFIXES = re.compile(r"(\.(tar|tgz|tbz2?|txz|taz|xz|zst|7z|rar))+$", re.I)


@dataclass(frozen=True, slots=True)
class Target:
    """A file to check. One that was only found in a folder may be passed over."""

    path: str
    named: bool = True
    folder: Path | None = None  # that a relative path starts from, if not the working one

    @property
    def location(self) -> Path:
        return Path(self.folder or "", self.path)

    @property
    def is_pipe(self) -> bool:
        return self.path == STANDARD_INPUT or (self.named and not self.location.is_file())

    def open(self) -> tuple[Source, str | None]:
        """The bytes, and the file's name if it has one."""
        if self.path == STANDARD_INPUT:
            return PipeSource(sys.stdin.buffer), None
        if (location := self.location).is_file():
            return FileSource(location), location.name
        return PipeSource(location.open("rb")), None

    def open_twice(self) -> tuple[Source, str | None]:
        """For the commands that judge a file before they rewrite it."""
        source, name = self.open()
        if not source.repeatable:
            raise RefusalError("a long pipe cannot be read twice; save it to a file first")
        return source, name


def find_targets(arguments: Iterable[str]) -> list[Target]:
    """Expand folders and globs, in the order of the arguments. A file counts once."""
    targets: dict[tuple[str, str], Target] = {}
    for argument in arguments:
        for target in _expand(argument):
            first = targets.setdefault(key := _identity(target.path), target)
            if target.named:
                targets[key] = replace(first, named=True)
    return list(targets.values())


def _identity(path: str) -> tuple[str, str]:
    """The same for every spelling. A link under another name counts apart: names are judged."""
    if path == STANDARD_INPUT:
        return path, ""
    return os.path.normcase(os.path.realpath(path)), os.path.normcase(Path(path).name)


def _expand(argument: str) -> Iterator[Target]:
    exists = argument == STANDARD_INPUT or os.path.exists(argument)  # noqa: PTH110 - '' must not
    # Windows shells leave globs to the program.
    paths = [argument] if exists else sorted(glob.glob(argument, recursive=True))  # noqa: PTH207
    if not paths:
        raise UsageError(f"{argument}: no such file or folder")
    for path in paths:
        if path != STANDARD_INPUT and Path(path).is_dir():
            yield from _walk(path)
        else:
            yield Target(path)


def _walk(folder: str) -> Iterator[Target]:
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        yield Target(folder)  # so that the report says what could not be read
        return
    for entry in entries:
        path = entry.path.removeprefix(f".{os.sep}")
        if entry.is_dir(follow_symlinks=False):
            if entry.name not in (".git", ".venv"):
                yield from _walk(path)
        elif entry.is_file():
            yield Target(path, named=False)
        elif says_observations(entry.name) and not Path(path).exists():  # a dangling link
            yield Target(path)


def holds_something_else(target: Target) -> bool:
    """Like `is_passed_over`, from a look at the header alone."""
    source = FileSource(target.location)
    return not target.named and is_passed_over(target, survey(source, header_only=True))


def is_passed_over(
    target: Target, found: Survey, kinds: frozenset[Kind] = ONLY_OBSERVATIONS
) -> bool:
    """Whether a file that was found in a folder is plainly of none of `kinds`."""
    if target.named or found.header or found.found_kind in kinds:
        return False
    stem = _ARCHIVE_SUFFIXES.sub("", split_packing(Path(target.path).name)[0])
    if (named := named_kind(stem)) in (Kind.OBSERVATION, *kinds):
        return found.found_kind is named
    stem = stem.lower()
    details = {flaw: seen.places[0].detail for flaw, seen in found.flaws.items()}
    content = details.get(Flaw.NOT_OBSERVATIONS, "")
    if may_hold_sought_data(content) or ENDS_IN_HEADER in details.get(Flaw.TRUNCATED, ""):
        return False
    # A bare .rnx may be navigation data, but anything else under that name is a broken file.
    if stem.endswith(".rnx") and not stem.endswith(("n.rnx", "_mm.rnx")):
        return "a RINEX" in content
    # What damage hides may be observations, unless a suffix says what else it is.
    is_hidden = (
        Flaw.CONTAINER_DAMAGED in details
        or (bool(found.containers) and found.flaws.stopped_reading)
        or has_other_members(found.flaws)
    )
    return not is_hidden or bool(re.search(r"\.\d*[a-z]\w*$", stem))


def is_misnamed(target: Target, found: Survey) -> bool:
    """Whether the content is of one kind and the name of another."""
    named = named_kind(target.path)
    return None not in (named, found.found_kind) and named is not found.found_kind


def nothing_to_check(
    passed_over: int, kinds: Collection[Kind] = ONLY_OBSERVATIONS, advice: str = ""
) -> UsageError:
    """A run that judged nothing must not look like one that passed."""
    sought = listed((kind for kind in Kind if kind in kinds), "or")
    others = f", only {counted(passed_over, 'other file')}" if passed_over else ""
    return UsageError(f"nothing to check: found no {sought} files{others}{advice}")


def kinds_advice(summary: Summary) -> str:
    """Names the option that brings in the files that were passed over, if any can be."""
    if not (kinds := summary.passed_over_kinds):
        return ""
    found = listed(f"{count:,} {kind}" for kind, count in kinds.items())
    return f" ({found}: see --kinds)"


def require_reports(summary: Summary, kinds: Collection[Kind]) -> Summary:
    if not summary.passed and not summary.failed:
        raise nothing_to_check(summary.passed_over, kinds, kinds_advice(summary))
    return summary
