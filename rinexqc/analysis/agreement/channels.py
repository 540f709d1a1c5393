"""The frequency channel of each GLONASS satellite, as its data show it.

A channel changes the frequency by 0.035 %, and so parts phase from code by a metre in three
kilometres of range.
"""

from collections.abc import Iterator
from math import isnan

import numpy as np

from rinexqc.analysis.agreement.faults import Diagnosis, FaultKind, Sighting
from rinexqc.analysis.agreement.ranging import first_range_steps_m
from rinexqc.analysis.agreement.runs import by_epoch, long_steps
from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.steps import SystemSteps
from rinexqc.rinex.codes import GLONASS_CHANNELS, needs_channel
from rinexqc.rinex.input.lines import Floats, Mask

_CHANNELS_IN_FREQUENCY = 2848  # 1602 MHz in steps of 9/16; the same on both bands
_BLOCK_STEPS, _LEAST_STEPS = 20, 3
_OUTLIER_M = 10
_LEAST_NOISE_M = 0.2
_IONOSPHERE_M_S = 0.006  # the rate at which code and phase commonly part
_FIRM_SIGMA, _FIRM_DISTANCE = 0.1, 0.25  # in channels
_MOST_UNKNOWN = 0.1  # of the steps; a satellite that has just risen has no channel yet


class Channels:
    """Puts the phases right, and remembers what it found for windows that show too little."""

    def __init__(self, declared: dict[int, int]) -> None:
        self.declared = declared
        self.found: dict[int, int] = {}  # by slot

    def correct(
        self, system: SystemSteps, step_s: Floats, stride: int, drift_m_s: float
    ) -> Iterator[Sighting]:
        """`drift_m_s` is the rate at which the receiver's phases leave its codes in any case."""
        slots, epochs = system.grid.prns.tolist(), len(step_s)
        assumed = np.array(system.channels, np.float64)[:, None]
        is_declared = np.array([slot in self.declared for slot in slots])[:, None]
        range_m = _blocks(first_range_steps_m(system) + drift_m_s * step_s, stride)
        block_step_s = float(step_s[1:].min()) * stride
        phases = [p for p in system.phases if system.ranges and needs_channel("R", p.band)]
        if not phases:
            return
        phases_m = _blocks(np.array([phase.steps_m for phase in phases]), stride)
        rough, sigma = _estimates(phases_m, range_m, assumed, block_step_s)
        shown = _firm(rough, sigma, assumed)
        lowest, highest = np.fmin.reduce(shown), np.fmax.reduce(shown)
        for slot, row in zip(slots, highest.tolist(), strict=True):
            if firm := [channel for channel in row if not isnan(channel)]:
                self.found[slot] = int(firm[-1])
        fallback = np.array(self.of(system), np.float64)
        # Without a header, the phases of a satellite can still belie each other.
        belied = np.isfinite(shown) & np.where(is_declared, shown != assumed, lowest < highest)
        channels = _filled(shown, fallback)
        # Where the channel changes, or is plainly another, a block without its own is no use.
        changes = np.fmin.reduce(shown, axis=2) < np.fmax.reduce(shown, axis=2)
        in_doubt = np.isnan(shown) & (
            changes[..., None] | (abs(rough - channels) > 0.5 + 4 * sigma)
        )
        in_doubt &= ~(abs(rough - channels) > len(GLONASS_CHANNELS))  # that is another fault
        if not ((channels != assumed) | belied | in_doubt).any():
            return
        for phase, *blocks in zip(phases, channels, shown, belied, in_doubt, strict=True):
            channel, own, is_wrong, is_useless = (
                by_epoch(values, stride * _BLOCK_STEPS, epochs) for values in blocks
            )
            factor = (_CHANNELS_IN_FREQUENCY + assumed) / (_CHANNELS_IN_FREQUENCY + channel)
            np.multiply(phase.steps_m, factor, out=phase.steps_m)
            phase.steps_m[is_useless] = np.nan
            is_wrong = is_wrong & np.isfinite(phase.steps_m)
            for number in set(own[is_wrong].tolist()):
                diagnosis = Diagnosis(FaultKind.CHANNEL, phase.code, channel=int(number))
                yield Sighting(diagnosis, is_wrong & (own == number))

    def of(self, system: SystemSteps) -> list[int]:
        """By satellite, the channel that the data last showed, or else the header's."""
        if system.grid.system != "R":
            return system.channels
        return list(map(self.found.get, system.grid.prns.tolist(), system.channels))

    def are_known(self, system: SystemSteps) -> Mask:
        if system.grid.system != "R":
            return np.ones(len(system.grid.prns), np.bool_)
        return np.array([s in self.declared or s in self.found for s in system.grid.prns.tolist()])

    def drop_unknown(self, system: SystemSteps) -> None:
        """Without its channel, a phase is too far from metres for any figure."""
        unknown = ~self.are_known(system)
        for phase in system.phases if unknown.any() else ():
            if needs_channel("R", phase.band):
                steps = np.isfinite(phase.steps_m)
                if steps[unknown].sum() > _MOST_UNKNOWN * steps.sum():
                    phase.frequency_hz[unknown] = np.nan
                phase.steps_m[unknown] = np.nan


def _blocks(steps_m: Floats, stride: int) -> Floats:
    """[..., satellite, block, long step]"""
    long_m = long_steps(steps_m, stride)
    *rows, count = long_m.shape
    blocks = np.full((*rows, -(-count // _BLOCK_STEPS) * _BLOCK_STEPS), np.nan)
    blocks[..., :count] = long_m
    return blocks.reshape(*rows, -1, _BLOCK_STEPS)


def _estimates(
    phase_m: Floats, range_m: Floats, assumed: Floats, step_s: float
) -> tuple[Floats, Floats]:
    """[phase, satellite, block]: the channel by the slope on range, and its standard error."""
    apart_m = phase_m - range_m
    with np.errstate(divide="ignore", invalid="ignore"):
        rough = row_medians((apart_m / range_m).reshape(-1, _BLOCK_STEPS))
        kept = abs(apart_m - rough.reshape(*apart_m.shape[:-1], 1) * range_m) < _OUTLIER_M
        x, y, count = np.where(kept, range_m, 0), np.where(kept, apart_m, 0), kept.sum(axis=-1)
        xx, xy, yy = (np.einsum("...e,...e", a, b) for a, b in ((x, x), (x, y), (y, y)))
        noise_m2 = np.maximum((yy - xy**2 / xx) / (count - 1), _LEAST_NOISE_M**2)
        variance = (noise_m2 + count * (_IONOSPHERE_M_S * step_s) ** 2) / xx
        channel = assumed + xy / xx * (_CHANNELS_IN_FREQUENCY + assumed)
    fits = (count >= _LEAST_STEPS) & (count >= 0.8 * np.isfinite(apart_m).sum(axis=-1))
    return np.where(fits, channel, np.nan), np.sqrt(variance) * _CHANNELS_IN_FREQUENCY


def _firm(channel: Floats, sigma: Floats, assumed: Floats) -> Floats:
    """The whole channel where there is no doubt of it. One far from the assumed needs less."""
    whole = np.rint(channel)
    is_firm = sigma < _FIRM_SIGMA * np.clip(abs(whole - assumed), 1, 2.5)
    is_firm &= abs(channel - whole) < _FIRM_DISTANCE
    is_firm &= (whole >= GLONASS_CHANNELS.start) & (whole < GLONASS_CHANNELS.stop)
    return np.where(is_firm, whole + 0.0, np.nan)


def _filled(shown: Floats, fallback: Floats) -> Floats:
    """A block that shows nothing takes the nearest that does, or else its satellite's fallback."""
    blocks = np.arange(shown.shape[-1])
    distance = abs(blocks[:, None] - blocks) + np.isnan(shown)[..., None, :] * len(blocks)
    nearest = np.take_along_axis(shown, distance.argmin(axis=-1), axis=-1)
    return np.where(np.isnan(nearest), fallback[:, None], nearest)
