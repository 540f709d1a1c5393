"""P1 - C1 of each GPS satellite, hour by hour: its bias plus the receiver's."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.windows import Window
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.input.lines import Floats, Integers
from rinexqc.rinex.times import SECOND_NS

HOUR_NS = 3600 * SECOND_NS
_LARGEST_M = 30  # beyond this, one of the two is a blunder
_CLIP_DEVIATIONS = 6  # median absolute deviations, about four sigma


@dataclass(frozen=True, slots=True)
class HourlyDifferences:
    """Columns with a row for each satellite in each hour, or in each part of an hour."""

    hour: Integers  # since 1980-01-06
    prn: Integers
    mean_m: Floats
    scatter_m: Floats
    count: Integers


class CodeDifferences:
    """Accumulates P1 - C1."""

    def __init__(self) -> None:
        self.pairs = 0
        self.identical_pairs = 0
        self._rows: list[Floats] = [np.empty((5, 0))]

    def add(self, window: Window) -> None:
        grid = window.grids.get("G")
        if not (grid and (c1 := grid.best(Gps.C1)) and (p1 := grid.best(Gps.P1))):
            return
        difference_m = (grid.series(p1) - grid.series(c1))[:, window.context :]
        self.pairs += int(np.isfinite(difference_m).sum())
        self.identical_pairs += int((difference_m == 0).sum())
        difference_m[abs(difference_m) > _LARGEST_M] = np.nan
        hours = (window.time_ns[window.context :] + SECOND_NS // 2) // HOUR_NS
        starts = np.flatnonzero(np.diff(hours, prepend=-1))
        for first, end in pairwise([*starts, len(hours)]):
            self._add_hour(int(hours[first]), grid.prns, difference_m[:, first:end])

    def _add_hour(self, hour: int, prns: Integers, difference_m: Floats) -> None:
        deviation_m = abs(difference_m - row_medians(difference_m)[:, None])
        kept = deviation_m <= _CLIP_DEVIATIONS * row_medians(deviation_m)[:, None] + 0.05
        count = kept.sum(axis=1)
        mean_m = np.where(kept, difference_m, 0).sum(axis=1) / np.maximum(count, 1)
        squares = np.where(kept, difference_m - mean_m[:, None], 0) ** 2
        scatter_m = np.sqrt(squares.sum(axis=1) / np.maximum(count - 1, 1))
        rows = np.stack([np.full(len(prns), hour), prns, mean_m, scatter_m, count])
        self._rows.append(rows[:, count > 0])

    def hourly(self) -> HourlyDifferences:
        hour, prn, mean_m, scatter_m, count = np.concatenate(self._rows, axis=1)
        return HourlyDifferences(
            hour.astype(np.int64), prn.astype(np.int64), mean_m, scatter_m, count.astype(np.int64)
        )
