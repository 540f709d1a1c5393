"""What a sample of ranges says about place and time."""

import math
from dataclasses import dataclass, field

import numpy as np

from rinexqc.analysis.place.sample import Ranges
from rinexqc.analysis.place.shifts import (
    days_late,
    find_shift_s,
    orbits_for,
    seconds_at_known_place,
    shifted,
)
from rinexqc.analysis.place.solver import solve
from rinexqc.analysis.place.strays import Strays, find_strays
from rinexqc.analysis.place.trial import Trial, try_ranges
from rinexqc.common.physics import Triple
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.input.lines import Floats, Integers
from rinexqc.rinex.times import SECOND_NS

_NOISY = 3.0  # times the usual
_SUSPECT_SHARE, _UNFIT_SHARE, _NEARLY_ALL = 0.1, 0.25, 0.9  # of the epochs
_LEAST_PART, _FEW_EPOCHS = 5, 32
# How many far days' orbits to read. A day whose orbits have not come yet is no cause for suspicion.
_DAYS_ON_SUSPICION, _DAYS_ON_CHANCE = 24, 4
_CORRELATION_NS = 600 * SECOND_NS  # errors are alike for so long
_LEAST_DOUBT_M, _IONOSPHERE_M = 25.0, 35.0
_SIGMAS = 4.0
_LEAST_MOTION_M, _STILL_SHARE = 50.0, 0.95
_AMPLE_SPARE = 3
_LEAST_CHECKS = 2  # spare ranges, in spells with errors of their own


@dataclass(frozen=True, slots=True)
class Position:
    """Of the antenna."""

    xyz_m: Triple
    doubt_m: float  # the truth is surely nearer than this
    extent_m: float  # nine epochs in ten are within this
    is_moving: bool


@dataclass(frozen=True, slots=True)
class Stretch:
    """Sampled epochs, counted from the file's first."""

    first: int
    last: int
    is_whole: bool


@dataclass(frozen=True, slots=True)
class Shift:
    late_s: float  # the tags minus the truth
    stretch: Stretch
    rests_on_header: bool = False


@dataclass(frozen=True, slots=True)
class Misfit:
    noise_m: float
    days_late: int | None
    stretch: Stretch


@dataclass(frozen=True, slots=True)
class Location:
    position: Position | None = None
    shift: Shift | None = None
    misfit: Misfit | None = None
    strays: Strays = field(default_factory=Strays)

    @property
    def is_conclusive(self) -> bool:
        """Not if there were too few ranges or orbits to judge."""
        return bool(self.position or self.shift or self.misfit)


def quick_position(
    ranges: Ranges, catalogue: OrbitCatalogue, known_m: Triple | None
) -> Position | None:
    """The position, if the ranges fit as they are tagged."""
    trial = try_ranges(ranges, orbits_for(ranges, catalogue), known_m) if len(ranges) else None
    return _position(trial, known_m) if trial else None


def locate(ranges: Ranges, catalogue: OrbitCatalogue, known_m: Triple | None) -> Location:
    """`known_m` is where the receiver is said to be, which only helps to tell bad ranges."""
    if not len(ranges):
        return Location()
    trial = try_ranges(ranges, orbits_for(ranges, catalogue), known_m)
    shift = _shift(ranges, trial, catalogue, known_m)
    if shift and shift.stretch.is_whole:
        ranges = shifted(ranges, -shift.late_s)
    elif shift:
        ranges = ranges.select(
            (ranges.epoch < shift.stretch.first) | (ranges.epoch > shift.stretch.last)
        )
    if shift and len(ranges):
        trial = try_ranges(ranges, orbits_for(ranges, catalogue), known_m)
    if trial is None or not len(ranges):
        return Location(shift=shift)
    position = _position(trial, known_m)
    strays = _strays(ranges, trial, position, catalogue) if position else Strays()
    return Location(position, shift, _misfit(ranges, trial, catalogue), strays)


def _shift(
    ranges: Ranges, trial: Trial | None, catalogue: OrbitCatalogue, known_m: Triple | None
) -> Shift | None:
    """Searches only if epochs do not fit, or are oddly noisy, or none has orbits."""
    sure, judged = (trial.sure.sum(), trial.judged.sum()) if trial else (0, 0)
    if trial is None or sure <= (1 - _NEARLY_ALL) * judged:
        far_days = _DAYS_ON_SUSPICION if judged else _DAYS_ON_CHANCE
        shift_s = find_shift_s(ranges, catalogue, known_m, far_days=far_days)
        if shift_s is None and known_m:
            few = ranges.thinned(_FEW_EPOCHS)
            if seconds := seconds_at_known_place(few, orbits_for(few, catalogue), known_m):
                return Shift(-seconds, _stretch(ranges.epoch, is_whole=True), rests_on_header=True)
    else:
        is_noisy = trial.noise_m > _NOISY * ranges.usual_noise_m
        shift_s = find_shift_s(ranges, catalogue, known_m, far_days=None) if is_noisy else None
        if shift_s is None:
            is_suspect = judged - sure >= max(_SUSPECT_SHARE * judged, _LEAST_PART)
            return _partial_shift(ranges, trial, catalogue, known_m) if is_suspect else None
    return None if shift_s is None else Shift(-shift_s, _stretch(ranges.epoch, is_whole=True))


def _partial_shift(
    ranges: Ranges, trial: Trial, catalogue: OrbitCatalogue, known_m: Triple | None
) -> Shift | None:
    rest = ranges.select(~np.isin(ranges.epoch, trial.epochs[trial.sure]))
    if (shift_s := find_shift_s(rest, catalogue, known_m, far_days=_DAYS_ON_CHANCE)) is None:
        return None
    moved = shifted(ranges, shift_s)
    again = try_ranges(moved, orbits_for(moved, catalogue), known_m)
    if again is None or again.sure.sum() < _LEAST_PART:
        return None
    is_whole = again.sure.sum() >= _NEARLY_ALL * len(np.unique(ranges.epoch))
    return Shift(-shift_s, _stretch(again.epochs[again.sure], is_whole=bool(is_whole)))


def _misfit(ranges: Ranges, trial: Trial, catalogue: OrbitCatalogue) -> Misfit | None:
    unfit = trial.judged & ~trial.fixes.fits & ~trial.sure
    is_whole = unfit.sum() >= _NEARLY_ALL * max(trial.judged.sum(), 1)
    if not (is_whole or unfit.sum() >= max(_UNFIT_SHARE * trial.judged.sum(), _LEAST_PART)):
        return None
    noise_m = solve(trial.seen.select(unfit[trial.fixes.epoch]), drops=False).noise_m
    wrong = ranges.select(np.isin(ranges.epoch, trial.epochs[unfit]))
    days = days_late(wrong, orbits_for(ranges, catalogue))
    return Misfit(noise_m, days, _stretch(trial.epochs[unfit], is_whole=bool(is_whole)))


def _position(trial: Trial, known_m: Triple | None) -> Position | None:
    """None unless the ranges had the chance to contradict it, or it is the known one."""
    fixes, fits = trial.fixes, trial.fixes.fits
    if trial.share < 0.5:
        return None
    ranges = trial.seen.ranges.select(fixes.explained)
    middle_m = np.median(fixes.position_m[fits], axis=0)
    apart_m = np.linalg.norm(fixes.position_m - middle_m, axis=1)
    expected_m = max(trial.noise_m, ranges.usual_noise_m) * fixes.dilution
    is_near = fits & (apart_m < _LEAST_MOTION_M + _SIGMAS * expected_m)
    # With few ranges to spare, a wild epoch may fit by chance.
    witnesses = fits & (fixes.spare >= min(_AMPLE_SPARE, np.median(fixes.spare[fits])))
    is_moving = bool(is_near[witnesses].mean() < _STILL_SHARE)
    if not is_moving:
        still = trial.seen.select(fixes.kept & is_near[fixes.epoch])
        middle_m = solve(still, drops=False, static=True).position_m[0]
    x_m, y_m, z_m = middle_m.tolist()

    spells = min(1 + np.ptp(ranges.time_ns) / _CORRELATION_NS, fits.sum())
    is_dual = bool(ranges.dual.mean() > 0.5)
    scatter_m = max(np.median(apart_m[fits]), np.median(expected_m[fits]))
    doubt_m = _LEAST_DOUBT_M + _IONOSPHERE_M * (not is_dual) + _SIGMAS * scatter_m / spells**0.5
    is_known = known_m and math.dist(known_m, (x_m, y_m, z_m)) < doubt_m
    if np.median(fixes.spare[fits]) * spells < _LEAST_CHECKS and not is_known:
        return None
    extent_m = np.sort(apart_m[fits])[int(_NEARLY_ALL * fits.sum())]
    return Position((x_m, y_m, z_m), float(doubt_m), float(extent_m), is_moving)


def _strays(ranges: Ranges, trial: Trial, position: Position, catalogue: OrbitCatalogue) -> Strays:
    usable = trial.fixes.fits if position.is_moving else trial.fixes.fits | trial.sure
    ranges = ranges.select(np.isin(ranges.epoch, trial.epochs[usable]))
    receiver_m: Floats = np.tile(position.xyz_m, (len(ranges), 1))
    if position.is_moving:
        receiver_m = trial.fixes.position_m[trial.epochs.searchsorted(ranges.epoch)]
    return find_strays(ranges, receiver_m, orbits_for(ranges, catalogue))


def _stretch(epochs: Integers, *, is_whole: bool) -> Stretch:
    return Stretch(int(epochs.min()), int(epochs.max()), is_whole)
