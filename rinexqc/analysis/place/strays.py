"""Satellites whose ranges do not fit their orbit, while the others fix the place and the time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from rinexqc.analysis.place.sample import SYSTEMS, Ranges
from rinexqc.analysis.place.sightings import sight
from rinexqc.analysis.place.solver import clocks_of, medians_by, model
from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.input.lines import Floats, Integers
from rinexqc.rinex.times import SECOND_NS

_TOLERANCES = 1.5  # a satellite is named later than it is dropped
_LEAST_EPOCHS, _LEAST_IN_EPOCH = 3, 3
_LEAST_SHARE = 0.07  # of the satellite's ranges
_COMPARED_EPOCHS = 8
_WATCH_NS, _WATCH_STEP_NS = 6 * 3600 * SECOND_NS, 60 * SECOND_NS
_BREAK_M = 50.0  # successive broadcast records meet within a few metres


@dataclass(frozen=True, slots=True)
class Stray:
    system: str
    prn: int
    epochs: Integers  # those of the sample in which it does not fit
    off_m: float  # typically; NaN if it has no orbit of its own
    fits_prn: int | None


@dataclass(frozen=True, slots=True)
class Strays:
    satellites: tuple[Stray, ...] = ()
    systems: tuple[str, ...] = ()  # those in which most ranges do not fit


def find_strays(ranges: Ranges, receiver_m: Floats, orbits: Orbits) -> Strays:
    """`receiver_m` has the position for each of the ranges."""
    seen, limit_m = sight(ranges, orbits), _TOLERANCES * ranges.tolerance_m
    misfit_m, clock = model(seen, receiver_m).misfit_m, clocks_of(seen)
    has_orbit = np.isfinite(misfit_m)
    if not has_orbit.any():
        return Strays()
    known, group = np.unique(clock[has_orbit], return_inverse=True)
    clocks_m = np.full(clock.max() + 1, np.nan)
    clocks_m[known] = medians_by(group, misfit_m[has_orbit])
    residual_m = misfit_m - clocks_m[clock]
    sizes = np.bincount(clock, has_orbit)[clock]
    agreeing = np.bincount(clock, np.abs(residual_m) < limit_m)[clock]
    is_judged = sizes >= _LEAST_IN_EPOCH
    has_clock = is_judged & (2 * agreeing >= sizes)

    least = min(_LEAST_EPOCHS, len(np.unique(ranges.epoch)))
    satellites: list[Stray] = []
    systems: list[str] = []
    for index in np.unique(ranges.system).tolist():
        own = ranges.system == index
        if 2 * (own & has_clock).sum() < (own & is_judged).sum():
            systems.append(SYSTEMS[index])
            continue
        inquiry = _Inquiry(ranges, receiver_m, clocks_m[clock], residual_m, orbits, limit_m, least)
        satellites += inquiry.strays(SYSTEMS[index], np.flatnonzero(own & has_clock))
    return Strays(tuple(satellites), tuple(systems))


@dataclass(frozen=True, slots=True)
class _Inquiry:
    """The arrays have a row for each of the ranges."""

    ranges: Ranges
    receiver_m: Floats
    clock_m: Floats
    residual_m: Floats  # NaN without an orbit
    orbits: Orbits
    limit_m: float
    least_epochs: int

    def strays(self, system: str, rows: Integers) -> Iterator[Stray]:
        prns, unfit = self.ranges.prn[rows], ~(np.abs(self.residual_m[rows]) < self.limit_m)
        for prn in np.flatnonzero(np.bincount(prns[unfit]) >= self.least_epochs).tolist():
            own = rows[prns == prn]
            wrong = own[np.abs(self.residual_m[own]) >= self.limit_m]
            is_wrong = len(wrong) >= self.least_epochs
            suspect = wrong if is_wrong else rows[unfit & (prns == prn)]
            other = self._other_satellite(system, prn, suspect)
            if other or (is_wrong and self._is_lasting_fault(system, own, wrong)):
                off_m = float(np.median(np.abs(self.residual_m[suspect])))
                yield Stray(system, prn, self.ranges.epoch[suspect], off_m, other)

    def _other_satellite(self, system: str, prn: int, rows: Integers) -> int | None:
        """The satellite whose orbit most of these ranges fit."""
        rows = rows[:: -(-len(rows) // _COMPARED_EPOCHS)]
        others = np.setdiff1d(self.orbits.prns(system), [prn])
        if not len(others):
            return None
        tiled = np.tile(rows, len(others))
        renamed = replace(self.ranges.select(tiled), prn=np.repeat(others, len(rows)))
        misfit_m = model(sight(renamed, self.orbits), self.receiver_m[tiled]).misfit_m
        fits = np.abs(misfit_m - self.clock_m[tiled]) < self.limit_m
        counts = fits.reshape(len(others), -1).sum(axis=1)
        is_enough = counts.max() >= max(self.least_epochs, len(rows) / 2)
        return int(others[counts.argmax()]) if is_enough else None

    def _is_lasting_fault(self, system: str, own: Integers, wrong: Integers) -> bool:
        """Not if the ranges are mostly right meanwhile, or if the orbit may be to blame."""
        time_ns = self.ranges.time_ns
        first_ns, last_ns = int(time_ns[wrong].min()), int(time_ns[wrong].max())
        meanwhile = ((time_ns[own] >= first_ns) & (time_ns[own] <= last_ns)).sum()
        prn = int(self.ranges.prn[own[0]])
        is_lasting = len(wrong) >= max(meanwhile / 2, _LEAST_SHARE * len(own))
        return is_lasting and _is_calm(self.orbits, system, prn, first_ns, last_ns)


def _is_calm(orbits: Orbits, system: str, prn: int, first_ns: int, last_ns: int) -> bool:
    """Whether a satellite is healthy for hours around, with no break in its orbit or its clock.

    A manoeuvre and a wrong record both show as a break between one record and the next.
    """
    step_ns = max(_WATCH_STEP_NS, (last_ns - first_ns) // 5000)
    time_ns = np.arange(first_ns - _WATCH_NS, last_ns + _WATCH_NS, step_ns)
    states = orbits.states(system, np.full(len(time_ns), prn), time_ns)
    path_m = np.column_stack([states.position_m, states.clock_s * SPEED_OF_LIGHT_M_S])
    path_m[~states.is_fresh] = np.nan
    # The fourth difference of an orbit is centimetres, and that of a step thrice its size.
    has_break = (np.abs(np.diff(path_m, 4, axis=0)) > 3 * _BREAK_M).any()
    return not (has_break or (states.is_fresh & ~states.healthy).any())
