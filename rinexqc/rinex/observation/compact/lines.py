"""Decoded epochs that stand in for their RINEX text, and write it only where it is asked for."""

from functools import cache

import numpy as np

from rinexqc.rinex.input.lines import BLANK, Bytes, Integers
from rinexqc.rinex.observation.blocks import FIELDS_PER_LINE_2, Layout
from rinexqc.rinex.observation.compact.epochs import Epochs
from rinexqc.rinex.observation.compact.tracks import Columns
from rinexqc.rinex.observation.decoding import DecodedLines
from rinexqc.rinex.observation.fields import FIELD_WIDTH

_WHOLE_DIGITS = 10
_POWERS = 10 ** np.arange(3, 3 + _WHOLE_DIGITS)


class CompactLines(DecodedLines):
    """`groups` hold, for each list of types, the records' first lines and their columns."""

    def __init__(
        self,
        epochs: Epochs,
        layout: Layout,
        first_number: int,
        groups: list[tuple[Integers, Columns]],
    ) -> None:
        super().__init__(b"".join(epochs.outline), first_number)
        self.epochs, self._layout, self._groups = epochs.parsed, layout, groups
        self._group, self._record = np.full((2, len(self)), -1)  # by line
        for number, (first_lines, _) in enumerate(groups):
            for offset in range(layout.lines_per_record):
                self._group[first_lines + offset] = number
                self._record[first_lines + offset] = np.arange(len(first_lines))

    def __getitem__(self, index: int) -> bytes:
        if self._group[index] < 0:
            return super().__getitem__(index)
        first_lines, columns = self._groups[self._group[index]]
        record = self._record[index : index + 1]
        return self._written(first_lines, columns, record)[index - int(first_lines[record[0]])]

    def values(self, first_lines: Integers) -> tuple[Integers, Bytes, Bytes] | None:
        columns = self._groups[self._group[first_lines[0]]][1]
        records = self._record[first_lines]
        flags = columns.flags.take(records, axis=1)
        is_digit = flags - np.uint8(ord("0")) < 10
        if not (is_digit | (flags == BLANK)).all() or flags[::2].max() > ord("7"):
            return None
        flags &= 0x0F
        return columns.thousandths.take(records, axis=1).T, flags[::2].T, flags[1::2].T

    @property
    def whole_text(self) -> bytes:
        lines = np.array(self.text.split(b"\n"), object)
        for first_lines, columns in self._groups:
            own = first_lines[:, None] + np.arange(self._layout.lines_per_record)
            written = self._written(first_lines, columns, np.arange(len(first_lines)))
            lines[own.ravel()] = np.array(written, object)
        return b"\n".join(lines.tolist())

    def _written(self, first_lines: Integers, columns: Columns, records: Integers) -> list[bytes]:
        """All lines of these records."""
        text = _fields(columns, records).reshape(len(records), -1)
        if self._layout.major == 3:
            text = np.hstack([self.columns(first_lines[records], 0, 3), text])
        else:
            width = FIELDS_PER_LINE_2 * FIELD_WIDTH
            text = np.pad(text, ((0, 0), (0, -text.shape[1] % width)), constant_values=BLANK)
            text = text.reshape(-1, width)
        lines: list[bytes] = np.strings.rstrip(text.view(f"S{text.shape[1]}").ravel()).tolist()
        return lines


def _fields(columns: Columns, records: Integers) -> Bytes:
    """[record, type, column]: F14.3 as `crx2rnx` writes it, with no zero ahead of the point."""
    values = columns.thousandths.T[records]
    sizes, (fours, changes) = abs(values), _tables()
    whole, decimals = np.divmod(sizes, 1000)
    # Four digits at a time: the third group is two digits, the point and the first decimal.
    tail = whole % 100 * 100 + decimals // 100, decimals % 100 * 100
    text = fours.take(np.stack([whole // 10**6, whole // 100 % 10**4, *tail], axis=-1))
    shapes = _POWERS.searchsorted(sizes, "right") + (values < 0) * (_WHOLE_DIGITS + 1)
    shapes[~columns.filled.T[records]] = -1
    fields: Bytes = text.view(np.uint8) ^ changes.take(shapes, axis=0)
    fields[:, :, -2:] = columns.flags.T[records].reshape(len(records), -1, 2)
    return fields


@cache
def _tables() -> tuple[np.ndarray, Bytes]:
    """The digits of 0 to 9999; and for each shape of a value, the bits that make it of zeros."""
    digits = np.arange(10**4)[:, None] // 10 ** np.arange(3, -1, -1) % 10 + ord("0")
    shapes = [
        (sign + "0" * count)[-_WHOLE_DIGITS:].rjust(_WHOLE_DIGITS) + ".000"
        for sign in ("", "-")
        for count in range(_WHOLE_DIGITS + 1)
    ]
    text = "".join(shape.ljust(FIELD_WIDTH) for shape in (*shapes, "")).encode()
    changes = np.frombuffer(text, np.uint8).reshape(-1, FIELD_WIDTH) ^ np.uint8(ord("0"))
    return digits.astype(np.uint8).view(np.uint32).ravel(), changes
