"""Synthetic GPS measurements: circular orbits, a smooth ionosphere, noise and code biases."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.input.lines import Floats, Mask

L1_HZ, L2_HZ = 1575.42e6, 1227.60e6
_ORBIT_RADIUS_M, _ORBIT_PERIOD_S, _INCLINATION_RAD = 26_560e3, 43_082.0, np.radians(55)
_EARTH_RATE_RAD_S = 7.292115e-5
_MASK_RAD = np.radians(10)


@dataclass(frozen=True)
class Session:
    """What is observed, when, and by what kind of receiver."""

    start: datetime = datetime(2020, 1, 1)
    epochs: int = 120
    interval_s: float = 30.0
    position_m: tuple[float, float, float] = (4027881.0, 306998.0, 4919499.0)
    style: Literal["cc", "non-cc"] = "non-cc"
    satellite_biases_m: dict[int, float] = field(default_factory=dict)  # P1 - C1, by PRN
    receiver_bias_m: float = 0.2
    code_noise_m: float = 0.17
    most_satellites: int = 32
    seed: int = 1


@dataclass
class Signals:
    """[epoch, satellite] arrays under RINEX 2 names; NaN where a satellite is not in view."""

    session: Session
    prns: list[int]
    values: dict[str, Floats]
    lost_lock: Mask

    def visible(self) -> Mask:
        return ~np.isnan(self.values["L1"])


def simulate(session: Session) -> Signals:
    rng = np.random.default_rng(session.seed)
    prns = sorted(session.satellite_biases_m)
    since_2000_s = (session.start - datetime(2000, 1, 1)).total_seconds()
    time_s = since_2000_s + session.interval_s * np.arange(session.epochs)[:, None]
    range_m, elevation_rad = _geometry(time_s, np.array(prns, float), np.array(session.position_m))
    in_view = elevation_rad > _MASK_RAD
    in_view &= np.cumsum(in_view, axis=1) <= session.most_satellites
    sine = np.sin(np.where(in_view, elevation_rad, np.nan))
    delay_m = (2.5 + 1.5 * np.sin(2 * np.pi * time_s / 86_400)) / np.sqrt(0.1 + 0.9 * sine**2)
    delay_2_m = delay_m * (L1_HZ / L2_HZ) ** 2

    def noise(sigma_m: float) -> Floats:
        scattered: Floats = rng.normal(0, sigma_m, sine.shape) / np.sqrt(sine)
        return scattered

    def phase(delay: Floats, frequency_hz: float) -> Floats:
        cycles = (range_m - delay + noise(0.001)) * frequency_hz / SPEED_OF_LIGHT_M_S
        return np.asarray(cycles + rng.integers(-50, 50, len(prns)))

    bias_m = np.array([session.satellite_biases_m[prn] for prn in prns]) + session.receiver_bias_m
    c1 = range_m + delay_m - bias_m + noise(session.code_noise_m)
    p1 = range_m + delay_m + noise(session.code_noise_m)
    p2 = range_m + delay_2_m + noise(session.code_noise_m)
    values = {
        "C1": c1,
        "P1": p1,
        "P2": p2,
        "L1": phase(delay_m, L1_HZ),
        "L2": phase(delay_2_m, L2_HZ),
    }
    if session.style == "cc":
        values |= {"P1": np.full_like(p1, np.nan), "P2": c1 + (p2 - p1)}
    values |= {"S1": np.round(34 + 17 * sine, 1), "S2": np.round(24 + 22 * sine, 1)}
    return Signals(session, prns, values, np.zeros(sine.shape, np.bool_))


def _geometry(time_s: Floats, prns: Floats, site_m: Floats) -> tuple[Floats, Floats]:
    """Range and elevation, for six planes of evenly spaced satellites."""
    node = (prns % 6) * np.pi / 3 - _EARTH_RATE_RAD_S * time_s
    latitude = 2 * np.pi * (time_s / _ORBIT_PERIOD_S + (prns // 6) / 5.4 + (prns % 6) / 17)
    along, across = np.cos(latitude), np.sin(latitude) * np.cos(_INCLINATION_RAD)
    x = along * np.cos(node) - across * np.sin(node)
    y = along * np.sin(node) + across * np.cos(node)
    z = np.sin(latitude) * np.sin(_INCLINATION_RAD) + 0 * node
    sight_m = _ORBIT_RADIUS_M * np.stack([x, y, z], axis=-1) - site_m
    range_m = np.linalg.norm(sight_m, axis=-1)
    return range_m, np.arcsin(sight_m @ site_m / (range_m * np.linalg.norm(site_m)))
