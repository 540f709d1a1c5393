"""An epoch that no epoch line follows: the end of the text, a cut, a wrong count or stray lines."""

import re

from rinexqc.common.wording import counted
from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header.line import read_header_line
from rinexqc.rinex.observation.epoch_line import CANDIDATE, EVENT_FLAGS, SLIP_FLAG, EpochLine
from rinexqc.rinex.observation.fields import FIELD_WIDTH, VALUE_WIDTH
from rinexqc.rinex.observation.frames import FrameBuilder

_SEARCH_LINES = 40_000  # more than the longest epoch that a count can announce
_SEARCH_BYTES = 8 * limits.MIB
_RECORD_LINE = {
    2: re.compile(rb"[ \d-]{10}[.,]\d|  {15}[ \d.,-]*$"),
    3: re.compile(rb"[A-Z][ \d]\d( |-|\d|$)"),
}
_SECOND_HEADER = re.compile(rb"RINEX VERSION / TYPE|END OF HEADER")


class Recovery:
    """For one piece of text. `unended` says that the file's last line had no line end."""

    def __init__(self, builder: FrameBuilder, last: bool, unended: bool) -> None:
        self._builder, self._last, self._unended = builder, last, unended
        self._lines, self._major = builder.lines, builder.layout.major

    def frame(self, at: int, epoch: EpochLine | None, end: int) -> int | None:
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
        elif epoch.flag > SLIP_FLAG:
            self._builder.accept(at, epoch, following)
        elif at_text_end and self._last and self._lacks_only_empty_lines(epoch, end):
            self._builder.note(Flaw.FINAL_LINES_DROPPED, following - 1)
            lines.append_empty(end - following)
            self._builder.accept(at, epoch, following := end)
        elif at_text_end and self._last and self._is_cut(at, epoch, end):
            self._note_cut(at, epoch, end)
        elif following >= end and not self._continues(epoch, end, following):
            self._builder.accept(at, epoch, end)
            self._skip(end, following)
        else:
            self._accept_miscounted(at, epoch, following)
        return following

    def _next_epoch(self, after: int) -> int:
        lines = self._lines
        for match in CANDIDATE[self._major].finditer(lines.text, lines.starts[after]):
            if self._builder.parse(index := lines.index_at(match.end())):
                return index
        return len(lines)

    def _filled(self, first: int, end: int) -> int:
        """How many of these lines are not blank."""
        return sum(bool(self._lines[index].strip()) for index in range(first, end))

    def _lacks_only_empty_lines(self, epoch: EpochLine, end: int) -> bool:
        """Editors drop a file's final empty lines, with which a RINEX 2 record can end."""
        missing, step = end - len(self._lines), self._builder.layout.lines_per_record
        if epoch.flag in EVENT_FLAGS or not 0 < missing < step or self._ends_within_value(epoch):
            return False
        record_ends = range(end - step, end - step * epoch.announced, -step)
        return any(not self._filled(other - missing, other) for other in record_ends)

    def _is_cut(self, at: int, epoch: EpochLine, end: int) -> bool:
        size = len(self._lines)
        if self._builder.flaws.count(Flaw.SATELLITE_COUNT) > 2 and not self._unended:
            return False  # it is short for the same reason as the others
        if self._major == 3:
            is_short = self._filled(at + 1, size) < epoch.announced
        else:
            # If the lines fit the satellites that are listed, it is the count that is wrong.
            as_listed = epoch._replace(announced=self._builder.listed(at))
            is_short = end > size and (
                size == at + 1 or at + self._builder.length(as_listed) != size
            )
        return is_short or (self._unended and end == size and self._ends_within_value(epoch))

    def _ends_within_value(self, epoch: EpochLine) -> bool:
        if epoch.flag in EVENT_FLAGS or not epoch.announced:
            return epoch.flag not in EVENT_FLAGS
        before, last = (self._lines[len(self._lines) - back] for back in (2, 1))
        name_width = 3 if self._major == 3 else 0
        # Blanks at the end count as a value begun, unless the writer pads its lines.
        padded = before.endswith(b" ") or len(last) == 80
        length = len(last.rstrip() if padded else last) - name_width
        return length < 0 or 0 < length % FIELD_WIDTH < VALUE_WIDTH

    def _note_cut(self, at: int, epoch: EpochLine, end: int) -> None:
        size = len(self._lines)
        expected, found = end - at - 1, size - at - 1
        if found == expected and self._unended:
            detail = "its last line stops inside a value"
        else:
            found = self._filled(at + 1, size) if self._major == 3 else found
            detail = f"it ends inside an epoch: {counted(expected, 'line')} expected, {found} found"
        self._builder.note(Flaw.TRUNCATED, at, 1, 0, detail)

    def _continues(self, epoch: EpochLine, end: int, following: int) -> bool:
        """Whether lines of the epoch's own kind go on past its announced end."""
        extra = self._lines.between(end, following)
        if _SECOND_HEADER.search(extra):
            return False
        if not extra.strip():
            # A line too many within a RINEX 2 epoch pushes only an empty one out of its end.
            last_record = end - self._builder.layout.lines_per_record
            is_old_epoch = self._major == 2 and epoch.flag not in EVENT_FLAGS and epoch.announced
            starts_late = not self._lines[last_record].strip() and self._filled(last_record, end)
            return bool(is_old_epoch and extra and following < len(self._lines) and starts_late)
        if epoch.flag in EVENT_FLAGS:
            return read_header_line(self._lines[end], 0, Flaws()).record is not None
        first = next(index for index in range(end, following) if self._lines[index].strip())
        return bool(_RECORD_LINE[self._major].match(self._lines[first]))

    def _accept_miscounted(self, at: int, epoch: EpochLine, following: int) -> None:
        found = following - at - 1
        if epoch.flag in EVENT_FLAGS:
            detail = f"the event announces {counted(epoch.announced, 'line')}, but has {found}"
            self._builder.note_count(Flaw.EVENT_COUNT, at, detail)
            self._builder.accept(at, epoch, following)
            return
        detail = f"the count is {epoch.announced}, but "
        if epoch.rest.startswith(b"***"):
            detail = "the count is an overflow into asterisks, and "
            epoch = epoch._replace(rest=epoch.rest[3:])
        if self._major == 3:
            filled = self._filled(at + 1, following)
            # Far too many lines means a lost epoch line; the surplus is not this epoch's.
            records = found if filled <= epoch.announced + 2 else epoch.announced
            detail += f"{counted(filled, 'satellite line')} follow"
            if filled == epoch.announced:
                self._builder.accept(at, epoch, following, records)
                return
        elif (records := self._builder.listed(at)) != epoch.announced:
            detail += f"{counted(records, 'satellite')} are listed"
        else:
            expected = self._builder.length(epoch) - 1
            detail = f"{counted(records, 'satellite')} need {expected} lines, but {found} follow"
        if (
            self._major == 2
            and self._builder.length(epoch._replace(announced=records)) != found + 1
        ):
            # Without names on the lines, there is no telling whose values they are.
            records, epoch = 0, epoch._replace(rest=b"")
        self._builder.note_count(Flaw.SATELLITE_COUNT, at, detail)
        self._builder.accept(at, epoch, following, records)

    def _skip(self, first: int, end: int) -> None:
        """Account for lines that belong to no epoch."""
        lines = self._lines
        text = lines.between(first, end)
        if not text.strip():
            place = [lines.place(first)] if text else []
            flaw = Flaw.FINAL_EMPTY_LINE if self._last and end == len(lines) else Flaw.EMPTY_LINE
            self._builder.flaws.add_many(flaw, end - first, place)
            return
        first = lines.index_at(lines.starts[first] + len(text) - len(text.lstrip()))
        if _SECOND_HEADER.search(text) and end - first <= limits.HEADER_LINES:
            self._builder.note(Flaw.JOINED_FILES, first)
            last = lines.index_at(lines.starts[end] - len(text) + text.rfind(b"END OF HEADER"))
            self._builder.accept_event(first, 4, True, range(first, max(last, first)))
        elif self._last and self._unended and re.fullmatch(rb"\s*>?[ \d.]*\s", text):
            self._builder.note(
                Flaw.TRUNCATED, first, 1, 0, "its last line stops inside an epoch line"
            )
        elif not self._builder.is_lost:
            self._builder.note(Flaw.UNREADABLE_EPOCH, first, 1, 0, counted(end - first, "line"))
            self._builder.is_lost = True
