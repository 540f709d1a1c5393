"""The figures that can get worse, and by how much they must."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rinexqc.common.physics import local_axes
from rinexqc.history.rows import Key
from rinexqc.monitoring.trends.tracks import (
    GLOBAL_SYSTEMS,
    Flags,
    Indices,
    Track,
    Values,
    columns_of,
    is_encrypted,
)


class Concern(Enum):
    """Figures of one concern that worsen one after the other have one cause."""

    EPOCHS = auto()
    SKY = auto()
    TRACKING = auto()
    SIGNAL = auto()
    PLACE = auto()


@dataclass(frozen=True, slots=True, eq=False)
class Figure:
    """`floor` and `at_once` are in its unit, or factors if it has a `pedestal`."""

    name: str
    unit: str
    concern: Concern
    worse: int  # 1 if more is worse, and -1 if less is
    floor: float  # the least change that counts, however steady the station is
    at_once: float = math.inf  # a change that need not last
    pedestal: float = 0  # is added before the logarithm, which keeps small values calm
    least: float | None = None  # a station that usually has less has nothing to lose

    @property
    def step(self) -> float:
        return self.worse * (math.log(self.floor) if self.pedestal else self.floor)

    @property
    def at_once_score(self) -> float:
        return (math.log(self.at_once) if self.pedestal else self.at_once) / abs(self.step)

    @cache  # noqa: B019 (figures are few and last; equal ones must be one object)
    def with_limits(self, floor: float, at_once: float = math.inf) -> "Figure":
        return replace(self, floor=floor, at_once=at_once)

    def score(self, value: float) -> float:
        """On a scale on which more is worse, and the floor is 1."""
        return (math.log(value + self.pedestal) if self.pedestal else value) / self.step

    def value(self, score: float) -> float:
        return math.exp(score * self.step) - self.pedestal if self.pedestal else score * self.step


EPOCHS = Figure("epochs present", "%", Concern.EPOCHS, -1, 5, 20)
SATELLITES = Figure("satellites per epoch", "", Concern.SKY, -1, 1.1, 1.4, 0.01, least=2)
ABOVE_MASK = Figure("completeness above the mask", "%", Concern.SKY, -1, 8, 25)
ELEVATION = Figure("lowest elevation", "°", Concern.SKY, 1, 3, 8)
FILLED = Figure("completeness", "%", Concern.TRACKING, -1, 1.25, 3, 0.1, least=25)
SLIPS = Figure("slips", "per 1,000", Concern.SIGNAL, 1, 3, pedestal=0.5)
MULTIPATH = Figure("multipath", "m", Concern.SIGNAL, 1, 1.15, pedestal=0.01)
STRENGTH = Figure("strength", "dB-Hz", Concern.SIGNAL, -1, 2, 8)
SOLVED = Figure("solved position", "m", Concern.PLACE, 1, 2, 6)
_SOLVED_HEIGHT = SOLVED.with_limits(floor=4, at_once=12)
HEADER = Figure("header's position", "m", Concern.PLACE, 1, 10, 30)

# GPS repeats its sky each day. The others take a week or more, and so scatter more.
_SATELLITE_FLOORS = {"G": (1.1, 1.4), **dict.fromkeys("REC", (1.2, 2.5))}
_REGIONAL_FLOORS = (3, 10)
_MULTIPATH_FLOORS = {"G": 1.15, "R": 1.25, "E": 1.35}
_DIRECTIONS = ("east", "north", "up", "west", "south", "down")
_LEAST_SHARE = 0.3  # of the records; the figures of a rarer signal rest on a few passes


class Watched(NamedTuple):
    figure: Figure
    system: str = ""
    signal: str = ""  # or the direction of a move


class _Plan(NamedTuple):
    """For each watched figure: the columns whose ratio it is, and how to score it."""

    watched: tuple[Watched, ...]
    above: Indices
    below: Indices
    counts: Indices  # the signal's observations, for a mean over them
    records: Indices
    factors: Values
    pedestals: Values
    steps: Values
    names: NDArray[np.str_]
    is_global_system: Flags


def watched_values(track: Track) -> tuple[tuple[Watched, ...], Values, Values]:
    """What is watched, with a column of values and one of scores for each."""
    plan = _plan(track.keys)
    source, names = track.values, plan.names
    values = source[:, plan.above] * plan.factors
    is_count = (names == SATELLITES.name) | (names == FILLED.name)
    was_held = np.logical_or.accumulate(values > 0, axis=0)
    values[is_count & was_held & np.isnan(values)] = 0
    values[is_count & ~was_held] = np.nan
    below = np.where(plan.below < 0, 1, source[:, plan.below])
    values /= np.where(below > 0, below, np.nan)
    values[source[:, plan.counts] < _LEAST_SHARE * source[:, plan.records]] = np.nan
    _leave_out_unlike(track, plan, values)
    values[:, names == EPOCHS.name] = track.epochs_percent[:, None]
    values[:, names == SOLVED.name] = _local(track.solved_position_m)
    is_solved = np.isfinite(track.solved_position_m[:, :1])
    values[:, names == HEADER.name] = np.where(is_solved, np.nan, _local(track.header_position_m))
    values[np.ix_(~track.is_whole, names == SOLVED.name)] = np.nan
    logarithms = np.log(np.maximum(values + plan.pedestals, 1e-9))
    return plan.watched, values, np.where(plan.pedestals > 0, logarithms, values) / plan.steps


def _leave_out_unlike(track: Track, plan: _Plan, values: Values) -> None:
    # Any part of a day shows that a global system is gone, but little else.
    is_gone = plan.is_global_system & (values == 0)
    values[~track.is_whole[:, None] & ~is_gone] = np.nan
    if not track.is_of_first_release.all():  # which counted more flags as slips
        values[np.ix_(track.is_of_first_release, plan.names == SLIPS.name)] = np.nan
    mask_deg = track.column("mask_deg")
    if (known := mask_deg[np.isfinite(mask_deg)]).size:
        values[np.ix_(mask_deg != known[-1], plan.names == ABOVE_MASK.name)] = np.nan


def _local(position_m: Values) -> Values:
    """From the first position, in each of the six directions: a move is 'more' in one of them."""
    known = position_m[np.isfinite(position_m[:, 0])]
    if not len(known):
        return np.full((len(position_m), len(_DIRECTIONS)), np.nan)
    local_m = (position_m - known[0]) @ np.array(local_axes(*known[0])).T
    return np.hstack([local_m, -local_m])


@lru_cache(maxsize=1024)
def _plan(keys: tuple[Key, ...]) -> _Plan:
    columns, entries = columns_of(keys), list(_entries(keys))
    watched = tuple(entry[0] for entry in entries)
    figures = [each.figure for each in watched]
    means = [
        each if each.figure.name in (MULTIPATH.name, STRENGTH.name) else None for each in watched
    ]

    def found(wanted: list[Key | None]) -> Indices:
        return np.array([columns.get(key, -1) if key else -1 for key in wanted])

    return _Plan(
        watched,
        found([entry[1] for entry in entries]),
        found([entry[2] for entry in entries]),
        found([each and Key("count", each.system, each.signal) for each in means]),
        found([each and Key("records", each.system) for each in means]),
        np.array([{"%": 100, SLIPS.unit: 1000}.get(figure.unit, 1) for figure in figures], float),
        np.array([figure.pedestal for figure in figures], float),
        np.array([figure.step for figure in figures], float),
        np.array([figure.name for figure in figures]),
        np.array(
            [w.figure.name == SATELLITES.name and w.system in GLOBAL_SYSTEMS for w in watched]
        ),
    )


def _entries(keys: tuple[Key, ...]) -> Iterator[tuple[Watched, Key | None, Key | None]]:
    yield Watched(EPOCHS), None, None
    systems = [key.system for key in keys if key.name == "records"]
    main = next((system for system in GLOBAL_SYSTEMS if system in systems), "G")
    yield Watched(ABOVE_MASK, main), Key("sky_present", main), Key("sky_expected", main)
    yield Watched(ELEVATION, main), Key("lowest_elevation_deg", main), None
    yield Watched(SLIPS, main), Key("slips", main), Key("records", main)
    for system in systems:
        floor, at_once = _SATELLITE_FLOORS.get(system, _REGIONAL_FLOORS)
        figure = SATELLITES.with_limits(floor=floor, at_once=at_once)
        yield Watched(figure, system), Key("records", system), Key("epochs_present")
    for key in keys:
        if key.signal and (of_signal := _figure_of_signal(key)):
            below = Key("records", key.system) if key.name == "count" else None
            yield Watched(of_signal, key.system, key.signal), key, below
    for figure in (SOLVED, HEADER):
        for direction in _DIRECTIONS:
            is_height = figure is SOLVED and direction in ("up", "down")
            yield Watched(_SOLVED_HEIGHT if is_height else figure, "", direction), None, None


def _figure_of_signal(key: Key) -> Figure | None:
    if key.name == "count" and key.signal[0] in "CPL" and key.system in GLOBAL_SYSTEMS:
        if is_encrypted(key) or (key.system == "G" and key.signal[1:] in ("1", "1C")):
            return FILLED.with_limits(floor=1.08, at_once=1.4)
        # Only some satellites send the others, and their share changes with every launch.
        return FILLED if key.system in "RE" else FILLED.with_limits(floor=4, at_once=8)
    if key.name == "multipath_m" and key.system in _MULTIPATH_FLOORS:
        return MULTIPATH.with_limits(
            floor=1.3 if is_encrypted(key) else _MULTIPATH_FLOORS[key.system]
        )
    if key.name == "strength" and key.system in "GRE":
        return STRENGTH.with_limits(floor=12, at_once=20) if is_encrypted(key) else STRENGTH
    return None
