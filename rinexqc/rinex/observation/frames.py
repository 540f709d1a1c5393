"""Where the epochs of a block lie in its text, before any observation is decoded."""

import re
from dataclasses import dataclass, field

from rinexqc.rinex import times
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import read_header_line
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.observation.blocks import Event, Layout
from rinexqc.rinex.observation.epoch_line import (
    EVENT_FLAGS,
    FLAG_COLUMN,
    SLIP_FLAG,
    EpochLine,
    first_misplaced_column,
    parse_epoch_line,
)

SATELLITES_PER_LINE_2 = 12
SATELLITE_COLUMN_2 = 33
_CLOCK = re.compile(rb" *([+-]?\d*[.,]\d+)?( +\d{5})? *")  # RINEX 4.02 adds five digits
_CLOCK_WIDTH = {2: 12, 3: 15}
_MINUTE_NS = 60 * times.SECOND_NS


def _may_end_in_leap_second(minute_ns: int) -> bool:
    """Whether it is the last minute of June or December. No table knows those to come."""
    end = times.to_datetime(minute_ns + _MINUTE_NS)
    return end.month in (1, 7) and (end.day, end.hour, end.minute) == (1, 0, 0)


@dataclass(slots=True)
class Frames:
    """One entry in each list for each data epoch. Lines are indices into `lines`."""

    layout: Layout
    lines: Lines
    first_line: int
    end_line: int = 0
    time_ns: list[int] = field(default_factory=list)
    epoch_line: list[int] = field(default_factory=list)
    first_record_line: list[int] = field(default_factory=list)
    record_count: list[int] = field(default_factory=list)
    list_shifts: dict[int, int] = field(default_factory=dict)  # by epoch, in columns
    miscounted: list[int] = field(default_factory=list)  # epoch lines with a wrong count
    events: list[Event] = field(default_factory=list)
    largest_clock: tuple[float, int] = (0, 0)  # the size of the offset in s, and its line


class FrameBuilder:
    """Reads epoch lines and events into `frames`. `layout` follows the events."""

    def __init__(self, layout: Layout, leap_second_tags: bool, flaws: Flaws) -> None:
        self.layout, self.flaws = layout, flaws
        self.is_lost = False  # within unreadable text that has been reported
        self._major = layout.major
        self._leap_second_tags = leap_second_tags
        self.start(Lines(b""), 0)

    def start(self, lines: Lines, at: int) -> None:
        self.lines, self.frames = lines, Frames(self.layout, lines, at)

    def finish(self, at: int) -> Frames:
        """The frames up to a line. New ones start there."""
        finished = self.frames
        finished.end_line = at
        self.start(self.lines, at)
        return finished

    def parse(self, at: int) -> EpochLine | None:
        return parse_epoch_line(self.lines[at], self._major) if at < len(self.lines) else None

    def list_lines(self, satellites: int) -> int:
        """The epoch line with its continuations."""
        return max(-(-satellites // SATELLITES_PER_LINE_2), 1) if self._major == 2 else 1

    def length(self, epoch: EpochLine) -> int:
        if self._major == 3 or epoch.flag in EVENT_FLAGS:
            return 1 + epoch.announced
        return self.list_lines(epoch.announced) + epoch.announced * self.layout.lines_per_record

    def listed(self, at: int) -> int:
        """How many satellites a RINEX 2 epoch line and its continuations name."""
        listed, first = 0, SATELLITE_COLUMN_2 - 1
        for index in range(at, len(self.lines)):
            if listed % SATELLITES_PER_LINE_2:
                break
            if (line := self.lines[index])[:first].strip() and index > at:
                break
            names = re.match(rb"(?:[A-Z ][ \d]\d){0,12}(?![\d.])", line[first:68])
            if not names or not names[0]:
                break
            listed += len(names[0]) // 3
        return listed

    def note(self, flaw: Flaw, at: int, column: int = 1, width: int = 0, detail: str = "") -> None:
        self.flaws.add(flaw, self.lines.place(at, column, width, detail))

    def note_count(self, flaw: Flaw, at: int, detail: str) -> None:
        self.frames.miscounted.append(at)
        self.note(flaw, at, FLAG_COLUMN[self._major] + 1, 3, detail)

    def accept(self, at: int, epoch: EpochLine, end: int, records: int | None = None) -> None:
        """Take lines `at` to `end` as one epoch or event."""
        self.is_lost = False
        time_ns = self._time_ns(at, epoch)
        if epoch.flag in EVENT_FLAGS:
            self.accept_event(at, epoch.flag, epoch.dated, range(at + 1, end), time_ns)
        elif epoch.flag > SLIP_FLAG:
            self.note(Flaw.UNKNOWN_FLAG, at, FLAG_COLUMN[self._major], 1, str(epoch.flag))
        elif epoch.flag != SLIP_FLAG and time_ns is not None:
            records = epoch.announced if records is None else records
            frames = self.frames
            if not epoch.aligned and self._major == 2:
                list_column = len(self.lines[at]) - len(epoch.rest) + 1
                frames.list_shifts[len(frames.time_ns)] = list_column - SATELLITE_COLUMN_2
            frames.time_ns.append(time_ns)
            frames.epoch_line.append(at)
            frames.first_record_line.append(at + self.list_lines(records))
            frames.record_count.append(records)
            if epoch.rest:
                self._read_line_end(at, epoch, records)

    def accept_event(
        self, at: int, flag: int, dated: bool, body: range, time_ns: int | None = None
    ) -> None:
        lines, number = self.lines, self.lines.first_number
        header_lines = [read_header_line(lines[i], number + i, self.flaws) for i in body]
        header = Header(header_lines, self.layout.version)
        text = lines[at].decode("latin-1")
        self.frames.events.append(Event(flag, number + at, text, dated, header, time_ns))
        if (layout := self.layout.updated_by(header)) != self.layout:
            self.layout = layout.within_limits()

    def _time_ns(self, at: int, epoch: EpochLine) -> int | None:
        width = FLAG_COLUMN[self._major] - 3
        if epoch.comma:
            self.note(Flaw.DECIMAL_COMMA, at, self.lines[at].index(b",") + 1, 1)
        elif not epoch.aligned:
            column = first_misplaced_column(self.lines[at], self._major)
            self.note(Flaw.MISALIGNED_EPOCH, at, column, max(width + 7 - column, 1), str(column))
        if epoch.minute_ns is None or epoch.second_ns >= 61 * times.SECOND_NS:
            written = self.lines[at][1:width].decode().strip()
            # Some writers fill an event's date with zeros rather than blanks.
            if epoch.flag not in EVENT_FLAGS or written.strip("0. "):
                self.note(Flaw.IMPOSSIBLE_TIME, at, 2, width - 1, written)
            return None
        if epoch.second_ns >= _MINUTE_NS:
            if self._leap_second_tags and _may_end_in_leap_second(epoch.minute_ns):
                # The time scale has no room for it, so it goes into the minute's last 0.1 ms.
                early_ns = (_MINUTE_NS + times.SECOND_NS - epoch.second_ns) // 10_000
                return epoch.minute_ns + _MINUTE_NS - max(early_ns, 1)
            self.note(Flaw.SECOND_60, at, width - 9, 10)
        return epoch.minute_ns + epoch.second_ns

    def _read_line_end(self, at: int, epoch: EpochLine, records: int) -> None:
        """Check what follows the count: RINEX 2's list for its length, then the clock offset."""
        clock = epoch.rest
        if self._major == 2:
            clock = clock[3 * min(records, SATELLITES_PER_LINE_2) :]
            if clock.strip() and (listed := self.listed(at)) > records:
                detail = f"the count is {records}, but {listed} satellites are listed"
                self.note_count(Flaw.SATELLITE_COUNT, at, detail)
                return
        if not clock.strip():
            if self._major == 2 and clock and len(self.lines[at]) > 80:
                self.note(Flaw.BLANKS_PAST_80, at, 81)
            return
        column = len(self.lines[at]) - len(clock.lstrip()) + 1
        if not (match := _CLOCK.fullmatch(clock)):
            self.note(Flaw.UNREADABLE_CLOCK, at, column, 0, clock.strip().decode("latin-1"))
            return
        if match[1] and len(match[1]) > _CLOCK_WIDTH[self._major]:
            self.note(Flaw.CLOCK_OVERFLOW, at, column, len(match[1]), match[1].decode())
        size_s = abs(float(match[1].replace(b",", b"."))) if match[1] else 0
        if size_s > self.frames.largest_clock[0]:
            self.frames.largest_clock = size_s, at
