"""The table of what files say of their stations. `stations.py` decides what that means."""

import sqlite3
from typing import Any

from rinexqc.common.physics import SAME_SITE_M
from rinexqc.history.days import Days
from rinexqc.history.stations import Claim, is_elsewhere, stations_of

_COLUMNS = "code, domes, x_m, y_m, z_m"
_SAME_LETTERS = "code BETWEEN ?1 AND ?1 || '~' AND substr(code, 1, 4) = ?1"


class Claims:
    def __init__(self, connection: sqlite3.Connection, days: Days) -> None:
        self._run, self._days = connection.execute, days

    def place(self, claim: Claim) -> tuple[int, str]:
        """The claim's id and its station. A new claim may show where earlier ones belong."""
        if (found := self._find(claim)) is None:
            self._run("INSERT INTO claims VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?1)", _values(claim))
            self._place_anew(claim.code[:4])
            found = self._find(claim)
            assert found
        return found

    def is_anothers(self, claim: Claim) -> bool:
        """Whether a new claim is far from all to its letters, and at another station's site."""
        if claim.position_m is None or self._find(claim):
            return False
        query = f"SELECT {_COLUMNS} FROM claims WHERE x_m NOT NULL AND {_SAME_LETTERS}"
        own = list(map(_claim, self._run(query, (claim.code[:4],))))
        if not own or not all(is_elsewhere(claim, other) for other in own):
            return False
        query = "SELECT 1 FROM claims WHERE max(abs(x_m - ?), abs(y_m - ?), abs(z_m - ?)) < ?"
        return bool(self._run(query, (*claim.position_m, SAME_SITE_M)).fetchone())

    def _find(self, claim: Claim) -> tuple[int, str] | None:
        query = f"SELECT id, station FROM claims WHERE ({_COLUMNS}) IS (?, ?, ?, ?, ?)"
        found: tuple[int, str] | None = self._run(query, _values(claim)).fetchone()
        return found

    def _place_anew(self, letters: str) -> None:
        query = f"SELECT id, station, {_COLUMNS} FROM claims WHERE {_SAME_LETTERS} ORDER BY id"
        rows = self._run(query, (letters,)).fetchall()
        stations = stations_of([_claim(row[2:]) for row in rows])
        for (claim_id, old, *_), new in zip(rows, stations, strict=True):
            if new != old:
                self._move(claim_id, old, new)

    def _move(self, claim_id: int, old: str, new: str) -> None:
        theirs = "WHERE station = ? AND claim_id = ?"
        for kind, day in self._run(f"SELECT kind, day FROM files {theirs}", (old, claim_id)):
            self._days.touch(old, kind, day)
            self._days.touch(new, kind, day)
        self._run(f"UPDATE files SET station = ? {theirs}", (new, old, claim_id))
        self._run("UPDATE claims SET station = ? WHERE id = ?", (new, claim_id))


def _values(claim: Claim) -> tuple[object, ...]:
    return claim.code, claim.domes, *(claim.position_m or (None, None, None))


def _claim(row: Any) -> Claim:
    return Claim(row[0], row[1], None if row[2] is None else row[2:])
