"""What can be planted in a synthetic network."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray


class Happening(StrEnum):
    """The comments say what an event's `size` is."""

    GAP = "gap"  # no file comes
    LATE = "late"  # hours of delay
    FAILED = "failed"  # the file comes, and has an error
    DECLARED = "declared change"  # another receiver, and the header says so
    SWAP = "undeclared swap"  # another model, under the old header
    TWIN_SWAP = "undeclared swap, same model"  # metres of P1 - C1 offset
    MULTIPATH = "multipath"  # the share by which it rises
    STRENGTH = "strength"  # dB lost
    SLIPS = "slips"  # the factor
    MASK = "raised mask"  # degrees
    SHORT_DAY = "short day"  # the share of epochs lost
    LOST_SYSTEM = "lost system"  # GLONASS
    LOST_SIGNAL = "lost signal"  # GPS L2
    MOVE = "move"  # metres to the east
    STORM = "storm"  # the factor on slips where it is worst, near the poles and the equator
    SICK_SATELLITE = "sick satellite"  # how many GPS satellites are off the air
    FLEX_POWER = "flex power"  # dB gained by GPS P(Y)


_USUAL_SIZES = {
    Happening.LATE: 9.0,
    Happening.TWIN_SWAP: 0.2,
    Happening.MULTIPATH: 0.5,
    Happening.STRENGTH: 4.0,
    Happening.SLIPS: 20.0,
    Happening.MASK: 10.0,
    Happening.SHORT_DAY: 0.5,
    Happening.MOVE: 15.0,
    Happening.STORM: 40.0,
    Happening.FLEX_POWER: 6.0,
}


@dataclass(frozen=True, slots=True)
class Event:
    """Days and stations count from 0. A step reaches its size at once, a drift in `ramp_days`."""

    what: Happening
    day: int
    station: int | None = None  # None strikes all
    days: int | None = None  # None lasts for ever
    size: float | None = None  # None is a plain case
    ramp_days: int = 1

    def sizes(self, days: int) -> NDArray[np.float64]:
        """Its size on each day of the run, which is 0 before and after."""
        age = np.arange(days) - self.day
        size = _USUAL_SIZES.get(self.what, 1.0) if self.size is None else self.size
        grown = np.clip((age + 1) / self.ramp_days, 0, 1)
        return np.where(age < (self.days or days), size * grown, 0.0)


def total_sizes(events: list[Event], days: int) -> dict[Happening, NDArray[np.float64]]:
    totals = {what: np.zeros(days) for what in Happening}
    for event in events:
        totals[event.what] += event.sizes(days)
    return totals
