"""The orbits of one day, merged from its files."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from rinexqc.reference.orbits.arcs import Series
from rinexqc.reference.orbits.ephemeris import BroadcastOrbits, within_reach
from rinexqc.reference.orbits.loading import OrbitFile
from rinexqc.reference.orbits.precise import PreciseOrbits
from rinexqc.reference.orbits.states import States
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.navigation.model import Records
from rinexqc.rinex.times import DAY_NS, SECOND_NS

Track = tuple[Integers, Floats, Mask]  # PRNs; position_m[satellite, epoch, 3]; healthy
_STEP_NS = 300 * SECOND_NS  # straight lines between such positions are within 0.02 degrees
_STEPS = DAY_NS // _STEP_NS
_MARGIN_NS = 3 * 3600 * SECOND_NS  # of the neighbouring days, to interpolate near midnight


class Day:
    """`files` come best first."""

    def __init__(self, number: int, files: Sequence[OrbitFile], remarks: Sequence[str]) -> None:
        self._start_ns = number * DAY_NS
        self.files: list[str] = []
        self.remarks = list(remarks)
        series: dict[str, list[dict[int, Series]]] = defaultdict(list)
        records: dict[str, list[Records]] = defaultdict(list)
        for file in files:
            near: dict[str, dict[int, Series]] = defaultdict(dict)
            for (system, prn), whole in file.series.items():
                if part := self._near(whole):
                    near[system][prn] = part
            for system, by_prn in near.items():
                series[system].append(by_prn)
            day_ns = (self._start_ns, self._start_ns + DAY_NS)
            parts = (within_reach(own, *day_ns) for own in file.records.values())
            for usable in (reaching := list(filter(len, parts))):
                records[usable.system].append(usable)
            if near or reaching:
                self.files.append(file.path.name)
            if near or reaching or file.is_empty:
                self.remarks += file.remarks
        self._precise = {system: PreciseOrbits(own) for system, own in series.items()}
        self._broadcast = {
            system: BroadcastOrbits(Records.joined(own)) for system, own in records.items()
        }
        self.glonass_channels = self._broadcast["R"].channels() if "R" in records else {}
        self._grids: dict[str, Track] = {}

    def prns(self, system: str) -> Integers:
        return self._grid(system)[0]

    def states(self, system: str, prn: Integers, time_ns: Integers) -> States:
        """SP3 gives what it has, and broadcast records give the health and the rest."""
        precise, broadcast = self._precise.get(system), self._broadcast.get(system)
        if not (precise and broadcast):
            only = precise or broadcast
            return only.states(prn, time_ns) if only else States.unknown(len(prn))
        states, has_clocks = precise.states(prn, time_ns), precise.has_clocks(time_ns)
        states.healthy[broadcast.is_unhealthy(prn, time_ns)] = False
        rows = np.flatnonzero(~states.is_known | ~has_clocks)
        others = broadcast.states(prn[rows], time_ns[rows])
        # The two kinds of clock have different origins, and must not meet in one epoch.
        others.is_fresh[has_clocks[rows]] = False
        states.put(rows[others.is_known], others.take(others.is_known))
        return states

    def track(self, system: str, time_ns: Integers) -> Track:
        prns, grid_m, healthy = self._grid(system)
        steps = (time_ns - self._start_ns) / _STEP_NS
        before = np.clip(np.floor(steps), 0, _STEPS - 1).astype(np.int64)
        share = steps - before
        after = before + (share != 0)  # on a node, the next one need not be known
        position_m = grid_m[:, before]
        position_m += (grid_m[:, after] - position_m) * share[:, None]
        position_m[:, abs(share - 0.5) > 1] = np.nan
        return prns, position_m, healthy[:, np.where(share > 0.5, after, before)]

    def _grid(self, system: str) -> Track:
        if system not in self._grids:
            sources = (self._precise.get(system), self._broadcast.get(system))
            own_prns = (source.prns for source in sources if source)
            prns = np.unique(np.concatenate([np.empty(0, np.int64), *own_prns]))
            time_ns = self._start_ns + _STEP_NS * np.arange(_STEPS + 1)
            states = self.states(system, prns.repeat(len(time_ns)), np.tile(time_ns, len(prns)))
            shape = (len(prns), len(time_ns))
            position_m, healthy = (
                states.position_m.reshape(*shape, 3),
                states.healthy.reshape(shape),
            )
            known = states.is_known.reshape(shape)[:, :-1].any(axis=1)
            self._grids[system] = prns[known], position_m[known], healthy[known]
        return self._grids[system]

    def _near(self, series: Series) -> Series | None:
        limits_ns = (self._start_ns - _MARGIN_NS, self._start_ns + DAY_NS + _MARGIN_NS)
        first, end = np.searchsorted(series.rows["time_ns"], limits_ns)
        return Series(series.rows[first:end], series.interval_ns) if first < end else None
