"""Changes of range, by code, phase and Doppler, from one epoch to the next, in metres.

Slips, multipath and the cross-correlation test are all linear in these steps, and a step needs no
ambiguity: it is NaN wherever an arc begins.
"""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.windows import Grid, Window
from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import Gps, band_of, frequency_hz, is_pseudorange
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS


@dataclass(frozen=True, slots=True)
class Signal:
    """A code, a phase or a Doppler of one system within one window."""

    code: str
    band: str
    frequency_hz: Floats  # [satellite, 1]; NaN where it is unknown
    steps_m: Floats  # [satellite, epoch]: from the epoch before to this one


@dataclass(frozen=True, slots=True)
class SystemSteps:
    """The signals of one system, each list with the most often filled first."""

    grid: Grid
    signals: list[Signal]
    steps_m: Floats  # [signal, satellite, epoch]; each signal's steps are a view of it
    ranges: list[Signal]
    phases: list[Signal]
    dopplers: list[Signal]
    channels: list[int]  # by satellite, as the wavelengths were worked out; 0 if none is known
    step_s: Floats  # [epoch]
    lost_lock: Mask  # [satellite, epoch]: flagged on a phase that the epoch before has too

    def unit_steps(self, signal: Signal, as_rate: bool) -> Floats:
        """The steps in the file's own unit, with the column read as a range or as its rate."""
        values = self.grid.series(signal.code)
        steps = np.full(values.shape, np.nan)
        if as_rate:
            steps[:, 1:] = (values[:, 1:] + values[:, :-1]) * (self.step_s[1:] / 2)
        else:
            steps[:, 1:] = values[:, 1:] - values[:, :-1]
        return np.where(np.isnan(signal.steps_m), np.nan, steps)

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
    unbroken, step_s = window.unbroken, window.steps_ns / SECOND_NS
    return [
        _system_steps(grid, unbroken, step_s, glonass_channels) for grid in window.grids.values()
    ]


def _system_steps(
    grid: Grid, unbroken: Mask, step_s: Floats, glonass_channels: dict[int, int]
) -> SystemSteps:
    counts = grid.counts.sum(axis=0)
    wanted = [
        index
        for index in np.argsort(-counts, kind="stable").tolist()
        if counts[index] and grid.types[index][0] in "CPLD" and grid.types[index] != "CH"
    ]
    filled = grid.filled[wanted]
    continues = np.zeros_like(filled)
    continues[:, :, 1:] = filled[:, :, 1:] & filled[:, :, :-1] & unbroken[1:]
    steps = np.empty(filled.shape)
    channels = [glonass_channels.get(prn, 0) * (grid.system == "R") for prn in grid.prns.tolist()]
    lost_lock = np.zeros(grid.present.shape, np.bool_)
    system = SystemSteps(grid, [], steps, [], [], [], channels, step_s, lost_lock)
    frequencies: dict[str, Floats] = {}
    for at, index in enumerate(wanted):
        code = grid.types[index]
        band = band_of(grid.system, code, grid.layout.version)
        if band not in frequencies:
            frequencies[band] = _frequencies_hz(grid.system, band, channels)
        signal = Signal(code, band, frequencies[band], steps[at])
        system.signals.append(signal)
        later, earlier = grid.thousandths[index, :, 1:], grid.thousandths[index, :, :-1]
        unit = 1 / (1000 * grid.layout.scale_factor(grid.system, code))
        if is_pseudorange(code):
            system.ranges.append(signal)
            np.multiply(later - earlier, unit, out=steps[at, :, 1:])
            continue
        wavelength_m = SPEED_OF_LIGHT_M_S / frequencies[band]
        if code[0] == "L":
            system.phases.append(signal)
            np.multiply(later - earlier, unit * wavelength_m, out=steps[at, :, 1:])
            lost_lock |= continues[at] & (grid.lli[index] & 1).view(np.bool_)
        else:
            system.dopplers.append(signal)
            metres_per_sum = unit * wavelength_m * (step_s[1:] / -2)
            np.multiply(later + earlier, metres_per_sum, out=steps[at, :, 1:])
    np.copyto(steps, np.nan, where=~continues)
    return system


def _frequencies_hz(system: str, band: str, channels: list[int]) -> Floats:
    if common_hz := frequency_hz(system, band):
        return np.full((len(channels), 1), common_hz)
    return np.array([[frequency_hz(system, band, channel) or np.nan] for channel in channels])
