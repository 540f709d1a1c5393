"""Signals that jump where the others of their satellite do not.

All phases of a satellite at once are a cycle slip, and all codes of all satellites a jump of the
clock. Those are left to `analysis/quality`.
"""

from collections.abc import Iterator

import numpy as np

from rinexqc.analysis.agreement.faults import Diagnosis, FaultKind, Sighting
from rinexqc.analysis.agreement.ranging import common_to_most, tolerance_m
from rinexqc.analysis.agreement.ratios import Yardstick
from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.steps import Signal, SystemSteps
from rinexqc.rinex.input.lines import Floats, Mask

_LEAST_CODE_JUMP_M = 30  # multipath stays below it
_LEAST_JUMPS = 6  # of one satellite in a window
_LEAST_SHARES = {"L": 0.08, "D": 0.08}  # of its steps; rarer jumps of a phase are cycle slips
_LONGEST_STEP_S = 1800  # over longer ones, the ionosphere alone parts the signals too far
_LEAST_SATELLITES = 3  # for a single jump
_MANOEUVRE_M_S = 100  # by which a vehicle's speed at two instants may miss its mean


def jumping(system: SystemSteps, yardstick: Yardstick) -> Iterator[Sighting]:
    step_s = np.where(yardstick.step_s > _LONGEST_STEP_S, np.nan, yardstick.step_s)
    # SBAS codes are made to be noisy, and their carriers wander.
    if system.grid.system == "S":
        return
    limit_m = tolerance_m(step_s, False)
    steps_m = np.array([signal.steps_m for signal in (*system.ranges, *system.phases)])
    range_m = _consensus_m(steps_m, limit_m)
    if system.dopplers:
        # A code that stands alone has only the Doppler for a witness.
        by_doppler_m = system.dopplers[0].steps_m - yardstick.doppler_offset_m
        is_off = abs(range_m - by_doppler_m) > _LEAST_CODE_JUMP_M + _MANOEUVRE_M_S * step_s
        is_off &= np.isfinite(steps_m).sum(axis=0) == 1
        if is_off.any():
            doppler_m, own_m = (row_medians(_roughness_m(m)) for m in (by_doppler_m, range_m))
            range_m = np.where(is_off & (doppler_m < own_m)[:, None], by_doppler_m, range_m)
    if system.ranges:
        apart_m = np.array([signal.steps_m for signal in system.ranges]) - range_m
        jumps = abs(apart_m) > _LEAST_CODE_JUMP_M + limit_m
        if jumps.any():
            clock_m, is_clock = common_to_most(np.concatenate(apart_m), 2 * limit_m, 1)
            is_clock &= _all_jump(jumps, apart_m)
            jumps &= ~(is_clock & (abs(apart_m - clock_m) < 4 * limit_m))
        yield from _notable(system.ranges, jumps, apart_m)
    if system.phases:
        apart_m = np.array([signal.steps_m for signal in system.phases]) - range_m
        indices = [system.grid.types.index(signal.code) for signal in system.phases]
        flagged = system.grid.lli[indices] & 1 != 0
        jumps = (abs(apart_m) > 2 * limit_m) & (abs(apart_m) <= limit_m).any(axis=0) & ~flagged
        yield from _notable(system.phases, jumps, apart_m)
    if system.dopplers:
        steps_m = np.array([signal.steps_m for signal in system.dopplers])
        apart_m = steps_m - range_m - yardstick.doppler_offset_m
        limit_m = 3 * tolerance_m(step_s, True) + 0.003 * abs(range_m)
        has_witness = (abs(apart_m) <= limit_m).any(axis=0)
        jumps = abs(apart_m) > 2 * limit_m + ~has_witness * _MANOEUVRE_M_S * step_s
        if jumps.any():
            # At a jump of the clock the ranges leave the Dopplers, and not the other way round.
            _, is_common = common_to_most(np.concatenate(apart_m), 50 * step_s, 1)
            jumps &= ~(is_common & _all_jump(jumps, apart_m))
        yield from _notable(system.dopplers, jumps, apart_m)


def _all_jump(jumps: Mask, apart_m: Floats) -> Mask:
    """The epochs at which every signal jumps on half of its satellites or more."""
    return np.asarray((jumps.sum(axis=1) >= np.isfinite(apart_m).sum(axis=1) / 2).all(axis=0))


def _consensus_m(steps_m: Floats, limit_m: Floats) -> Floats:
    """Of each satellite's steps, the one that most others share; among equals, the smoothest."""
    consensus_m: Floats = np.fmax.reduce(steps_m)
    disputed = consensus_m - np.fmin.reduce(steps_m) > limit_m
    if not disputed.any():
        return consensus_m
    rows, epochs = np.nonzero(disputed)
    own_m = steps_m[:, rows, epochs]
    roughness_m = np.nan_to_num(_roughness_m(steps_m)[:, rows, epochs], nan=1e12)
    support = (abs(own_m[:, None] - own_m[None, :]) <= limit_m[epochs]).sum(axis=1)
    best = np.lexsort((roughness_m, -support), axis=0)[0]
    consensus_m[rows, epochs] = own_m[best, np.arange(len(rows))]
    return consensus_m


def _roughness_m(steps_m: Floats) -> Floats:
    """How far each step is from the mean of its two neighbours."""
    roughness_m = np.full(steps_m.shape, np.nan)
    roughness_m[..., 1:-1] = abs(np.diff(steps_m, 2)) / 2
    return roughness_m


def _notable(signals: list[Signal], jumps: Mask, apart_m: Floats) -> Iterator[Sighting]:
    """Again and again on one satellite, or at one epoch on most. A stray jump is a blunder."""
    for signal, steps, own_m in zip(signals, jumps, apart_m, strict=True):
        if np.count_nonzero(steps) < _LEAST_SATELLITES:
            continue
        sizes_m = abs(own_m)
        known, share = np.isfinite(sizes_m), _LEAST_SHARES.get(signal.code[0], 0)
        often = steps.sum(axis=1) >= np.maximum(_LEAST_JUMPS, share * known.sum(axis=1))
        at_once = steps.sum(axis=0) >= np.maximum(_LEAST_SATELLITES, known.sum(axis=0) / 2 + 0.5)
        if (kept := steps & (often[:, None] | at_once)).any():
            yield Sighting(Diagnosis(FaultKind.JUMPS, signal.code), kept, sizes_m[kept])
            signal.steps_m[kept] = np.nan
