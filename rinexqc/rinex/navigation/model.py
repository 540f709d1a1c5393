"""What a navigation file holds."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from rinexqc.rinex.flaws import Flaws, Place
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.opening import Opening
from rinexqc.rinex.input.lines import Floats, Integers, Lines, Mask
from rinexqc.rinex.input.text import TextForm
from rinexqc.rinex.navigation.layout import FIELD_WIDTH, FIELDS_PER_LINE


@dataclass(frozen=True, slots=True)
class Records:
    """The whole, readable orbit records of one system, in the order of the file."""

    system: str
    prn: Integers  # as written: 23 for S23
    line: Integers  # the number of the line that has the epoch
    toc_ns: Integers  # as written: UTC for GLONASS, BeiDou time for BeiDou
    message: NDArray[np.str_]  # 'LNAV', 'FNAV', ...; empty before RINEX 4
    values: Floats  # [record, field], by `layout.Kepler` or `layout.State`; NaN for a blank

    def __len__(self) -> int:
        return len(self.prn)

    def satellite(self, index: int) -> str:
        return f"{self.system}{self.prn[index]:02d}"

    def take(self, chosen: Integers | Mask) -> "Records":
        columns = (self.prn, self.line, self.toc_ns, self.message, self.values)
        prn, line, toc_ns, message, values = columns
        return Records(
            self.system, prn[chosen], line[chosen], toc_ns[chosen], message[chosen], values[chosen]
        )

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """The records of one system, from several pieces or files."""
        names = ("prn", "line", "toc_ns", "message", "values")
        columns = (np.concatenate([getattr(part, name) for part in parts]) for name in names)
        return cls(parts[0].system, *columns)


@dataclass(slots=True)
class Navigation:
    """A navigation file, as far as it could be read."""

    opening: Opening | None  # None if there is no header to judge; `flaws` says why
    flaws: Flaws
    form: TextForm
    containers: list[str]
    major: int = 0  # the version in which the records are written, whatever the header says
    indent: int = 4  # the columns before a line's first field
    systems: dict[str, Records] = field(default_factory=dict)
    # RINEX 4's newer orbit messages and its other records, by 'EPH G', 'STO E', ...
    passed_over: Counter[str] = field(default_factory=Counter)
    lost: int = 0  # records that were too damaged to use
    pieces: list[tuple[int, bytes]] = field(default_factory=list)  # first line number, and text

    @property
    def header(self) -> Header | None:
        return self.opening.header if self.opening else None

    @property
    def orbit_count(self) -> int:
        return sum(map(len, self.systems.values()))

    def place(self, line: int, value: int | None = None) -> Place:
        """Where a value of the record at `line` is; without one, where its epoch is."""
        down, across = divmod(0 if value is None else value + 1, FIELDS_PER_LINE)
        column = 1 if value is None else self.indent + across * FIELD_WIDTH + 1
        width = FIELD_WIDTH + (self.indent if value is None else 0)
        at = bisect_right(self.pieces, line, key=lambda piece: piece[0]) - 1
        if at < 0:
            return Place(line + down, column, width)
        lines = _indexed(*self.pieces[at])
        index = line - lines.first_number
        for _ in range(down):
            index = _next_filled(lines, index)
        return lines.place(index, column, width)


@lru_cache(maxsize=1)
def _indexed(first_number: int, text: bytes) -> Lines:
    return Lines(text, first_number)


def _next_filled(lines: Lines, index: int) -> int:
    return next((at for at in range(index + 1, len(lines)) if lines[at].strip()), index)
