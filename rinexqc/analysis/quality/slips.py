"""Cycle slips: flagged by the receiver, or seen in two combinations. See `docs/methods.md`."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.steps import SystemSteps
from rinexqc.rinex.input.lines import Floats, Mask

_GEOMETRY_FREE_M = 0.1  # in 30 s; one cycle is 0.19 m or more
_WIDE_LANE_M = 2.5  # three cycles of the GPS wide lane
_NOISES = 6  # a slip must also be this many times the satellite's mean step


@dataclass(frozen=True, slots=True)
class Slips:
    """[satellite, epoch] masks. One slip may show in several."""

    flagged: Mask
    geometry_free: Mask
    melbourne_wubbena: Mask
    any: Mask


def find_slips(system: SystemSteps, interval_s: float) -> Slips:
    geometry_free, wide_lane = _geometry_free(system, interval_s), _melbourne_wubbena(system)
    return Slips(
        system.lost_lock, geometry_free, wide_lane, system.lost_lock | geometry_free | wide_lane
    )


def _stands_out(steps_m: Floats, least_m: float, neighbour_sign: int) -> Mask:
    """Steps beyond the limit, also after adding or subtracting either neighbouring step."""
    sizes_m = abs(steps_m)
    found = sizes_m > least_m
    if not found.any():
        return found
    known = sizes_m >= 0
    # Capped, so that the slips themselves do not pass for noise.
    noise_m = np.where(known, np.minimum(sizes_m, 2 * least_m), 0).sum(axis=1) / (
        known.sum(axis=1) + 10
    )
    satellites, epochs = np.nonzero(found)
    limits_m = np.maximum(_NOISES * noise_m[satellites], least_m)
    own_m, last = steps_m[satellites, epochs], steps_m.shape[1] - 1
    before_m = steps_m[satellites, epochs - 1]
    after_m = np.where(epochs < last, steps_m[satellites, np.minimum(epochs + 1, last)], np.nan)
    for candidate_m in (own_m, own_m + neighbour_sign * before_m, own_m + neighbour_sign * after_m):
        explained = abs(candidate_m) <= limits_m
        found[satellites[explained], epochs[explained]] = False
    return found


def _geometry_free(system: SystemSteps, interval_s: float) -> Mask:
    """Each phase against the best one. A storm moves the steps around it alike; a slip does not."""
    found = np.zeros_like(system.lost_lock)
    limit_m = _GEOMETRY_FREE_M * max(interval_s / 30, 1)
    for phase in system.phases[1:]:
        found |= _stands_out(system.phases[0].steps_m - phase.steps_m, limit_m, -1)
    return found


def _melbourne_wubbena(system: SystemSteps) -> Mask:
    """Wide-lane phase minus narrow-lane code. The next step undoes a wild code, not a slip."""
    first = next(iter(system.phases), None)
    second = system.phase_off(first.band) if first else None
    if not (first and second):
        return np.zeros_like(system.lost_lock)
    code_1, code_2 = system.range_on(first.band), system.range_on(second.band)
    if not (code_1 and code_2):
        return np.zeros_like(system.lost_lock)
    f1, f2 = first.frequency_hz, second.frequency_hz
    phase_m = (f1 * first.steps_m - f2 * second.steps_m) / (f1 - f2)
    steps_m = phase_m - (f1 * code_1.steps_m + f2 * code_2.steps_m) / (f1 + f2)
    return _stands_out(steps_m, _WIDE_LANE_M, 1)
