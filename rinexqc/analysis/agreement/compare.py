"""Holds the signals of each satellite against each other, window by window."""

from collections.abc import Iterator

import numpy as np

from rinexqc.analysis.agreement.channels import Channels
from rinexqc.analysis.agreement.dispersion import exchanged_codes
from rinexqc.analysis.agreement.faults import Faults, Sighting
from rinexqc.analysis.agreement.jumps import jumping
from rinexqc.analysis.agreement.ranging import (
    doppler_offset_m,
    first_range_steps_m,
    tolerance_m,
    trusted_range_steps_m,
)
from rinexqc.analysis.agreement.ratios import LEAST_STEPS, Yardstick, misread
from rinexqc.analysis.agreement.repeats import copied_codes, frozen
from rinexqc.analysis.agreement.runs import long_steps, stride_of
from rinexqc.analysis.robust import median
from rinexqc.analysis.steps import Signal, SystemSteps
from rinexqc.analysis.windows import Window
from rinexqc.rinex.input.lines import Floats
from rinexqc.rinex.times import SECOND_NS

_LONG_STEP_S, _CHANNEL_STEP_S = 5, 15


class Agreement:
    """Finds the faulty steps, and makes them NaN, so that no figure counts them a second time."""

    def __init__(self, glonass_channels: dict[int, int]) -> None:
        self.faults = Faults()
        self.channels = Channels(glonass_channels)

    def add(self, window: Window, systems: list[SystemSteps]) -> None:
        if len(window.time_ns) < 2:
            return
        comparison = _Comparison(window, systems, self.channels)
        for system in systems:
            if system.ranges or system.phases:
                for sighting in comparison.sightings(system):
                    self.faults.add(window, system.grid, sighting)
            self.channels.drop_unknown(system)


class _Comparison:
    def __init__(self, window: Window, systems: list[SystemSteps], channels: Channels) -> None:
        self._systems, self._channels = systems, channels
        self._step_s, self._stride = window.steps_ns / SECOND_NS, stride_of(window, _LONG_STEP_S)
        self._channel_stride = stride_of(window, _CHANNEL_STEP_S)
        self._interval_s = window.interval_ns / SECOND_NS
        self._doppler_offset_m: Floats | None = None

    def sightings(self, system: SystemSteps) -> Iterator[Sighting]:
        """Each step of the diagnosis sees only what those before it have not explained."""
        if system.grid.system == "R":
            yield from self._channels.correct(
                system, self._step_s, self._channel_stride, self._drift_m_s()
            )
        suspects = self._suspects(system)
        if suspects or np.count_nonzero(system.steps_m == 0) >= LEAST_STEPS:
            yield from frozen(system, self._interval_s)
        if suspects:
            yardstick = self._yardstick(system)
            yield from misread(system, suspects, yardstick)
            yield from jumping(system, yardstick)
        yield from copied_codes(system)
        yield from exchanged_codes(system, self._interval_s)

    def _suspects(self, system: SystemSteps) -> list[Signal]:
        """A quick look, after which most windows need no other."""
        apart_m = system.steps_m - first_range_steps_m(system)
        is_rate = np.array([signal.code[0] == "D" for signal in system.signals])[:, None, None]
        most = np.zeros(len(system.signals))
        for stride in {1, self._stride}:
            step_s = np.array(self._interval_s)
            limit_m = np.where(is_rate, *(tolerance_m(step_s, r, stride) for r in (True, False)))
            off = (abs(long_steps(apart_m, stride)) > limit_m).view(np.uint8)
            for axis in (1, 2):  # at one epoch, and on one satellite
                most = np.maximum(most, off.sum(axis, np.uint16).max(axis=1))
        if most.max() < LEAST_STEPS:
            return []
        # What the others were held against may itself be at fault.
        first = {signal.code for signal in (*system.ranges, *system.phases)[:2]}
        signals = zip(system.signals, most, strict=True)
        return [signal for signal, off in signals if off >= LEAST_STEPS or signal.code in first]

    def _yardstick(self, system: SystemSteps) -> Yardstick:
        if self._doppler_offset_m is None:
            self._doppler_offset_m = doppler_offset_m(self._systems, self._step_s)
        return Yardstick(
            trusted_range_steps_m(system, self._step_s),
            self._doppler_offset_m,
            self._step_s,
            self._stride,
            self._channels.of(system),
            self._channels.are_known(system),
        )

    def _drift_m_s(self) -> float:
        """In cheap receivers, code and phase run on different clocks. Any other system shows it."""
        for system in self._systems:
            if system.grid.system != "R" and system.ranges and system.phases:
                apart_m = system.phases[0].steps_m - system.ranges[0].steps_m
                stride = self._channel_stride
                rate_m_s = long_steps(apart_m, stride) / (self._interval_s * stride)
                if len(small_m_s := rate_m_s[abs(rate_m_s) < 5]) > np.isfinite(rate_m_s).sum() / 2:
                    return median(small_m_s)
        return 0.0
