"""Synthetic measurements: ranges, a smooth ionosphere, noise and code biases."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import frequency_hz
from rinexqc.rinex.input.lines import Floats, Mask
from simulator.constellation import ORIGIN, Constellation

L1_HZ = 1575.42e6
# Slots 1 to 24. Satellites on opposite sides of the Earth share a channel.
GLONASS_CHANNELS = {
    f"R{slot:02d}": channel
    for slot, channel in enumerate(
        (1, -4, 5, 6) * 2 + (-2, -7, 0, -1) * 2 + (4, -3, 3, 2) * 2, start=1
    )
}
# Radius in metres, period in seconds, inclination in degrees.
_ORBITS = {
    "G": (26_560e3, 43_082.0, 55),
    "R": (25_510e3, 40_544.0, 65),
    "E": (29_600e3, 50_681.0, 56),
}
_OTHER_PRNS = range(1, 25)
_EARTH_RATE_RAD_S = 7.292115e-5
_MASK_DEG, _MASK_WITH_TRUE_RANGES_DEG = 10, 3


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
    most_satellites: int = 32  # of each system
    seed: int = 1
    systems: str = "G"  # of G, R and E
    # Kepler's orbits, clocks, travel time and troposphere, to fit the files of `navigation.py`.
    # Otherwise ranges are bare distances to circles, which is quicker.
    true_ranges: bool = False
    lowest_elevation_deg: float | None = None  # by default 10, and 3 with true ranges


@dataclass
class Signals:
    """[epoch, satellite] arrays under RINEX 2 names; NaN where nothing is observed.

    GPS has bands 1, 2 and 5, GLONASS 1 and 2, and Galileo 1 and 5, without P1.
    """

    session: Session
    satellites: list[str]
    values: dict[str, Floats]
    lost_lock: Mask

    @property
    def prns(self) -> list[int]:
        return [int(name[1:]) for name in self.satellites]

    def visible(self) -> Mask:
        return ~np.isnan(self.values["L1"])


def simulate(session: Session) -> Signals:
    rng = np.random.default_rng(session.seed)
    parts = [_simulate_system(session, system, rng) for system in session.systems]
    return Signals(
        session,
        [name for part in parts for name in part.satellites],
        {code: np.hstack([part.values[code] for part in parts]) for code in parts[0].values},
        np.hstack([part.lost_lock for part in parts]),
    )


def constellation_of(session: Session, system: str) -> Constellation:
    prns = sorted(session.satellite_biases_m) if system == "G" else _OTHER_PRNS
    return Constellation(system, tuple(prns))


def _simulate_system(session: Session, system: str, rng: np.random.Generator) -> Signals:
    biases_m = session.satellite_biases_m if system == "G" else dict.fromkeys(_OTHER_PRNS, 0.0)
    prns = sorted(biases_m)
    names = [f"{system}{prn:02d}" for prn in prns]
    since_2000_s = (session.start - datetime(2000, 1, 1)).total_seconds()
    time_s = since_2000_s + session.interval_s * np.arange(session.epochs)[:, None]

    def geometry(later_s: float) -> tuple[Floats, Floats]:
        site_m = np.array(session.position_m)
        if session.true_ranges:
            since_origin_s = time_s + later_s - (ORIGIN - datetime(2000, 1, 1)).total_seconds()
            return constellation_of(session, system).seen_from(site_m, since_origin_s)
        return _geometry(system, time_s + later_s, np.array(prns, float), site_m)

    range_m, elevation_rad = geometry(0)
    rate_m_s = geometry(0.5)[0] - geometry(-0.5)[0]
    if (lowest_deg := session.lowest_elevation_deg) is None:
        lowest_deg = _MASK_WITH_TRUE_RANGES_DEG if session.true_ranges else _MASK_DEG
    in_view = elevation_rad > np.radians(lowest_deg)
    in_view &= np.cumsum(in_view, axis=1) <= session.most_satellites
    sine = np.sin(np.where(in_view, elevation_rad, np.nan))
    delay_m = (2.5 + 1.5 * np.sin(2 * np.pi * time_s / 86_400)) / np.sqrt(0.1 + 0.9 * sine**2)
    hertz = {band: _frequencies_hz(names, band) for band in "125"}
    delays_m = {band: delay_m * (L1_HZ / hertz[band]) ** 2 for band in hertz}

    def noise(sigma_m: float) -> Floats:
        scattered: Floats = rng.normal(0, sigma_m, sine.shape) / np.sqrt(sine)
        return scattered

    def phase(band: str) -> Floats:
        cycles = (range_m - delays_m[band] + noise(0.001)) * hertz[band] / SPEED_OF_LIGHT_M_S
        return np.asarray(cycles + rng.integers(-50, 50, len(prns)))

    bias_m = np.array([biases_m[prn] for prn in prns]) + session.receiver_bias_m
    c1 = range_m + delays_m["1"] - bias_m + noise(session.code_noise_m)
    p1 = range_m + delays_m["1"] + noise(session.code_noise_m)
    p2 = range_m + delays_m["2"] + noise(session.code_noise_m)
    values = {"C1": c1, "P1": p1, "P2": p2, "L1": phase("1"), "L2": phase("2"), "L5": phase("5")}
    values["C5"] = range_m + delays_m["5"] + noise(session.code_noise_m)
    if session.style == "cc" or system == "E":
        values |= {"P1": np.full_like(p1, np.nan), "P2": c1 + (p2 - p1)}
    for band, (least_db_hz, gain_db) in {"1": (34, 17), "2": (24, 22), "5": (36, 17)}.items():
        doppler_hz = -(rate_m_s + noise(0.005)) * hertz[band] / SPEED_OF_LIGHT_M_S
        strength = np.round(least_db_hz + gain_db * sine, 1)
        values[f"D{band}"] = doppler_hz
        values[f"S{band}"] = np.where(np.isnan(doppler_hz), np.nan, strength)
    return Signals(session, names, values, np.zeros(sine.shape, np.bool_))


def _frequencies_hz(satellites: list[str], band: str) -> Floats:
    """NaN for a band that the system lacks, which blanks all that is observed on it."""
    return np.array(
        [frequency_hz(name[0], band, GLONASS_CHANNELS.get(name)) or np.nan for name in satellites]
    )


def _geometry(system: str, time_s: Floats, prns: Floats, site_m: Floats) -> tuple[Floats, Floats]:
    """Range and elevation, for six planes of evenly spaced satellites."""
    radius_m, period_s, inclination_deg = _ORBITS[system]
    inclination_rad = np.radians(inclination_deg)
    node = (prns % 6) * np.pi / 3 - _EARTH_RATE_RAD_S * time_s
    latitude = 2 * np.pi * (time_s / period_s + (prns // 6) / 5.4 + (prns % 6) / 17)
    along, across = np.cos(latitude), np.sin(latitude) * np.cos(inclination_rad)
    x = along * np.cos(node) - across * np.sin(node)
    y = along * np.sin(node) + across * np.cos(node)
    z = np.sin(latitude) * np.sin(inclination_rad) + 0 * node
    sight_m = radius_m * np.stack([x, y, z], axis=-1) - site_m
    range_m = np.linalg.norm(sight_m, axis=-1)
    return range_m, np.arcsin(sight_m @ site_m / (range_m * np.linalg.norm(site_m)))
