"""Ranges beside the place and the clock that each satellite had when it sent them."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.place.sample import SYSTEMS, Ranges
from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.times import SECOND_NS

_RATE_STEP_NS = SECOND_NS // 100


@dataclass(frozen=True, slots=True)
class Sightings:
    """A row for each of `ranges`. Without an orbit that is fit for ranging, it holds NaN."""

    ranges: Ranges
    satellite_m: Floats  # [row, axis]
    range_m: Floats  # freed of the satellite's clock
    velocity_m_s: Floats | None = None

    def __len__(self) -> int:
        return len(self.range_m)

    def select(self, rows: Mask | Integers) -> "Sightings":
        velocity_m_s = None if self.velocity_m_s is None else self.velocity_m_s[rows]
        return Sightings(
            self.ranges.select(rows), self.satellite_m[rows], self.range_m[rows], velocity_m_s
        )

    def usable(self) -> "Sightings":
        return self.select(np.isfinite(self.range_m))


def sight(ranges: Ranges, orbits: Orbits, shift_s: float = 0, rates: bool = False) -> Sightings:
    """As if each time tag were later by `shift_s`."""
    satellite_m, clock_s = np.full((len(ranges), 3), np.nan), np.full(len(ranges), np.nan)
    velocity_m_s = satellite_m.copy()
    travel_ns = _to_ns(ranges.range_m / SPEED_OF_LIGHT_M_S)
    sent_ns = ranges.time_ns + round(shift_s * SECOND_NS) - travel_ns
    for index in np.unique(ranges.system):
        rows = np.flatnonzero(ranges.system == index)
        now = orbits.states(SYSTEMS[index], ranges.prn[rows], sent_ns[rows])
        is_sound = now.healthy & now.is_fresh & np.isfinite(now.clock_s)
        if not len(rows := rows[is_sound]):
            continue
        soon = orbits.states(SYSTEMS[index], ranges.prn[rows], sent_ns[rows] + _RATE_STEP_NS)
        position_m, clock_s[rows] = now.position_m[is_sound], now.clock_s[is_sound]
        velocity_m_s[rows] = (soon.position_m - position_m) * (SECOND_NS / _RATE_STEP_NS)
        # The time of sending was read from the satellite's clock, which may be milliseconds off.
        satellite_m[rows] = position_m - velocity_m_s[rows] * clock_s[rows, None]
    clock_s[np.isnan(satellite_m[:, 0])] = np.nan
    range_m = ranges.range_m + clock_s * SPEED_OF_LIGHT_M_S
    return Sightings(ranges, satellite_m, range_m, velocity_m_s if rates else None)


def _to_ns(seconds: Floats) -> Integers:
    nanoseconds: Integers = np.rint(seconds * SECOND_NS).astype(np.int64)
    return nanoseconds
