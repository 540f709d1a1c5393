"""The epoch lines of compact text, which say whose records follow."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex.flaws import Flaws
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import read_header_line
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.observation.blocks import Layout
from rinexqc.rinex.observation.compact.dialect import (
    DIALECTS,
    Arc,
    DamageError,
    advanced,
    decimal,
    patched,
)
from rinexqc.rinex.observation.epoch_line import SLIP_FLAG, EpochLine, parse_epoch_line

_NAMES_WIDTH_2 = 36  # twelve satellites on a line


class Previous(NamedTuple):
    """What the next epoch line and clock line are differences from."""

    line: bytes = b""
    clock: Arc | None = None
    picoseconds: bytes = b""

    def patched(self, patch: bytes, major: int) -> "Previous":
        if patch.startswith(DIALECTS[major].restart):
            return Previous(patched(b"", patch))
        return Previous(patched(self.line, patch), self.clock, self.picoseconds)

    def with_clock(self, clock_line: bytes) -> "Previous":
        if not (clock_line or self.clock):
            return self
        token, _, picoseconds = clock_line.partition(b" ")
        clock = advanced(self.clock and list(self.clock), token, 0)
        return Previous(self.line, clock, patched(self.picoseconds, picoseconds))

    def written(self, count: int, major: int) -> list[bytes]:
        """The epoch line as RINEX has it, with its continuations."""
        if major == 3:
            if not (self.clock or self.picoseconds):
                return [self.line[:41].rstrip()]
            clock = decimal(self.clock[1], 12, 15) if self.clock else b""
            return [(self.line[:41].ljust(41) + clock.ljust(16) + self.picoseconds).rstrip()]
        names = DIALECTS[major].names(self.line, count)
        first, *more = (
            names[at : at + _NAMES_WIDTH_2] for at in range(0, 3 * count or 1, _NAMES_WIDTH_2)
        )
        clock = decimal(self.clock[1], 9, 12) if self.clock else b""
        return [
            ((self.line[:32] + first).ljust(68) + clock).rstrip(),
            *(b" " * 32 + m for m in more),
        ]


def layout_after(layout: Layout, header_lines: list[bytes]) -> Layout:
    records = [read_header_line(line, 0, Flaws()) for line in header_lines]
    return layout.updated_by(Header(records, layout.version))


@dataclass(slots=True)
class Epochs:
    """The plain epochs and events with which a piece of compact text begins."""

    previous: Previous  # after the last of them
    end: int = 0  # the first compact line that is not theirs
    stops_at_unusual: bool = False  # rather than at an epoch that is not yet whole
    are_regular: bool = True  # or else only their text can show what to make of them
    # Their RINEX text, but with no more of a record than its satellite's name.
    outline: list[bytes] = field(default_factory=list)
    outline_lines: int = 0
    parsed: list[tuple[int, EpochLine]] = field(default_factory=list)  # by line of the outline
    # For each data epoch:
    names: list[bytes] = field(default_factory=list)
    restarts: list[bool] = field(default_factory=list)
    first_compact_line: list[int] = field(default_factory=list)
    first_outline_line: list[int] = field(default_factory=list)

    def add(self, written: list[bytes], count: int, major: int) -> None:
        parsed = parse_epoch_line(written[0], major)
        if parsed and parsed.announced == count and parsed.flag < SLIP_FLAG:
            self.parsed.append((self.outline_lines, parsed))
        else:
            self.are_regular = False
        self.outline.append(b"\n".join(written) + b"\n")
        self.outline_lines += len(written)

    def add_records(self, names: bytes, compact_line: int, layout: Layout) -> None:
        self.names.append(names)
        self.first_compact_line.append(compact_line)
        self.first_outline_line.append(self.outline_lines)
        lines_each = layout.lines_per_record
        self.outline.append(_outline_of_records(names, layout.major, lines_each))
        self.outline_lines += len(names) // 3 * lines_each


def follow_epochs(lines: Lines, layout: Layout, previous: Previous, spare_lines: int) -> Epochs:
    """An epoch is taken only if `spare_lines` more follow it."""
    epochs, major, dialect = Epochs(previous), layout.major, DIALECTS[layout.major]
    size = len(lines)
    while (at := epochs.end) < size:
        patch = lines[at]
        current = epochs.previous.patched(patch, major)
        if (count := dialect.plain_count(patch, current.line)) is None:
            break
        is_event = dialect.is_event(current.line)
        if (end := at + count + (1 if is_event else 2)) + spare_lines > size:
            return epochs
        if is_event:
            body = [lines[index] for index in range(at + 1, end)]
            if layout_after(layout, body) != layout:
                break
            epochs.add([current.line.rstrip(), *map(bytes.rstrip, body)], count, major)
            epochs.previous, epochs.end = Previous(), end
            continue
        try:
            current = current.with_clock(lines[at + 1])
        except DamageError:
            break
        epochs.add(current.written(count, major), count, major)
        epochs.add_records(dialect.names(current.line, count), at + 2, layout)
        epochs.restarts.append(patch.startswith(dialect.restart) or not epochs.previous.line)
        epochs.previous, epochs.end = current, end
    epochs.stops_at_unusual = epochs.end < size
    return epochs


@lru_cache(maxsize=4)
def _outline_of_records(names: bytes, major: int, lines_each: int) -> bytes:
    if major == 2:
        return b"\n" * (len(names) // 3 * lines_each)
    lines = bytearray(b"\n" * (len(names) // 3 * 4))
    lines[0::4], lines[1::4], lines[2::4] = names[0::3], names[1::3], names[2::3]
    return bytes(lines)
