"""CSV with fixed columns, which means the same to a spreadsheet and to a data frame."""

import math
from collections.abc import Mapping, Sequence
from typing import TextIO

from rinexqc.common.spreadsheet import inert

Row = Mapping[str, object]


class Table:
    """Writes the titles at once, so that a table without rows still has its columns."""

    def __init__(self, stream: TextIO, columns: Sequence[str]) -> None:
        self._stream, self._columns = stream, columns
        stream.write(",".join(columns) + "\n")

    def add(self, row: Row) -> None:
        """A column that `row` lacks is left empty."""
        self._stream.write(",".join(_cell(row.get(column)) for column in self._columns) + "\n")


def _cell(value: object) -> str:
    if value is None or value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, int | float):
        return str(value)
    # Text is always quoted: where the separator is ';', a formula could start in mid-cell.
    return '"' + str(inert(str(value))).replace('"', '""') + '"'
