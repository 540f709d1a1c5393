"""A list of stations as people type it, or as a spreadsheet saves it."""

import csv
import re
from itertools import takewhile
from typing import NamedTuple

from rinexqc.monitoring.attendance.ledger import Cadence
from rinexqc.reference.stations.contacts import plain_addresses

_CODE = re.compile(r"[A-Z0-9]{4}(\d\d[A-Z]{3}|-\d)?", re.I | re.A)
_LONG_CODE = re.compile(r"[A-Z0-9]{4}\d\d[A-Z]{3}", re.I | re.A)
_BULLET = re.compile(r"[-*•]|\d{1,3}[.)]?")
_TITLE = re.compile(r"(station|site|marker|code|name|id)s?([ _-]?(name|code|id))?", re.I)
_CADENCES = {cadence.label.replace("-", ""): cadence for cadence in Cadence}
_LONGEST_LINE = 100_000  # within the csv module's limit


class Entry(NamedTuple):
    code: str
    cadences: tuple[Cadence, ...]
    addresses: tuple[str, ...]


def read_station_list(text: str) -> tuple[list[Entry], list[int]]:
    """The entries, and the numbers of the lines on which a station may have been missed."""
    lines = [line[:_LONGEST_LINE] for line in text.removeprefix("#StationName").split("\n")]
    delimiter = max(",;\t|", key=text.count)
    rows = [_cells(line.partition("#")[0], delimiter) for line in lines]
    if text.startswith("#StationName"):  # the IGS's own table has its titles in a comment
        rows[0][:1] = ["station"]
    start, column = _title(rows)
    entries, doubtful = [], []
    for number, cells in enumerate(rows[start:], start=start + 1):
        words = [word for word in re.split(r"[\s,;|\"']+", " ".join(cells)) if word]
        cadences = tuple(filter(None, map(_cadence, words)))
        if column is None:
            codes, is_whole = _codes([w for w in words if "@" not in w and not _cadence(w)])
        else:
            codes = [cell for cell in cells[column:][:1] if _CODE.fullmatch(cell)]
            is_whole = bool(codes)
        entries += [Entry(code.upper(), cadences, plain_addresses(words)) for code in codes]
        doubtful += [number] * (bool(words) and not is_whole)
    return entries, doubtful


def _cells(line: str, delimiter: str) -> list[str]:
    (cells,) = csv.reader([line.replace("\0", "")], delimiter=delimiter, skipinitialspace=True)
    return [cell.strip().strip("'") for cell in cells]


def _cadence(word: str) -> Cadence | None:
    return _CADENCES.get(re.sub("[-_]", "", word.lower()))


def _title(rows: list[list[str]]) -> tuple[int, int | None]:
    """Where the stations begin, and their column, if a table's row of titles says so."""
    for index, cells in enumerate(rows):
        if any(map(_LONG_CODE.fullmatch, cells)):
            break
        if titled := [at for at, cell in enumerate(cells) if _TITLE.fullmatch(cell)]:
            below = [(at, cell) for row in rows[index + 1 :] for at, cell in enumerate(row)]
            codes = [at for at, cell in below if _CODE.fullmatch(cell)]
            return index + 1, max(titled, key=codes.count) if len(cells) > 1 else None
    return 0, None


def _codes(words: list[str]) -> tuple[list[str], bool]:
    """A line's codes, and whether the rest is plainly a remark, in which Lima is no station."""
    words = [word for word in words if not _BULLET.fullmatch(word)]
    if words and words[-1].endswith(":"):  # a heading
        return [], True
    if all(_CODE.fullmatch(word) and word.istitle() for word in words):
        return words, bool(words)
    leading = list(takewhile(lambda word: _CODE.fullmatch(word) and not _is_prose(word), words))
    rest = words[len(leading) :]
    codes = leading + list(filter(_LONG_CODE.fullmatch, rest))
    is_one_with_remark = len(codes) == 1 and not any(w.isupper() for w in rest if w not in codes)
    return codes, is_one_with_remark or len(codes) == len(words)


def _is_prose(word: str) -> bool:
    return word.isalpha() and word.istitle()
