"""Jumps of the receiver's clock, which move every satellite alike."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.robust import median, row_medians
from rinexqc.analysis.steps import SystemSteps
from rinexqc.analysis.windows import Window
from rinexqc.common.physics import METRES_PER_MS
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS

_LEAST_JUMP_M = 20  # of all codes against all phases; noise and ionosphere stay far below
_LEAST_SATELLITES = 3
_LONGEST_STEP_FOR_JUMPS_NS = 120 * SECOND_NS  # beyond it, ranges change by half a millisecond
_MOST_ACCELERATION_M_S2 = 0.2  # of a range, seen from the ground
_CLOCK_WANDER_M = 100  # from one step to the next


@dataclass(frozen=True, slots=True)
class CodeJump:
    """All codes of a system, or of several, jump against the phases."""

    time_ns: int
    metres: float
    systems: str  # empty if it takes in all of them
    moved: str | None  # "codes" or "phases", if the jump is large enough to tell


def take_out_clock_jumps(
    window: Window, systems: list[SystemSteps]
) -> tuple[Mask, dict[int, CodeJump]]:
    """Free the steps of clock jumps. Returns their epochs, and those that part code from phase."""
    step_ns, unbroken = window.steps_ns, window.unbroken
    # Some receivers keep their measurements smooth, and move the time tags by whole milliseconds.
    off_ns = abs(step_ns - window.interval_ns)
    jumps: Mask = unbroken & (off_ns > 0) & (off_ns % 1_000_000 == 0) & (off_ns <= 20_000_000)
    ranged = sorted((s for s in systems if s.ranges), key=lambda s: -s.grid.present.sum())
    if ranged and window.interval_ns <= _LONGEST_STEP_FOR_JUMPS_NS:
        common_m = row_medians(ranged[0].ranges[0].steps_m.T)
        jumps |= abs(common_m - median(common_m)) > METRES_PER_MS / 2
    code_jumps: dict[int, CodeJump] = {}
    for witness in ranged:
        is_first = witness is ranged[0]
        if witness.phases and (is_first or witness.grid.system != "S"):
            jumps_m = _jumps_against_phase_m(witness, is_first)
            jumps |= jumps_m != 0
            code_jumps = _take_out(jumps_m, witness, ranged, window) | code_jumps
    return jumps, code_jumps


def _jumps_against_phase_m(system: SystemSteps, is_largest: bool) -> Floats:
    """For each epoch, the amount by which every satellite's code jumped and its phase did not."""
    apart_m = (system.ranges[0].steps_m - system.phases[0].steps_m).T
    if not (abs(apart_m) > _LEAST_JUMP_M).any():
        return np.zeros(len(apart_m))
    common_m = row_medians(apart_m)
    agreeing = (abs(apart_m - common_m[:, None]) < _LEAST_JUMP_M / 2).sum(axis=1)
    is_jump = (abs(common_m) > _LEAST_JUMP_M) & (agreeing > np.isfinite(apart_m).sum(axis=1) / 2)
    # A whole millisecond is taken as exact, so that the codes keep their own noise.
    whole_m = np.rint(common_m / METRES_PER_MS) * METRES_PER_MS
    is_whole = (abs(common_m - whole_m) < _LEAST_JUMP_M / 2) & (whole_m != 0)
    is_borne_out = (is_whole & is_largest) | (agreeing >= _LEAST_SATELLITES)
    return np.where(is_jump & is_borne_out, np.where(is_whole, whole_m, common_m), 0)


def _take_out(
    jumps_m: Floats, witness: SystemSteps, systems: list[SystemSteps], window: Window
) -> dict[int, CodeJump]:
    """Subtract the jumps from each code that has them. Returns those that all codes share."""
    epochs = np.flatnonzero(jumps_m)
    if not len(epochs):
        return {}
    sizes_m, jumped, stayed = jumps_m[epochs], {}, {}
    for system in systems:
        phase_m = system.phases[0].steps_m[:, epochs] if system.phases else np.nan
        apart_m = np.array(
            [row_medians((code.steps_m[:, epochs] - phase_m).T) for code in system.ranges]
        )
        stays = abs(apart_m) < abs(apart_m - sizes_m)
        for code, own in zip(system.ranges, stays, strict=True):
            code.steps_m[:, epochs] -= np.where(own, 0, sizes_m)
        stayed[system.grid.system] = stays.any(axis=0)
        jumped[system.grid.system] = np.isfinite(apart_m).any(axis=0) & ~stays.any(axis=0)
    is_partial = np.any([own for letter, own in stayed.items() if letter != "S"], axis=0)
    is_partial = np.broadcast_to(is_partial, len(epochs))
    return {
        epoch: CodeJump(
            int(window.time_ns[epoch]),
            float(sizes_m[at]),
            "".join(letter for letter, own in jumped.items() if own[at] and is_partial[at]),
            _what_moved(witness, epoch, sizes_m[at], window.interval_ns / SECOND_NS),
        )
        for at, epoch in enumerate(epochs.tolist())
        if jumped[witness.grid.system][at]
    }


def _what_moved(system: SystemSteps, epoch: int, jump_m: float, interval_s: float) -> str | None:
    """Whether the phases keep the pace of the step before, or else of the one after."""
    if abs(jump_m) < 2 * (_MOST_ACCELERATION_M_S2 * interval_s**2 + _CLOCK_WANDER_M):
        return None
    steps_m = system.phases[0].steps_m[:, epoch - 1 : epoch + 2]
    changes_m = row_medians((steps_m[:, 1:2] - steps_m[:, ::2]).T)
    if (abs(changes_m) < abs(jump_m) / 4).any():
        return "codes"
    return "phases" if (abs(changes_m + jump_m) < abs(jump_m) / 4).any() else None
