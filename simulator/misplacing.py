"""Gives a plain observation file, real or simulated, a wrong place, time or satellite number."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

from rinexqc.rinex.times import full_year
from simulator.layout import layout_of

_POSITION = "APPROX POSITION XYZ"
_TIMES = ("TIME OF FIRST OBS", "TIME OF LAST OBS")
_OLD_LIST = slice(32, 68)


def with_position(text: str, position_m: Sequence[float]) -> str:
    old = next(line for line in layout_of(text).header if line[60:].strip() == _POSITION)
    return text.replace(old, f"{''.join(f'{m:14.4f}' for m in position_m):60}{_POSITION}", 1)


def retagged(text: str, late_s: float, first_epoch: int = 0) -> str:
    """With later tags from an epoch on, and the header's times to match. The values stay."""
    layout, shift = layout_of(text), timedelta(seconds=late_s)
    lines = list(layout.lines)
    for at, line in enumerate(layout.header):
        if line[60:].strip() in _TIMES[bool(first_epoch) :]:
            time = _read(line[:43]) + shift
            day = "".join(f"{part:6}" for part in time.timetuple()[:5])
            lines[at] = f"{day}{_seconds(time):13.7f}{line[43:]}"
    for epoch in layout.epochs[first_epoch:]:
        line, end = lines[epoch.lines.start], 26 if layout.is_old else 29
        time = _read(line[1:end]) + shift
        year = f" {time:%y}" if layout.is_old else f"> {time.year}"
        rest = "".join(
            f" {part:2}" if layout.is_old else f" {part:02}" for part in time.timetuple()[1:5]
        )
        lines[epoch.lines.start] = f"{year}{rest}{_seconds(time):11.7f}{line[end:]}"
    return "\n".join(lines)


def renumbered(text: str, names: Mapping[str, str]) -> str:
    """With satellites under other names, such as {'G05': 'G07', 'G07': 'G05'}."""
    layout = layout_of(text)
    lines = list(layout.lines)
    for epoch in layout.epochs:
        for slot, (name, at) in enumerate(epoch.records.items()):
            if name in names:
                row, column = divmod(3 * slot, _OLD_LIST.stop - _OLD_LIST.start)
                if layout.is_old:
                    at, column = epoch.lines.start + row, _OLD_LIST.start + column
                else:
                    column = 0
                lines[at] = lines[at][:column] + names[name] + lines[at][column + 3 :]
    return "\n".join(lines)


def lengthened(text: str, satellite: str, by_m: float) -> str:
    """With all codes of one satellite longer."""
    layout = layout_of(text)
    lines = list(layout.lines)
    for code in (code for code in layout.types(satellite[0]) if code[0] in "CP"):
        row, column = layout.place(satellite[0], code)
        for number, value_m in layout.values(satellite, code).items():
            at = layout.epochs[number].records[satellite] + row
            lines[at] = f"{lines[at][:column]}{value_m + by_m:14.3f}{lines[at][column + 14 :]}"
    return "\n".join(lines)


def _read(written: str) -> datetime:
    *whole, seconds = written.split()
    year, month, day, hour, minute = map(int, whole)
    return datetime(full_year(year), month, day, hour, minute) + timedelta(seconds=float(seconds))


def _seconds(time: datetime) -> float:
    return time.second + time.microsecond / 1e6
