"""Changes of code and phase from one epoch to the next, in metres and free of clock jumps.

Slips, multipath and the cross-correlation test are all linear in these steps, and a step needs no
ambiguity: it is NaN wherever an arc begins.
"""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.robust import median, row_medians
from rinexqc.analysis.windows import Grid, Window
from rinexqc.common.physics import METRES_PER_MS, SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import Gps, band_of, frequency_hz, is_pseudorange
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS

_LEAST_JUMP_M = 20  # of all codes against all phases; noise and ionosphere stay far below
_LONGEST_STEP_FOR_JUMPS_NS = 120 * SECOND_NS  # beyond it, ranges change by half a millisecond


@dataclass(frozen=True, slots=True)
class Signal:
    """A code or a phase of one system within one window."""

    code: str
    band: str
    frequency_hz: Floats  # [satellite, 1]; NaN for a GLONASS satellite without a channel
    steps_m: Floats  # [satellite, epoch]: from the epoch before to this one


@dataclass(frozen=True, slots=True)
class SystemSteps:
    """The signals of one system, each list with the most often filled first."""

    grid: Grid
    ranges: list[Signal]
    phases: list[Signal]
    lost_lock: Mask  # [satellite, epoch]: flagged on a phase that the epoch before has too

    def phase_on(self, band: str) -> Signal | None:
        return next((phase for phase in self.phases if phase.band == band), None)

    def phase_off(self, band: str) -> Signal | None:
        return next((phase for phase in self.phases if phase.band != band), None)

    def range_on(self, band: str) -> Signal | None:
        return next((signal for signal in self.ranges if signal.band == band), None)

    def gps(self, *kinds: Gps) -> Signal | None:
        codes = [code for kind in kinds for code in kind.value]
        return next((s for s in (*self.ranges, *self.phases) if s.code in codes), None)


def multipath_steps_m(signal: Signal, own: Signal, other: Signal) -> Floats:
    """Code minus the mix of phases with its geometry and ionosphere. `own` is on its band."""
    factor = 2 / ((own.frequency_hz / other.frequency_hz) ** 2 - 1)
    return signal.steps_m - own.steps_m - factor * (own.steps_m - other.steps_m)


def steps_of(window: Window, glonass_channels: dict[int, int]) -> tuple[list[SystemSteps], Mask]:
    """The steps of every system, and the epochs at which the receiver's clock jumped."""
    step_ns = np.diff(window.time_ns, prepend=window.time_ns[0])
    unbroken = (step_ns > 0) & (step_ns <= 1.5 * window.interval_ns)
    systems = [_system_steps(grid, unbroken, glonass_channels) for grid in window.grids.values()]
    # Some receivers keep their measurements smooth, and move the time tags by whole milliseconds.
    off_ns = abs(step_ns - window.interval_ns)
    jumps = unbroken & (off_ns > 0) & (off_ns % 1_000_000 == 0) & (off_ns <= 20_000_000)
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
    return systems, jumps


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


def _system_steps(grid: Grid, unbroken: Mask, glonass_channels: dict[int, int]) -> SystemSteps:
    counts = grid.counts.sum(axis=0)
    wanted = [
        index
        for index in np.argsort(-counts, kind="stable").tolist()
        if counts[index] and (is_pseudorange(grid.types[index]) or grid.types[index][0] == "L")
    ]
    stored = grid.thousandths.transpose(2, 0, 1)[wanted]
    filled = stored != 0
    continues = np.zeros_like(filled)
    continues[:, :, 1:] = filled[:, :, 1:] & filled[:, :, :-1] & unbroken[1:]
    steps = np.empty(stored.shape)
    steps[:, :, 1:] = stored[:, :, 1:] - stored[:, :, :-1]
    steps[~continues] = np.nan

    system = SystemSteps(grid, [], [], np.zeros(grid.present.shape, np.bool_))
    frequencies: dict[str, Floats] = {}
    for at, index in enumerate(wanted):
        code = grid.types[index]
        band = band_of(grid.system, code, grid.layout.version)
        if band not in frequencies:
            frequencies[band] = _frequencies_hz(grid, band, glonass_channels)
        metres_per_unit = SPEED_OF_LIGHT_M_S / frequencies[band] if code[0] == "L" else 1
        steps[at] *= metres_per_unit / (1000 * grid.layout.scale_factor(grid.system, code))
        signal = Signal(code, band, frequencies[band], steps[at])
        (system.phases if code[0] == "L" else system.ranges).append(signal)
        if code[0] == "L":
            system.lost_lock[continues[at] & (grid.lli[:, :, index] & 1 != 0)] = True
    return system


def _frequencies_hz(grid: Grid, band: str, glonass_channels: dict[int, int]) -> Floats:
    if common_hz := frequency_hz(grid.system, band):
        return np.full((len(grid.prns), 1), common_hz)
    channels = map(glonass_channels.get, grid.prns.tolist())
    return np.array([[frequency_hz(grid.system, band, k) or np.nan] for k in channels])
