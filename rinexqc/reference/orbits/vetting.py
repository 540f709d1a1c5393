"""Which broadcast records are bad, and why. Orbits drop them, and the rules report them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from rinexqc.reference.orbits import broadcast
from rinexqc.reference.orbits.broadcast import BEIDOU_FIRST_WEEK
from rinexqc.reference.orbits.neighbours import conflicts
from rinexqc.rinex import times
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.navigation.layout import STATE_SYSTEMS, UNKNOWN_FROM, Kepler, State
from rinexqc.rinex.navigation.model import Records
from rinexqc.rinex.times import DAY_S, WEEK_S

_RADIUS_KM = {"R": (25_000, 26_000), "S": (41_000, 43_500)}
_GLONASS_AXIS_KM, _GM_KM3_S2, _EARTH_RAD_S = (25_300, 25_700), 398_600.44, 7.292115e-5
_MEDIUM_ORBIT_BELOW_SQRT_A = 6000
MEDIUM_INCLINATION_RAD = (0.8, 1.2)
_TOE_FROM_TOC_S = 6 * 3600
# The upper channels were given up in 2005. RINEX's own example of late 2006 still has one.
_NEW_CHANNELS_FROM_NS = (2007 - 1980) * 365 * times.DAY_NS
_HARMONICS = [Kepler.CRS, Kepler.CRC, Kepler.CUS, Kepler.CUC, Kepler.CIS, Kepler.CIC]


def _within(limit: float, *fields: int) -> dict[int, tuple[float, float]]:
    return dict.fromkeys(fields, (-limit, limit))


# Wider than any system's message can carry. The orbit's size comes first, as it says the most.
_KEPLER_BOUNDS = {
    Kepler.SQRT_A: (math.sqrt(2e7), math.sqrt(5e7)),
    Kepler.ECCENTRICITY: (0.0, 0.3),
    Kepler.TOE: (0.0, WEEK_S),
    **_within(2 * math.pi + 0.01, Kepler.M0, Kepler.OMEGA0, Kepler.OMEGA, Kepler.I0),
    **_within(1e-5, Kepler.DELTA_N, Kepler.OMEGA_DOT),
    **_within(1e-7, Kepler.I_DOT, Kepler.AF1),
    **_within(1e4, Kepler.CRS, Kepler.CRC),
    **_within(1e-3, Kepler.CUS, Kepler.CUC, Kepler.CIS, Kepler.CIC),
    **_within(0.1, Kepler.AF0),
    **_within(1e-11, Kepler.AF2),
}
_STATE_BOUNDS = {
    **_within(5.0, State.VX, State.VY, State.VZ),
    **_within(1e-3, State.AX, State.AY, State.AZ),
    **_within(0.1, State.CLOCK_BIAS),
    **_within(1e-7, State.CLOCK_DRIFT),
}


class Defect(Enum):
    """What is wrong with a record. Each comment says what `Flag.amount` then is."""

    STALE_COORDINATE = auto()  # the value, which the earlier `Flag.other` has too
    IMPOSSIBLE_VALUE = auto()  # the value
    IMPOSSIBLE_RADIUS = auto()  # km from the Earth's centre
    IMPOSSIBLE_SPEED = auto()  # km/s
    OUT_OF_DATE = auto()  # seconds after the file's days; negative before them
    TOE = auto()  # seconds from toc to toe
    ALMANAC = auto()
    AT_ODDS = auto()  # metres from `Flag.other`
    UNDECIDED = auto()  # the same, where either of the two may be the wrong one
    # These leave the orbit usable.
    WEEK = auto()  # the right week
    CHANNEL = auto()  # the channel that most of the satellite's records have, or NaN
    TIME_SENT = auto()  # the value
    REPEATED = auto()

    @property
    def spoils_orbit(self) -> bool:
        return self.value < Defect.WEEK.value


class Flag(NamedTuple):
    """A defect of the record with the index `record`."""

    defect: Defect
    record: int
    field: int | None = None  # of `Records.values`, if one is to blame
    amount: float = math.nan
    other: int | None = None  # the record that it is held against


@dataclass(frozen=True, slots=True)
class Vetted:
    """One system's records. Each has at most one flag that spoils its orbit."""

    records: Records
    is_usable: Mask
    flags: list[Flag]


def vet(systems: Mapping[str, Records], thorough: bool = True) -> dict[str, Vetted]:
    """Judge the records of one file. Unless `thorough`, seek only what spoils an orbit."""
    days = _days_covered(systems)
    return {system: _vetted(records, days, thorough) for system, records in systems.items()}


def usable(systems: Mapping[str, Records]) -> dict[str, Records]:
    """The records of one file without the bad ones."""
    vetted = vet(systems, thorough=False).items()
    return {system: v.records.take(v.is_usable) for system, v in vetted if v.is_usable.any()}


def epochs_in_date_ns(systems: Mapping[str, Records]) -> Integers:
    """The epochs of a file's records, as written, without those that are out of date."""
    days = _days_covered(systems)
    kept = (r.toc_ns[~next(_dates(r, days)).failed] for r in systems.values())
    return np.sort(np.concatenate([np.empty(0, np.int64), *kept]))


def has_possible_channel(records: Records) -> Mask:
    channel = records.values[:, State.CHANNEL]
    highest = np.where(records.toc_ns < _NEW_CHANNELS_FROM_NS, 24, 6)
    possible: Mask = (channel >= -7) & (channel <= highest) & (channel == np.round(channel))
    return possible


class _Test(NamedTuple):
    defect: Defect
    failed: Mask
    field: int | None
    amounts: Floats


def _vetted(records: Records, days: tuple[int, int], thorough: bool) -> Vetted:
    is_usable, flags = np.ones(len(records), bool), list[Flag]()

    def apply(tests: Iterator[_Test], among: Mask = is_usable) -> None:
        for defect, failed, field, amounts in tests:
            found = np.flatnonzero(failed & among).tolist()
            flags.extend(Flag(defect, at, field, float(amounts[at])) for at in found)
            is_usable[found] &= not defect.spoils_orbit

    is_state = records.system in STATE_SYSTEMS
    with np.errstate(all="ignore"):
        apply(_dates(records, days))
        for flag in _stale_coordinates(records, is_usable.copy()):
            flags.append(flag)
            is_usable[flag.record] = False
        apply(_states(records) if is_state else _elements(records))
    for record, other, apart_m, in_clock, is_tie in conflicts(records, is_usable):
        defect = Defect.UNDECIDED if is_tie else Defect.AT_ODDS
        flags.append(Flag(defect, record, Kepler.AF0 if in_clock else None, apart_m, other))
        is_usable[record] = False
    if thorough:
        # In a record that is spoilt, these are no news. An almanac's times should still be right.
        among = is_usable.copy()
        among[[flag.record for flag in flags if flag.defect is Defect.ALMANAC]] = True
        apply(_channels(records) if is_state else _weeks(records), among)
        flags += _repeats(records, is_usable)
    return Vetted(records, is_usable, flags)


def _days_covered(systems: Mapping[str, Records]) -> tuple[int, int]:
    """The first and last of the well-filled days around the fullest. A file may hold many."""
    if not systems:
        return 0, 0
    # Satellites are counted, not records: one with a stuck date may send hundreds.
    seen = np.concatenate(
        [np.unique(r.toc_ns // times.DAY_NS * 100 + r.prn) for r in systems.values()]
    )
    days, counts = np.unique(seen // 100, return_counts=True)
    fullest = days[len(days) - 1 - counts[::-1].argmax()]
    filled = days[counts >= counts.max() / 3]
    runs = np.split(filled, np.flatnonzero(np.diff(filled) > 7) + 1)
    return next((int(run[0]), int(run[-1])) for run in runs if fullest in run)


def _dates(records: Records, days: tuple[int, int]) -> Iterator[_Test]:
    toc_s = records.toc_ns / times.SECOND_NS
    outside_s = toc_s - np.clip(toc_s, days[0] * DAY_S, (days[1] + 1) * DAY_S)
    yield _Test(Defect.OUT_OF_DATE, np.abs(outside_s) > DAY_S, None, outside_s)


def _bounds(records: Records, bounds: Mapping[int, tuple[float, float]]) -> Iterator[_Test]:
    for field, limits in bounds.items():
        values = records.values[:, field]
        yield _Test(Defect.IMPOSSIBLE_VALUE, _outside(values, limits), field, values)


def _outside(values: Floats, limits: tuple[float, float]) -> Mask:
    return ~((values >= limits[0]) & (values <= limits[1]))


def _elements(records: Records) -> Iterator[_Test]:
    yield from _bounds(records, _KEPLER_BOUNDS)
    inclination = records.values[:, Kepler.I0]
    # A simulated file has no perturbations at all, and is what it means to be.
    is_plain = np.count_nonzero(records.values[:, _HARMONICS], axis=1) == 0
    yield _Test(Defect.ALMANAC, is_plain & ~is_plain.all(), None, inclination * np.nan)
    is_medium = records.values[:, Kepler.SQRT_A] < _MEDIUM_ORBIT_BELOW_SQRT_A
    is_askew = is_medium & _outside(inclination, MEDIUM_INCLINATION_RAD)
    yield _Test(Defect.IMPOSSIBLE_VALUE, is_askew, Kepler.I0, inclination)
    ahead_s = broadcast.toe_s(records) - broadcast.toc_s(records)
    yield _Test(Defect.TOE, np.abs(ahead_s) > _TOE_FROM_TOC_S, Kepler.TOE, ahead_s)


def _stale_coordinates(records: Records, candidates: Mask) -> Iterator[Flag]:
    """GLONASS sends each coordinate in a string of its own, and decoders mix old with new."""
    if records.system != "R":
        return
    for field in (State.X, State.Y, State.Z):
        position, velocity = records.values[:, field], records.values[:, field + 1]
        order = np.lexsort((records.toc_ns, velocity, position, records.prn))
        order = order[candidates[order] & (position[order] != 0)]
        keys = np.array([records.prn, position, velocity])[:, order]
        opens = np.append(True, (keys[:, 1:] != keys[:, :-1]).any(axis=0))[: len(order)]
        earliest = order[opens][np.cumsum(opens) - 1]
        others = records.values[:, [at for at in (State.X, State.Y, State.Z) if at != field]]
        is_stale = records.toc_ns[order] != records.toc_ns[earliest]
        is_stale &= (others[order] != others[earliest]).any(axis=1)  # else only the epoch differs
        candidates[order[is_stale]] = False
        for at, other in zip(order[is_stale].tolist(), earliest[is_stale].tolist(), strict=True):
            yield Flag(Defect.STALE_COORDINATE, at, field, float(position[at]), other)


def _states(records: Records) -> Iterator[_Test]:
    x, y, z = records.values.T[[State.X, State.Y, State.Z]]
    vx, vy, vz = records.values.T[[State.VX, State.VY, State.VZ]]
    radius = np.sqrt(x**2 + y**2 + z**2)
    is_astray = _outside(radius, _RADIUS_KM[records.system])
    yield _Test(Defect.IMPOSSIBLE_RADIUS, is_astray, State.X, radius)
    yield from _bounds(records, _STATE_BOUNDS)
    if records.system == "R":
        inertial_squared = (vx - _EARTH_RAD_S * y) ** 2 + (vy + _EARTH_RAD_S * x) ** 2 + vz**2
        axis = 1 / (2 / radius - inertial_squared / _GM_KM3_S2)
        speed = np.sqrt(vx**2 + vy**2 + vz**2)
        yield _Test(Defect.IMPOSSIBLE_SPEED, _outside(axis, _GLONASS_AXIS_KM), State.VX, speed)


def _weeks(records: Records) -> Iterator[_Test]:
    week, toe, sent = records.values.T[[Kepler.WEEK, Kepler.TOE, Kepler.SENT]]
    right = np.round((broadcast.toe_s(records) - toe) / WEEK_S)
    right -= BEIDOU_FIRST_WEEK if records.system == "C" else 0
    yield _Test(Defect.WEEK, week != right, Kepler.WEEK, right)
    is_unknown = (sent >= UNKNOWN_FROM) & (sent <= 1e9)
    from_toe_s = np.abs((sent - toe + WEEK_S / 2) % WEEK_S - WEEK_S / 2)
    is_wrong = (np.abs(sent - toe) > WEEK_S + DAY_S) | ((sent == 0) & (from_toe_s > DAY_S / 4))
    yield _Test(Defect.TIME_SENT, is_wrong & ~is_unknown, Kepler.SENT, sent)


def _channels(records: Records) -> Iterator[_Test]:
    if records.system != "R":
        return
    channel, is_possible = records.values[:, State.CHANNEL], has_possible_channel(records)
    usual, is_alone = np.full(len(records), np.nan), np.zeros(len(records), bool)
    for prn in np.unique(records.prn[is_possible]):
        own = records.prn == prn
        found, counts = np.unique(channel[own & is_possible], return_counts=True)
        usual[own] = found[counts.argmax()]
        # A satellite may be retuned during the day, but not for one record.
        is_alone |= own & np.isin(channel, found[counts == 1]) & (counts.max() > 2)
    yield _Test(Defect.CHANNEL, ~is_possible | is_alone, State.CHANNEL, usual)


def _repeats(records: Records, is_usable: Mask) -> Iterator[Flag]:
    order: Integers = np.lexsort((records.message, records.toc_ns, records.prn))
    order = order[is_usable[order]]
    columns = (records.prn, records.toc_ns, records.message)
    follows = np.logical_and.reduce([column[order[1:]] == column[order[:-1]] for column in columns])
    firsts: dict[object, int] = {}
    for at in np.union1d(order[1:][follows], order[:-1][follows]).tolist():
        key = (*(column[at] for column in columns), records.values[at].tobytes())
        if (first := firsts.setdefault(key, at)) != at:
            yield Flag(Defect.REPEATED, at, other=first)
