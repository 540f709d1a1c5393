"""The search for the time at which ranges were really measured.

From a start within half an hour of the truth, the error of the tags can be solved for like a fourth
coordinate. The starts are the whole hours, days and weeks by which clocks and calendars go wrong.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rinexqc.analysis.place.sample import SYSTEMS, Ranges
from rinexqc.analysis.place.sightings import sight
from rinexqc.analysis.place.solver import clocks_of, residuals_at, solve
from rinexqc.analysis.place.trial import Trial, try_ranges
from rinexqc.common.physics import Triple
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.times import DAY_S, SECOND_NS

WHOLE_WITHIN_S = 0.15
_QUARTER_S, _HOUR_S = 900, 3600  # time zones differ by quarters of an hour
_MOST_SECONDS, _LEAP_REACH_S = 60, 20
_LEAST_RANGES = 10
_AMPLE_SPARE, _NEARLY_ALL = 3, 0.95
_HOURS = range(1, 25)
_LIKELY_DAYS = (7, 1024 * 7, 2, 14, 3, 4, 5, 6, 21, 28, 365, 366, 2048 * 7)
_DAYS = tuple(dict.fromkeys((*_LIKELY_DAYS, *range(2, 32))))
_EPOCHS, _ROUNDS = 6, 10
_REACH_S, _SETTLED_S = 3000.0, 0.5
_SMALLEST_S = 0.02  # moves a position by some 8 m
_LEAST_SATELLITES, _ENOUGH_GPS = 5, 7
_FITTING = 0.7  # of the epochs
_IMPROVEMENT = 3.0
_DAILY_ADVANCE_S = 243.0  # GPS satellites come round so much earlier each day, give or take 10 s


def find_shift_s(
    ranges: Ranges, catalogue: OrbitCatalogue, known_m: Triple | None, *, far_days: int | None
) -> float | None:
    """What must be added to the tags, if that makes the ranges fit and they do not without it.

    It reads the orbits of at most `far_days` beyond the next, and with None tries no hours either.
    """
    few = _few(ranges)
    if not len(few):
        return None
    for start_s, orbits in _starts(few, catalogue, far_days):
        shift_s = _refined_s(few, orbits, start_s, drops=start_s == 0)
        if shift_s is None:
            continue
        trial = try_ranges(shifted(few, shift_s), orbits, known_m)
        if not (trial and _is_convincing(trial, shift_s)):
            continue
        explained = shifted(trial.seen.ranges.select(trial.fixes.explained), -shift_s)
        as_tagged_m = _noise_m(explained, orbits_for(explained, catalogue), 0)
        is_needless = as_tagged_m < _IMPROVEMENT * trial.noise_m  # not if there is no orbit
        return None if abs(shift_s) < _SMALLEST_S or is_needless else shift_s
    return None


def seconds_at_known_place(ranges: Ranges, orbits: Orbits, known_m: Triple) -> int | None:
    """The whole seconds that make ranges fit a known place, where they are too few to solve."""
    if not len(seen := sight(ranges, orbits).usable()):
        return None
    clocks = int(clocks_of(seen).max()) + 1  # one range of each fits by definition

    def fitting(shift_s: int) -> int:
        moved = sight(seen.ranges, orbits, shift_s).usable()
        residual_m = residuals_at(moved, np.array(known_m)) if len(moved) else np.empty(0)
        return int((np.abs(residual_m) < ranges.tolerance_m).sum()) - clocks

    counts = {shift_s: fitting(shift_s) for shift_s in range(-_LEAP_REACH_S, _LEAP_REACH_S + 1)}
    best_s = max(counts, key=counts.__getitem__)
    needed = max(_FITTING * (len(seen) - clocks), _IMPROVEMENT * counts[0], _LEAST_RANGES)
    return best_s if counts[best_s] >= needed else None


def days_late(ranges: Ranges, orbits: Orbits) -> int | None:
    """By how many days the tags seem late, without the orbits of the true day.

    The GPS sky repeats daily, four minutes earlier. Ranges of another day come within kilometres of
    these orbits at a time that is off by as many four minutes.
    """
    few = _few(ranges.select(ranges.system == SYSTEMS.index("G")))
    if not len(few) or (shift_s := _refined_s(few, orbits, 0, drops=True)) is None:
        return None
    days = -shift_s / _DAILY_ADVANCE_S
    is_nearer = _noise_m(few, orbits, 0) > _IMPROVEMENT * _noise_m(few, orbits, shift_s)
    return round(days) if is_nearer and round(days) and abs(days - round(days)) < 0.3 else None


def shifted(ranges: Ranges, shift_s: float) -> Ranges:
    return replace(ranges, time_ns=ranges.time_ns + round(shift_s * SECOND_NS))


def orbits_for(ranges: Ranges, catalogue: OrbitCatalogue) -> Orbits:
    return catalogue.covering(int(ranges.time_ns.min()), int(ranges.time_ns.max()))


def _is_convincing(trial: Trial, shift_s: float) -> bool:
    """A few satellites can fit by chance, as after half a sidereal day on the Earth's far side.

    So a shift that no clock is likely to make needs more ranges, and a close fit of them all.
    """
    fixes = trial.fixes
    if trial.share < _FITTING or fixes.spare[trial.judged].sum() <= 2:
        return False
    seconds = (shift_s + _QUARTER_S / 2) % _QUARTER_S - _QUARTER_S / 2
    is_whole = abs(seconds - round(seconds)) < WHOLE_WITHIN_S
    if abs(seconds) < _MOST_SECONDS and (is_whole or abs(shift_s) < _MOST_SECONDS):
        return True
    is_close = trial.noise_m < _IMPROVEMENT * trial.seen.ranges.usual_noise_m
    is_ample = np.median(fixes.spare[trial.judged]) >= _AMPLE_SPARE
    return bool(is_close and is_ample and fixes.kept.mean() > _NEARLY_ALL)


def _starts(
    ranges: Ranges, catalogue: OrbitCatalogue, far_days: int | None
) -> Iterator[tuple[int, Orbits]]:
    """Shifts for which there are orbits, the likeliest first."""
    yield 0, orbits_for(ranges, catalogue)
    if far_days is None:
        return
    systems = [SYSTEMS[index] for index in np.unique(ranges.system)]
    for size_s in (*(hours * _HOUR_S for hours in _HOURS), *(days * DAY_S for days in _DAYS)):
        for start_s in (-size_s, size_s):
            if size_s > DAY_S and far_days == 0:
                return
            if ranges.time_ns.min() + start_s * SECOND_NS >= 0:
                orbits = orbits_for(shifted(ranges, start_s), catalogue)
                if any(len(orbits.prns(system)) for system in systems):
                    far_days -= size_s > DAY_S
                    yield start_s, orbits


def _few(ranges: Ranges) -> Ranges:
    """Some epochs with enough satellites to tell the time."""
    _, epoch, sizes = np.unique(ranges.epoch, return_inverse=True, return_counts=True)
    return ranges.select(sizes[epoch] >= _LEAST_SATELLITES).thinned(_EPOCHS)


def _refined_s(ranges: Ranges, orbits: Orbits, start_s: float, *, drops: bool) -> float | None:
    gps = ranges.select(ranges.system == SYSTEMS.index("G"))
    has_gps = len(gps) >= _ENOUGH_GPS * len(np.unique(ranges.epoch)) and len(orbits.prns("G"))
    shift_s = start_s
    for _ in range(_ROUNDS):
        if not len(seen := sight(gps if has_gps else ranges, orbits, shift_s, rates=True).usable()):
            return None
        fixes = solve(seen, drops=drops)
        if not (solved := fixes.fits if fixes.fits.any() else fixes.spare >= 0).any():
            return None
        shift_s += (step_s := float(np.median(fixes.shift_s[solved])))
        if not abs(shift_s - start_s) < _REACH_S:
            return None
        if abs(step_s) < _SETTLED_S:
            if drops or fixes.fits.any():
                return shift_s
            drops = True  # dear, so only once the rest has settled
    return None


def _noise_m(ranges: Ranges, orbits: Orbits, shift_s: float) -> float:
    seen = sight(ranges, orbits, shift_s).usable()
    return solve(seen, drops=False).noise_m if len(seen) else np.nan
