"""Changes of code and phase from one epoch to the next, in metres.

Slips, multipath and the cross-correlation test are all linear in these steps, and a step needs no
ambiguity: it is NaN wherever an arc begins.
"""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.windows import Grid, Window
from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import Gps, band_of, frequency_hz, is_pseudorange
from rinexqc.rinex.input.lines import Floats, Mask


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


def steps_of(window: Window, glonass_channels: dict[int, int]) -> list[SystemSteps]:
    unbroken = window.unbroken
    return [_system_steps(grid, unbroken, glonass_channels) for grid in window.grids.values()]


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
