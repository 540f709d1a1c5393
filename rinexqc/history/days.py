"""What is derived from a station's files of one day: which versions count, and the day's figures.

It is worked out when files are added, so that reading a day costs the same for 96 files as for one.
"""

import json
import sqlite3
from collections import defaultdict
from statistics import median
from typing import Any

import numpy as np

from rinexqc.common.vocabulary import Kind
from rinexqc.history.figures import combined
from rinexqc.rinex.names import parse_name

Layout = tuple[tuple[str, str, str], ...]
_BEST_FIRST = ("daily", "hourly", "high-rate", "other")
_OF_THE_DAY = "station = ?1 AND kind = ?2 AND start BETWEEN ?3 AND ?3 || 'T24'"


class Days:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._run = connection.execute
        self._touched: set[tuple[str, str, str]] = set()
        self._layout_ids: dict[Layout, int] = {}
        self._layouts: dict[int, Layout] = {}

    def touch(self, station: str | None, kind: str, day: str | None) -> None:
        if station and day:
            self._touched.add((day, station, kind))

    def refresh(self) -> None:
        for day, station, kind in sorted(self._touched):
            self._choose_versions(station, kind, day)
            if kind == Kind.OBSERVATION:
                self._sum_up(station, day)
        self._touched.clear()

    def layout_id(self, layout: Layout) -> int:
        if (found := self._layout_ids.get(layout)) is None:
            keys = (json.dumps(layout, separators=(",", ":")),)
            self._run("INSERT OR IGNORE INTO layouts (keys) VALUES (?)", keys)
            (found,) = self._run("SELECT id FROM layouts WHERE keys = ?", keys).fetchone()
            self._layout_ids[layout] = found
        return int(found)

    def _layout(self, layout_id: int) -> Layout:
        if layout_id not in self._layouts:
            (keys,) = self._run("SELECT keys FROM layouts WHERE id = ?", (layout_id,)).fetchone()
            self._layouts[layout_id] = tuple(map(tuple, json.loads(keys)))
        return self._layouts[layout_id]

    def _choose_versions(self, station: str, kind: str, day: str) -> None:
        """The newest counts, unless it is misnamed or was not read where another was."""
        versions = self._run(
            f"""SELECT id, current, start, span, name, misnamed, header_only FROM files
            WHERE {_OF_THE_DAY} ORDER BY recorded, id""",
            (station, kind, day),
        ).fetchall()
        rivals = defaultdict(list)
        for version in versions:
            _, _, start, span, name, *_ = version
            rivals[start, span, _systems(name) if kind == Kind.NAVIGATION else ""].append(version)
        counting = {_best(group) for group in rivals.values()}
        for file_id, current, *_ in versions:
            if current != (file_id in counting):
                self._run("UPDATE files SET current = ? WHERE id = ?", (not current, file_id))

    def _sum_up(self, station: str, day: str) -> None:
        rows = self._run(
            f"""SELECT span, layout_id, numbers, x_m, y_m, z_m
            FROM files JOIN figure_lists ON file_id = id
            WHERE {_OF_THE_DAY} AND current AND NOT misnamed ORDER BY start""",
            (station, "observation", day),
        ).fetchall()
        self._run("DELETE FROM days WHERE day = ? AND station = ?", (day, station))
        if not rows:
            return
        span = min((row[0] for row in rows), key=_BEST_FIRST.index)
        rows = [row for row in rows if row[0] == span]
        if len(rows) == 1:
            layout_id, numbers = rows[0][1], json.loads(rows[0][2])
        else:
            figures = combined(
                [dict(zip(self._layout(row[1]), json.loads(row[2]), strict=True)) for row in rows]
            )
            layout_id, numbers = self.layout_id(tuple(figures)), list(figures.values())
        solved = [row[3:] for row in rows if row[3] is not None]
        position_m = map(median, zip(*solved, strict=True)) if solved else (None, None, None)
        self._run(
            "INSERT INTO days VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (day, station, span, len(rows), *position_m, layout_id, np.array(numbers, "<f4").data),
        )


def _systems(name: str) -> str:
    """A station sends a navigation file for each system, and none replaces another."""
    named = parse_name(name, Kind.NAVIGATION)
    return (named.system or named.letter) if named else name


def _best(oldest_first: list[Any]) -> int:
    def rank(version: Any) -> tuple[bool, ...]:
        *_, name, misnamed, header_only = version
        return not misnamed, not header_only, *_product_rank(name)

    best = max(reversed(oldest_first), key=rank) if len(oldest_first) > 1 else oldest_first[0]
    return int(best[0])


def _product_rank(name: str) -> tuple[bool, bool, bool]:
    """Where a station sends RINEX 2 and 3, or two rates, the same one must count on every day."""
    named = parse_name(name)
    if named is None or not named.long:
        return False, False, False
    return True, named.system == "M", named.interval_s == 30
