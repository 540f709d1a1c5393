"""Values that repeat exactly: those of the epoch before, or those of another band."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from rinexqc.analysis.agreement.faults import Diagnosis, FaultKind, Sighting
from rinexqc.analysis.agreement.ranging import first_range_steps_m, tolerance_m
from rinexqc.analysis.agreement.runs import in_runs, widened
from rinexqc.analysis.steps import SystemSteps

_LEAST_STEPS = 3
_LEAST_FROZEN_S = 3  # at 50 Hz, a coarse code of a geostationary satellite stands still
_LEAST_COPIED_STEPS, _NEAR_MM = 6, 100


def frozen(system: SystemSteps, interval_s: float) -> Iterator[Sighting]:
    least = max(_LEAST_STEPS, round(_LEAST_FROZEN_S / interval_s))
    any_frozen = np.zeros_like(system.grid.present)
    for signal in (*system.ranges, *system.phases):
        if (steps := in_runs(signal.steps_m == 0, least)).any():
            any_frozen |= steps
            signal.steps_m[widened(steps)] = np.nan
            yield Sighting(Diagnosis(FaultKind.FROZEN, signal.code), steps)
    for signal in system.dopplers:
        values = system.grid.thousandths[system.grid.types.index(signal.code)]
        still = ~np.isnan(signal.steps_m)
        still[:, 1:] &= values[:, 1:] == values[:, :-1]
        still = in_runs(still, least)
        if not still.any():
            continue
        # A Doppler may rightly stand still, so the range must show that it did not.
        apart_m = signal.steps_m - first_range_steps_m(system)
        drift_m = np.where(still, apart_m, np.nan)
        spread_m = np.fmax.reduce(drift_m, axis=1) - np.fmin.reduce(drift_m, axis=1)
        has_moved = spread_m > 4 * tolerance_m(np.array(interval_s), True)
        if (steps := still & (any_frozen | has_moved[:, None])).any():
            signal.steps_m[widened(steps)] = np.nan
            yield Sighting(Diagnosis(FaultKind.FROZEN, signal.code), steps)


def copied_codes(system: SystemSteps) -> Iterator[Sighting]:
    """Which of the two is the original does not show, so neither serves for any figure."""
    grid, spoilt = system.grid, []
    ranges = sorted(system.ranges, key=lambda signal: signal.band)
    columns = [grid.types.index(signal.code) for signal in ranges]
    sample = grid.thousandths[columns, :, ::4]
    ever_equal = ((abs(sample[:, None] - sample) <= 1) & (sample[:, None] != 0)).any(axis=(2, 3))
    for (first, one), (second, other) in combinations(enumerate(ranges), 2):
        if one.band == other.band or not ever_equal[first, second]:
            continue
        values, others = grid.thousandths[columns[first]], grid.thousandths[columns[second]]
        apart_mm = np.where(np.isnan(one.steps_m + other.steps_m), np.nan, abs(values - others))
        steps = in_runs(apart_mm <= 1, _LEAST_COPIED_STEPS)
        # Two smooth and coarse codes are equal for a while whenever they cross.
        near = (apart_mm > 1) & (apart_mm < _NEAR_MM)
        steps &= (steps.sum(axis=1) > 3 * near.sum(axis=1))[:, None]
        if steps.any():
            yield Sighting(Diagnosis(FaultKind.COPIED, other.code, partner=one.code), steps)
            spoilt += [(one, steps), (other, steps)]
    for signal, steps in spoilt:
        signal.steps_m[widened(steps)] = np.nan
