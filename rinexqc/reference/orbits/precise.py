"""Positions and clocks between the epochs of SP3 files."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.reference.orbits.arcs import Series
from rinexqc.reference.orbits.states import States
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.times import SECOND_NS

_NODES, _LEAST_NODES = 10, 4
_LONGEST_INTERVAL_S = 3600
_CLOCK_JUMP_S = 1e-6  # beyond the wander of selective availability
_SLACK_S = 1.0  # a signal that arrives at the first epoch was sent before it
_PRN_SPACING_S = 1e10
_ROWS_AT_ONCE = 4096


class PreciseOrbits:
    """One system, from files that come best first. A later one only adds what is missing."""

    def __init__(self, files: Sequence[dict[int, Series]]) -> None:
        self._clocked_ns: list[tuple[int, int]] = []  # when each file has clocks
        series_by_prn = defaultdict(list)
        for file in files:
            for prn, series in file.items():
                series_by_prn[prn].append(self._without_rival_clocks(series))
            rows = np.concatenate([series.rows for series in file.values()])
            if len(time_ns := rows["time_ns"][~np.isnan(rows["clock_s"])]):
                self._clocked_ns.append((int(time_ns.min()), int(time_ns.max())))
        parts = [part for prn in sorted(series_by_prn) for part in _joined(series_by_prn[prn])]
        rows = np.concatenate([part.rows for part in parts])
        interval_s = np.concatenate([np.full(len(p.rows), p.interval_ns / 1e9) for p in parts])
        self.prns: Integers = np.unique(rows["prn"])
        self._origin_ns = int(rows["time_ns"].min())
        self._prn, self._time_s = rows["prn"], self._seconds(rows["time_ns"])
        self._key = self._prn * _PRN_SPACING_S + self._time_s
        self._position_m, self._clock_s = rows["position_m"].copy(), rows["clock_s"]
        self._interval_s = np.minimum(interval_s, _LONGEST_INTERVAL_S)

        widest_s = np.maximum(self._interval_s[1:], self._interval_s[:-1])
        starts_arc = np.concatenate(([True], np.diff(self._key) > 1.5 * widest_s))
        starts, arc = np.flatnonzero(starts_arc), np.cumsum(starts_arc) - 1
        self._arc_first, self._arc_last = starts[arc], np.append(starts[1:], len(rows))[arc] - 1
        self._is_last = np.diff(self._prn, append=0) != 0
        self._clock_rate = self._clock_rates()

    def has_clocks(self, time_ns: Integers) -> Mask:
        return _is_within(time_ns, self._clocked_ns)

    def states(self, prn: Integers, time_ns: Integers) -> States:
        time_s = self._seconds(time_ns)
        key = prn * _PRN_SPACING_S + time_s
        node = np.maximum(np.searchsorted(self._key, key + _SLACK_S, side="right") - 1, 0)
        first, last = self._arc_first[node], self._arc_last[node]
        beyond_s = time_s - self._time_s[last]
        # A daily file stops one interval short of midnight. A hole is never reached into.
        reach_s = _SLACK_S + self._interval_s[last] * self._is_last[last]
        is_known = (self._prn[node] == prn) & (beyond_s <= reach_s)
        is_known &= time_s >= self._time_s[first] - _SLACK_S
        count = np.where(is_known, np.minimum(last - first + 1, _NODES), 0)

        states = States.unknown(len(prn))
        for nodes in np.unique(count[count >= _LEAST_NODES]).tolist():
            alike = np.flatnonzero(count == nodes)
            for rows in np.array_split(alike, len(alike) // _ROWS_AT_ONCE + 1):
                states.put(rows, self._interpolated(node[rows], time_s[rows], nodes))
        states.is_fresh[beyond_s > _SLACK_S] = False
        return states

    def _without_rival_clocks(self, series: Series) -> Series:
        """Each product's clocks have their own origin, so one alone gives those of an epoch."""
        rows = series.rows.copy()
        rows["clock_s"][_is_within(rows["time_ns"], self._clocked_ns)] = np.nan
        return Series(rows, series.interval_ns)

    def _seconds(self, time_ns: Integers) -> Floats:
        return (time_ns - self._origin_ns) / SECOND_NS

    def _clock_rates(self) -> Floats:
        """From each node to the next, or for an arc's last, from the one before; NaN at a jump."""
        node = np.arange(len(self._key))
        before = np.maximum(np.minimum(node, self._arc_last - 1), self._arc_first)
        after = np.minimum(before + 1, self._arc_last)
        step_s = np.maximum(self._time_s[after] - self._time_s[before], 1e-9)
        rate: Floats = (self._clock_s[after] - self._clock_s[before]) / step_s
        for prn in self.prns:
            if len(own := np.flatnonzero((self._prn == prn) & ~np.isnan(rate))):
                jumps = abs(rate[own] - np.median(rate[own])) * step_s[own] > _CLOCK_JUMP_S
                rate[own[jumps]] = np.nan
        return rate

    def _interpolated(self, node: Integers, time_s: Floats, count: int) -> States:
        """Lagrange's polynomial through the `count` nearest nodes of the arc."""
        latest = self._arc_last[node] - count + 1
        first = np.clip(node - count // 2 + 1, self._arc_first[node], latest)
        firsts, which = np.unique(first, return_inverse=True)
        nodes_s = self._time_s[firsts[:, None] + np.arange(count)]
        scales = 1 / (nodes_s[:, :, None] - nodes_s[:, None, :] + np.eye(count)).prod(axis=2)
        nodes_m = self._position_m[first[:, None] + np.arange(count)]

        def position_m(at_s: Floats) -> Floats:
            since_s = at_s[:, None] - nodes_s[which]
            weights = scales[which] / np.where(since_s == 0, 1e-12, since_s)
            weights /= weights.sum(axis=1, keepdims=True)
            return np.asarray(np.einsum("nk,nkx->nx", weights, nodes_m))

        now_m = position_m(time_s)
        squares_m2 = (position_m(time_s + 0.01) ** 2 - now_m**2).sum(axis=1)
        relativity_s = -squares_m2 / 0.01 / SPEED_OF_LIGHT_M_S**2  # -2 r.v / c^2
        drift_s = self._clock_rate[node] * (time_s - self._time_s[node])
        clock_s = self._clock_s[node] + drift_s + relativity_s
        is_fresh = ~np.isnan(clock_s) & (count == _NODES)
        return States(now_m, clock_s, np.ones(len(node), np.bool_), is_fresh)


def _is_within(time_ns: Integers, spans_ns: Sequence[tuple[int, int]]) -> Mask:
    is_within, slack_ns = np.zeros(len(time_ns), np.bool_), int(_SLACK_S * SECOND_NS)
    for first_ns, last_ns in spans_ns:
        is_within |= (time_ns >= first_ns - slack_ns) & (time_ns <= last_ns + slack_ns)
    return is_within


def _joined(series: Sequence[Series]) -> list[Series]:
    parts: list[Series] = []
    for one in series:
        time_ns, is_new = one.rows["time_ns"], np.ones(len(one.rows), np.bool_)
        for part in parts:
            margin_ns = min(one.interval_ns, part.interval_ns) // 2
            first_ns, last_ns = part.rows["time_ns"][[0, -1]]
            is_new &= (time_ns < first_ns - margin_ns) | (time_ns > last_ns + margin_ns)
        new = np.flatnonzero(is_new)
        runs = np.split(new, np.flatnonzero(np.diff(new) > 1) + 1)
        parts += [Series(one.rows[run], one.interval_ns) for run in runs if len(run)]
    return sorted(parts, key=lambda part: int(part.rows["time_ns"][0]))
