"""Which days an orbit file is for: by its name, or else by a look at its start."""

import re
from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rinexqc.reference.orbits.sp3 import stated_span_ns
from rinexqc.rinex.flaws import Flaws, StreamError
from rinexqc.rinex.input.containers import Unpacker
from rinexqc.rinex.input.source import batched
from rinexqc.rinex.input.text import TextForm, whole_lines
from rinexqc.rinex.times import DAY_NS, full_year

_PEEK_BYTES = 32_768
_LONGEST_DAYS = 31
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()  # in text that was copied from a web page
_ORIGIN = date(1980, 1, 6).toordinal()
_PACKING = r"(?:\.(?:gz|z|bz2|zip))*"
_LONG = re.compile(
    r"\w{9}(?:_[rsu]|\w)_(\d{4})(\d{3})(\d\d)(\d\d)_(\d\d)([mhd])(?:_\w{3})?_"
    rf"(?:[a-z]n\.rnx|(orb\.sp3)){_PACKING}"
)
_SHORT = re.compile(rf"\w{{4}}(\d{{3}})[0a-x](?:\d\d)?\.(\d\d)[nglphqfci]{_PACKING}")
_WEEKLY = re.compile(rf"[a-z]\w\w(\d{{4}})([0-7])(_\d\d)?\.(?:sp3|eph(?:_\w+)?|pre){_PACKING}")
_OTHER_KIND = re.compile(
    rf"(?:.*_[a-z][om]\.rnx|.*\.(?:\d\d[odms]|crx|clk\w*|erp|snx|bia|sum|md5|json|html)){_PACKING}"
)
_NAVIGATION = re.compile(rb"^\s*\d[\d.,]*\s+[NGHLEJC].*RINEX\s+VERSION", re.I | re.M)
_RECORD_DATE = re.compile(rb"^[A-Z]?[ \d]?\d (\d{4}|[ \d]\d) ([ \d]\d) ([ \d]\d) [ \d]\d ", re.M)
_UNIT_MINUTES = {"m": 1, "h": 60, "d": 1440}


@dataclass(frozen=True, slots=True)
class Contents:
    is_sp3: bool
    days: frozenset[int]  # counted from 1980-01-06


def by_name(name: str) -> Contents | None:
    """What an official name says, long or short."""
    name = name.lower()
    with suppress(ValueError):
        if found := _LONG.fullmatch(name):
            year, day, hour, minute, length = map(int, found.groups()[:5])
            minutes = 60 * hour + minute + max(length * _UNIT_MINUTES[found[6]] - 1, 0)
            return Contents(bool(found[7]), _days(_day(year, 1, 1) + day - 1, minutes // 1440 + 1))
        if found := _SHORT.fullmatch(name):
            return Contents(False, _days(_day(int(found[2]), 1, 1) + int(found[1]) - 1, 1))
    if found := _WEEKLY.fullmatch(name):
        sunday, weekday = 7 * int(found[1]), int(found[2])
        if found[3]:  # ultra-rapid: a day on either side of the hour in its name
            return Contents(True, _days(sunday + weekday - 1, 3))
        return Contents(True, _days(sunday, 7) if weekday == 7 else _days(sunday + weekday, 1))
    return None


def names_another_kind(name: str) -> bool:
    return bool(_OTHER_KIND.fullmatch(name.lower()))


def by_start(start: bytes) -> Contents | None:
    """None if it is no orbit file."""
    if span_ns := stated_span_ns(start):
        first, last = (time_ns // DAY_NS for time_ns in span_ns)
        return Contents(True, _days(first, last - first + 1))
    if not _NAVIGATION.search(start):
        return None
    days = set[int]()
    for written in set(_RECORD_DATE.findall(start)):
        with suppress(ValueError):  # the first records are often of the evening before
            days |= _days(_day(*map(int, written)), 2)
    return Contents(False, frozenset(days))


def start_of(path: Path) -> bytes:
    """Raises OSError and StreamError."""
    with closing(text_of(path)) as pieces:
        return next(batched(pieces, _PEEK_BYTES), b"")


def text_of(path: Path) -> Generator[bytes, None, None]:
    """Whole lines, out of any container and encoding. Raises OSError and StreamError."""
    with ExitStack() as resources:
        chunks = Unpacker(Flaws(), resources).unpack(resources.enter_context(path.open("rb")))
        for piece in whole_lines(chunks, TextForm(), Flaws()):
            yield piece.replace(_NO_BREAK_SPACE, b" ")


def cause_of(error: OSError | StreamError) -> str:
    return error.detail if isinstance(error, StreamError) else error.strerror or str(error)


def _day(year: int, month: int, day: int) -> int:
    return date(full_year(year), month, day).toordinal() - _ORIGIN


def _days(first: int, count: int) -> frozenset[int]:
    return frozenset(range(first, first + min(count, _LONGEST_DAYS)))
