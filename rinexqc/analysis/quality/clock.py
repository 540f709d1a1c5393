"""Jumps of the receiver's clock, which move every satellite alike."""

import numpy as np

from rinexqc.analysis.robust import median, row_medians
from rinexqc.analysis.steps import SystemSteps
from rinexqc.analysis.windows import Window
from rinexqc.common.physics import METRES_PER_MS
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS

_LEAST_JUMP_M = 20  # of all codes against all phases; noise and ionosphere stay far below
_LONGEST_STEP_FOR_JUMPS_NS = 120 * SECOND_NS  # beyond it, ranges change by half a millisecond


def take_out_clock_jumps(window: Window, systems: list[SystemSteps]) -> Mask:
    """Free the steps of clock jumps, and return the epochs that have one."""
    step_ns, unbroken = window.steps_ns, window.unbroken
    # Some receivers keep their measurements smooth, and move the time tags by whole milliseconds.
    off_ns = abs(step_ns - window.interval_ns)
    jumps: Mask = unbroken & (off_ns > 0) & (off_ns % 1_000_000 == 0) & (off_ns <= 20_000_000)
    if witness := max(
        (s for s in systems if s.ranges), key=lambda s: s.grid.present.sum(), default=None
    ):
        if window.interval_ns <= _LONGEST_STEP_FOR_JUMPS_NS:
            common_m = row_medians(witness.ranges[0].steps_m.T)
            jumps |= abs(common_m - median(common_m)) > METRES_PER_MS / 2
        if (code_jumps_m := _jumps_against_phase_m(witness)).any():
            jumps |= code_jumps_m != 0
            for signal in (signal for system in systems for signal in system.ranges):
                np.subtract(signal.steps_m, code_jumps_m, out=signal.steps_m)
    return jumps


def _jumps_against_phase_m(system: SystemSteps) -> Floats:
    """For each epoch, the amount by which every satellite's code jumped and its phase did not."""
    if not system.phases:
        return np.zeros(1)
    apart_m = (system.ranges[0].steps_m - system.phases[0].steps_m).T
    common_m = row_medians(apart_m)
    agreeing = (abs(apart_m - common_m[:, None]) < _LEAST_JUMP_M / 2).sum(axis=1)
    is_jump = (abs(common_m) > _LEAST_JUMP_M) & (agreeing > np.isfinite(apart_m).sum(axis=1) / 2)
    # A whole millisecond is taken as exact, so that the codes keep their own noise.
    whole_m = np.rint(common_m / METRES_PER_MS) * METRES_PER_MS
    is_whole = (abs(common_m - whole_m) < _LEAST_JUMP_M / 2) & (whole_m != 0)
    return np.where(
        is_jump & (is_whole | (agreeing >= 3)), np.where(is_whole, whole_m, common_m), 0
    )
