"""From a piece of text to the columns of each system."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np

from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.input.lines import BLANK, Bytes, Floats, Integers, Lines, Mask
from rinexqc.rinex.navigation import layout
from rinexqc.rinex.navigation.framing import Dialect, Frame, Framer, record_starts, text_rows
from rinexqc.rinex.navigation.layout import FIELD_WIDTH, FIELDS_PER_LINE, ORBIT_LINES
from rinexqc.rinex.navigation.model import Navigation, Records
from rinexqc.rinex.navigation.numbers import decode_fields, read_line

_FIELDS_WIDTH = FIELDS_PER_LINE * FIELD_WIDTH


class Piece:
    """The whole records at the start of some lines. They end before the index `end`."""

    def __init__(self, lines: Lines, dialect: Dialect, into: Navigation, is_last: bool) -> None:
        self._lines, self._dialect, self._into, self._is_last = lines, dialect, into, is_last
        self._matrix: Bytes = lines.columns(
            np.arange(len(lines)), 0, dialect.indent + _FIELDS_WIDTH
        )
        self._text_rows = text_rows(self._matrix)
        self._matrix[self._text_rows] = BLANK
        self._bounds = sorted({0, *record_starts(self._matrix, dialect).tolist()})
        # The last record may go on in the next piece, unless it is far too long to be one.
        if is_last or len(lines) - self._bounds[-1] > 100:
            self._bounds.append(len(lines))
        self.end = self._bounds[-1]

    def records(self, checking: bool) -> Iterator[Records]:
        by_system: dict[str, list[Frame]] = defaultdict(list)
        others = []
        for frame in self._frames():
            if frame.kind == "EPH" and frame.message in (
                "",
                *layout.CLASSIC_MESSAGES[frame.system],
            ):
                by_system[frame.system].append(frame)
            else:
                others.append(frame)
        self._into.passed_over.update(f"{frame.kind} {frame.system}".strip() for frame in others)
        if checking and (others := [frame for frame in others if frame.rows]):
            # The first line of a time offset holds text.
            heads = [frame.rows[0] for frame in others if frame.kind != "STO"]
            rows = np.array([*heads, *chain.from_iterable(frame.rows[1:] for frame in others)])
            self._values(rows, np.arange(len(rows)) < len(heads))
        for system, frames in by_system.items():
            yield self._orbits(system, frames)

    def _frames(self) -> Iterator[Frame]:
        is_filled = (self._matrix != BLANK).any(axis=1).tolist()
        framer = Framer(self._lines, is_filled, self._dialect, self._into.flaws)
        framer.note_text(self._text_rows[self._text_rows < self.end])
        for start, end in pairwise(self._bounds):
            if frame := framer.frame(start, end, self._is_last and end == self.end):
                yield frame
        self._into.lost += framer.lost

    def _orbits(self, system: str, frames: list[Frame]) -> Records:
        count = ORBIT_LINES[system]
        rows = np.array([(*frame.rows, -1)[:count] for frame in frames])
        exists = rows >= 0  # not so GLONASS's status line in older versions
        is_head = np.broadcast_to(np.arange(count) == 0, rows.shape)
        fields = np.full((*rows.shape, FIELDS_PER_LINE), np.nan)
        is_unreadable = np.zeros(rows.shape, bool)
        fields[exists], is_unreadable[exists] = self._values(rows[exists], is_head[exists])
        values = fields.reshape(len(rows), -1)[:, 1:]
        is_lost = np.asarray(is_unreadable.any(axis=1))
        needed = np.array(layout.needed_fields(system))
        is_blank = np.isnan(values[:, needed]) & ~is_lost[:, None]
        lacking = np.flatnonzero(is_blank.any(axis=1))
        down, across = np.divmod(needed[is_blank[lacking].argmax(axis=1)] + 1, FIELDS_PER_LINE)
        columns = self._dialect.indent + across * FIELD_WIDTH + 1
        flaws = self._into.flaws
        blank_rows, last = rows[lacking, down], len(self._lines) - 1
        if self._is_last and last in blank_rows and not self._into.form.final_newline:
            flaws.add(Flaw.TRUNCATED, self._lines.place(last, detail="it ends inside a record"))
            blank_rows, columns = blank_rows[:-1], columns[:-1]
        self._lines.note(flaws, Flaw.BLANK_VALUE, blank_rows, columns, FIELD_WIDTH)
        is_lost[lacking] = True
        self._into.lost += int(is_lost.sum())
        return Records(
            system,
            np.array([frame.prn for frame in frames]),
            rows[:, 0] + self._lines.first_number,
            np.array([frame.toc_ns for frame in frames]),
            np.array([frame.message for frame in frames], "U4"),
            values,
        ).take(~is_lost)

    def _values(self, rows: Integers, is_head: Mask) -> tuple[Floats, Mask]:
        """The four values of each of these lines, and which lines have one that is unreadable."""
        lines, indent, flaws = self._lines, self._dialect.indent, self._into.flaws
        matrix = self._matrix[rows]
        matrix[is_head, : indent + FIELD_WIDTH] = BLANK
        values, is_unusual = decode_fields(matrix[:, indent:])
        is_odd = is_unusual.any(axis=1) | (matrix[:, :indent] != BLANK).any(axis=1)
        long = np.flatnonzero(lines.lengths[rows] > indent + _FIELDS_WIDTH)
        is_odd[long] |= (lines.columns(rows[long], indent + _FIELDS_WIDTH, 24) != BLANK).any(axis=1)
        is_unreadable = np.zeros(len(rows), bool)
        for at in np.flatnonzero(is_odd).tolist():
            row = int(rows[at])
            text = lines[row][:200].decode("latin-1")
            values[at], fault = read_line(text, indent, int(is_head[at]))
            if fault is None:
                continue
            flaw, column, width = fault
            detail = text[column - 1 :][: min(width, 40)].strip(" ")
            is_unreadable[at] = flaw is Flaw.UNREADABLE_VALUE
            ends_file = self._is_last and row == len(lines) - 1
            if is_unreadable[at] and ends_file and len(text) < column + width - 1:
                if flaws.stopped_reading:
                    continue
                flaw, detail = Flaw.TRUNCATED, "it ends inside a number"
            flaws.add(flaw, lines.place(row, column, width, detail))
        return values, is_unreadable
