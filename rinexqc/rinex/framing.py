"""Cutting the data into epochs and events, and finding the next one after damage.

An epoch is sound if another epoch line stands where its count says. Only where none does is the
text searched, so a sound file costs one regular expression for each epoch.
"""

import re
from collections.abc import Iterator

from rinexqc.common.wording import counted
from rinexqc.rinex import limits, times
from rinexqc.rinex.blocks import Event, Layout
from rinexqc.rinex.epoch_line import CANDIDATE, FLAG_COLUMN, EpochLine, parse_epoch_line
from rinexqc.rinex.fields import FIELD_WIDTH, VALUE_WIDTH
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.frames import SATELLITE_COLUMN_2, SATELLITES_PER_LINE_2, Frames
from rinexqc.rinex.header import Header
from rinexqc.rinex.header_line import read_header_line
from rinexqc.rinex.lines import Lines

_EVENT_FLAGS = range(2, 6)
_SLIP_FLAG = 6
_LINES_PER_BLOCK = 30_000  # bounds memory where lines are very short
_SEARCH_LINES = 40_000  # more than the longest epoch that a count can announce
_SEARCH_BYTES = 8 * limits.MIB
_CLOCK = re.compile(rb" *([+-]?\d*[.,]\d+)?( +\d{5})? *")  # RINEX 4.02 adds five digits
_RECORD_LINE = {
    2: re.compile(rb"[ \d-]{10}[.,]\d|  {15}[ \d.,-]*$"),
    3: re.compile(rb"[A-Z][ \d]\d( |-|\d|$)"),
}
_SECOND_HEADER = re.compile(rb"RINEX VERSION / TYPE|END OF HEADER")


class Framer:
    """Follows the data section through the pieces in which it arrives."""

    def __init__(self, layout: Layout, leap_second_tags: bool, flaws: Flaws) -> None:
        self.layout = layout
        self._major = layout.major
        self._last_second_ns = (61 if leap_second_tags else 60) * times.SECOND_NS
        self._flaws = flaws
        self._lost = False  # within unreadable text that has been reported
        self._unended = False

    def frame(self, lines: Lines, last: bool, unended: bool = False) -> Iterator[Frames]:
        """Frame a piece of text. Unless it is the `last`, its final epoch is left for the next.

        `unended` says that the last line had no line end, and so may be cut.
        """
        self._lines, self._last, self._unended = lines, last, unended
        self._frames = Frames(self.layout, lines, 0)
        at, size = 0, len(lines)
        epoch = self._parse(0)
        while at < size:
            end = at + self._length(epoch) if epoch else at
            following = self._parse(end) if epoch else None
            if epoch and following:
                self._accept(at, epoch, end)
            elif (resumed := self._frame_with_care(at, epoch, end)) is None:
                break
            else:
                end, following = resumed, self._parse(resumed)
            at, epoch = end, following
            frames = self._frames
            if self.layout is not frames.layout or at - frames.first_line > _LINES_PER_BLOCK:
                frames.end_line, self._frames = at, Frames(self.layout, lines, at)
                yield frames
        self._frames.end_line = at
        yield self._frames

    def _parse(self, at: int) -> EpochLine | None:
        return parse_epoch_line(self._lines[at], self._major) if at < len(self._lines) else None

    def _list_lines(self, satellites: int) -> int:
        """The epoch line with its continuations."""
        return max(-(-satellites // SATELLITES_PER_LINE_2), 1) if self._major == 2 else 1

    def _length(self, epoch: EpochLine) -> int:
        if self._major == 3 or epoch.flag in _EVENT_FLAGS:
            return 1 + epoch.announced
        return self._list_lines(epoch.announced) + epoch.announced * self.layout.lines_per_record

    def _note(self, flaw: Flaw, at: int, column: int = 1, width: int = 0, detail: str = "") -> None:
        self._flaws.add(flaw, self._lines.place(at, column, width, detail))

    def _note_count(self, flaw: Flaw, at: int, detail: str) -> None:
        self._note(flaw, at, FLAG_COLUMN[self._major] + 1, 3, detail)

    def _accept(self, at: int, epoch: EpochLine, end: int, records: int | None = None) -> None:
        """Take lines `at` to `end` as one epoch or event."""
        self._lost = False
        time_ns = self._time_ns(at, epoch)
        if epoch.flag in _EVENT_FLAGS:
            self._accept_event(at, epoch.flag, epoch.dated, range(at + 1, end))
        elif epoch.flag > _SLIP_FLAG:
            self._note(Flaw.UNKNOWN_FLAG, at, FLAG_COLUMN[self._major], 1, str(epoch.flag))
        elif epoch.flag != _SLIP_FLAG and time_ns is not None:
            records = epoch.announced if records is None else records
            frames = self._frames
            if not epoch.aligned and self._major == 2:
                list_column = len(self._lines[at]) - len(epoch.rest) + 1
                frames.list_shifts[len(frames.time_ns)] = list_column - SATELLITE_COLUMN_2
            frames.time_ns.append(time_ns)
            frames.epoch_line.append(at)
            frames.first_record_line.append(at + self._list_lines(records))
            frames.record_count.append(records)
            if epoch.rest:
                self._read_line_end(at, epoch, records)

    def _time_ns(self, at: int, epoch: EpochLine) -> int | None:
        width = FLAG_COLUMN[self._major] - 3
        if epoch.comma:
            self._note(Flaw.DECIMAL_COMMA, at, self._lines[at].index(b",") + 1, 1)
        elif not epoch.aligned:
            self._note(Flaw.MISALIGNED_EPOCH, at, 1, width + 6)
        if epoch.minute_ns is None or epoch.second_ns >= 61 * times.SECOND_NS:
            written = self._lines[at][1:width].decode().strip()
            # Some writers fill an event's date with zeros rather than blanks.
            if epoch.flag not in _EVENT_FLAGS or written.strip("0. "):
                self._note(Flaw.IMPOSSIBLE_TIME, at, 2, width - 1, written)
            return None
        if epoch.second_ns >= self._last_second_ns:
            self._note(Flaw.SECOND_60, at, width - 9, 10)
        return epoch.minute_ns + epoch.second_ns

    def _read_line_end(self, at: int, epoch: EpochLine, records: int) -> None:
        """Check what follows the count: RINEX 2's list for its length, then the clock offset."""
        clock = epoch.rest
        if self._major == 2:
            clock = clock[3 * min(records, SATELLITES_PER_LINE_2) :]
            if clock.strip() and (listed := self._listed(at)) > records:
                detail = f"the count is {records}, but {listed} satellites are listed"
                self._note_count(Flaw.SATELLITE_COUNT, at, detail)
                return
        if not clock.strip():
            return
        column = len(self._lines[at]) - len(clock.lstrip()) + 1
        if not (match := _CLOCK.fullmatch(clock)):
            self._note(Flaw.UNREADABLE_CLOCK, at, column, 0, clock.strip().decode("latin-1"))
        elif match[1] and self._frames.first_clock_line is None:
            self._frames.first_clock_line = at if match[1].strip(b"+-0.,") else None

    def _accept_event(self, at: int, flag: int, dated: bool, body: range) -> None:
        lines, number = self._lines, self._lines.first_number
        header_lines = [read_header_line(lines[i], number + i, self._flaws) for i in body]
        header = Header(header_lines, self.layout.version)
        text = lines[at].decode("latin-1")
        self._frames.events.append(Event(flag, number + at, text, dated, header))
        if (layout := self.layout.updated_by(header)) != self.layout:
            self.layout = require_bounded(layout)

    def _frame_with_care(self, at: int, epoch: EpochLine | None, end: int) -> int | None:
        """Frame an epoch that no epoch line follows. Returns where to go on, or None to wait."""
        lines, following = self._lines, self._next_epoch(at)
        at_text_end = following == len(lines)
        waited_enough = following - at > _SEARCH_LINES or (
            len(lines.text) - lines.starts[at] > _SEARCH_BYTES
        )
        if at_text_end and not self._last and not waited_enough:
            return None
        if epoch is None:
            self._skip(at, following)
        elif epoch.flag > _SLIP_FLAG:
            self._accept(at, epoch, following)
        elif at_text_end and self._last and self._lacks_only_empty_lines(epoch, end):
            self._note(Flaw.FINAL_LINES_DROPPED, following - 1)
            lines.append_empty(end - following)
            self._accept(at, epoch, following := end)
        elif at_text_end and self._last and self._is_cut(at, epoch, end):
            self._accept_cut(at, epoch, end)
        elif following >= end and not self._continues(epoch, end, following):
            self._accept(at, epoch, end)
            self._skip(end, following)
        else:
            self._accept_miscounted(at, epoch, following)
        return following

    def _next_epoch(self, after: int) -> int:
        lines = self._lines
        for match in CANDIDATE[self._major].finditer(lines.text, lines.starts[after]):
            if self._parse(index := lines.index_at(match.end())):
                return index
        return len(lines)

    def _filled(self, first: int, end: int) -> int:
        """How many of these lines are not blank."""
        return sum(bool(self._lines[index].strip()) for index in range(first, end))

    def _lacks_only_empty_lines(self, epoch: EpochLine, end: int) -> bool:
        """Editors drop a file's final empty lines, with which a RINEX 2 record can end."""
        missing, step = end - len(self._lines), self.layout.lines_per_record
        if epoch.flag in _EVENT_FLAGS or not 0 < missing < step or self._ends_within_value(epoch):
            return False
        record_ends = range(end - step, end - step * epoch.announced, -step)
        return any(not self._filled(other - missing, other) for other in record_ends)

    def _is_cut(self, at: int, epoch: EpochLine, end: int) -> bool:
        size = len(self._lines)
        if self._major == 3:
            is_short = self._filled(at + 1, size) < epoch.announced
        else:
            is_short = end > size and self._listed(at) * self.layout.lines_per_record != (
                size - at - self._list_lines(self._listed(at))
            )
            is_short |= end > size == at + 1
        return is_short or (self._unended and end == size and self._ends_within_value(epoch))

    def _ends_within_value(self, epoch: EpochLine) -> bool:
        if epoch.flag in _EVENT_FLAGS or not epoch.announced:
            return epoch.flag not in _EVENT_FLAGS
        before, last = (self._lines[len(self._lines) - back] for back in (2, 1))
        name_width = 3 if self._major == 3 else 0
        # Blanks at the end count as a value begun, unless the writer pads its lines.
        padded = before.endswith(b" ") or len(last) == 80
        length = len(last.rstrip() if padded else last) - name_width
        return length < 0 or 0 < length % FIELD_WIDTH < VALUE_WIDTH

    def _accept_cut(self, at: int, epoch: EpochLine, end: int) -> None:
        size = len(self._lines)
        expected, found = end - at - 1, size - at - 1
        if found == expected and self._unended:
            detail = "its last line stops inside a value"
        else:
            found = self._filled(at + 1, size) if self._major == 3 else found
            detail = f"it ends inside an epoch: {counted(expected, 'line')} expected, {found} found"
        self._note(Flaw.TRUNCATED, at, 1, 0, detail)

    def _continues(self, epoch: EpochLine, end: int, following: int) -> bool:
        """Whether lines of the epoch's own kind go on past its announced end."""
        extra = self._lines.between(end, following)
        if not extra.strip() or _SECOND_HEADER.search(extra):
            return False
        if epoch.flag in _EVENT_FLAGS:
            return read_header_line(self._lines[end], 0, Flaws()).record is not None
        first = next(index for index in range(end, following) if self._lines[index].strip())
        return bool(_RECORD_LINE[self._major].match(self._lines[first]))

    def _listed(self, at: int) -> int:
        """How many satellites a RINEX 2 epoch line and its continuations name."""
        listed, first = 0, SATELLITE_COLUMN_2 - 1
        for index in range(at, len(self._lines)):
            line = self._lines[index]
            if listed % SATELLITES_PER_LINE_2 or (index > at and line[:first].strip()):
                break
            names = re.match(rb"(?:[A-Z ][ \d]\d){0,12}(?![\d.])", line[first:68])
            if not names or not names[0]:
                break
            listed += len(names[0]) // 3
        return listed

    def _accept_miscounted(self, at: int, epoch: EpochLine, following: int) -> None:
        found = following - at - 1
        if epoch.flag in _EVENT_FLAGS:
            detail = f"the event announces {counted(epoch.announced, 'line')}, but has {found}"
            self._note_count(Flaw.EVENT_COUNT, at, detail)
            self._accept(at, epoch, following)
            return
        detail = f"the count is {epoch.announced}, but "
        if self._major == 3:
            filled = self._filled(at + 1, following)
            # Far too many lines means a lost epoch line; the surplus is not this epoch's.
            records = found if filled <= epoch.announced + 2 else epoch.announced
            detail += f"{counted(filled, 'satellite line')} follow"
            if filled == epoch.announced:
                self._accept(at, epoch, following, records)
                return
        elif (records := self._listed(at)) != epoch.announced:
            detail += f"{counted(records, 'satellite')} are listed"
        else:
            expected = self._length(epoch) - 1
            detail = f"{counted(records, 'satellite')} need {expected} lines, but {found} follow"
        if self._major == 2 and self._length(epoch._replace(announced=records)) != found + 1:
            # Without names on the lines, there is no telling whose values they are.
            records, epoch = 0, epoch._replace(rest=b"")
        self._note_count(Flaw.SATELLITE_COUNT, at, detail)
        self._accept(at, epoch, following, records)

    def _skip(self, first: int, end: int) -> None:
        """Account for lines that belong to no epoch."""
        lines = self._lines
        text = lines.between(first, end)
        if not text.strip():
            place = [lines.place(first)] if text else []
            self._flaws.add_many(Flaw.EMPTY_LINE, end - first, place)
            return
        first = lines.index_at(lines.starts[first] + len(text) - len(text.lstrip()))
        if _SECOND_HEADER.search(text) and end - first <= limits.HEADER_LINES:
            self._note(Flaw.JOINED_FILES, first)
            last = lines.index_at(lines.starts[end] - len(text) + text.rfind(b"END OF HEADER"))
            self._accept_event(first, 4, True, range(first, max(last, first)))
        elif self._last and self._unended and re.fullmatch(rb"\s*>?[ \d.]*\s", text):
            self._note(Flaw.TRUNCATED, first, 1, 0, "its last line stops inside an epoch line")
        elif not self._lost:
            self._note(Flaw.UNREADABLE_EPOCH, first, 1, 0, counted(end - first, "line"))
            self._lost = True


def require_bounded(layout: Layout) -> Layout:
    if any(len(types) > limits.TYPES_PER_SYSTEM for types in layout.types.values()):
        detail = f"more than {limits.TYPES_PER_SYSTEM} observation types for one system"
        raise StreamError(Flaw.OVER_LIMIT, detail)
    return layout
