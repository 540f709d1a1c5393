"""The orbits of `--orbits`: files, and folders of which only the needed days are read."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import counted, listed
from rinexqc.reference.orbits import finding
from rinexqc.reference.orbits.day import Day
from rinexqc.reference.orbits.finding import Contents
from rinexqc.reference.orbits.loading import OrbitFile, load_navigation, load_sp3
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.flaws import StreamError
from rinexqc.rinex.input.identify import describe_content
from rinexqc.rinex.times import DAY_NS

_DAYS_KEPT, _FILES_KEPT = 12, 12
_MOST_FILES_A_DAY = 24  # of each kind, from folders: one station's hourly files
_MERGED = ("brd", "auto")  # how the names of files from many stations start


@dataclass(frozen=True, slots=True)
class _Entry:
    path: str
    is_sp3: bool
    is_named: bool = False


class OrbitCatalogue:
    """Raises UsageError for a path that is missing, or is or holds no orbit file."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self.paths = tuple(dict.fromkeys(paths))
        self._by_day: dict[int, list[_Entry]] = defaultdict(list)
        self._undated: list[_Entry] = []  # named files that may be for any day
        self._unofficial: list[str] = []
        self._unreadable: list[str] = []
        for path in self.paths:
            if path.is_dir():
                self._add_folder(path)
            else:
                self._add_file(path)
        self._day = lru_cache(_DAYS_KEPT)(self._merge_day)
        self._file = lru_cache(_FILES_KEPT + len(self._undated))(_load)

    def covering(self, first_ns: int, last_ns: int) -> Orbits:
        """The orbits between two GPS times. This is cheap: days are read once, when needed."""
        first_day, last_day = sorted((int(first_ns) // DAY_NS, int(last_ns) // DAY_NS))
        return Orbits(self._day, first_day, last_day)

    def holds(self, path: Path) -> bool:
        """Whether `path` is an orbit file that this catalogue may read."""
        real = path.resolve()
        is_within = any(real.is_relative_to(own.resolve()) for own in self.paths)
        return is_within and _peek(str(real), []) is not None

    def _add_file(self, path: Path) -> None:
        if path.exists() and not path.is_file():
            raise UsageError(f"{path}: orbits must be a file or a folder, not a pipe or a device")
        try:
            contents = finding.by_start(start := finding.start_of(path))
        except (OSError, StreamError) as error:
            raise UsageError(f"{path}: {finding.cause_of(error)}") from None
        if contents is None:
            kind = "" if (found := describe_content(start)).startswith("text") else f"{found}, and "
            raise UsageError(f"{path}: is {kind}neither a RINEX navigation file nor an SP3 file")
        entry, named = _Entry(str(path), contents.is_sp3, True), finding.by_name(path.name)
        if named and named.days & contents.days:
            self._file_under(entry, contents.days if contents.is_sp3 else named.days)
        else:
            self._undated.append(entry)

    def _add_folder(self, folder: Path) -> None:
        unofficial, has_orbits = [], False
        for path, name in self._walk(folder):
            if contents := finding.by_name(name):
                self._file_under(_Entry(path, contents.is_sp3), contents.days)
                has_orbits = True
            elif not finding.names_another_kind(name):
                unofficial.append(path)
        if not has_orbits and not any(_peek(path, []) for path in unofficial):
            raise UsageError(f"{folder}: holds no RINEX navigation file and no SP3 file")
        self._unofficial += unofficial

    def _walk(self, folder: Path) -> Iterator[tuple[str, str]]:
        """Paths and names. Links are followed, but no folder is entered twice."""

        def note(error: OSError) -> None:
            self._unreadable.append(f"{Path(error.filename).name} ({error.strerror})")

        seen = set()
        for parent, folders, names in os.walk(folder, onerror=note, followlinks=True):
            if (real := os.path.realpath(parent)) in seen:
                folders.clear()
                continue
            seen.add(real)
            folders[:] = sorted(name for name in folders if name[0] != ".")
            yield from ((f"{parent}{os.sep}{name}", name) for name in names if name[0] != ".")

    def _file_under(self, entry: _Entry, days: Iterable[int]) -> None:
        for day in days:
            self._by_day[day].append(entry)

    @cached_property
    def _peeked(self) -> tuple[dict[int, list[_Entry]], list[str]]:
        """The files without an official name by day, and a remark on what could not be read."""
        by_day, unreadable = defaultdict(list), list(self._unreadable)
        for path in sorted(self._unofficial):
            if contents := _peek(path, unreadable):
                for day in contents.days:
                    by_day[day].append(_Entry(path, contents.is_sp3))
        remark = f"Could not be searched for orbits: {listed(unreadable, at_most=3)}"
        return by_day, [remark] if unreadable else []

    def _entries(self, day: int, is_sp3: bool, remarks: list[str]) -> list[_Entry]:
        """One kind of file for one day, best first."""
        both = [*self._by_day.get(day, ()), *self._peeked[0].get(day, ())]
        entries = [entry for entry in both if entry.is_sp3 == is_sp3]
        found = sorted({entry for entry in entries if not entry.is_named}, key=_rank)
        if left := found[_MOST_FILES_A_DAY:]:
            remarks.append(
                f"{counted(len(left), 'orbit file')} not read, such as {Path(left[0].path).name}: "
                f"{_MOST_FILES_A_DAY} of a kind are read for a day"
            )
        return [entry for entry in entries if entry.is_named] + found[:_MOST_FILES_A_DAY]

    def _merge_day(self, day: int) -> Day:
        remarks = list(self._peeked[1])
        precise, broadcast = (self._entries(day, is_sp3, remarks) for is_sp3 in (True, False))
        entries = [*self._undated, *precise, *broadcast]
        # Interpolation looks past midnight, but a day's own broadcast records are enough for it.
        for neighbour in (day - 1, day + 1) if precise or not broadcast else ():
            if precise or neighbour < day:
                entries += self._entries(neighbour, True, [])
            if not precise:
                entries += self._entries(neighbour, False, [])
        files = {entry: self._file(entry) for entry in entries}
        merged = Day(day, list(files.values()), remarks)
        for file in (files[entry] for entry in self._by_day.get(day, ()) if entry in files):
            if not file.is_empty and file.path.name not in merged.files:
                merged.remarks.append(f"{file.path.name}: holds no orbit for the day in its name")
        return merged


def _load(entry: _Entry) -> OrbitFile:
    return (load_sp3 if entry.is_sp3 else load_navigation)(Path(entry.path))


def _peek(path: str, unreadable: list[str]) -> Contents | None:
    try:
        return finding.by_start(finding.start_of(Path(path))) if Path(path).is_file() else None
    except (OSError, StreamError) as error:
        unreadable.append(f"{Path(path).name} ({finding.cause_of(error)})")
        return None


def _rank(entry: _Entry) -> tuple[bool, bool, int, str]:
    """Files merged from many stations first, predictions last, and otherwise the largest first."""
    name, size = Path(entry.path).name.lower(), 0
    with suppress(OSError):
        size = Path(entry.path).stat().st_size
    is_predicted = entry.is_sp3 and (name[7:10] in ("ult", "prd") or name.startswith("igu"))
    return not name.startswith(_MERGED), is_predicted, -size, entry.path
