"""All the numbers in a piece of compact text, read at once.

A token is what stands between two blanks or line ends. Its last eight bytes are taken as one
integer, and three multiplications turn those digits into their number.
"""

import numpy as np
from numpy.typing import NDArray

from rinexqc.rinex.input.lines import BLANK, Bytes, Integers, Lines, Mask
from rinexqc.rinex.observation.compact.dialect import ORDER, UnusualTextError

EMPTY, DIFFERENCE, FIRST_VALUE, OTHER = range(4)
_Words = NDArray[np.uint64]
_TOKENS_IN_CACHE = 16_384
_EACH_BYTE = 0x0101010101010101
_LAST_BYTES = np.array([(1 << 64) - (1 << 64 - 8 * count) for count in range(9)], np.uint64)


class Tokens:
    """`kinds` and `values` are by token; `first` and `last` give the tokens of each line."""

    def __init__(self, lines: Lines) -> None:
        self.lines, text = lines, lines.bytes
        self._ends = ends = np.flatnonzero(text[: len(lines.text)] <= BLANK)
        if np.count_nonzero(text < BLANK) != len(lines):
            raise UnusualTextError
        self.last = ends.searchsorted(lines.starts[1:] - 1)
        self.first = np.concatenate(([0], self.last[:-1] + 1))
        # Item i holds the eight bytes before offset i - 8.
        padded = bytes(16) + lines.text
        self._words: _Words = np.ndarray((len(lines.text) + 9,), "<u8", padded, strides=(1,))

        starts = np.concatenate(([0], ends[:-1] + 1))
        self.values: Integers = np.empty(len(ends), np.int64)
        self.kinds: Bytes = np.empty(len(ends), np.uint8)
        for at in range(0, len(ends), _TOKENS_IN_CACHE):
            own = slice(at, at + _TOKENS_IN_CACHE)
            self.values[own], self.kinds[own] = self._short(starts[own], ends[own])
        others = np.flatnonzero(self.kinds == OTHER)
        self.values[others], self.kinds[others] = self._long_or_first(starts[others], ends[others])

    def text_after(self, lines: Integers, count: int, width: int) -> Bytes:
        """What follows the first `count` tokens of these lines."""
        ends = self._ends[np.minimum(self.first[lines] + count - 1, self.last[lines])]
        return self.lines.columns(lines, ends + 1 - self.lines.starts[lines], width)

    def _short(self, starts: Integers, ends: Integers) -> tuple[Integers, Bytes]:
        """Differences of at most eight digits, which nearly all tokens are."""
        is_negative = self.lines.bytes.take(starts) == ord("-")
        digits = ends - starts - is_negative
        words = self._words[ends[0] + 8 : ends[-1] + 9].take(ends - ends[0])
        values, is_number = _last_number(words, digits)
        values *= 1 - 2 * is_negative.view(np.int8)
        kinds = (digits != 0).view(np.uint8)
        kinds[~is_number | (digits > 8) | (is_negative > kinds)] = OTHER
        return values, kinds

    def _long_or_first(self, starts: Integers, ends: Integers) -> tuple[Integers, Bytes]:
        """The few that have more than eight digits, or begin an arc as in 3&1234."""
        text = self.lines.bytes
        is_first = (text[starts] == ord(str(ORDER))) & (text[starts + 1] == ord("&"))
        starts = starts + 2 * is_first
        is_negative = text[starts] == ord("-")
        digits = ends - starts - is_negative
        low, is_low = _last_number(self._words[ends + 8], digits)
        high, is_high = _last_number(self._words[ends], digits - 8)
        is_number = is_low & is_high & (digits > 0) & (digits <= 16)
        kinds = np.where(is_number, np.where(is_first, FIRST_VALUE, DIFFERENCE), OTHER)
        return (high * 10**8 + low) * np.where(is_negative, -1, 1), kinds.astype(np.uint8)


def _last_number(words: _Words, digits: Integers) -> tuple[Integers, Mask]:
    """The number in the last bytes of each word, and whether those are all digits. In place."""
    words ^= np.uint64(ord("0") * _EACH_BYTE)
    words &= _LAST_BYTES.take(digits, mode="clip")
    above_nine = (words + np.uint64((0x80 - 10) * _EACH_BYTE)) | words
    is_number: Mask = above_nine & np.uint64(0x80 * _EACH_BYTE) == 0
    # Neighbouring digits join into pairs, the pairs into fours, and those into the number.
    for weight, bits, kept in ((10, 8, 0x00FF00FF00FF00FF), (100, 16, 0x0000FFFF0000FFFF)):
        words *= np.uint64((weight << bits) + 1)
        words >>= np.uint64(bits)
        words &= np.uint64(kept)
    words *= np.uint64((10_000 << 32) + 1)
    words >>= np.uint64(32)
    return words.view(np.int64), is_number
