"""Satellites that obey Kepler's laws, and the ranges that a receiver would measure to them.

This shares no formula with rinexqc's own orbits, so that each tests the other.
Times are seconds of GPS time since `ORIGIN`.
"""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.input.lines import Floats

ORIGIN = datetime(2000, 1, 2)  # the start of a GPS week
EARTH_RATE_RAD_S = 7.2921151467e-5
_GM_M3_S2 = {"G": 3.986005e14, "R": 3.986004418e14, "E": 3.986004418e14}
# Semi-major axis in metres, inclination in degrees, planes, and the greatest eccentricity.
_SHAPES = {
    "G": (26_559.7e3, 55.0, 6, 0.016),
    "R": (25_508.0e3, 64.8, 3, 0.0),
    "E": (29_600.0e3, 56.0, 3, 0.0006),
}
_J2, _EQUATOR_M, _POLE_M = 1.08262575e-3, 6_378_137.0, 6_356_752.314
_CLOCK_SWING_S, _CLOCK_RATE_RAD_S = 2e-4, 2e-8
_ZENITH_DELAY_M, _SCALE_HEIGHT_M = 2.4, 8000


@dataclass(frozen=True)
class Constellation:
    """Some satellites of one system. Arrays end in the axis of `prns`, and then of X, Y and Z."""

    system: str
    prns: tuple[int, ...]

    @property
    def axis_m(self) -> float:
        return _SHAPES[self.system][0]

    @property
    def inclination_rad(self) -> float:
        return float(np.radians(_SHAPES[self.system][1]))

    @property
    def eccentricity(self) -> Floats:
        return _SHAPES[self.system][3] * (self._numbers % 7 + 1) / 7

    @property
    def perigee_rad(self) -> Floats:
        return self._numbers * 2.4 % (2 * np.pi) - np.pi

    @property
    def node_rate_rad_s(self) -> float:
        """In space, from the Earth's flattening."""
        return float(-1.5 * self._flattening * self._motion_rad_s * np.cos(self.inclination_rad))

    def node_rad(self, time_s: Floats) -> Floats:
        """The longitude of the ascending node."""
        planes = _SHAPES[self.system][2]
        start_rad = 2 * np.pi * (self._numbers % planes) / planes + ord(self.system)
        return np.asarray(start_rad + (self.node_rate_rad_s - EARTH_RATE_RAD_S) * time_s)

    def mean_anomaly_rad(self, time_s: Floats) -> Floats:
        planes, rate_rad_s = _SHAPES[self.system][2], self._motion_rad_s
        if self.system == "R":
            rate_rad_s *= 1 + 1.5 * self._flattening * (4 * np.cos(self.inclination_rad) ** 2 - 1)
        slot, plane = np.divmod(self.prns, planes)
        turns = slot / (5.4 if self.system == "G" else 8) + plane / 17
        return np.asarray(2 * np.pi * turns - self.perigee_rad + rate_rad_s * time_s)

    def position_m(self, time_s: Floats) -> Floats:
        """In the Earth-fixed frame."""
        eccentricity, anomaly = self.eccentricity, self._eccentric_anomaly_rad(time_s)
        stretch = np.sqrt((1 + eccentricity) / (1 - eccentricity))
        latitude = self.perigee_rad + 2 * np.arctan(stretch * np.tan(anomaly / 2))
        radius_m = self.axis_m * (1 - eccentricity * np.cos(anomaly))
        node, inclination = self.node_rad(time_s), np.full_like(latitude, self.inclination_rad)
        if self.system == "R":  # its users integrate the flattening, so it must be in the truth
            size, cosine, sine = self._flattening, np.cos(inclination), np.sin(inclination)
            cos_2, sin_2 = np.cos(2 * latitude), np.sin(2 * latitude)
            radius_m *= 1 + size * (sine**2 * cos_2 - 3 * (3 * cosine**2 - 1)) / 4
            latitude -= size * (7 * cosine**2 - 1) * sin_2 / 8
            node += 0.75 * size * cosine * sin_2
            inclination += 0.75 * size * cosine * sine * cos_2
        level = (np.cos(latitude) + 1j * np.sin(latitude) * np.cos(inclination)) * np.exp(1j * node)
        up = np.sin(latitude) * np.sin(inclination)
        return np.asarray(radius_m[..., None] * np.stack([level.real, level.imag, up], axis=-1))

    def clock_s(self, time_s: Floats) -> Floats:
        """Without the relativistic term, as orbit files give it."""
        return _CLOCK_SWING_S * np.sin(_CLOCK_RATE_RAD_S * time_s + 1.7 * self._numbers)

    def seen_from(self, site_m: Floats, time_s: Floats) -> tuple[Floats, Floats]:
        """The pseudorange without the ionosphere, and the elevation, for a perfect clock."""
        travel_s = np.full(np.broadcast_shapes(time_s.shape, (len(self.prns),)), 0.075)
        for _ in range(3):
            sent_m = self.position_m(time_s - travel_s)
            level_m = (sent_m[..., 0] + 1j * sent_m[..., 1]) / np.exp(
                1j * EARTH_RATE_RAD_S * travel_s
            )
            sight_m = np.stack([level_m.real, level_m.imag, sent_m[..., 2]], axis=-1) - site_m
            distance_m = np.linalg.norm(sight_m, axis=-1)
            travel_s = distance_m / SPEED_OF_LIGHT_M_S
        scaled = site_m / (_EQUATOR_M, _EQUATOR_M, _POLE_M)
        up = scaled / (_EQUATOR_M, _EQUATOR_M, _POLE_M)
        sine = sight_m @ up / (distance_m * np.linalg.norm(up))
        height_m = max((np.linalg.norm(scaled) - 1) * _EQUATOR_M, 0)
        delay_m = _ZENITH_DELAY_M * np.exp(-height_m / _SCALE_HEIGHT_M) / np.hypot(sine, 0.045)
        clock_s = self.clock_s(time_s) + self._relativity_s(time_s - travel_s)
        return distance_m + delay_m - SPEED_OF_LIGHT_M_S * clock_s, np.arcsin(sine)

    @property
    def _numbers(self) -> Floats:
        return np.array(self.prns, np.float64)

    @property
    def _motion_rad_s(self) -> float:
        return float(np.sqrt(_GM_M3_S2[self.system] / self.axis_m**3))

    @property
    def _flattening(self) -> float:
        return _J2 * (_EQUATOR_M / self.axis_m) ** 2

    def _eccentric_anomaly_rad(self, time_s: Floats) -> Floats:
        anomaly = mean = self.mean_anomaly_rad(time_s) % (2 * np.pi)
        for _ in range(6):
            anomaly = mean + self.eccentricity * np.sin(anomaly)
        return anomaly

    def _relativity_s(self, time_s: Floats) -> Floats:
        size_s = 2 * self._motion_rad_s * (self.axis_m / SPEED_OF_LIGHT_M_S) ** 2
        return np.asarray(-size_s * self.eccentricity * np.sin(self._eccentric_anomaly_rad(time_s)))
