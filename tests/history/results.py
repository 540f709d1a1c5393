"""Reports of one small synthetic file, under other names, stations and days."""

import sqlite3
from contextlib import closing
from datetime import date, timedelta
from functools import cache

from tests.support import V2, report_on

DAY = date(2020, 1, 1)
ALWAYS = (date(1980, 1, 1), date(2100, 1, 1))
BRUSSELS, SYDNEY = (4027881.0, 306998.0, 4919499.0), (-4648240.0, 2560636.0, -3526318.0)


@cache
def _sound():
    return report_on(V2, "synt0010.20o")


def result(code="BRUX00BEL", day=0, hour=None, site=None, **changes):
    """`site` changes what the header says of the station, and the rest the report itself."""
    sound = _sound()
    start = sound.period.start + timedelta(days=day, hours=hour or 0)
    if len(code) == 9:
        name = f"{code}_R_{start:%Y%j%H%M}_{'01D' if hour is None else '01H'}_30S_MO.rnx"
    else:
        name = f"{code.lower()}{start:%j}{'0' if hour is None else chr(97 + hour)}.{start:%y}o"
    hourly = {} if hour is None else {"length_s": 3600, "span": "hourly"}
    header = {"code": code, "marker": code, "marker_number": None, "position_m": BRUSSELS}
    own = {
        "path": name,
        "sha256": name,
        "status": "pass",
        "period": sound.period.model_copy(update={"start": start, **hourly}),
        "first_epoch": str(start),
        "last_epoch": str(start + timedelta(seconds=90)),
        "station": sound.station.model_copy(update=header | (site or {})),
    }
    return sound.model_copy(update=own | changes)


def query(path, statement):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(statement).fetchall()
