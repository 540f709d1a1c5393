"""From framed epochs to columns of satellites, values and flags."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.input.lines import BLANK, Bytes, Integers, Lines, Mask
from rinexqc.rinex.limits import TYPES_PER_SYSTEM
from rinexqc.rinex.observation.blocks import FIELDS_PER_LINE_2, Block, ClockOffset, Observations
from rinexqc.rinex.observation.epoch_line import EpochLine
from rinexqc.rinex.observation.fields import FIELD_WIDTH, VALUE_WIDTH, Fields, Shape, decode_fields
from rinexqc.rinex.observation.frames import SATELLITE_COLUMN_2, SATELLITES_PER_LINE_2, Frames

_FLAW_OF_SHAPE = {
    Shape.COMMA: Flaw.DECIMAL_COMMA,
    Shape.LOOSE: Flaw.LOOSE_VALUE,
    Shape.UNREADABLE: Flaw.UNREADABLE_VALUE,
}
_WIDEST_RECORD = TYPES_PER_SYSTEM * FIELD_WIDTH
_IS_NO_VALUE = np.isin(np.arange(256), list(b" 0."))
_IS_SYSTEM = np.zeros(256, np.bool_)
_IS_SYSTEM[[ord(system) for system in SYSTEM_NAMES]] = True


class DecodedLines(Lines, ABC):
    """Whole epochs whose values are known without their text.

    Of a record, `text` and `columns` have only the satellite's name. A single line is complete.
    """

    epochs: list[tuple[int, EpochLine]]  # by line

    @abstractmethod
    def values(self, first_lines: Integers) -> tuple[Integers, Bytes, Bytes] | None:
        """The values, LLI and SSI of one system's records; None if the text must be judged."""

    @property
    @abstractmethod
    def whole_text(self) -> bytes: ...


def decode_block(frames: Frames, file_system: str, systems: Iterable[str], flaws: Flaws) -> Block:
    """Decode every record of the framed epochs. `file_system` is the letter in the first line."""
    decoder = _Decoder(frames, flaws)
    clock_s, clock_line = frames.largest_clock
    return Block(
        frames.layout,
        frames.lines,
        frames.first_line,
        frames.end_line,
        np.array(frames.time_ns, np.int64),
        decoder.epoch_line,
        decoder.observations(file_system, systems),
        frames.events,
        ClockOffset(clock_s, frames.lines.place(clock_line) if clock_s else None),
    )


class _Decoder:
    """Holds, for every record of a block, its epoch and where its name and values stand."""

    def __init__(self, frames: Frames, flaws: Flaws) -> None:
        self._lines, self._layout, self._flaws = frames.lines, frames.layout, flaws
        self.epoch_line = np.array(frames.epoch_line, np.int64)
        self._miscounted = frames.miscounted
        counts = np.array(frames.record_count, np.int64)
        self._epoch = np.repeat(np.arange(len(counts)), counts)
        rank = np.arange(len(self._epoch)) - (np.cumsum(counts) - counts)[self._epoch]
        first_lines = np.array(frames.first_record_line, np.int64)[self._epoch]
        self._line = first_lines + rank * self._layout.lines_per_record
        if self._layout.major == 2:
            list_line, position = np.divmod(rank, SATELLITES_PER_LINE_2)
            self._name_line = self.epoch_line[self._epoch] + list_line
            self._name_column = SATELLITE_COLUMN_2 + 3 * position
            self._realign_names(frames)
            rows = np.flatnonzero((position == 0) & (list_line > 0))
            left = counts[self._epoch[rows]] - rank[rows]
            self._note_text_beside_lists(np.minimum(left, SATELLITES_PER_LINE_2), rows)
        else:
            self._name_line, self._name_column = self._line, np.ones_like(self._line)

    @cached_property
    def _text(self) -> Lines:
        """The lines with all that their records hold."""
        lines = self._lines
        return (
            Lines(lines.whole_text, lines.first_number)
            if isinstance(lines, DecodedLines)
            else lines
        )

    def _realign_names(self, frames: Frames) -> None:
        """The list of an epoch line that is out of its columns has moved with it."""
        for epoch, shift in frames.list_shifts.items():
            moved = (self._epoch == epoch) & (self._name_line == self.epoch_line[epoch])
            self._name_column[moved] += shift

    def observations(self, file_system: str, systems: Iterable[str]) -> list[Observations]:
        letter, prn, readable = self._satellites(file_system)
        decoded = []
        for system in systems:
            rows = np.flatnonzero(readable & (letter == ord(system)))
            types = self._layout.types_of(system)
            if len(rows) and not types:
                self._note_names(Flaw.UNDECLARED_SYSTEM, rows)
            elif len(rows):
                line = self._line[rows]
                columns = self._values(line, len(types))
                decoded.append(
                    Observations(system, types, self._epoch[rows], prn[rows], line, *columns)
                )
        return decoded

    def _record_text(self, rows: Integers) -> Bytes:
        """All that these records hold but their names."""
        first_lines = self._line[rows]
        if self._layout.major == 3:
            longest = int(self._text.lengths[first_lines].max(initial=0))
            return self._text.columns(first_lines, 3, min(max(longest, 1), _WIDEST_RECORD))
        offsets = range(self._layout.lines_per_record)
        return np.hstack([self._text.columns(first_lines + offset, 0, 80) for offset in offsets])

    def _note_text_beside_lists(self, counts: Integers, rows: Integers) -> None:
        """`rows` are the first satellites of RINEX 2's continuation lines, which have `counts`."""
        lines, indices = self._lines, self._name_line[rows]
        first, ends = SATELLITE_COLUMN_2 - 1, SATELLITE_COLUMN_2 - 1 + 3 * counts
        before = (lines.columns(indices, 0, first) != BLANK).any(axis=1)
        after = (lines.columns(indices, ends, 48) != BLANK).any(axis=1)
        if (faulty := before | after).any():
            faulty &= np.isin(rows, self._in_sound_epochs(rows))
            columns = np.where(before, 1, ends + 1)
            lines.note(self._flaws, Flaw.TEXT_BESIDE_LIST, indices[faulty], columns[faulty])

    def _in_sound_epochs(self, rows: Integers) -> Integers:
        """A lost or doubled line is reported once, as its epoch's wrong count."""
        sound: Integers = rows[~np.isin(self.epoch_line[self._epoch[rows]], self._miscounted)]
        return sound

    def _note_names(self, flaw: Flaw, rows: Integers | Mask) -> None:
        self._lines.note(self._flaws, flaw, self._name_line[rows], self._name_column[rows], 3)

    def _satellites(self, file_system: str) -> tuple[Bytes, Integers, Mask]:
        """The system letter and number of each record, and whether they can be used."""
        letter, tens, units = self._lines.columns(self._name_line, self._name_column - 1, 3).T
        unlettered, unpadded = letter == BLANK, tens == BLANK
        tens, units = np.where(unpadded, 0, tens - np.uint8(48)), units - np.uint8(48)
        prn = tens * np.int64(10) + units
        if self._layout.major == 2:
            alone = file_system if file_system in SYSTEM_NAMES else "G"
            letter = np.where(unlettered, np.uint8(ord(alone)), letter)
            loose, empty = unlettered & (file_system != "G"), np.zeros_like(unlettered)
        else:
            loose, empty = unpadded, unlettered & unpadded & (self._lines.lengths[self._line] < 3)
        readable = _IS_SYSTEM[letter] & (tens < 10) & (units < 10) & (prn > 0)
        if not readable.all():
            self._lines.note(self._flaws, Flaw.EMPTY_LINE, self._line[empty], 1)
            nameless = np.flatnonzero(~readable & ~empty)
            has_values = ~_IS_NO_VALUE[self._record_text(nameless)].all(axis=1)
            self._note_names(Flaw.UNREADABLE_SATELLITE, nameless[has_values])
            self._note_names(Flaw.EMPTY_NAMELESS_RECORD, nameless[~has_values])
        self._note_names(Flaw.LOOSE_SATELLITE, loose & readable)

        rows = np.flatnonzero(readable)
        key = (self._epoch[rows] << 16) + (letter[rows].astype(np.int64) << 8) + prn[rows]
        order = np.argsort(key, kind="stable")
        is_repeat = np.diff(key[order]) == 0
        repeated, earlier = rows[order[1:][is_repeat]], rows[order[:-1][is_repeat]]
        if len(repeated):
            repeats, originals = np.split(self._record_text(np.append(repeated, earlier)), 2)
            differs = (repeats != originals).any(axis=1)
            for flaw, found in (
                (Flaw.REPEATED_SATELLITE, repeated),
                (Flaw.CONFLICTING_SATELLITE, repeated[differs]),
            ):
                self._note_names(flaw, self._in_sound_epochs(np.sort(found)))
        readable[repeated] = False
        return letter, prn, readable

    def _values(self, first_lines: Integers, count: int) -> tuple[Integers, Bytes, Bytes]:
        """The values, LLI and SSI of records that have `count` fields each."""
        if isinstance(self._lines, DecodedLines) and (known := self._lines.values(first_lines)):
            return known
        width = count * FIELD_WIDTH
        if self._layout.major == 3:
            last_lines, last_column = first_lines, 3 + width
            text = self._text.columns(first_lines, 3, width)
        else:
            per_record, line_width = self._layout.lines_per_record, FIELDS_PER_LINE_2 * FIELD_WIDTH
            all_lines = (first_lines[:, None] + np.arange(per_record)).ravel()
            last_lines, last_column = first_lines + per_record - 1, (width - 1) % line_width + 1
            text = self._text.columns(all_lines, 0, line_width).reshape(len(first_lines), -1)
            text = np.ascontiguousarray(text[:, :width])
        fields = decode_fields(text.reshape(-1, FIELD_WIDTH))
        slid = self._note_fields(fields, first_lines, count)
        self._note_surplus(last_lines[~slid], last_column)
        if self._layout.major == 2:
            for offset in range(self._layout.lines_per_record - 1):
                self._note_surplus(first_lines[~slid] + offset, 80)
        shape = (len(first_lines), count)
        return (
            fields.thousandths.reshape(shape),
            fields.lli.reshape(shape),
            fields.ssi.reshape(shape),
        )

    def _note_fields(self, fields: Fields, first_lines: Integers, count: int) -> Mask:
        """Note the faulty fields. Returns the records in which fields have slid."""
        slid = np.zeros(len(first_lines), np.bool_)
        if not (len(fields.odd) or len(fields.bad_lli) or len(fields.bad_ssi)):
            return slid

        def note(flaw: Flaw, faulty: Integers, offset: int, width: int) -> None:
            lines, columns = self._layout.locate(first_lines[faulty // count], faulty % count)
            self._lines.note(self._flaws, flaw, lines, columns + offset, width)

        # Once a field has slid, all else that is wrong with its record has the same cause.
        misplaced = fields.odd[fields.shapes == Shape.MISPLACED]
        first_misplaced = misplaced[np.diff(misplaced // count, prepend=-1) > 0]
        note(Flaw.MISPLACED_VALUE, first_misplaced, 0, VALUE_WIDTH)
        slid[first_misplaced // count] = True
        after_slide = np.arange(count) >= (first_misplaced % count)[:, None]
        values = fields.thousandths.reshape(-1, count)
        values[slid] = np.where(after_slide, 0, values[slid])
        fields.lli.reshape(-1, count)[slid] = 0

        for shape, flaw in _FLAW_OF_SHAPE.items():
            faulty = fields.odd[fields.shapes == shape]
            note(flaw, faulty[~slid[faulty // count]], 0, VALUE_WIDTH)
        explained = np.repeat(slid, count)
        unreadable = fields.odd[fields.shapes == Shape.UNREADABLE]
        explained[unreadable] = explained[unreadable[unreadable % count > 0] - 1] = True
        note(Flaw.INVALID_LLI, fields.bad_lli[~explained[fields.bad_lli]], VALUE_WIDTH, 1)
        note(Flaw.INVALID_SSI, fields.bad_ssi[~explained[fields.bad_ssi]], VALUE_WIDTH + 1, 1)
        return slid

    def _note_surplus(self, indices: Integers, last_column: int) -> None:
        """Note what stands after the last field of these lines."""
        lines = self._text
        longer = indices[lines.lengths[indices] > last_column]
        if not len(longer):
            return
        filled = (lines.columns(longer, last_column, 80) != BLANK).any(axis=1)
        for row in np.flatnonzero(~filled & (lines.lengths[longer] > last_column + 80)):
            filled[row] = bool(lines[longer[row]][last_column:].strip(b" "))
        lines.note(self._flaws, Flaw.EXTRA_VALUES, longer[filled], last_column + 1)
        if self._layout.major == 2:
            padded = longer[~filled & (lines.lengths[longer] > 80)]
            lines.note(self._flaws, Flaw.BLANKS_PAST_80, padded, 81)
