"""Where and when the ranges were measured, beside what the header says."""

import math

import numpy as np

from rinexqc.analysis.place.location import Location, Position
from rinexqc.analysis.place.locator import Locator
from rinexqc.common.physics import Triple, local_axes
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.identity import Identity
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header import records

_NEW_SITE_FLAG = 3
LARGEST_OFFSET_M = 100  # beyond it the antenna's offset is itself a fault
_HARMLESS_S = 60  # the sky turns by half a degree
_ROAMING_M, _ROAMING_EXTENTS = 10_000, 10


class Whereabouts(Subject):
    @property
    def locator(self) -> Locator | None:
        """None without orbits."""
        return self.file.data.locator if self.file.survey.data else None

    @fact
    def location(self) -> Location:
        return self.locator.location if self.locator else Location()

    @property
    def position_m(self) -> Triple | None:
        """The antenna's position, as solved from the codes. If it moves, the middle of its path."""
        return self.location.position.xyz_m if self.location.position else None

    @property
    def is_moving(self) -> bool:
        return bool(self.location.position and self.location.position.is_moving)

    @property
    def is_time_in_doubt(self) -> bool:
        """Whether the satellites may have stood elsewhere in the sky than the tags make them."""
        shift, misfit = self.location.shift, self.location.misfit
        return bool(misfit or (shift and abs(shift.late_s) > _HARMLESS_S))

    def epoch(self, number: int) -> tuple[int, Place]:
        """The time tag and the line of a sampled epoch."""
        assert self.locator
        timeline = self.file.data.timeline
        tag_ns = self.locator.sample.time_ns(number) - self.locator.time_offset_ns
        index = int(np.abs(timeline.time_ns - tag_ns).argmin())
        return int(timeline.time_ns[index]), timeline.place_of(index)

    @fact
    def station(self) -> Position | None:
        """The solution, if the file claims to be of one fixed place."""
        changes_site = any(
            event.flag == _NEW_SITE_FLAG or event.header.first(records.POSITION)
            for event in self.file.events
        )
        is_one_place = Identity(self.file).is_fixed_station and not changes_site
        return self.location.position if is_one_place else None

    @fact
    def marker_m(self) -> Triple | None:
        """The solution, less the antenna's offset from the marker."""
        if self.station is None:
            return None
        offsets_m = self.file.header.vector(records.ECCENTRICITY)
        if not offsets_m or math.hypot(*offsets_m) > LARGEST_OFFSET_M:
            return self.station.xyz_m
        up_m, east_m, north_m = offsets_m
        offset_m = np.array([east_m, north_m, up_m]) @ local_axes(*self.station.xyz_m)
        x_m, y_m, z_m = (self.station.xyz_m - offset_m).tolist()
        return x_m, y_m, z_m

    def off_m(self, claimed_m: tuple[float, ...] | None) -> float | None:
        """How far a position is from the solved marker: 0 if the data bear it out.

        None if they cannot tell, or if the position is a placeholder.
        """
        if not (self.station and self.marker_m and claimed_m and any(claimed_m)):
            return None
        allowed_m = self.station.doubt_m
        if self.station.is_moving:
            allowed_m = _ROAMING_M + _ROAMING_EXTENTS * self.station.extent_m
        apart_m = math.dist(claimed_m, self.marker_m)
        return apart_m if apart_m > allowed_m else 0.0

    @fact
    def header_off_m(self) -> float | None:
        return self.off_m(self.file.header.vector(records.POSITION))
