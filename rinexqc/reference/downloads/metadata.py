"""The IGS satellite metadata file: which GPS vehicle had which PRN."""

import re
from datetime import datetime, timedelta
from itertools import pairwise

from rinexqc.reference.biases.vehicles import Assignment, Vehicles
from rinexqc.rinex.times import full_year

_TIME = r"(\d{2}|\d{4}):(\d{3}):(\d{5})"
_FIRST_LINE = re.compile(rf"(?m)^\s*%=SNX +\S+ +\S+ +{_TIME}")
_BLOCK = re.compile(r"(?ms)^ *\+SATELLITE/PRN *$(.*?)^ *-SATELLITE/PRN *$")
_ROW = re.compile(rf"G(\d{{3}}) +{_TIME} +{_TIME} +G(\d\d)\b")


def parse_metadata(text: str) -> Vehicles:
    """Raises ValueError for a file that is damaged or of another kind."""
    text = text.expandtabs().upper()
    if not (opening := _FIRST_LINE.search(text[:4096])):
        raise ValueError("it is no SINEX file")
    if not re.search(r"(?m)^ *%ENDSNX", text):
        raise ValueError("it is cut short: %ENDSNX is missing")
    if not (block := _BLOCK.search(text)):
        raise ValueError("it has no block SATELLITE/PRN")
    lines = (line.strip() for line in block[1].splitlines())
    rows = [_assignment(line) for line in lines if line.startswith("G")]
    rows.sort(key=lambda row: (row.prn, row.first))
    if not rows:
        raise ValueError("it lists no GPS satellite")
    for earlier, later in pairwise(rows):
        if earlier.prn == later.prn and earlier.last > later.first:  # they may share one day
            raise ValueError(f"G{later.prn:02d} has two vehicles on {later.first}")
    return Vehicles(rows, _time(*opening.groups()).date())


def _assignment(line: str) -> Assignment:
    if not (row := _ROW.match(line)):
        raise ValueError(f"'{line[:40]}' is no row of SATELLITE/PRN")
    svn, *times, prn = row.groups()
    start = _time(*times[:3])
    end = _time(*times[3:]) if int(times[4]) else datetime.max
    if end < start:
        raise ValueError(f"the period of G{svn} as G{prn} ends before it starts")
    return Assignment(int(prn), int(svn), start.date(), (end - timedelta(seconds=1)).date())


def _time(year: str, day: str, second: str) -> datetime:
    number = full_year(int(year))
    if not (1978 <= number < 2200 and 1 <= int(day) <= 366 and int(second) <= 86400):
        raise ValueError(f"'{year}:{day}:{second}' is no time")
    return datetime(number, 1, 1) + timedelta(int(day) - 1, int(second))
