"""Small synthetic navigation files, and ways to spoil them."""

import re
from datetime import datetime

from simulator.navigation import navigation_file
from tests.support import put

NAVIGATION = {"kinds": ("navigation",)}
_RECORD = re.compile(r"(?m)^(?:>.*\n)?[A-Z]?([ \d]\d) \d.*\n(?:   .*\n)+")


def records(version="3.04", systems="G", hours=4, **settings):
    """Satellites 1 and 2 from 2020-01-01: GPS every two hours, GLONASS every half hour."""
    settings = {"start": datetime(2020, 1, 1), "epochs": hours * 120, **settings}
    header, end, data = navigation_file(version=version, systems=systems, **settings).partition(
        "END OF HEADER\n"
    )
    return header + end + "".join(m[0] for m in _RECORD.finditer(data) if int(m[1]) <= 2)


GPS_2, GPS_3, GPS_4 = (records(version) for version in ("2.11", "3.04", "4.02"))
GLONASS_3, GLONASS_305 = (records(version, "R", hours=2) for version in ("3.04", "3.05"))


def _position(first_line, field):
    down, across = divmod(field + 1, 4)
    return first_line + down, 5 + 19 * across


def value_of(text, first_line, field):
    """`first_line` counts from the end of the header."""
    line, column = _position(first_line, field)
    return float(text.partition("END OF HEADER")[2].splitlines()[line][column - 1 :][:19])


def with_value(text, first_line, field, value):
    written = value if isinstance(value, str) else f"{value:.12E}"
    return put(text, *_position(first_line, field), written.rjust(19))
