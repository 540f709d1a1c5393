"""Follows the pass over a file, and says where the receiver is."""

import math
from functools import cached_property

from rinexqc.analysis.place.location import Location, Position, locate, quick_position
from rinexqc.analysis.place.sample import Sample
from rinexqc.analysis.windows import Window
from rinexqc.common.physics import Triple, is_on_ground
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.times import SECOND_NS, leap_seconds, to_datetime

_BEIDOU_BEHIND_GPS_S = 14
_QUICK_EPOCHS = 16


class Locator:
    """Solves only when asked. Ask for `location` after the last window."""

    def __init__(self, header: Header, catalogue: OrbitCatalogue) -> None:
        self.sample = Sample(header.version)
        self.time_offset_ns = 0  # GPS time minus the file's, at the latest window
        self._catalogue = catalogue
        self._time_system = header.time_system
        self._written_m = _on_ground(header.vector(records.POSITION))
        self._position: Position | None = None
        self._next_try = 1  # the number of epochs at which to solve again

    def add(self, window: Window) -> None:
        if self._time_system in ("GLO", "UTC"):
            day = to_datetime(int(window.time_ns[window.context])).date()
            self.time_offset_ns = leap_seconds(day) * SECOND_NS
        elif self._time_system == "BDT":
            self.time_offset_ns = _BEIDOU_BEHIND_GPS_S * SECOND_NS
        self.sample.add(window, self.time_offset_ns)

    @property
    def station_m(self) -> Triple | None:
        """The header's position, unless the ranges so far give another or it is no place at all."""
        solved, written_m = self._so_far(), self._written_m
        if solved and not (written_m and math.dist(written_m, solved.xyz_m) <= solved.doubt_m):
            return solved.xyz_m
        return written_m

    @property
    def is_moving(self) -> bool:
        solved = self._so_far()
        return bool(solved and solved.is_moving)

    @cached_property
    def location(self) -> Location:
        location = locate(self.sample.ranges(), self._catalogue, self._written_m)
        self._position = location.position or self._position
        return location

    def _so_far(self) -> Position | None:
        if self._position is None and self.sample.epochs_seen >= self._next_try:
            self._next_try = self.sample.epochs_seen * 5 // 4 + 1
            ranges = self.sample.ranges().thinned(_QUICK_EPOCHS)
            self._position = quick_position(ranges, self._catalogue, self._written_m)
        return self._position


def _on_ground(position_m: Triple | None) -> Triple | None:
    return position_m if position_m and any(position_m) and is_on_ground(*position_m) else None
