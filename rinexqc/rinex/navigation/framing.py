"""Finding the records in a piece of text. Each is known by its first line, never by counting."""

import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rinexqc.common.wording import counted
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.input.lines import BLANK, Bytes, Integers, Lines
from rinexqc.rinex.navigation import layout
from rinexqc.rinex.navigation.epochs import read_epoch, read_satellite
from rinexqc.rinex.navigation.layout import FIELD_WIDTH, ORBIT_LINES

_EXPONENT = re.compile(rb"\d[DdEe][+-]\d")
# Flags, and a delay that is tiny or unknown: no coordinate and velocity look like that.
_GLONASS_STATUS = re.compile(
    rb"\s*$| {19}|.*9{6}[DE]\+0[89]"
    rb"| +\d?\.\d{0,3}0{9,}[DE]\+0+\d( {19}|.{14,16}-0*[7-9]|.{3}0{12})",
    re.I,
)
UNKNOWN_KIND = "unknown"
_HEADLESS_LINES = {count - 1 for count in (*ORBIT_LINES.values(), 4)}


class Dialect(NamedTuple):
    """How one file writes its records."""

    major: int
    indent: int
    system: str  # of records that name none
    glonass_lines: int


class Frame(NamedTuple):
    """A record that has all its lines."""

    kind: str  # EPH, STO, EOP, ION or UNKNOWN_KIND
    system: str
    prn: int
    message: str
    toc_ns: int
    rows: list[int]  # the indices of its lines, from the one with the epoch


class Label(NamedTuple):
    """What a '>' line says."""

    kind: str
    system: str
    satellite: bytes
    message: str
    lines: int | None


def record_starts(matrix: Bytes, dialect: Dialect) -> Integers:
    """The lines that open a record. `matrix` has the first columns of every line."""
    has_point = ((matrix[:, :12] | 2) == ord(".")).any(axis=1)  # or a comma
    opens = (matrix[:, :12] != BLANK).any(axis=1) & ~has_point
    # A value that has lost its point opens nothing, but an epoch does, also without a satellite.
    opens &= (matrix[:, :3] != BLANK).any(axis=1) | (matrix[:, 8] == BLANK) & (matrix[:, 7] > BLANK)
    is_label = matrix[:, 0] == ord(">")
    if dialect.major == 4:
        filled = np.flatnonzero((matrix != BLANK).any(axis=1))
        opens[filled[1:][is_label[filled[:-1]]]] = False
    return np.flatnonzero(opens | is_label)


def text_rows(matrix: Bytes) -> Integers:
    """Lines of a header or of prose. No record has two letters in column 1 or 61."""
    is_letter = (matrix[:, [0, 1, 60, 61]] | 0x20) - np.uint8(ord("a")) < 26
    is_record = (matrix[:, :12] == ord(".")).any(axis=1) | (matrix[:, 0] == ord(">"))
    has_label = is_letter[:, 2] & is_letter[:, 3]
    return np.flatnonzero(has_label | (is_letter[:, 0] & is_letter[:, 1] & ~is_record))


@lru_cache(maxsize=2048)
def _read_label(line: bytes) -> Label:
    words = line[1:].decode("latin-1").split()
    kind, satellite, message, subtype = [*words, "", "", "", ""][:4]
    lines = layout.lines_of(kind, satellite[:1], message, subtype)
    return Label(kind, satellite[:1], satellite.encode("latin-1"), message, lines)


class Framer:
    """Frames the records of one piece, and notes those that it cannot."""

    def __init__(self, lines: Lines, is_filled: list[bool], dialect: Dialect, flaws: Flaws) -> None:
        self.lost = 0
        self._lines, self._is_filled, self._dialect, self._flaws = lines, is_filled, dialect, flaws

    def note_text(self, rows: Integers) -> None:
        for row in rows.tolist():
            if self._lines[row][60:].startswith(b"RINEX VERSION"):
                self._lose(Flaw.JOINED_FILES, row, "")
            elif Flaw.JOINED_FILES not in self._flaws:
                self._lose(Flaw.RECORD_LENGTH, row, "A line of text stands among the records")

    def frame(self, start: int, end: int, ends_file: bool) -> Frame | None:
        """The record in these lines."""
        rows = list(range(start, end))
        if not all(self._is_filled[start:end]):
            rows = [row for row in rows if self._is_filled[row]]
        if not rows:
            self._note_empty(range(start, end), ends_file)
            return None
        frame = self._framed(rows, end, ends_file)
        if frame is None:
            self.lost += 1
        elif len(rows) < end - start:
            empty = [row for row in range(start, end) if not self._is_filled[row]]
            self._note_empty([row for row in empty if row not in frame.rows], ends_file)
        return frame

    def _framed(self, rows: list[int], end: int, ends_file: bool) -> Frame | None:
        lines, indent = self._lines, self._dialect.indent
        label, head = None, lines[rows[0]]
        if head.startswith(b">"):
            label = _read_label(head)
            if ends_file and len(rows) == 1:
                return self._cut(rows[0])
            if label.lines is None:
                self._lose(Flaw.UNKNOWN_MESSAGE, rows[0], head[1:40].decode(errors="replace"))
                return Frame(UNKNOWN_KIND, "", 0, "", 0, [])
            if len(rows) == 1 or _EXPONENT.search(lines[rows[1]], 0, indent + FIELD_WIDTH):
                return self._lose(Flaw.RECORD_LENGTH, rows[0], "A record lacks its epoch line")
            rows, head = rows[1:], lines[rows[1]]
        elif _EXPONENT.search(head, 0, indent + FIELD_WIDTH):
            return self._lose(Flaw.RECORD_LENGTH, rows[0], "A record lacks its first line")
        if ends_file and len(rows) == 1 and _is_cut_epoch(head, indent):
            return self._cut(rows[0])
        epoch = read_epoch(head[indent - 1 : indent + FIELD_WIDTH])
        if epoch.flaw:
            found = head[: indent + FIELD_WIDTH].decode("latin-1")
            return self._lose(epoch.flaw, rows[0], found, indent + FIELD_WIDTH)
        if label and label.kind != "EPH":
            whole = self._whole(rows, label.lines or 0, end, ends_file)
            return Frame(label.kind, label.system, 0, "", epoch.time_ns, whole) if whole else None
        if self._dialect.major == 4 and not label:
            return self._lose(Flaw.RECORD_LENGTH, rows[0], "A record lacks its '>' line")
        letter, prn = read_satellite(head[: indent - 1]) or ("?", 0)
        system = letter or self._dialect.system
        if system not in ORBIT_LINES or (
            label and read_satellite(label.satellite) != (system, prn)
        ):
            found = f"'{head[: indent - 1].decode('latin-1')}' "
            said = (
                f"is not the {label.satellite.decode('latin-1')} of its '>' line" if label else ""
            )
            found += said or "is no satellite"
            return self._lose(Flaw.UNREADABLE_SATELLITE, rows[0], found, indent - 1)
        count = (label.lines or 0) if label else ORBIT_LINES[system]
        if system == "R" and count == ORBIT_LINES["R"]:
            count = self._glonass_lines(rows, end, ends_file)
        whole = self._whole(rows, count, end, ends_file)
        message = label.message if label else ""
        return Frame("EPH", system, prn, message, epoch.time_ns, whole) if whole else None

    def _glonass_lines(self, rows: list[int], end: int, ends_file: bool) -> int:
        """Writers are lax about the status line of 3.05. Tell that from a lost or doubled line."""
        due = self._dialect.glonass_lines
        if len(rows) not in (4, 5) or len(rows) == due or (len(rows) == 4 and rows[-1] + 1 < end):
            return due
        if bool(_GLONASS_STATUS.match(self._lines[rows[-1]])) != (len(rows) == 5):
            return due
        if ends_file and due == 5 and Flaw.GLONASS_LINES not in self._flaws:
            return due
        self._flaws.add(Flaw.GLONASS_LINES, self._lines.place(rows[0], 1, 3, str(len(rows))))
        return len(rows)

    def _whole(self, rows: list[int], count: int, end: int, ends_file: bool) -> list[int] | None:
        """The lines of a record that should have `count`."""
        if len(rows) == count:
            return rows
        if (len(rows), count) == (4, ORBIT_LINES["R"]) and rows[-1] + 1 < end:
            return [*rows, rows[-1] + 1]  # GLONASS's status line may be all blank
        if len(rows) - count in _HEADLESS_LINES:
            self.lost += 1
            self._lose(Flaw.RECORD_LENGTH, rows[count], "A record lacks its first line")
            return rows[:count]
        if ends_file and len(rows) < count:
            self._cut(rows[-1])
        else:
            found = counted(len(rows), "line")
            self._lose(Flaw.RECORD_LENGTH, rows[0], f"A record has {found}, not {count}")
        return None

    def _cut(self, row: int) -> Frame | None:
        if not self._flaws.stopped_reading:
            self._lose(Flaw.TRUNCATED, row, "it ends inside a record")
        return None

    def _lose(self, flaw: Flaw, row: int, detail: str, width: int = 0) -> Frame | None:
        self._flaws.add(flaw, self._lines.place(row, 1, width, detail.strip()))
        return None

    def _note_empty(self, rows: list[int] | range, ends_file: bool) -> None:
        if rows := [row for row in rows if not self._lines[row].strip()]:
            is_final = ends_file and not any(self._is_filled[rows[0] :])
            flaw = Flaw.FINAL_EMPTY_LINE if is_final else Flaw.EMPTY_LINE
            self._lines.note(self._flaws, flaw, np.array(rows), 1)


def _is_cut_epoch(line: bytes, indent: int) -> bool:
    return len(line) < indent + FIELD_WIDTH and bool(re.fullmatch(rb"[A-Z]?[ \d.]*", line))
