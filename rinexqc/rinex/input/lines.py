"""A piece of text with an index of its lines, so that columns can be cut out in bulk."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.limits import PLACES_KEPT

Bytes = NDArray[np.uint8]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

BLANK = ord(" ")
_MARGIN = 4096  # lets a slice of the widest record start at the last line


class Lines:
    """Whole lines. An index counts from 0 in this piece, and a number from 1 in the file."""

    def __init__(self, text: bytes, first_number: int = 1) -> None:
        self.text = text
        self.first_number = first_number
        self.bytes: Bytes = np.frombuffer(text + b" " * _MARGIN, np.uint8)
        ends = np.flatnonzero(self.bytes == ord("\n"))
        # One more start than lines, so that lines i to j are text[starts[i]:starts[j]].
        self.starts: Integers = np.concatenate(([0], ends + 1))
        for _ in range(2):  # a text-mode transfer of a CRLF file doubles the CR
            ends -= self.bytes[ends - 1] == ord("\r")
        self.lengths: Integers = ends - self.starts[:-1]
        self._starts, self._lengths = self.starts.data, self.lengths.data  # quick for one line

    def __len__(self) -> int:
        return len(self._lengths)

    def __getitem__(self, index: int) -> bytes:
        start = self._starts[index]
        return self.text[start : start + self._lengths[index]]

    def append_empty(self, count: int) -> None:
        """Index empty lines that the text does not have."""
        self.starts = np.pad(self.starts, (0, count), mode="edge")
        self.lengths = np.pad(self.lengths, (0, count))
        self._starts, self._lengths = self.starts.data, self.lengths.data

    def between(self, first: int, end: int) -> bytes:
        return self.text[self._starts[first] : self._starts[end]]

    def index_at(self, offset: int) -> int:
        return int(self.starts.searchsorted(offset, side="right")) - 1

    def columns(self, indices: Integers, first: Integers | int, width: int) -> Bytes:
        """The same columns (counted from 0) of many lines, blank where a line is shorter."""
        matrix: Bytes = _slices(self.bytes, self.starts[indices] + first, width)
        present = np.minimum(np.maximum(self.lengths[indices] - first, 0), width)
        step = np.zeros(2 * width, np.uint8)
        step[:width] = 0xFF
        # Bit operations put in the blanks several times faster than a masked assignment.
        matrix ^= BLANK
        matrix &= _slices(step, width - present, width)
        matrix ^= BLANK
        return matrix

    def place(self, index: int, column: int = 1, width: int = 0, detail: str = "") -> Place:
        """A span of a line; without a width, the rest of it."""
        text = self[index].decode("latin-1")
        width = width or max(len(text) - column + 1, 1)
        return Place(self.first_number + index, column, width, text, detail)

    def note(
        self, flaws: Flaws, flaw: Flaw, indices: Integers, columns: Integers | int, width: int = 0
    ) -> None:
        """Note a flaw at many places. The detail of each is the text found there."""

        def first_places() -> Iterator[Place]:
            first_columns = np.broadcast_to(columns, indices.shape)[:PLACES_KEPT]
            for index, column in zip(indices.tolist(), first_columns.tolist(), strict=False):
                found = self[index][column - 1 :][: width or 40].decode("latin-1")
                yield self.place(index, column, width, found.strip(" "))

        flaws.add_many(flaw, len(indices), first_places())


def _slices(values: Bytes, starts: Integers, width: int) -> Bytes:
    """Row i is values[starts[i] : starts[i] + width]. As one item, a row is copied in one go."""
    if not width:
        return np.empty((len(starts), 0), np.uint8)
    rows = np.ndarray(len(values) - width + 1, f"V{width}", values, strides=(1,))[starts]
    return rows.view(np.uint8).reshape(len(starts), width)
