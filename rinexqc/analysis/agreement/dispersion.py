"""Codes under another band's name. They follow the range, but with that band's ionosphere."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from rinexqc.analysis.agreement.faults import Diagnosis, FaultKind, Sighting
from rinexqc.analysis.agreement.runs import long_steps
from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.steps import Signal, SystemSteps
from rinexqc.rinex.input.lines import Floats, Mask

_BLUNDER_M = 10
_SMOOTH_M_S = 0.002  # phases that part faster, on the whole, are no witnesses
_LEAST_IONOSPHERE_M = 0.15  # RMS of the difference that two bands show on a satellite
_LEAST_ARC_S = 1200  # a smoothed code follows its phase over shorter times
_FIRM_MISFIT, _LIKELY_MISFIT = 0.12, 0.4  # RMS left if exchanged, over that left as named
_LEAST_SATELLITES = 3
_LONG_STEP_S, _LONGEST_INTERVAL_S = 120, 300  # beyond that, chance fits the few steps
_LEAST_FLIP_M, _LEAST_FLIPS = 2, 3
_LEVEL_EPOCHS = 7  # on either side of a flip
_FAR_APART_HZ = 200e6  # bands that lie closer see nearly the same ionosphere


def exchanged_codes(system: SystemSteps, interval_s: float) -> Iterator[Sighting]:
    if system.grid.system == "S" or interval_s > _LONGEST_INTERVAL_S:
        return
    pairs = [(a, b) for a, b in combinations(system.ranges, 2) if a.band != b.band]
    opposed = _opposed_pairs(system, pairs, interval_s)
    for one, other in pairs:
        steps = _flips(system, one, other, other.steps_m - one.steps_m)
        if (rows := opposed.get((one.code, other.code))) is not None:
            steps |= rows[:, None] & np.isfinite(one.steps_m + other.steps_m)
        if steps.any():
            yield Sighting(Diagnosis(FaultKind.EXCHANGED, one.code, partner=other.code), steps)
            yield Sighting(Diagnosis(FaultKind.EXCHANGED, other.code, partner=one.code), steps)
            one.steps_m[steps] = other.steps_m[steps] = np.nan


def _flips(system: SystemSteps, one: Signal, other: Signal, codes_m: Floats) -> Mask:
    """Where an exchange begins or ends, the codes' difference turns over on every satellite."""
    steps = abs(codes_m) > _LEAST_FLIP_M
    if np.count_nonzero(steps) < _LEAST_FLIPS or steps.sum(axis=0).max() < _LEAST_FLIPS:
        return np.zeros_like(steps)
    apart_m = system.grid.series(other.code) - system.grid.series(one.code)
    sum_m = 2 * apart_m - codes_m  # of the difference before and after the step
    steps &= abs(sum_m) < abs(codes_m) / 3
    kept = np.isfinite(codes_m) & (abs(sum_m) > np.maximum(abs(codes_m), _LEAST_FLIP_M))
    flipped = steps.sum(axis=0)
    # Noisy codes turn over all the time; the steps beside an exchange are calm.
    large = (abs(codes_m) > _LEAST_FLIP_M).sum(axis=0)
    is_calm = np.maximum(np.roll(large, 1), np.roll(large, -1)) <= flipped / 3
    is_calm[1] = is_calm[-1] = False
    flips: Mask = steps & (flipped >= _LEAST_FLIPS) & ~kept.any(axis=0) & is_calm
    # In a long file, noise does all that now and then. It does not stay turned over.
    for epoch in np.flatnonzero(flips.any(axis=0)):
        before_m = row_medians(apart_m[:, max(epoch - _LEVEL_EPOCHS, 0) : epoch])
        after_m = row_medians(apart_m[:, epoch : epoch + _LEVEL_EPOCHS])
        lasts = abs(after_m - before_m - codes_m[:, epoch]) < abs(codes_m[:, epoch]) / 3
        flips[:, epoch] &= np.count_nonzero(flips[:, epoch] & lasts) >= _LEAST_FLIPS
    return flips


def _opposed_pairs(
    system: SystemSteps, pairs: list[tuple[Signal, Signal]], interval_s: float
) -> dict[tuple[str, str], Mask]:
    """By the pair's codes, the satellites on which it is exchanged, if there are any."""
    index = {signal.code: at for at, signal in enumerate(system.signals)}
    tested = [
        [index[signal.code] for signal in (one, other, own, others)]
        for one, other in pairs
        if (own := system.phase_on(one.band))
        and (others := system.phase_on(other.band))
        and abs(one.frequency_hz[0, 0] - other.frequency_hz[0, 0]) > _FAR_APART_HZ
    ]
    if not tested or len(system.step_s) * interval_s < _LEAST_ARC_S:
        return {}
    stride = max(round(_LONG_STEP_S / interval_s), 1)
    one_m, other_m, own_m, others_m = long_steps(system.steps_m, stride)[np.array(tested).T]
    found = _opposed(own_m - others_m, other_m - one_m, interval_s * stride)
    return {
        (system.signals[one].code, system.signals[other].code): rows
        for (one, other, _, _), rows in zip(tested, found, strict=True)
        if rows.any()
    }


def _opposed(phases_m: Floats, codes_m: Floats, step_s: float) -> Mask:
    """[pair, satellite]: where the codes' difference opposes the phases', which it must follow."""
    known = (abs(phases_m) < 1) & (abs(codes_m) < _BLUNDER_M)
    count, phases_m = known.sum(axis=2), np.where(known, phases_m, 0)
    is_smooth = abs(phases_m).sum(axis=2) < count * (0.005 + _SMOOTH_M_S * step_s)
    phases_m, codes_m = _levels_m(phases_m, known), _levels_m(np.where(known, codes_m, 0), known)
    usable = is_smooth & (count * step_s >= _LEAST_ARC_S)
    usable &= (phases_m**2).sum(axis=2) > count * _LEAST_IONOSPHERE_M**2
    exchanged, as_named = (((codes_m + sign * phases_m) ** 2).sum(axis=2) for sign in (1, -1))
    with np.errstate(divide="ignore", invalid="ignore"):
        misfit = np.where(usable, np.sqrt(exchanged / as_named), np.nan)
    is_general = (misfit < _LIKELY_MISFIT).sum(axis=1) >= _LEAST_SATELLITES
    is_general &= ~(misfit > 1.5).any(axis=1)
    firm = (misfit < _FIRM_MISFIT) & (count * step_s >= 2 * _LEAST_ARC_S)
    opposed: Mask = firm | (is_general[:, None] & (misfit < 1))
    return opposed


def _levels_m(steps_m: Floats, known: Mask) -> Floats:
    """The running sums of the steps, about their mean; 0 where a step is not known."""
    levels_m: Floats = np.cumsum(steps_m, axis=2) * known
    levels_m -= (levels_m.sum(axis=2) / np.maximum(known.sum(axis=2), 1))[..., None]
    levels_m *= known
    return levels_m
