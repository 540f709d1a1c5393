"""The line that opens an epoch or an event."""

import re
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex import times

_STRICT_DATE = {
    2: re.compile(rb" [ \d]\d(?: [ \d]\d){4}"),
    3: re.compile(rb"> \d{4}(?: [ \d]\d){4}"),
}
_STRICT_SECOND_FLAG_COUNT = re.compile(rb"( [ \d][ \d][.,]\d{6}[ \d])  (\d)([ \d][ \d]\d)")
_UNDATED = {
    2: re.compile(rb" {28}(\d)([ \d]{0,3}) *$"),
    3: re.compile(rb"> +(\d)([ \d]{0,3}) *$"),
}
_LOOSE_REST = rb"(?: +\d\d?){4})( +(?:\d\d? ?)?[.,]\d+| +\d\d?(?= +\d +\d)) +(\d)( {0,3}\d{1,3})?"
_LOOSE = {
    2: re.compile(rb"( {0,3}\d{1,4}" + _LOOSE_REST),
    3: re.compile(rb"( ?> *\d{2,4}" + _LOOSE_REST),
}
# Finds lines worth parsing when the reader has lost its place.
CANDIDATE = {
    2: re.compile(rb"\n(?= {0,3}\d{1,4} +\d\d? +\d\d? +\d| {28}\d)"),
    3: re.compile(rb"\n(?= ?>)"),
}
# What each column may hold: 9 is a digit, and _ a digit or a blank.
_TEMPLATE = {2: " _9 _9 _9 _9 _9 __.999999_  9__9", 3: "> 9999 _9 _9 _9 _9 __.999999_  9__9"}
_ALLOWED = {"9": "0123456789", "_": " 0123456789"}
EVENT_FLAGS, SLIP_FLAG = range(2, 6), 6
FLAG_COLUMN = {2: 29, 3: 32}
_DATE_END = {2: 15, 3: 18}


class EpochLine(NamedTuple):
    """A readable epoch line. `minute_ns` is None if the date is blank or impossible."""

    minute_ns: int | None
    second_ns: int
    flag: int
    announced: int  # satellites, or the lines of an event
    rest: bytes  # RINEX 2's satellites, and the clock offset
    dated: bool = True
    aligned: bool = True
    comma: bool = False


def parse_epoch_line(line: bytes, major: int) -> EpochLine | None:
    """Read a line as an epoch line of RINEX 2 (`major` 2) or of RINEX 3 and 4 (`major` 3)."""
    # Both halves of a strict line recur, so each is read once and remembered.
    middle, end = _DATE_END[major], FLAG_COLUMN[major] + 3
    if (tail := _strict_tail(line[middle:end])) and (date := _strict_date(line[:middle], major)):
        second_ns, flag_number, announced, comma = tail
        return EpochLine(date[0], second_ns, flag_number, announced, line[end:], True, True, comma)
    if match := _LOOSE[major].match(line):
        minute, second, flag, count = match.groups()
        return EpochLine(
            _minute_ns(minute),
            _second_ns(second),
            int(flag),
            int(count.replace(b" ", b"")) if count else 0,
            line[match.end() :],
            aligned=_is_loose_within_columns(match, major),
            comma=b"," in second,
        )
    if match := _UNDATED[major].match(line):
        count = int(match[2].replace(b" ", b"") or 0)
        aligned = match.start(1) + 1 == FLAG_COLUMN[major]
        return EpochLine(None, 0, int(match[1]), count, b"", dated=False, aligned=aligned)
    return None


def first_misplaced_column(line: bytes, major: int) -> int:
    """Where a readable epoch line first departs from the format."""
    if undated := _UNDATED[major].match(line):
        return undated.start(1) + 1
    text = line.decode("latin-1").ljust(len(_TEMPLATE[major]))
    pairs = enumerate(zip(text, _TEMPLATE[major], strict=False), 1)
    return next((column for column, (char, due) in pairs if char not in _ALLOWED.get(due, due)), 1)


def _is_loose_within_columns(match: re.Match[bytes], major: int) -> bool:
    """Fewer decimals, or an event without a count, still read correctly by column."""
    flag_end = FLAG_COLUMN[major]
    return (
        match.end(1) == _DATE_END[major]
        and match.end(2) <= flag_end - 3
        and b" " not in match[2].strip()
        and match.end(3) == flag_end
        and match.end() in (flag_end, flag_end + 3)
    )


@lru_cache(maxsize=2048)
def _strict_date(text: bytes, major: int) -> tuple[int | None] | None:
    """The minute, which may be impossible, if the text keeps to its columns."""
    return (_minute_ns(text),) if _STRICT_DATE[major].fullmatch(text) else None


@lru_cache(maxsize=2048)
def _strict_tail(text: bytes) -> tuple[int, int, int, bool] | None:
    """The second in ns, the flag, the count, and whether a comma stands for the point."""
    if not (match := _STRICT_SECOND_FLAG_COUNT.fullmatch(text)):
        return None
    second, flag, count = match.groups()
    return _second_ns(second), int(flag), int(count.replace(b" ", b"")), b"," in second


def _minute_ns(text: bytes) -> int | None:
    year, month, day, hour, minute = map(int, text.lstrip(b" >").split())
    return times.minute_ns(times.full_year(year), month, day, hour, minute)


def _second_ns(text: bytes) -> int:
    whole, _, decimals = text.replace(b" ", b"").replace(b",", b".").partition(b".")
    return int(whole or 0) * times.SECOND_NS + int(decimals[:9].ljust(9, b"0"))
