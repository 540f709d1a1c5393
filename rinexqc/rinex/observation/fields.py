"""Observation fields (F14.3, LLI, SSI), checked and decoded many at a time.

A field has 16 characters, so one character class of a field packs into a 16-bit mask, and the
syntax test becomes a table look-up. Bit 0 is the first character.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from rinexqc.rinex.input.lines import BLANK, Bytes, Integers, Mask

FIELD_WIDTH = 16
VALUE_WIDTH = 14
_POINT = 10  # index of the decimal point
_VALUE_BITS = (1 << VALUE_WIDTH) - 1
_DECIMAL_BITS = 0b111 << (_POINT + 1)
_NO_SHAPE = 0xFFFF


class Shape(IntEnum):
    """What the 14 characters of a value that is not plain F14.3 look like."""

    COMMA = 1  # 123,456
    LOOSE = 2  # +123.456 or 123.4: the value is clear
    MISPLACED = 3  # a number, but out of its columns
    UNREADABLE = 4


@dataclass(slots=True)
class Fields:
    """Decoded fields. A value that is missing or could not be read is 0."""

    thousandths: Integers
    lli: Bytes
    ssi: Bytes
    odd: Integers  # the fields whose value is not plain
    shapes: Bytes  # a Shape for each of those
    bad_lli: Integers
    bad_ssi: Integers


def _sign_bit_table() -> NDArray[np.uint16]:
    """For each mask of digits that F14.3 can have, the bit where a minus sign may stand."""
    table = np.full(1 << VALUE_WIDTH, _NO_SHAPE, np.uint16)
    for first_digit in range(_POINT + 1):
        whole_bits = (1 << _POINT) - (1 << first_digit)
        table[whole_bits | _DECIMAL_BITS] = (1 << first_digit) >> 1
    return table


_SIGN_BIT = _sign_bit_table()


def decode_fields(text: Bytes) -> Fields:
    """Decode a matrix with one 16-character field in each row."""
    digits = text - np.uint8(ord("0"))
    is_digit = digits < 10
    digits *= is_digit.view(np.uint8)
    digit_bits, blank_bits = _packed(is_digit), _packed(text == BLANK)
    thousandths, plain = _plain_values(text, digits, digit_bits, blank_bits)
    odd = np.flatnonzero(~plain)
    shapes = np.empty(0, np.uint8)
    if len(odd):
        thousandths[odd], shapes = _odd_values(text[odd])
    lli, ssi = digits[:, 14].copy(), digits[:, 15].copy()
    flag_bits = (digit_bits | blank_bits) >> VALUE_WIDTH
    suspects = np.flatnonzero((flag_bits != 0b11) | (lli > 7))
    bad_lli = suspects[(flag_bits[suspects] & 1 == 0) | (lli[suspects] > 7)]
    lli[bad_lli] = 0
    return Fields(thousandths, lli, ssi, odd, shapes, bad_lli, suspects[flag_bits[suspects] < 2])


def _packed(classes: Mask) -> NDArray[np.uint16]:
    return np.packbits(classes.reshape(-1), bitorder="little").view("<u2")


def _plain_values(
    text: Bytes, digits: Bytes, digit_bits: NDArray[np.uint16], blank_bits: NDArray[np.uint16]
) -> tuple[Integers, Mask]:
    """The values as if they were all F14.3, and which of them are that or blank."""
    minus_bits = _packed(text == ord("-")) & _VALUE_BITS
    sign_bit = _SIGN_BIT.take(digit_bits & _VALUE_BITS)
    other_bits = ~(digit_bits | blank_bits | minus_bits) & _VALUE_BITS
    plain = (
        (sign_bit != _NO_SHAPE)
        & (minus_bits & ~sign_bit == 0)
        & (other_bits == 1 << _POINT)
        & (text[:, _POINT] == ord("."))
    ) | (blank_bits & _VALUE_BITS == _VALUE_BITS)
    thousandths = _thousandths(digits)
    thousandths *= 1 - 2 * (minus_bits != 0).view(np.int8)
    return thousandths, plain


def _thousandths(digits: Bytes) -> Integers:
    """Join the digits of each field: neighbours into pairs, then into fours, then the fours.

    Multiplying a little-endian word by (weight << half) + 1 leaves weight * low + high in its
    upper half, so each step is one multiplication and one shift for all fields.
    """
    pairs = digits.view("<u2") * np.uint16((10 << 8) + 1)
    pairs >>= 8
    # The third group is two digits, the point and a decimal; the fourth two decimals and flags.
    fours = pairs.view("<u4") * np.uint32((100 << 16) + 1)
    fours >>= 16
    tail = pairs[:, 4] * np.uint32(1000) + pairs[:, 5] * np.uint16(100) + pairs[:, 6]
    head = fours[:, 0] * np.uint32(10_000) + fours[:, 1]
    thousandths: Integers = head * np.int64(100_000) + tail
    return thousandths


def _odd_values(text: Bytes) -> tuple[Integers, Bytes]:
    """Read what has one clear meaning by rewriting it as F14.3, and classify the rest."""
    thousandths = np.zeros(len(text), np.int64)
    shapes = np.full(len(text), Shape.UNREADABLE, np.uint8)
    comma = text[:, _POINT] == ord(",")
    text = text + np.uint8(ord(".") - ord(",")) * (text == ord(","))
    text[text == ord("+")] = BLANK
    is_point, is_digit = text == ord("."), text - np.uint8(ord("0")) < 10
    point_bits, blank_bits = _packed(is_point), _packed(text == BLANK)
    numeric_bits = _packed(is_digit | (text == ord("-"))) | point_bits | blank_bits
    off_point = (point_bits != 0) & (point_bits != 1 << _POINT)
    shapes[off_point & (numeric_bits == 0xFFFF)] = Shape.MISPLACED

    for missing_decimals in range(4):
        fits = point_bits == 1 << (_POINT + missing_decimals)
        if missing_decimals:  # with digits in the flag columns, it has slid to the right instead
            fits &= (blank_bits >> VALUE_WIDTH == 0b11) & (text[:, missing_decimals - 1] == BLANK)
        rows = np.flatnonzero(fits)
        padded = np.full((len(rows), FIELD_WIDTH), ord("0"), np.uint8)
        padded[:, : VALUE_WIDTH - missing_decimals] = text[rows, missing_decimals:VALUE_WIDTH]
        digits = padded - np.uint8(ord("0"))
        digit_bits = _packed(digits < 10)
        digits *= digits < 10
        values, plain = _plain_values(padded, digits, digit_bits, _packed(padded == BLANK))
        rows = rows[plain]
        thousandths[rows] = values[plain]
        shapes[rows] = np.where(comma[rows], Shape.COMMA, Shape.LOOSE)

    # Zero means "missing" however it is written, so it cannot be misread.
    zero_bits = _packed(text == ord("0"))
    only_zeros = ((zero_bits | point_bits | blank_bits) & _VALUE_BITS == _VALUE_BITS) & (
        np.bitwise_count(zero_bits & _VALUE_BITS) <= 2
    )
    shapes[only_zeros & (zero_bits & _VALUE_BITS != 0) & (shapes > Shape.LOOSE)] = Shape.LOOSE
    return thousandths, shapes
