"""The satellite and the epoch at the start of a record."""

import re
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex import times
from rinexqc.rinex.flaws import Flaw

_SATELLITE = re.compile(rb"([A-Z]?) ?(\d\d?) ?")
_EPOCH = re.compile(
    rb" *(\d{4}|\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?) +(\d\d?(?:[.,]\d)?|\.\d)(?![.,\d])"
)


class Epoch(NamedTuple):
    time_ns: int
    flaw: Flaw | None = None


@lru_cache(maxsize=1024)
def read_satellite(text: bytes) -> tuple[str, int] | None:
    """The system's letter, which RINEX 2 leaves out, and the number."""
    match = _SATELLITE.fullmatch(text)
    return (match[1].decode(), int(match[2])) if match and int(match[2]) else None


@lru_cache(maxsize=4096)  # satellites share their epochs
def read_epoch(text: bytes) -> Epoch:
    if not (match := _EPOCH.match(text)):
        return Epoch(0, Flaw.UNREADABLE_EPOCH)
    year, month, day, hour, minute = map(int, match.groups()[:5])
    second = float(match[6].replace(b",", b"."))
    start_ns = times.minute_ns(times.full_year(year), month, day, hour, minute)
    if start_ns is None or second > 60:
        return Epoch(0, Flaw.IMPOSSIBLE_TIME)
    return Epoch(start_ns + round(second * 10) * (times.SECOND_NS // 10))
