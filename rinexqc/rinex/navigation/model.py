"""What a navigation file holds."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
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
    pieces: list[tuple[bytes, int]] = field(default_factory=list)  # text, and its first line

    @property
    def header(self) -> Header | None:
        return self.opening.header if self.opening else None

    @property
    def orbit_count(self) -> int:
        return sum(map(len, self.systems.values()))

    def position(self, line: int, value: int) -> tuple[int, int]:
        """The line and column of a value of the record at `line`."""
        down, across = divmod(value + 1, FIELDS_PER_LINE)
        lines = self._lines_with(line)
        index = line - lines.first_number
        for _ in range(down):
            index = _next_filled(lines, index)
        return lines.first_number + index, self.indent + across * FIELD_WIDTH + 1

    def place(self, line: int) -> Place:
        """The satellite and epoch of the record at `line`."""
        lines = self._lines_with(line)
        return lines.place(line - lines.first_number, 1, self.indent + FIELD_WIDTH)

    def _lines_with(self, line: int) -> Lines:
        """Only for a file that was read for checking."""
        return Lines(*self.pieces[bisect_right(self.pieces, line, key=lambda p: p[1]) - 1])


def _next_filled(lines: Lines, index: int) -> int:
    return next((at for at in range(index + 1, len(lines)) if lines[at].strip()), index)
