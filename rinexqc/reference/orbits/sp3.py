"""Reads SP3 files, versions a to d. A line that cannot be read costs that line alone."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from rinexqc.rinex.input.lines import Bytes, Floats, Integers, Lines
from rinexqc.rinex.times import SECOND_NS, leap_seconds, minute_ns, to_datetime

MOST_POSITIONS = 500_000  # a day of 170 satellites, every 30 s
SYSTEMS = b"GRECJIS"
ROW = np.dtype(
    [
        ("system", "u1"),
        ("prn", "i8"),
        ("time_ns", "i8"),  # GPS time
        ("position_m", "f8", 3),
        ("clock_s", "f8"),
        ("line", "i8"),
    ]
)
Rows = np.ndarray[tuple[int, ...], np.dtype[np.void]]

_DATE = rb"\s*(\d{4})\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?)\s+(\d\d?(?:\.\d*)?)"
_OPENING = re.compile(rb"^#[a-d ][PV ]" + _DATE + rb"\s+(\d+).*\s+##\s*\S+\s+\S+\s+(\d+)", re.M)
_EPOCH = re.compile(rb"\*" + _DATE)
_BEHIND_GPS_S = {b"BDT": 14, b"TAI": -19}
_NO_CLOCK_US = 999_999
_RADII_M = (20e6, 50e6)
_MANOEUVRE_COLUMN = 78
_NO_TIME = -1
_OPENING_BYTES = 4096


@dataclass(frozen=True, slots=True)
class Sp3:
    rows: Rows  # of ROW, in the order of the file
    bad_lines: list[int]
    is_whole: bool  # whether it has its EOF line, or else all the epochs that it states
    is_over_limit: bool


def stated_span_ns(first_bytes: bytes) -> tuple[int, int] | None:
    """The first and the last epoch, as the header has them. None if this is no SP3 file."""
    if (opening := _OPENING.search(first_bytes[:_OPENING_BYTES])) is None:
        return None
    first_ns, epochs, interval_s = _time_ns(opening), int(opening[7][:7]), int(opening[8][:5])
    return first_ns, first_ns + max(epochs - 1, 0) * interval_s * SECOND_NS


def read_sp3(pieces: Iterable[bytes]) -> Sp3:
    """Takes the text in pieces that each end a line."""
    reader = _Reader()
    for piece in pieces:
        reader.read(piece)
        if reader.count > MOST_POSITIONS:
            break
    rows = np.concatenate(reader.parts)
    if len(rows):
        rows["time_ns"] += _behind_gps_s(reader.time_system, rows["time_ns"]) * SECOND_NS
    is_whole = reader.has_ended or 0 < reader.stated_epochs <= reader.epochs
    return Sp3(rows, sorted(reader.bad_lines), is_whole, reader.count > MOST_POSITIONS)


class _Reader:
    def __init__(self) -> None:
        self.parts: list[Rows] = [np.empty(0, ROW)]
        self.bad_lines: list[int] = []
        self.time_system = b""
        self.has_ended = False
        self.count = self.epochs = self.stated_epochs = 0
        self._next_line, self._epoch_ns = 1, _NO_TIME

    def read(self, piece: bytes) -> None:
        if self._next_line == 1 and (opening := _OPENING.search(piece[:_OPENING_BYTES])):
            self.stated_epochs = int(opening[7][:7])
        lines = Lines(piece, self._next_line)
        self._next_line += len(lines)
        initials = lines.bytes[lines.starts[:-1]]
        if not self.time_system and (stated := re.search(rb"^%c.{7}(...)", piece, re.M)):
            self.time_system = stated[1]
        self.has_ended = self.has_ended or b"\nEOF" in b"\n" + piece

        epochs, records = np.flatnonzero(initials == ord("*")), np.flatnonzero(initials == ord("P"))
        times = (_time_ns(_EPOCH.match(lines[index])) for index in epochs.tolist())
        times_ns = np.array([self._epoch_ns, *times], np.int64)
        self._epoch_ns = int(times_ns[-1])
        self.count, self.epochs = self.count + len(records), self.epochs + len(epochs)
        self._add(lines, records, times_ns[np.searchsorted(epochs, records)])

    def _add(self, lines: Lines, records: Integers, time_ns: Integers) -> None:
        text = lines.columns(records, 0, 80)
        prn = _numbers(text[:, 2:4])
        values = _numbers(text[:, 4:60].reshape(-1, 14)).reshape(-1, 4)
        rows = np.zeros(len(records), ROW)
        rows["system"] = np.where(text[:, 1] == ord(" "), ord("G"), text[:, 1])
        rows["prn"], rows["time_ns"] = np.nan_to_num(prn), time_ns
        rows["position_m"], rows["line"] = values[:, :3] * 1e3, records + lines.first_number
        has_clock = (abs(values[:, 3]) < _NO_CLOCK_US) & (values[:, 3] != 0)
        has_clock &= lines.lengths[records] >= 60  # a number that is cut short still reads
        rows["clock_s"] = np.where(has_clock, values[:, 3] * 1e-6, np.nan)

        radius_m = np.linalg.norm(rows["position_m"], axis=1)
        is_wanted = np.isin(rows["system"], list(SYSTEMS)) & (radius_m != 0)
        is_wanted &= text[:, _MANOEUVRE_COLUMN] != ord("M")
        is_sound = (radius_m > _RADII_M[0]) & (radius_m < _RADII_M[1]) & (prn >= 1)
        is_sound &= (time_ns != _NO_TIME) & (lines.lengths[records] >= 46)
        self.bad_lines += rows["line"][is_wanted & ~is_sound].tolist()
        self.parts.append(rows[is_wanted & is_sound])


def _numbers(fields: Bytes) -> Floats:
    """One number for each row of characters; NaN where there is none."""
    texts = np.ascontiguousarray(fields).view(f"S{fields.shape[1]}").ravel()
    try:
        numbers: Floats = texts.astype(np.float64)
    except ValueError:
        numbers = np.array([_number(text) for text in texts.tolist()], np.float64)
    return np.where(abs(numbers) < 1e9, numbers, np.nan)


def _number(text: bytes) -> float:
    with suppress(ValueError):
        return float(text.replace(b",", b"."))
    return np.nan


def _time_ns(date: re.Match[bytes] | None) -> int:
    if date is None or (start_ns := minute_ns(*map(int, date.groups()[:5]))) is None:
        return _NO_TIME
    return start_ns + round(float(date[6]) * SECOND_NS)


def _behind_gps_s(time_system: bytes, time_ns: Integers) -> Integers | int:
    if time_system not in (b"UTC", b"GLO"):
        return _BEHIND_GPS_S.get(time_system, 0)
    epochs_ns, index = np.unique(time_ns, return_inverse=True)
    return np.array([leap_seconds(to_datetime(at).date()) for at in epochs_ns.tolist()])[index]
