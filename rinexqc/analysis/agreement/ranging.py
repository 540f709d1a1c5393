"""The change of range that the signals of a satellite are held against, and how closely."""

import numpy as np

from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.steps import Signal, SystemSteps
from rinexqc.rinex.input.lines import Floats, Mask

_NOISE_M = 5.0  # of a code near the horizon
_IONOSPHERE_M_S = 0.05  # by which code and phase part in a storm
_DOPPLER_NOISE_M_S = 0.5
_CURVATURE_M_S3 = 6e-6  # what the mean of two Dopplers misses of a curved range rate
_MOST_DRIFT_M_S = 3000  # ten parts in a million
_USABLE_RANGE_M = (10e6, 60e6)


def tolerance_m(step_s: Floats, is_rate: bool, stride: int = 1) -> Floats:
    """How far a sound signal's step may be from the code's, over `stride` such steps."""
    rate_m_s = _DOPPLER_NOISE_M_S + _CURVATURE_M_S3 * step_s**2 if is_rate else _IONOSPHERE_M_S
    return _NOISE_M + rate_m_s * step_s * stride


def first_range_steps_m(system: SystemSteps) -> Floats:
    """The first code or phase that each step has: good enough to see that all is well."""
    steps_m = np.full(system.grid.present.shape, np.nan)
    for signal in (*system.ranges, *system.phases)[:3]:
        np.copyto(steps_m, signal.steps_m, where=np.isnan(steps_m))
    return steps_m


def trusted_range_steps_m(system: SystemSteps, step_s: Floats) -> Floats:
    """A code that is a distance to a satellite cannot be reversed or scaled, so codes come first.

    Among codes, and then among phases, one that another signal bears out comes first.
    """
    steps_m, limit_m = np.full(system.grid.present.size, np.nan), tolerance_m(step_s, False)
    all_m = system.steps_m.reshape(len(system.signals), -1)
    index = {signal.code: at for at, signal in enumerate(system.signals)}
    for group in (system.ranges, system.phases):
        usable = []
        for signal in group:
            if not (np.isnan(steps_m) > np.isnan(signal.steps_m).ravel()).any():
                continue
            usable.append(own_m := _usable_steps_m(system, signal).ravel())
            cells = np.flatnonzero(np.isnan(steps_m) > np.isnan(own_m))
            near = abs(all_m.take(cells, axis=1) - own_m[cells]) < limit_m[cells % len(step_s)]
            near[index[signal.code]] = False
            cells = cells[near.any(axis=0)]
            steps_m[cells] = own_m[cells]
        for own_m in usable:
            np.copyto(steps_m, own_m, where=np.isnan(steps_m))
    return steps_m.reshape(system.grid.present.shape)


def doppler_offset_m(systems: list[SystemSteps], step_s: Floats) -> Floats:
    """By epoch. Some receivers take their clock's drift out of the ranges, but not the Doppler."""
    offset_m, limit_m = np.full(len(step_s), np.nan), 4 * tolerance_m(step_s, True)
    for system in sorted(systems, key=lambda s: -len(s.grid.prns))[:2]:
        range_m = first_range_steps_m(system)
        for signal in system.dopplers[:2]:
            for sign in (1, -1):
                common_m, agreed = common_to_most(sign * signal.steps_m - range_m, limit_m, 4)
                agreed &= abs(common_m) < _MOST_DRIFT_M_S * step_s
                np.copyto(offset_m, common_m, where=np.isnan(offset_m) & agreed)
            if not np.isnan(offset_m[1:]).any():
                break
    return np.where(np.isnan(offset_m), 0, offset_m)


def common_to_most(values_m: Floats, limit_m: Floats, least: int) -> tuple[Floats, Mask]:
    """For each epoch: the median over the satellites, and whether most of them are near it."""
    common_m = row_medians(values_m.T)
    near = (abs(values_m - common_m) < limit_m).sum(axis=0)
    return common_m, (near >= least) & (near > np.isfinite(values_m).sum(axis=0) / 2)


def _usable_steps_m(system: SystemSteps, signal: Signal) -> Floats:
    if signal.code[0] == "L":
        return signal.steps_m
    range_m = system.grid.series(signal.code)
    is_range = (range_m > _USABLE_RANGE_M[0]) & (range_m < _USABLE_RANGE_M[1])
    is_range[:, 1:] &= is_range[:, :-1].copy()
    return np.where(is_range, signal.steps_m, np.nan)
