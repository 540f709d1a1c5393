"""The stations of `--expect`: a list as people type it, or site logs."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed
from rinexqc.history.rows import Position, StationRow
from rinexqc.monitoring.attendance.habit import Duty
from rinexqc.monitoring.attendance.ledger import Cadence
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reference.stations.contacts import plain_addresses
from rinexqc.reference.stations.history import Form, StationHistory
from rinexqc.rinex.input.containers import read_packed_text

_CODE = re.compile(r"[A-Z0-9]{4}(\d\d[A-Z]{3}|-\d)?", re.I | re.A)
_LONG_CODE = re.compile(r"[A-Z0-9]{4}\d\d[A-Z]{3}", re.I | re.A)
_CELL_BREAK = re.compile(r"[,;\t|]")
_TITLE = re.compile(r"(station|site|marker|code|name|id)s?([ _-]?(name|code|id))?", re.I)
_CADENCES = {cadence.label.replace("-", ""): cadence for cadence in Cadence}
_OTHER_SITE_M = 20_000


class Listed(NamedTuple):
    duty: Duty = Duty()
    addresses: tuple[str, ...] = ()
    position_m: Position | None = None


@dataclass(slots=True)
class Expected:
    stations: dict[str, Listed] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def named_as(self, known: Mapping[str, StationRow]) -> dict[str, Listed]:
        """By the codes of the history, where BRUX and BRUX00BEL are one station."""
        by_four: dict[str, list[StationRow]] = {}
        for row in known.values():
            by_four.setdefault(row.code[:4], []).append(row)
        named: dict[str, Listed] = {}
        for code, entry in sorted(self.stations.items(), key=lambda item: len(item[0])):
            namesakes = [other for other in self.stations if other[:4] == code[:4]]
            meant = [code] if code in known else _meant(code, entry, by_four.get(code[:4], []))
            if len(code) == 9 and sum(len(other) == 9 for other in namesakes) > 1:
                meant = [other for other in meant if other == code or entry.position_m]
            if meant or len(code) == 9 or all(len(other) < 9 for other in namesakes):
                named |= dict.fromkeys(meant or [code], entry)
        return named


def _meant(code: str, entry: Listed, namesakes: list[StationRow]) -> list[str]:
    return [
        row.code
        for row in namesakes
        if (len(code) == 4 or len(row.code) < 9)
        and not (
            entry.position_m
            and row.position_m
            and math.dist(entry.position_m, row.position_m) > _OTHER_SITE_M
        )
    ]


def read_expected(path: Path) -> Expected:
    if not path.exists():
        raise UsageError(f"{path}: no such file or folder")
    try:
        catalogue = StationCatalogue(path)
    except UsageError:
        if path.is_dir():
            raise
        return _from_list(path)
    expected = Expected(
        notes=[f"{name} was not read: {why}" for name, why in catalogue.unread.items()]
    )
    for code in catalogue.codes:
        for log in catalogue.find(code):
            expected.stations[log.code] = _from_log(log)
    return expected


def _from_log(log: StationHistory) -> Listed:
    """Files are due while a receiver is in place."""
    duty = Duty()
    if log.receivers:
        first = min(period.first.latest for period in log.receivers).toordinal() + 1
        last = max(period.last.earliest for period in log.receivers).toordinal() - 1
        # GeodesyML files often lack the newest receiver, and would retire a station that lives.
        duty = Duty((), first, duty.last if log.form is Form.GEODESYML else last)
    x, y, z = log.position_m or (0, 0, 0)
    return Listed(duty, log.contacts, (x, y, z) if x or y or z else None)


def _from_list(path: Path) -> Expected:
    expected, unread = Expected(), []
    lines = [line.partition("#")[0].strip() for line in read_packed_text(path).splitlines()]
    rows = [[cell.strip(" \"'") for cell in _CELL_BREAK.split(line)] for line in lines]
    first_row, column = _title(rows)
    for number, cells in enumerate(rows[first_row:], start=first_row + 1):
        words = [word.strip("\"'") for word in " ".join(cells).split()]
        codes = list(_codes(words if column is None else " ".join(cells[column:][:1]).split()[:1]))
        if words and not codes:
            unread.append(str(number))
        spelt = (word.lower().replace("-", "").replace("_", "") for word in words)
        duty = Duty(tuple(_CADENCES[word] for word in spelt if word in _CADENCES))
        for code in codes:
            known = expected.stations.get(code, Listed())
            cadences = tuple(dict.fromkeys((*known.duty.cadences, *duty.cadences)))
            expected.stations[code] = Listed(
                Duty(cadences), plain_addresses([*known.addresses, *words])
            )
    if not expected.stations:
        raise UsageError(f"{path}: holds no site log, and no station such as BRUX or BRUX00BEL")
    if unread:
        expected.notes.append(f"{path} names no station on line {listed(unread, at_most=8)}")
    return expected


def _title(rows: list[list[str]]) -> tuple[int, int | None]:
    """Where the stations begin, and their column, if a table's row of titles says so."""
    for index, cells in enumerate(rows):
        titled = [at for at, cell in enumerate(cells) if _TITLE.fullmatch(cell)]
        if titled:
            below = [row for row in rows[index + 1 :] if len(row) == len(cells)]
            fits = {at: sum(bool(_CODE.fullmatch(row[at])) for row in below) for at in titled}
            return index + 1, max(titled, key=fits.__getitem__) if len(cells) > 1 else None
        if any(_LONG_CODE.fullmatch(cell) for cell in cells):
            break
    return 0, None


def _codes(words: list[str]) -> Iterator[str]:
    """A line of codes; or else one code with remarks, where a word like Lima is not a station."""
    words = [
        word for word in words if word not in ("-", "*") and not re.fullmatch(r"\d{1,3}[.)]?", word)
    ]
    if all(map(_CODE.fullmatch, words)) and len({word.isupper() for word in words}) == 1:
        yield from (word.upper() for word in words)
    elif long_codes := [word.upper() for word in words if _LONG_CODE.fullmatch(word)]:
        yield from long_codes
    elif words and _CODE.fullmatch(words[0]) and (len(words) == 1 or not words[0].istitle()):
        yield words[0].upper()
