"""One orbit file, read, and rid of its bad records."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from rinexqc.common.wording import counted, listed
from rinexqc.reference.orbits.arcs import Series, series_of
from rinexqc.reference.orbits.finding import cause_of, text_of
from rinexqc.reference.orbits.sp3 import MOST_POSITIONS, read_sp3
from rinexqc.reference.orbits.vetting import vet
from rinexqc.rinex.flaws import StreamError
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.limits import PLACES_KEPT
from rinexqc.rinex.navigation.model import Records
from rinexqc.rinex.navigation.reader import read_navigation


@dataclass(slots=True)
class OrbitFile:
    path: Path
    series: dict[tuple[str, int], Series] = field(default_factory=dict)
    records: dict[str, Records] = field(default_factory=dict)  # by system
    remarks: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        return not (self.series or self.records)

    def remark(self, text: str) -> None:
        self.remarks.append(f"{self.path.name}: {text}")

    def note_dropped(self, lines: list[int]) -> None:
        if lines := sorted(set(lines)):
            places = f"line{'s' * (len(lines) > 1)} {listed(map(str, lines), at_most=PLACES_KEPT)}"
            self.remark(f"{counted(len(lines), 'bad record')} dropped, at {places}")


def load_navigation(path: Path) -> OrbitFile:
    file = OrbitFile(path)
    try:
        navigation = read_navigation(FileSource(path), checking=False)
    except OSError as error:
        file.remark(f"cannot be read: {cause_of(error)}")
        return file
    dropped: list[int] = []
    for system, vetted in vet(navigation.systems, thorough=False).items():
        dropped += vetted.records.line[~vetted.is_usable].tolist()
        if vetted.is_usable.any():
            file.records[system] = vetted.records.take(vetted.is_usable)
    if not file.records:
        file.remark("holds no usable orbit")
    elif navigation.flaws.stopped_reading:
        file.remark("is cut short, damaged or too large, and was not read to its end")
    if navigation.lost:
        file.remark(f"{counted(navigation.lost, 'unreadable record')} dropped")
    file.note_dropped(dropped)
    return file


def load_sp3(path: Path) -> OrbitFile:
    file = OrbitFile(path)

    def as_far_as_readable(pieces: Iterator[bytes]) -> Iterator[bytes]:
        try:
            yield from pieces
        except (OSError, StreamError) as error:
            file.remark(f"not read to its end: {cause_of(error)}")

    with closing(text_of(path)) as pieces:
        sp3 = read_sp3(as_far_as_readable(pieces))
    file.series, misfits = series_of(sp3.rows)
    if not file.series and not file.remarks:
        file.remark("holds no usable orbit")
    elif sp3.is_over_limit:
        file.remark(f"read only as far as its first {MOST_POSITIONS:,} positions")
    elif not sp3.is_whole and not file.remarks:
        file.remark("is cut short: it ends before its last epoch")
    file.note_dropped(sp3.bad_lines + misfits)
    return file
