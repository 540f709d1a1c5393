"""The few series that a station's page shows."""

from datetime import date
from functools import lru_cache

import numpy as np

from rinexqc.analysis.robust import median
from rinexqc.common.wording import sentence
from rinexqc.monitoring.model import Series
from rinexqc.monitoring.trends import watched as figures
from rinexqc.monitoring.trends.messages import name_of
from rinexqc.monitoring.trends.tracks import GLOBAL_SYSTEMS, Indices, Track, Values
from rinexqc.monitoring.trends.watched import Watched

_ORDER = [
    figure.name
    for figure in (
        figures.EPOCHS,
        figures.SATELLITES,
        figures.ABOVE_MASK,
        figures.SLIPS,
        figures.MULTIPATH,
        figures.STRENGTH,
        figures.ELEVATION,
        figures.SOLVED,
    )
]
_OFFSET = ("P1 - C1 offset", "m")
_CHOSEN_SIGNALS = ("1C", "1", "2W", "2P", "2D", "2")


class Plots:
    """Of one station. Files of several types fill the same series."""

    def __init__(self, first: date, until: date) -> None:
        self._first, self._days = first.toordinal(), (until - first).days + 1
        self._values: dict[tuple[str, str], Values] = {}

    def add(self, track: Track, watched: tuple[Watched, ...], values: Values) -> None:
        is_shown = track.ordinals >= self._first
        days, values = track.ordinals[is_shown] - self._first, values[is_shown]
        for name, unit, column in _chosen(watched):
            shown = values[:, column]
            is_position = watched[column].figure.name == figures.SOLVED.name
            self._fill((name, unit), days, shown - median(shown) if is_position else shown)
        self._fill(_OFFSET, days, track.column("p1_c1_offset_m")[is_shown])

    def _fill(self, key: tuple[str, str], days: Indices, values: Values) -> None:
        if key in self._values:
            known = self._values[key][days]
            values = np.where(np.isnan(known), values, known)
        else:
            self._values[key] = np.full(self._days, np.nan)
        self._values[key][days] = values

    def series(self) -> list[Series]:
        table = np.array(list(self._values.values())).reshape(-1, self._days).round(3)
        is_known = np.isfinite(table)
        rows = np.where(is_known, table.astype(object), np.array(None)).tolist()
        named = zip(self._values, rows, is_known.any(axis=1).tolist(), strict=True)
        return [Series(name, unit, row) for (name, unit), row, has_any in named if has_any]


@lru_cache(maxsize=1024)
def _chosen(watched: tuple[Watched, ...]) -> list[tuple[str, str, int]]:
    """Names, units and columns. Of the signals, two bands of the main system are shown."""
    main = next(each.system for each in watched if each.figure is figures.SLIPS)
    ranked = sorted(
        (_ORDER.index(each.figure.name), each.signal[1:2] if each.system else "", column)
        for column, each in enumerate(watched)
        if each.figure.name in _ORDER
    )
    named = ((_name(watched[column], main), column) for *_, column in ranked)
    return [(name, watched[column].figure.unit, column) for name, column in named if name]


def _name(watched: Watched, main: str) -> str | None:
    figure, system, signal = watched
    if figure.name == figures.SOLVED.name:
        return f"Position, {signal}" if signal in ("east", "north", "up") else None
    if not signal:
        return sentence(name_of(watched)) if system in GLOBAL_SYSTEMS else None
    is_chosen = system == main and signal[1:] in _CHOSEN_SIGNALS and signal not in ("P1", "C2")
    return name_of(watched._replace(signal=f"L{signal[1]}")) if is_chosen else None
