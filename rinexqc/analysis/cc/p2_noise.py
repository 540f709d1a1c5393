"""Is P2 cross-correlated? P2' is built on C1, so it inherits C1's noise; a true P2 does not."""

from typing import Literal

import numpy as np

from rinexqc.analysis.steps import SystemSteps, multipath_steps_m
from rinexqc.analysis.windows import Window
from rinexqc.model import P2Test
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS

P2Answer = Literal["cross-correlated", "independent", "inconclusive"]
INDEPENDENT_SLOPES, CROSS_CORRELATED_SLOPES = (-0.2, 0.2), (0.35, 1.5)
_LAGS_S = (30, 60, 120, 300)
_BLUNDER_M = 10
_LEAST_C1_STEP_M = 0.2  # RMS; below it C1 is smoothed, and the slope means nothing
_KEPT_SHARE = 0.9
# Steps are binned by size, so that the largest tenth can be dropped at the end without being kept.
_BINS = 400


class P2Sums:
    """The sums of a regression of MP2 steps on MP1 steps, at each lag."""

    def __init__(self) -> None:
        self._sums = np.zeros((len(_LAGS_S), 4, _BINS + 1))  # count, xx, xy and yy
        self._interval_s = 30.0

    def add(self, window: Window, gps: SystemSteps, slipped: Mask) -> None:
        c1, p2 = gps.gps(Gps.C1), gps.gps(Gps.P2, Gps.P2_PRIME)
        l1, l2 = gps.gps(Gps.L1), gps.gps(Gps.L2) or gps.phase_on("2")
        if not (c1 and p2 and l1 and l2):
            return
        self._interval_s = window.interval_ns / SECOND_NS
        steps_m = np.stack([multipath_steps_m(c1, l1, l2), multipath_steps_m(p2, l2, l1)])
        steps_m[:, slipped] = np.nan
        steps_m = steps_m[:, :, max(window.context, 1) :]
        for sums, lag_s in zip(self._sums, _LAGS_S, strict=True):
            x, y = _over_lag(steps_m, self._stride(lag_s))
            bins = (np.sqrt(abs(x) / _BLUNDER_M) * _BINS).astype(np.int64)
            for row, weights in zip(sums, (None, x * x, x * y, y * y), strict=True):
                row += np.bincount(bins, weights, _BINS + 1)

    def _stride(self, lag_s: int) -> int:
        return max(round(lag_s / self._interval_s), 1)

    def result(self) -> tuple[P2Answer, P2Test | None]:
        """Use the shortest lag over which C1 has noise enough."""
        tests = [
            _regression(sums, self._stride(lag_s) * self._interval_s)
            for sums, lag_s in zip(self._sums, _LAGS_S, strict=True)
        ]
        test = next((t for t in tests if t and t.c1_step_m >= _LEAST_C1_STEP_M), None)
        if test is None:
            return "inconclusive", tests[0]
        return _answer(test, at_shortest_lag=test is tests[0]), test


def _over_lag(steps_m: Floats, stride: int) -> Floats:
    """Sums of `stride` consecutive steps, as [MP1 or MP2, sample], where all of them are sound."""
    lags = steps_m.shape[2] // stride
    summed = steps_m[:, :, : lags * stride].reshape(2, -1, stride) @ np.ones(stride)
    return summed[:, (abs(summed[0]) < _BLUNDER_M) & (abs(summed[1]) < _BLUNDER_M)]


def _regression(sums: Floats, lag_s: float) -> P2Test | None:
    running = np.cumsum(sums, axis=1)
    all_steps, all_xx = running[:2, -1]
    count, xx, xy, yy = running[:, np.searchsorted(running[0], _KEPT_SHARE * all_steps)]
    if count < 10 or xx <= 0:
        return None
    return P2Test(
        slope=round(xy / xx, 3),
        sigma=round((max(yy - xy**2 / xx, 0) / xx / (count - 1)) ** 0.5, 3),
        steps=int(count),
        lag_s=round(lag_s, 3),
        c1_step_m=round((all_xx / all_steps) ** 0.5, 3),
        noise_ratio=round((yy / xx) ** 0.5, 2),
    )


def _answer(test: P2Test, at_shortest_lag: bool) -> P2Answer:
    # Over minutes, one reflector moves both codes alike, and a smoothed C1 falls behind the raw C1
    # within P2'. So a longer lag can only show independence, and only of a P2 that is quiet too.
    low, high = INDEPENDENT_SLOPES
    is_quiet = test.noise_ratio <= (6 if at_shortest_lag else 2)
    if low <= test.slope <= high and test.slope + 2.5 * test.sigma < 0.3 and is_quiet:
        return "independent" if test.steps >= 225 else "inconclusive"
    low, high = CROSS_CORRELATED_SLOPES
    is_firm = test.slope - 3 * test.sigma > INDEPENDENT_SLOPES[1] and test.steps >= 450
    return (
        "cross-correlated"
        if low <= test.slope <= high and is_firm and at_shortest_lag
        else "inconclusive"
    )
