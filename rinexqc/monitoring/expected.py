"""The stations of `--expect`: a list as people type it, or site logs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from rinexqc.common.errors import UsageError
from rinexqc.common.physics import Triple
from rinexqc.common.wording import listed
from rinexqc.history.database import is_database
from rinexqc.history.rows import StationRow
from rinexqc.history.stations import OTHER_SITE_M
from rinexqc.monitoring.attendance.habit import Duty
from rinexqc.monitoring.station_list import read_station_list
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reference.stations.contacts import plain_addresses
from rinexqc.reference.stations.history import Form, StationHistory
from rinexqc.rinex.input.containers import read_packed_text

_PREAMBLE_LINES = 10


class Listed(NamedTuple):
    duty: Duty = Duty()
    addresses: tuple[str, ...] = ()
    position_m: Triple | None = None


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
            and math.dist(entry.position_m, row.position_m) > OTHER_SITE_M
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
    if is_database(path):
        raise UsageError(f"{path}: is a database; --expect takes a list of stations, or site logs")
    entries, doubtful = read_station_list(read_packed_text(path))
    if not entries:
        raise UsageError(f"{path}: holds no site log, and no station such as BRUX or BRUX00BEL")
    # Any text has a few words of four letters, each of which would be missed as a station.
    if len(doubtful) > max(2 * len(entries), _PREAMBLE_LINES):
        raise UsageError(
            f"{path}: is no site log, and no list of stations: {len(doubtful):,} of its lines "
            f"name none, from line {doubtful[0]} on. Begin a remark with #"
        )
    expected = Expected()
    for code, cadences, addresses in entries:
        known = expected.stations.get(code, Listed())
        duty = Duty(tuple(dict.fromkeys((*known.duty.cadences, *cadences))))
        expected.stations[code] = Listed(duty, plain_addresses((*known.addresses, *addresses)))
    if doubtful:
        lines = f"line{'s' * (len(doubtful) > 1)} {listed(map(str, doubtful), at_most=8)}"
        expected.notes.append(f"{path}: what is no station's code was passed over on {lines}")
    return expected
