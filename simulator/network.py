"""A synthetic network, written straight into a history: figures of daily files, and no RINEX.

    write_network(path, stations=20, days=45, events=[Event(Happening.SWAP, day=30, station=3)])

Rows go in by SQL, since a report for each of a million files would take too long.
"""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rinexqc.history.database import connect, transaction
from rinexqc.history.days import Days
from rinexqc.history.rows import Key
from simulator.network_events import Event, Happening, total_sizes
from simulator.network_figures import INTERVAL_S, MODELS, Daily, StationDays
from simulator.network_sites import Site, site

__all__ = ["START", "Event", "Happening", "write_network"]

START = date(2024, 1, 1)
_ANTENNAS = ("LEIAR25.R4      LEIT", "JAVRINGANT_DM   NONE", "TRM59800.00     SCIS")
_FILE_COLUMNS = """station, day, start, arrival, recorded, status, errors, epochs, x_m, y_m, z_m,
    equipment_id, claim_id, name, path, verdict"""
_FAILURE = ("file/truncated", "error", "The file ends in the middle of an epoch")


@dataclass(frozen=True, slots=True)
class _Station:
    """All that is stored of one station, with a row or an entry for each day."""

    site: Site
    keys: list[tuple[str, str, str]]
    figures: NDArray[np.float32]
    position_m: Daily
    declared: list[int]  # how often the header has changed so far
    epochs: list[float]
    has_p1: list[bool]
    delay_s: Daily  # NaN where no file comes
    is_failed: list[bool]


def write_network(
    path: Path,
    stations: int = 20,
    days: int = 45,
    events: Sequence[Event] = (),
    start: date = START,
    seed: int = 1,
    file_figures: bool = False,
) -> list[str]:
    """Make a new history, and return the codes of its stations in the order that events count.

    Only each day's figures are stored, which `monitor` reads. `file_figures` adds the copy that
    the view `figures` shows, and takes several times as long.
    """
    if path.exists():
        raise FileExistsError(path)
    network = [_station(index, days, events, seed) for index in range(stations)]
    with closing(connect(path, create=True)) as connection, transaction(connection):
        writer = _Writer(connection, network, file_figures)
        for number in range(days):  # day by day, as a real history grows
            writer.add_day(number, start + timedelta(number))
    return [station.site.code for station in network]


def _station(index: int, days: int, events: Sequence[Event], seed: int) -> _Station:
    random = np.random.default_rng([seed, index])
    place = site(index, random)
    planted = total_sizes([event for event in events if event.station in (index, None)], days)
    declared = planted[Happening.DECLARED].astype(np.int64)
    models = (index + declared + planted[Happening.SWAP].astype(np.int64)) % len(MODELS)
    made = StationDays(place, models, planted, random)
    delay_s = random.uniform(120, 600) * random.lognormal(0, 0.3, days)
    delay_s += 3600 * planted[Happening.LATE]
    return _Station(
        place,
        list(made.figures),
        np.column_stack(list(made.figures.values())).round(3).astype("<f4"),
        made.position_m,
        declared.tolist(),
        made.figures[Key("epochs_present")].tolist(),
        np.isfinite(made.figures[Key("p1_c1_offset_m")]).tolist(),
        np.where(planted[Happening.GAP] > 0, np.nan, delay_s.round()),
        (planted[Happening.FAILED] > 0).tolist(),
    )


class _Writer:
    def __init__(
        self, connection: sqlite3.Connection, network: list[_Station], file_figures: bool
    ) -> None:
        self._connection, self._network, self._file_figures = connection, network, file_figures
        self._layouts = Days(connection)
        self._layout_id = cache(self._add_layout)
        self._equipment_id = cache(self._add_equipment)
        self._files = 0
        connection.executemany(
            "INSERT INTO claims VALUES (?1, ?2, NULL, ?3, ?4, ?5, ?2)",
            [(n, s.site.code, *s.site.position_m) for n, s in enumerate(network, start=1)],
        )

    def add_day(self, number: int, day: date) -> None:
        files, days = [], []
        text, stamp, end = day.isoformat(), f"{day:%Y%j}", np.datetime64(day, "s") + 86_400
        for index, station in self._arrivals(number):
            code, figures = station.site.code, station.figures[number]
            is_held, is_failed = ~np.isnan(figures), station.is_failed[number]
            layout_id, numbers = self._layout_id(index, is_held.tobytes()), figures[is_held]
            position_m = station.position_m[number].tolist()
            arrival = str(end + int(station.delay_s[number]))
            name = f"{code}_R_{stamp}0000_01D_30S_MO.crx.gz"
            times = (text, f"{text}T00:00:00", arrival, arrival)
            result = (
                "fail" if is_failed else "pass",
                is_failed,
                station.epochs[number],
                *position_m,
            )
            header = (self._equipment_id(index, station.declared[number]), index + 1)
            verdict = "synthesizable" if station.has_p1[number] else "needs-bias-table"
            files.append((code, *times, *result, *header, name, name, verdict))
            days.append((text, code, *position_m, layout_id, numbers.tobytes()))
            self._add_details(layout_id, numbers, is_failed)
        self._connection.executemany(
            f"""INSERT INTO files (kind, span, period_s, current, misnamed, header_only, warnings,
            rinex_version, interval_s, {_FILE_COLUMNS})
            VALUES ('observation', 'daily', 86400, 1, 0, 0, 0, '3.04', {INTERVAL_S}{", ?" * 16})""",
            files,
        )
        self._connection.executemany(
            """INSERT INTO days (span, files, day, station, x_m, y_m, z_m, layout_id, numbers)
            VALUES ('daily', 1, ?, ?, ?, ?, ?, ?, ?)""",
            days,
        )

    def _arrivals(self, number: int) -> Iterator[tuple[int, _Station]]:
        return ((n, s) for n, s in enumerate(self._network) if s.delay_s[number] >= 0)

    def _add_details(self, layout_id: int, numbers: NDArray[np.float32], is_failed: bool) -> None:
        self._files += 1  # which is the id that the file's row will get
        if is_failed:
            row = (self._files, *_FAILURE)
            self._connection.execute("INSERT INTO findings VALUES (?, ?, ?, ?, NULL, 1)", row)
        if self._file_figures:
            text = json.dumps(numbers.astype(float).round(3).tolist(), separators=(",", ":"))
            listed = (self._files, layout_id, text)
            self._connection.execute("INSERT INTO figure_lists VALUES (?, ?, ?)", listed)

    def _add_layout(self, index: int, is_held: bytes) -> int:
        pairs = zip(self._network[index].keys, is_held, strict=True)
        return self._layouts.layout_id(tuple(key for key, held in pairs if held))

    def _add_equipment(self, index: int, changes: int) -> int:
        model = MODELS[(index + changes) % len(MODELS)]
        receiver = (model.receiver, f"{index + 1:04d}{changes:02d}", model.firmware)
        antenna = (_ANTENNAS[index % len(_ANTENNAS)], f"7{index:04d}")
        cursor = self._connection.execute(
            """INSERT INTO equipment (receiver, official_name, receiver_serial, firmware, style,
            antenna, antenna_serial, up_m, east_m, north_m, contact)
            VALUES (?1, ?1, ?2, ?3, 'non-cc', ?4, ?5, 0.1, 0, 0, ?6)""",
            (*receiver, *antenna, f"gnss@operator{index % 7 + 1}.example"),
        )
        return cursor.lastrowid or 0
