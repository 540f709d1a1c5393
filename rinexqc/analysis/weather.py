"""The times of a weather file: which keep their order, and at what interval."""

from dataclasses import dataclass

import numpy as np

from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.times import SECOND_NS
from rinexqc.rinex.weather.reader import WeatherRecords

_USUAL_INTERVALS_S = (60, 120, 300, 600, 900, 1200, 1800, 3600)
_DRIFT_SHARE = 0.05


@dataclass(frozen=True, slots=True)
class WeatherSeries:
    records: WeatherRecords
    strays: Mask  # single records whose time lies outside that of their two neighbours
    in_time: Integers  # the others by their time, each time once
    interval_ns: int | None

    @property
    def span_ns(self) -> tuple[int, int] | None:
        if not len(self.in_time):
            return None
        first_ns, last_ns = self.records.time_ns[self.in_time[[0, -1]]].tolist()
        return first_ns, last_ns


def series_of(records: WeatherRecords) -> WeatherSeries:
    time_ns = records.time_ns
    strays = np.zeros(len(time_ns), bool)
    before, own, after = time_ns[:-2], time_ns[1:-1], time_ns[2:]
    strays[1:-1] = (before < after) & ((own < before) | (own > after))
    if len(time_ns) > 3:  # at either end, the next two must agree
        strays[0] = time_ns[0] > time_ns[2] > time_ns[1]
        strays[-1] = time_ns[-1] < time_ns[-3] < time_ns[-2]
    kept = np.flatnonzero(~strays)
    unique_ns, firsts = np.unique(time_ns[kept], return_index=True)
    return WeatherSeries(records, strays, kept[firsts], _interval_ns(np.diff(unique_ns)))


def _interval_ns(steps_ns: Integers) -> int | None:
    """The middle step; or the round figure next to it, since loggers drift by seconds."""
    if not len(steps_ns):
        return None
    step_s = int(np.sort(steps_ns)[(len(steps_ns) - 1) // 2]) // SECOND_NS
    usual = (s for s in _USUAL_INTERVALS_S if abs(step_s - s) <= _DRIFT_SHARE * s)
    return next(usual, step_s) * SECOND_NS
