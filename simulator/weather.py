"""Synthetic weather files: a calm day, with the daily swing of temperature and humidity."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from simulator.rinex import header_line

_POSITION_M = (4027881.6, 306998.6, 4919499.0, 158.1)  # X, Y, Z and the height
# The mean of each type, and how far it swings in a day.
_CLIMATE = {
    "PR": (995.0, 2.0),
    "TD": (8.0, 4.0),
    "HR": (70.0, -15.0),
    "ZW": (90.0, 10.0),
    "ZD": (2265.0, 5.0),
    "ZT": (2355.0, 15.0),
    "WD": (220.0, 30.0),
    "WS": (4.0, 2.0),
    "RI": (0.0, 0.0),
    "HI": (0.0, 0.0),
}
ALL_TYPES = tuple(_CLIMATE)


def synthetic_weather(
    version: str = "2.11",
    types: Sequence[str] = ("PR", "TD", "HR"),
    start: datetime = datetime(2020, 1, 1),
    interval_s: int = 1800,
    epochs: int = 48,
    marker: str = "SYNT",
) -> str:
    """A file on which no rule fires."""
    moments = (start + timedelta(seconds=index * interval_s) for index in range(epochs))
    records = (_record(moment, types, version >= "3") for moment in moments)
    return _header(version, types, start, marker) + "".join(records)


def _header(version: str, types: Sequence[str], start: datetime, marker: str) -> str:
    written = f"{start + timedelta(days=1):%Y%m%d %H%M%S} UTC"
    lines = [
        (f"{version:>9}{'':11}METEOROLOGICAL DATA", "RINEX VERSION / TYPE"),
        (f"{'simulator':20}{'synthetic':20}{written}", "PGM / RUN BY / DATE"),
        (marker, "MARKER NAME"),
    ]
    for at in range(0, len(types), 9):
        codes = "".join(f"{code:>6}" for code in types[at : at + 9])
        lines.append((f"{'' if at else len(types):6}{codes}", "# / TYPES OF OBSERV"))
    lines += [(f"{'synthetic':46}{0.1:7.1f}    {code}", "SENSOR MOD/TYPE/ACC") for code in types]
    position = "".join(f"{number:14.4f}" for number in _POSITION_M)
    lines += [(f"{position} PR", "SENSOR POS XYZ/H"), ("", "END OF HEADER")]
    return "".join(header_line(*line) for line in lines)


def _record(moment: datetime, types: Sequence[str], has_century: bool) -> str:
    swing = math.sin((moment.hour + moment.minute / 60 - 9) / 24 * math.tau)
    values = [f"{mean + size * swing:7.1f}" for mean, size in (_CLIMATE[code] for code in types)]
    year = f"{moment:%Y}" if has_century else f"{moment:%y}"
    epoch = f" {year}" + "".join(f"{part:3}" for part in moment.timetuple()[1:6])
    later = "    " + "".join(values[8:]) + "\n" if values[8:] else ""
    return epoch + "".join(values[:8]) + "\n" + later
