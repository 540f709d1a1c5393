"""Positions and clocks of satellites from broadcast records.

Times are seconds of GPS time since 1980-01-06. Positions are metres in the Earth-fixed frame.
"""

import math

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex import times
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.navigation.layout import STATE_SYSTEMS, Kepler, State
from rinexqc.rinex.navigation.model import Records
from rinexqc.rinex.times import WEEK_S

BEIDOU_BEHIND_GPS_S = 14
BEIDOU_FIRST_WEEK = 1356

_GM_M3_S2 = dict.fromkeys("GJI", 3.986005e14) | dict.fromkeys("ECRS", 3.986004418e14)
_EARTH_RAD_S = dict.fromkeys("GJIES", 7.2921151467e-5) | dict.fromkeys("CR", 7.292115e-5)
_GLONASS_OBLATENESS_M5_S2 = 1.5 * 1.08262575e-3 * _GM_M3_S2["R"] * 6_378_136.0**2
_GLONASS_MOST_STEPS = 720  # bounds the work for a record that is days away
_BEIDOU_GEO_TILT_RAD = math.radians(5)
_POSITION, _VELOCITY = [State.X, State.Y, State.Z], [State.VX, State.VY, State.VZ]
_ACCELERATION = [State.AX, State.AY, State.AZ]


def toc_s(records: Records) -> Floats:
    """The epoch of each record's clock, in GPS time."""
    written_s = records.toc_ns / times.SECOND_NS
    if records.system == "R":
        days, day_of = np.unique(records.toc_ns // times.DAY_NS, return_inverse=True)
        dates = (times.to_datetime(day * times.DAY_NS).date() for day in days.tolist())
        leaps_s: Floats = np.array([times.leap_seconds(date) for date in dates], float)[day_of]
        return written_s + leaps_s
    return written_s + (BEIDOU_BEHIND_GPS_S if records.system == "C" else 0)


def toe_s(records: Records) -> Floats:
    """The epoch of each record's orbit, in GPS time. The week is that which is nearest to toc."""
    if records.system in STATE_SYSTEMS:
        return toc_s(records)
    ahead_s = records.values[:, Kepler.TOE] - records.toc_ns / times.SECOND_NS
    return toc_s(records) + (ahead_s + WEEK_S / 2) % WEEK_S - WEEK_S / 2


def is_healthy(records: Records) -> Mask:
    """QZSS and SBAS count as healthy: their flags are set on most records of working satellites."""
    if records.system in "JS":
        return np.ones(len(records), bool)
    health = records.values[:, State.HEALTH if records.system == "R" else Kepler.HEALTH]
    return ~(np.abs(health) > 0)  # a blank is no complaint


def locate(
    records: Records, chosen: Integers, time_s: Floats, step_s: float = 120.0
) -> tuple[Floats, Floats]:
    """Positions [n, 3] and clock offsets [n] in seconds, of record `chosen[i]` at `time_s[i]`.

    The clock has the relativistic term and no group delay. GLONASS is integrated in steps of
    at most `step_s`: over 15 minutes, 120 s cost 1 cm and 300 s cost 0.4 m.
    """
    values = records.values.T[:, chosen]
    since_toe_s = time_s - toe_s(records)[chosen]
    if records.system in STATE_SYSTEMS:
        position, velocity, push = (
            1e3 * values[at] for at in (_POSITION, _VELOCITY, _ACCELERATION)
        )
        if records.system == "R":
            position = _integrated(np.concatenate((position, velocity)), push, since_toe_s, step_s)
        else:
            position += (velocity + push * since_toe_s / 2) * since_toe_s
        return position.T, values[State.CLOCK_BIAS] + values[State.CLOCK_DRIFT] * since_toe_s
    prn = records.prn[chosen]
    is_tilted = ((prn <= 5) | (prn >= 59)) & (records.system == "C")
    position, relativity_s = _on_ellipse(values, since_toe_s, records.system, is_tilted)
    since_toc_s = time_s - toc_s(records)[chosen]
    drift = values[Kepler.AF1] + values[Kepler.AF2] * since_toc_s
    return position.T, values[Kepler.AF0] + drift * since_toc_s + relativity_s


def _on_ellipse(
    values: Floats, since_s: Floats, system: str, is_tilted: Mask
) -> tuple[Floats, Floats]:
    """The position [3, n] and the relativistic clock term. `values` is [field, n]."""
    gm, earth_rad_s = _GM_M3_S2[system], _EARTH_RAD_S[system]
    sqrt_a, eccentricity = values[Kepler.SQRT_A], values[Kepler.ECCENTRICITY]
    mean = values[Kepler.M0] + (math.sqrt(gm) / sqrt_a**3 + values[Kepler.DELTA_N]) * since_s
    eccentric = mean + eccentricity * np.sin(mean)
    for _ in range(3):  # Newton's steps; enough for an eccentricity of 0.3
        excess = eccentric - eccentricity * np.sin(eccentric) - mean
        eccentric -= excess / (1 - eccentricity * np.cos(eccentric))
    sine, cosine = np.sin(eccentric), np.cos(eccentric)
    latitude = np.arctan2(np.sqrt(1 - eccentricity**2) * sine, cosine - eccentricity)
    latitude += values[Kepler.OMEGA]
    sine_2, cosine_2 = np.sin(2 * latitude), np.cos(2 * latitude)
    latitude += values[Kepler.CUS] * sine_2 + values[Kepler.CUC] * cosine_2
    radius = sqrt_a**2 * (1 - eccentricity * cosine)
    radius += values[Kepler.CRS] * sine_2 + values[Kepler.CRC] * cosine_2
    inclination = values[Kepler.I0] + values[Kepler.I_DOT] * since_s
    inclination += values[Kepler.CIS] * sine_2 + values[Kepler.CIC] * cosine_2
    node = values[Kepler.OMEGA0] + values[Kepler.OMEGA_DOT] * since_s
    node -= earth_rad_s * (values[Kepler.TOE] + np.where(is_tilted, 0, since_s))
    across = radius * np.sin(latitude)
    x, y = _turned(radius * np.cos(latitude), across * np.cos(inclination), node)
    z = across * np.sin(inclination)
    if is_tilted.any():  # BeiDou gives its geostationary orbits in a tilted, inertial frame
        y, z = _turned(y, z, np.where(is_tilted, _BEIDOU_GEO_TILT_RAD, 0.0))
        x, y = _turned(x, y, -earth_rad_s * since_s * is_tilted)
    relativity_s = -2 * math.sqrt(gm) / SPEED_OF_LIGHT_M_S**2 * eccentricity * sqrt_a * sine
    return np.array([x, y, z]), relativity_s


def _turned(first: Floats, second: Floats, angle_rad: Floats) -> tuple[Floats, Floats]:
    sine, cosine = np.sin(angle_rad), np.cos(angle_rad)
    return first * cosine - second * sine, first * sine + second * cosine


def _integrated(state: Floats, push: Floats, span_s: Floats, step_s: float) -> Floats:
    """Runge-Kutta from states [6, n]. Those with the longest way come first, and go on longest."""
    counts = np.clip(np.ceil(np.abs(span_s) / step_s), 1, _GLONASS_MOST_STEPS)
    order = np.argsort(-counts)
    state, push, steps_s = state[:, order], push[:, order], (span_s / counts)[order]
    for moving in np.searchsorted(-counts[order], -np.arange(counts.max(initial=0))).tolist():
        now, extra, step = state[:, :moving], push[:, :moving], steps_s[:moving]
        first = _rates(now, extra)
        second = _rates(now + first * (step / 2), extra)
        third = _rates(now + second * (step / 2), extra)
        now += (first + 2 * (second + third) + _rates(now + third * step, extra)) * (step / 6)
    return state[:3, np.argsort(order)]


def _rates(state: Floats, push: Floats) -> Floats:
    x, y, z, vx, vy, vz = state
    spin = _EARTH_RAD_S["R"]
    squared = x * x + y * y + z * z
    cubed = squared * np.sqrt(squared)
    oblate = _GLONASS_OBLATENESS_M5_S2 / (squared * cubed)
    pull = -_GM_M3_S2["R"] / cubed - oblate * (1 - 5 * z * z / squared)
    outward = pull + spin**2
    ax, ay, az = outward * x + 2 * spin * vy, outward * y - 2 * spin * vx, (pull - 2 * oblate) * z
    return np.array([vx, vy, vz, ax + push[0], ay + push[1], az + push[2]])
