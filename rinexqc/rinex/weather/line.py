"""One line of weather data: by its columns or, failing that, as a person would read it."""

import math
import re
from typing import NamedTuple

from rinexqc.rinex import times
from rinexqc.rinex.flaws import Fault, Flaw

VALUE_WIDTH = 7
VALUES_AFTER_EPOCH, VALUES_ON_LATER_LINES, LATER_LINE_INDENT = 8, 10, 4
# Writers of every version use both two-digit and four-digit years.
_EPOCH = re.compile(r" (\d{4}|[ \d]\d)" + r" ([ \d]\d)" * 5 + r"(?![.\d] |\.\d)", re.A)
_LOOSE_EPOCH = re.compile(r" *(\d{4}|\d\d?)" + r" +(\d\d?)" * 5 + r"(?:\.\d+)?(?![.\d])", re.A)
_IS_VALUE = re.compile(r" *[+-]?\d*\.\d+ *", re.A).fullmatch
_IS_NUMBER = re.compile(r"[+-]?(\d{1,9}\.?\d*|\.\d+)", re.A).fullmatch
_WORD = re.compile(r"[^ ]+")


class Epoch(NamedTuple):
    time_ns: int | None  # None if no calendar has it
    width: int
    in_columns: bool


def read_epoch(text: str) -> Epoch | None:
    if not (match := (strict := _EPOCH.match(text)) or _LOOSE_EPOCH.match(text)):
        return None
    year, month, day, hour, minute, second = map(int, match.groups())
    start_ns = times.minute_ns(times.full_year(year), month, day, hour, minute)
    time_ns = None if start_ns is None or second > 60 else start_ns + second * times.SECOND_NS
    return Epoch(time_ns, match.end(), strict is not None)


def read_values(text: str, start: int, count: int) -> tuple[list[float], list[Fault]]:
    """`count` values from an offset on, with NaN for each that is blank or unreadable."""
    end = start + count * VALUE_WIDTH
    values, faults = [], []
    for at in range(start, end, VALUE_WIDTH):
        field = text[at : at + VALUE_WIDTH]
        values.append(float(field) if (is_value := _IS_VALUE(field)) else math.nan)
        if not is_value and field.strip(" "):
            faults.append(Fault(Flaw.UNREADABLE_VALUE, at + 1, VALUE_WIDTH))
    if faults:
        words = list(_WORD.finditer(text, start))
        if len(words) == count and all(_IS_NUMBER(word[0]) for word in words):
            first = next(word for word in words if word.end() >= faults[0].column)
            misplaced = Fault(Flaw.MISPLACED_VALUE, first.start() + 1, len(first[0]))
            return [float(word[0]) for word in words], [misplaced]
        # The piece of a shifted number that fills the next field can look like a value.
        first_bad = (faults[0].column - 1 - start) // VALUE_WIDTH
        if len(faults) > 1 or text[end:].strip():
            values[first_bad:] = [math.nan] * (count - first_bad)
        return values, faults[:1]
    if extra := _WORD.search(text, end):
        faults.append(Fault(Flaw.EXTRA_VALUES, extra.start() + 1, len(text[extra.start() :])))
    return values, faults
