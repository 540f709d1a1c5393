"""The 19-column numbers of navigation records, decoded in bulk."""

import re

import numpy as np

from rinexqc.rinex.flaws import Fault, Flaw
from rinexqc.rinex.input.lines import BLANK, Bytes, Floats, Mask
from rinexqc.rinex.navigation.layout import FIELD_WIDTH, FIELDS_PER_LINE

_POWERS = 10.0 ** np.arange(128)
_NUMBER = re.compile(r" *[+-]?(\d+\.?\d*|\.\d+)([DE][+-]?\d{1,3})?", re.A | re.I)
_WITH_EXPONENT = re.compile(r"[+-]?\d?\.\d+[DE][+-]\d\d\d?(?![.\d])", re.A | re.I)
_TO_PYTHON = str.maketrans("Dd", "ee")


def read_number(text: str) -> float | None:
    """A Fortran real that ends with the text."""
    if not _NUMBER.fullmatch(text):
        return None
    value = float(text.translate(_TO_PYTHON))
    return value if abs(value) < 1e100 else None


def decode_fields(matrix: Bytes) -> tuple[Floats, Mask]:
    """The values of rows of four fields, and which fields are neither blank nor of the usual form.

    That form is '-1.234567890123E-04', with any exponent letter, and perhaps no first digit.
    """
    columns = np.ascontiguousarray(matrix.reshape(-1, FIELD_WIDTH).T)
    digits = columns - np.uint8(ord("0"))
    has_first = digits[1] < 10
    sign = np.where(has_first, columns[0], columns[1])
    usual = (
        (has_first | (columns[0] == BLANK))
        & ((sign == BLANK) | (sign == ord("-")) | (sign == ord("+")))
        & (columns[2] == ord("."))
        & (digits[3:15].max(axis=0) < 10)
        & ((columns[15] | 0x21) == ord("e"))  # D, E, d and e differ in just those two bits
        & ((columns[16] == ord("-")) | (columns[16] == ord("+")))
        & (digits[17:].max(axis=0) < 10)
    )
    values = (digits[1] * has_first).astype(np.float64)
    for pair in digits[3:15:2] * np.uint8(10) + digits[4:15:2]:
        values *= 100
        values += pair
    exponent = ((digits[17] * np.uint8(10) + digits[18]) * usual).astype(np.int64)
    exponent = np.where(columns[16] == ord("-"), -exponent, exponent) - 12
    # Powers of ten above 1 are exact, so a division rounds as `float` does.
    scale = _POWERS[np.abs(exponent)]
    values = np.where(exponent < 0, values / scale, values * scale)
    np.negative(values, out=values, where=sign == ord("-"))
    values[~usual] = np.nan
    unusual = ~usual & (columns != BLANK).any(axis=0)
    return values.reshape(-1, FIELDS_PER_LINE), unusual.reshape(-1, FIELDS_PER_LINE)


def read_line(text: str, indent: int, first: int) -> tuple[list[float], Fault | None]:
    """The four values of an unusual line, as they were meant. Skips those before `first`."""
    if (comma := text.find(",")) >= 0:
        values, fault = read_line(text.replace(",", "."), indent, first)
        is_lost = fault and fault.flaw is Flaw.UNREADABLE_VALUE
        return values, fault if is_lost else Fault(Flaw.DECIMAL_COMMA, comma + 1, 1)
    values, fault = [np.nan] * FIELDS_PER_LINE, None
    if not first and text[:indent].strip(" "):
        fault = Fault(Flaw.UNREADABLE_VALUE, 1, indent + FIELD_WIDTH)
    for at in range(first, FIELDS_PER_LINE):
        start = indent + at * FIELD_WIDTH
        field = text[start : start + FIELD_WIDTH].ljust(FIELD_WIDTH)
        if (value := read_number(field)) is not None:
            values[at] = value
        elif field.strip(" "):
            fault = fault or Fault(Flaw.UNREADABLE_VALUE, start + 1, FIELD_WIDTH)
    end = indent + FIELDS_PER_LINE * FIELD_WIDTH
    if (fault or text[end:].strip(" ")) and (moved := _out_of_columns(text, indent, first)):
        return moved, Fault(Flaw.MISPLACED_VALUE, fault.column if fault else end + 1, FIELD_WIDTH)
    if not fault and text[end : end + 1].strip(" ") and text[end:].strip()[-1:].isdigit():
        fault = Fault(Flaw.UNREADABLE_VALUE, end + 1 - FIELD_WIDTH, len(text) - end + FIELD_WIDTH)
    elif not fault and _WITH_EXPONENT.search(text, end):  # the next line has joined this one
        fault = Fault(Flaw.UNREADABLE_VALUE, end + 1, len(text) - end)
    elif not fault and text[end:].strip(" "):
        fault = Fault(Flaw.TEXT_PAST_80, end + 1, len(text) - end)
    return values, fault


def _out_of_columns(text: str, indent: int, first: int) -> list[float] | None:
    """The values of a line that holds only whole numbers, wherever they stand."""
    found = list(_WITH_EXPONENT.finditer(text))
    start = found[0].start() if first and found else 0
    if start > indent + FIELD_WIDTH + 8 or _WITH_EXPONENT.sub("", text[start:]).strip(" "):
        return None
    # Numbers of unlike form have lost or gained a digit, and a wide gap is a blank field.
    forms = {re.sub(r"\d", "0", re.sub("[+-]", "", match[0])) for match in found}
    if len(forms) != 1 or " " * FIELD_WIDTH in text.rstrip():
        return None
    if first and text[start - 1] != " " and text[start] not in "+-":  # it has lost its sign
        return None
    values = [read_number(match[0]) for match in found]
    room = FIELDS_PER_LINE - first - len(values)
    if room < 0 or None in values:
        return None
    return [np.nan] * first + [value or 0.0 for value in values] + [np.nan] * room
