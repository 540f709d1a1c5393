"""Each day's figures beside what its header declared, for holding a station against its past."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from rinexqc.history.reading import Reader
from rinexqc.history.rows import Equipment, Series

# The header is that of the last file behind the day's figures.
_DAYS = """SELECT days.station, days.day, days.span, files, layout_id, numbers,
    days.x_m, days.y_m, days.z_m, claims.x_m, claims.y_m, claims.z_m,
    equipment_id, rinex_version < '3', period_s
    FROM days JOIN files ON files.id = (
        SELECT id FROM files WHERE station = days.station AND kind = 'observation'
        AND start BETWEEN days.day AND days.day || 'T24' AND span = days.span
        AND current AND NOT misnamed AND NOT header_only ORDER BY start DESC LIMIT 1)
    LEFT JOIN claims ON claims.id = claim_id"""
_LAST_DAYS = """SELECT DISTINCT day FROM files WHERE station = ?1 AND kind = 'observation'
    AND start < ?2 AND epochs AND current AND NOT misnamed ORDER BY start DESC LIMIT ?3"""


class StationPast(NamedTuple):
    """All but `figures` have an entry for each of its days."""

    figures: Series
    header_position_m: NDArray[np.float64]
    equipment: list[Equipment | None]
    is_rinex_2: NDArray[np.bool_]
    period_s: NDArray[np.float64]  # of each of the day's files


class Past(Reader):
    @classmethod
    def of(cls, history: Reader) -> Self:
        return cls(history.path, history._connection)

    def since(self, first: date, last: date, days: int, before: date) -> Iterator[StationPast]:
        """By station. One with fewer than `days` days ahead of `before` also gets older ones."""
        by_station = defaultdict(list)
        query = f"{_DAYS} WHERE days.day BETWEEN ? AND ? ORDER BY days.day"
        for row in self._all(query, first.isoformat(), last.isoformat()):
            by_station[row[0]].append(row)
        older = f"{_DAYS} WHERE days.station = ?1 AND days.day IN ({_LAST_DAYS}) ORDER BY days.day"
        for code in sorted(by_station):
            rows = by_station.pop(code)
            if len(rows) < days or rows[days - 1][1] >= before.isoformat():
                rows = self._all(older, code, first.isoformat(), days) + rows
            yield self._past(code, rows)

    def _past(self, code: str, rows: list[Any]) -> StationPast:
        *position_m, equipment_ids, is_rinex_2, period_s = zip(*(r[9:] for r in rows), strict=True)
        return StationPast(
            self._series(code, [row[:9] for row in rows]),
            np.array(position_m, float).T,
            [self._equipment(number) if number else None for number in equipment_ids],
            np.array(is_rinex_2, bool),
            np.array(period_s, float),
        )
