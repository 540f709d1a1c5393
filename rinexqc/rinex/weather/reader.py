"""Reading the data of a weather file. Damage never raises: it is noted as flaws."""

import math
import re
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.header.opening import Grammar
from rinexqc.rinex.input.lines import Floats, Integers, Lines
from rinexqc.rinex.input.text import TAB_READINGS
from rinexqc.rinex.opened import OpenedFile
from rinexqc.rinex.weather.labels import WEATHER_LABELS, listed_types
from rinexqc.rinex.weather.line import (
    LATER_LINE_INDENT,
    VALUE_WIDTH,
    VALUES_AFTER_EPOCH,
    VALUES_ON_LATER_LINES,
    Epoch,
    read_epoch,
    read_values,
)

GRAMMAR = Grammar(WEATHER_LABELS, re.compile(rb" *(\d{4}|\d\d?)( +\d\d?){5}( +-?\d*[.,]\d| *$)"))
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")


@dataclass(frozen=True, slots=True)
class WeatherRecords:
    """The records with a readable time, in the order of the file."""

    types: tuple[str, ...]
    time_ns: Integers
    lines: Integers  # on which each starts
    values: Floats  # a row for each record and a column for each type; NaN where there is none
    pieces: list[Lines]

    def place_of_epoch(self, record: int) -> Place:
        text = self._text(line := int(self.lines[record]))
        epoch = read_epoch(text)
        return Place(line, 2, epoch.width - 1 if epoch else 1, text)

    def place_of_value(self, record: int, type_index: int) -> Place:
        epoch, line = self.place_of_epoch(record), int(self.lines[record])
        start, position = epoch.width + 1, type_index
        if type_index >= VALUES_AFTER_EPOCH:
            below, position = divmod(type_index - VALUES_AFTER_EPOCH, VALUES_ON_LATER_LINES)
            start, line = LATER_LINE_INDENT, line + 1 + below
        return Place(line, start + 1 + position * VALUE_WIDTH, VALUE_WIDTH, self._text(line))

    def _text(self, line: int) -> str:
        piece = self.pieces[bisect_right(self.pieces, line, key=lambda p: p.first_number) - 1]
        return piece[line - piece.first_number].decode("latin-1")


def read_weather(file: OpenedFile) -> WeatherRecords:
    """Read the rest of a file that was opened with `GRAMMAR`."""
    assert file.opening
    types = tuple(item.text.upper() for item in listed_types(file.opening.header))
    if len(types) > limits.TYPES_PER_SYSTEM:
        file.flaws.add_once(Flaw.OVER_LIMIT, f"more than {limits.TYPES_PER_SYSTEM} types")
    builder, pieces = _Builder(len(types), file.flaws), list(_within_limits(file))
    for lines in pieces:
        for index in range(len(lines)):
            if detail := builder.limit_passed():
                file.flaws.add_once(Flaw.OVER_LIMIT, detail)
                break
            is_last = lines is pieces[-1] and index == len(lines) - 1
            text = lines[index].decode("latin-1")
            builder.add(lines.first_number + index, text, is_last and not file.form.final_newline)
    builder.finish()
    values = np.array(builder.values).reshape(len(builder.lines), len(types))
    time_ns, starts = np.array(builder.time_ns, np.int64), np.array(builder.lines, np.int64)
    return WeatherRecords(types, time_ns, starts, values, pieces)


def _within_limits(file: OpenedFile) -> Iterator[Lines]:
    size = count = 0
    for lines in file.data_lines():
        size, count = size + len(lines.text), count + len(lines)
        if Flaw.OVER_LIMIT in file.flaws:
            return
        if size > limits.WEATHER_BYTES or count > limits.WEATHER_LINES:
            bounds = f"{limits.WEATHER_LINES:,} lines or {limits.WEATHER_BYTES >> 20} MiB"
            file.flaws.add_once(Flaw.OVER_LIMIT, f"weather records of more than {bounds}")
            return
        if len(lines):
            yield lines


class _Builder:
    """Gathers lines into records. After damage it goes on at the next line with an epoch."""

    def __init__(self, type_count: int, flaws: Flaws) -> None:
        self.time_ns, self.lines, self.values = array("q"), array("q"), array("d")
        self._type_count, self._flaws = type_count, flaws
        self._due = 0  # the values that the present record has on lines yet to come
        self._is_kept = False  # whether its time could be read
        self._in_second_header = False
        self._number, self._text = 0, ""
        self._start = self._empty = Place()
        self._empty_lines = 0

    def add(self, number: int, text: str, is_unended: bool) -> None:
        self._number, self._text = number, text
        if not text.strip() and not self._due:
            self._empty = self._empty if self._empty_lines else self._place(1, 1)
            self._empty_lines += 1
            return
        self._note_empty_lines(Flaw.EMPTY_LINE)
        text = self._as_meant(text)
        if is_unended and self._is_cut(text):
            self._flaws.add(Flaw.TRUNCATED, self._place(1, len(text), "it ends inside a record"))
            self._fill_record()
        elif epoch := read_epoch(text):
            self._begin(epoch, text)
        elif self._due and not text[:LATER_LINE_INDENT].strip():
            self._take(text, LATER_LINE_INDENT, VALUES_ON_LATER_LINES)
        else:
            self._skip(text)

    def limit_passed(self) -> str | None:
        if len(self.values) > limits.WEATHER_VALUES:
            return f"more than {limits.WEATHER_VALUES:,} weather values"
        if sum(found.count for found in self._flaws.values()) > limits.WEATHER_FAULTS:
            return f"more than {limits.WEATHER_FAULTS:,} faults in weather records"
        return None

    def finish(self) -> None:
        self._note_empty_lines(Flaw.FINAL_EMPTY_LINE)
        if self._due and self._is_kept and Flaw.OVER_LIMIT not in self._flaws:
            detail = "its last record lacks a line"
            self._flaws.add(Flaw.TRUNCATED, self._place(1, len(self._text), detail))
        self._fill_record()

    def _as_meant(self, text: str) -> str:
        if "\t" in text:
            self._flaws.add(Flaw.TAB, self._place(text.index("\t") + 1, 1))
            raw = text.encode("latin-1")
            text = min((how(raw).decode("latin-1") for how in TAB_READINGS), key=self._faults_in)
        if "," in text and (comma := _DECIMAL_COMMA.search(text)):
            self._flaws.add(Flaw.DECIMAL_COMMA, self._place(comma.start() + 1, 1))
            text = _DECIMAL_COMMA.sub(".", text)
        return text.rstrip(" ")

    def _layout(self, text: str) -> tuple[int, int]:
        """Where a line's values start, and how many it should have."""
        if epoch := read_epoch(text):
            return epoch.width, min(self._type_count, VALUES_AFTER_EPOCH)
        return LATER_LINE_INDENT, min(self._due, VALUES_ON_LATER_LINES)

    def _faults_in(self, text: str) -> int:
        epoch = read_epoch(text)
        is_shifted = bool(epoch and not epoch.in_columns)
        return is_shifted + len(read_values(text, *self._layout(text))[1])

    def _is_cut(self, text: str) -> bool:
        """A last line without a line end is whole only if it has all its values."""
        start, count = self._layout(text)
        words = text[start:].split()
        is_full = len(text) >= start + count * VALUE_WIDTH
        is_loose = len(words) == count and bool(re.search(r"\.\d+$", text))
        return not count or not (is_full or is_loose)

    def _begin(self, epoch: Epoch, text: str) -> None:
        self._end_record()
        self._in_second_header = False
        self._start = self._place(2, epoch.width - 1, text[: epoch.width].strip())
        self._due, self._is_kept = self._type_count, epoch.time_ns is not None
        if epoch.time_ns is None:
            self._flaws.add(Flaw.IMPOSSIBLE_TIME, self._start)
        else:
            self.time_ns.append(epoch.time_ns)
            self.lines.append(self._number)
            if not epoch.in_columns:
                self._flaws.add(Flaw.MISALIGNED_EPOCH, self._start)
        self._take(text, epoch.width, VALUES_AFTER_EPOCH, epoch.in_columns)

    def _take(self, text: str, start: int, room: int, in_columns: bool = True) -> None:
        values, faults = read_values(text, start, min(self._due, room))
        self._due -= len(values)
        if self._is_kept:
            self.values.extend(values)
        for flaw, column, width in faults if self._type_count else ():
            if in_columns or flaw is not Flaw.MISPLACED_VALUE:  # else the epoch is the cause
                found = text[column - 1 :][: min(width, 40)].strip(" ")
                self._flaws.add(flaw, self._place(column, width, found))

    def _skip(self, text: str) -> None:
        """A line that is no record. Those that would continue it go with it."""
        self._end_record()
        if "RINEX VERSION" in text[55:]:
            self._flaws.add(Flaw.JOINED_FILES, self._place(1, len(text)))
            self._in_second_header = True
        elif not self._in_second_header:
            width = min(len(text), 20)
            self._flaws.add(Flaw.UNREADABLE_EPOCH, self._place(1, width, text[:width].strip()))
            self._due, self._is_kept = max(self._type_count - VALUES_AFTER_EPOCH, 0), False

    def _end_record(self) -> None:
        if self._due and self._is_kept:
            self._flaws.add(Flaw.SHORT_WEATHER_RECORD, self._start)
        self._fill_record()

    def _fill_record(self) -> None:
        if self._is_kept:
            self.values.extend([math.nan] * self._due)
        self._due = 0

    def _note_empty_lines(self, flaw: Flaw) -> None:
        self._flaws.add_many(flaw, self._empty_lines, [self._empty])
        self._empty_lines = 0

    def _place(self, column: int, width: int, detail: str = "") -> Place:
        return Place(self._number, column, max(width, 1), self._text, detail)
