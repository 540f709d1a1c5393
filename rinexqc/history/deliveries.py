"""One station's files with every version, for counting what came and what its headers said."""

from datetime import date
from typing import NamedTuple

from rinexqc.history.reading import Reader
from rinexqc.history.rows import Equipment

_OF_STATION = "FROM files WHERE station = ? AND kind = 'observation'"


class Delivery(NamedTuple):
    """Times are seconds since 1970."""

    id: int
    name: str
    span: str
    start_s: int
    arrival_s: int | None
    passed: bool
    misnamed: bool
    epochs: int | None
    rinex_major: str | None
    verdict: str
    equipment: Equipment | None


class Deliveries(Reader):
    def oldest_day(self) -> date | None:
        found = self._all(
            "SELECT day FROM files WHERE kind = 'observation' AND day NOT NULL AND NOT misnamed "
            "ORDER BY day LIMIT 1"
        )
        return date.fromisoformat(found[0][0]) if found else None

    def unplaced(self) -> int:
        """How many files name no station or no time."""
        query = """SELECT (SELECT count(*) FROM files WHERE station IS NULL AND kind = ?1)
            + (SELECT count(*) FROM files WHERE kind = ?1 AND day IS NULL AND station NOT NULL)"""
        return int(self._all(query, "observation")[0][0])

    def of_station(self, code: str, first: date, last: date) -> list[Delivery]:
        """By time; of one period, the version that counts comes last."""
        rows = self._all(
            f"""SELECT id, name, span, CAST(strftime('%s', start) AS INTEGER),
            CAST(strftime('%s', arrival) AS INTEGER), status = 'pass' AND NOT misnamed, misnamed,
            epochs, substr(rinex_version, 1, 1), verdict, iif(misnamed, NULL, equipment_id)
            {_OF_STATION} AND start BETWEEN ? AND ? ORDER BY start, current, id""",
            code,
            first.isoformat(),
            f"{last}T24",
        )
        return [Delivery._make((*row[:-1], row[-1] and self._equipment(row[-1]))) for row in rows]
