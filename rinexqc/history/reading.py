"""The queries of `monitor`. Each costs by the days asked for, and not by the history's length."""

import json
import sqlite3
from datetime import date, datetime
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from rinexqc.common.vocabulary import Kind
from rinexqc.history.database import explained
from rinexqc.history.rows import Equipment, FileRow, FindingRow, Key, Series, StationRow

_FILES = """SELECT id, station, span, day, start, period_s, arrival, status, errors, warnings,
    verdict, epochs, interval_s, equipment_id, misnamed, name FROM files"""


class Reader:
    """Spans of days include both ends."""

    def __init__(self, path: Path, connection: sqlite3.Connection) -> None:
        self.path = path
        self._connection = connection
        self._equipment = cache(self._read_equipment)
        self._layout = cache(self._read_layout)

    def _all(self, query: str, *values: object) -> list[Any]:
        with explained(self.path):
            return self._connection.execute(query, values).fetchall()

    def newest_day(self, kind: Kind = Kind.OBSERVATION) -> date | None:
        """Of the files that are what their names say."""
        found = self._all(
            "SELECT day FROM files WHERE kind = ? AND current AND NOT misnamed "
            "ORDER BY day DESC LIMIT 1",
            str(kind),
        )
        return date.fromisoformat(found[0][0]) if found else None

    def stations(self) -> dict[str, StationRow]:
        """By code, in order, every station that has an observation file."""
        stations: dict[str, StationRow] = {}
        for code, domes, *position_m in self._all(
            """SELECT station, domes, x_m, y_m, z_m FROM claims WHERE EXISTS
            (SELECT 1 FROM files WHERE station = claims.station AND kind = 'observation'
            AND start IS NOT NULL) ORDER BY station, id"""
        ):
            known = stations.get(code, StationRow(code, None, None))
            position = known.position_m if position_m[0] is None else tuple(position_m)
            stations[code] = StationRow(code, domes or known.domes, position)
        return stations

    def last_before(self, day: date) -> dict[str, FileRow]:
        """Each station's last observation file before that day, with the last equipment known."""
        before = "WHERE station = ? AND kind = 'observation' AND start < ? AND current"
        latest, found = "ORDER BY start DESC LIMIT 1", {}
        for code in self.stations():
            for file in self._files(f"{_FILES} {before} {latest}", code, day.isoformat()):
                found[code] = file
                if file.equipment is None:
                    query = f"{_FILES} {before} AND equipment_id AND NOT misnamed {latest}"
                    for older in self._files(query, code, day.isoformat()):
                        found[code] = file._replace(equipment=older.equipment)
        return found

    def findings(self, file_id: int) -> list[FindingRow]:
        """The gravest first."""
        query = "SELECT rule, severity, message FROM findings WHERE file_id = ? ORDER BY rowid"
        return list(map(FindingRow._make, self._all(query, file_id)))

    def _series(self, station: str, rows: list[Any]) -> Series:
        _, days, spans, files, layout_ids, numbers, *position_m = zip(*rows, strict=True)
        keys: dict[Key, int] = {}
        columns = {
            layout_id: [keys.setdefault(key, len(keys)) for key in self._layout(layout_id)]
            for layout_id in dict.fromkeys(layout_ids)
        }
        values, start = np.full((len(rows), len(keys)), np.nan, np.float32), 0
        for layout_id, run in groupby(layout_ids):
            end = start + len(list(run))
            block = np.frombuffer(b"".join(numbers[start:end]), "<f4")
            values[start:end, columns[layout_id]] = block.reshape(end - start, -1)
            start = end
        dates = list(map(date.fromisoformat, days))
        positions = np.array(position_m, float).T
        return Series(station, dates, list(spans), list(files), keys, values, positions)

    def _files(self, query: str, *values: object) -> list[FileRow]:
        day, time = cache(date.fromisoformat), cache(_time)
        return [
            FileRow._make(
                (
                    *row[:3],
                    day(row[3]),
                    time(row[4]),
                    row[5],
                    row[6] and _time(row[6]),
                    *row[7:13],
                    self._equipment(row[13]) if row[13] and not row[14] else None,
                    bool(row[14]),
                    row[15],
                )
            )
            for row in self._all(query, *values)
        ]

    def _read_equipment(self, equipment_id: int) -> Equipment:
        return Equipment(*self._all("SELECT * FROM equipment WHERE id = ?", equipment_id)[0][1:])

    def _read_layout(self, layout_id: int) -> list[Key]:
        keys = self._all("SELECT keys FROM layouts WHERE id = ?", layout_id)[0][0]
        return list(map(Key._make, json.loads(keys)))


_time = datetime.fromisoformat
