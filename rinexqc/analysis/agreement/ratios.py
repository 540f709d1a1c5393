"""Signals that follow the range, but not at the rate that their name says."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from rinexqc.analysis.agreement.contents import Content, alternatives, claimed_by
from rinexqc.analysis.agreement.faults import Diagnosis, FaultKind, Sighting
from rinexqc.analysis.agreement.ranging import tolerance_m
from rinexqc.analysis.agreement.runs import by_epoch, in_runs, long_steps, widened
from rinexqc.analysis.robust import median, row_medians
from rinexqc.analysis.steps import Signal, SystemSteps
from rinexqc.rinex.input.lines import Floats, Integers, Mask

LEAST_STEPS = 3
_FIRM_STEPS, _GROSS, _MANY_SATELLITES = 6, 0.2, 3
_LEAST_SHARE = 0.6  # of a satellite's wrong steps, which one content must explain
_UNKNOWN_CHANNEL = 0.003  # the share by which a GLONASS frequency may be off


@dataclass(frozen=True)
class Yardstick:
    """The range steps that a system's signals are held against."""

    range_m: Floats  # [satellite, epoch]
    doppler_offset_m: Floats  # [epoch]
    step_s: Floats  # [epoch]
    stride: int
    channels: list[int]  # by satellite
    channel_is_known: Mask

    def long(self, is_rate: bool) -> tuple[Floats, Floats]:
        """The long steps that a range or a rate should show, and the tolerance of each."""
        return self._long_rate if is_rate else self._long_range

    @cached_property
    def _long_rate(self) -> tuple[Floats, Floats]:
        return self._long(is_rate=True)

    @cached_property
    def _long_range(self) -> tuple[Floats, Floats]:
        return self._long(is_rate=False)

    def _long(self, is_rate: bool) -> tuple[Floats, Floats]:
        range_m = long_steps(self.range_m + is_rate * self.doppler_offset_m, self.stride)
        step_s = long_steps(self.step_s, self.stride) / self.stride
        slack = _UNKNOWN_CHANNEL * (is_rate | ~self.channel_is_known[:, None])
        return range_m, tolerance_m(step_s, is_rate, self.stride) + slack * abs(range_m)


@dataclass(frozen=True, slots=True)
class _Holding:
    signal: Signal
    content: Content
    steps: Mask  # where nothing else fits
    possibly: Mask  # and where the range moves too little to tell


def misread(system: SystemSteps, suspects: list[Signal], yardstick: Yardstick) -> list[Sighting]:
    holdings = [held for signal in suspects for held in _holdings(system, signal, yardstick)]
    sightings = [Sighting(_diagnosis(system, held, holdings), held.steps) for held in holdings]
    for held in holdings:
        held.signal.steps_m[widened(held.possibly, yardstick.stride)] = np.nan
    return sightings


def _holdings(system: SystemSteps, signal: Signal, yardstick: Yardstick) -> Iterator[_Holding]:
    claimed, stride = claimed_by(signal.code, signal.band), yardstick.stride
    range_m, limit_m = yardstick.long(claimed.is_rate)
    missed_m = abs(long_steps(signal.steps_m, stride) - range_m)
    wrong = missed_m > limit_m
    for is_rate in (claimed.is_rate, not claimed.is_rate):
        if not in_runs(wrong, LEAST_STEPS).any():
            return
        own_m = claimed.metres_per_unit(system.grid.system, yardstick.channels)
        units = long_steps(system.unit_steps(signal, is_rate), stride)
        range_m, limit_m = yardstick.long(is_rate)
        with np.errstate(divide="ignore", invalid="ignore"):
            found_m = row_medians(np.where(wrong & (units != 0), range_m / units, np.nan))
        for content, metres_per_unit in _likely(
            system.grid.system, yardstick.channels, claimed, is_rate, found_m
        ):
            left_m = abs(units * metres_per_unit[:, None] - range_m)
            rounding_m = 0.001 * abs(metres_per_unit[:, None])
            is_odd = content not in alternatives(system.grid.system, claimed, is_rate)
            fits = left_m < limit_m + rounding_m + is_odd * 1e-3 * abs(range_m)
            explained = in_runs(wrong & fits & (left_m < missed_m / 3), LEAST_STEPS)
            count = explained.sum(axis=1)
            rows = count > _LEAST_SHARE * wrong.sum(axis=1)
            ratio = median((metres_per_unit / own_m)[rows])
            if _is_firm(count[rows], int(np.isfinite(missed_m[rows]).sum()), ratio, is_odd):
                explained &= rows[:, None]
                possibly = fits & (rows[:, None] | explained.any(axis=0))
                wrong &= ~possibly
                epochs = len(yardstick.step_s)
                steps, possibly = (by_epoch(m, stride, epochs) for m in (explained, possibly))
                yield _Holding(signal, content, steps & np.isfinite(signal.steps_m), possibly)


def _is_firm(explained: Integers, steps: int, ratio: float, is_odd: bool) -> bool:
    """A noisy code of a slow satellite, or a false lock, fits a slight ratio for a while."""
    if not len(explained):
        return False
    if abs(ratio - 1) > _GROSS:
        return int(explained.sum()) >= (_FIRM_STEPS if is_odd else min(_FIRM_STEPS, steps))
    if len(explained) >= _MANY_SATELLITES:
        return True
    return not is_odd and int(explained.sum()) >= 3 * _FIRM_STEPS


def _likely(
    name: str, channels: list[int], claimed: Content, is_rate: bool, found_m: Floats
) -> Iterator[tuple[Content, Floats]]:
    """The contents nearest to the metres per unit that satellites show, the commonest first."""
    seen = np.isfinite(found_m) & (found_m != 0)
    if not seen.any():
        return
    contents = alternatives(name, claimed, is_rate)
    lengths_m = np.array([_lengths_m(name, claimed, is_rate, k) for k in channels]).T
    misfit = abs(lengths_m[:, seen] / found_m[seen] - 1)
    misfit[np.isnan(misfit)] = 1
    votes = np.bincount(misfit.argmin(axis=0)[misfit.min(axis=0) < 0.02], minlength=len(contents))
    for index in np.argsort(-votes, kind="stable")[: np.count_nonzero(votes)]:
        yield contents[index], lengths_m[index]
    if is_rate == claimed.is_rate and name != "S":  # an SBAS code drifts at any rate
        own_m = claimed.metres_per_unit(name, channels)
        factor = median(own_m[seen] / found_m[seen])
        if abs(factor - 1) > _UNKNOWN_CHANNEL:
            # Rounded, so that every window comes to the same diagnosis.
            yield replace(claimed, factor=float(f"{factor:.3g}")), own_m / factor


@cache
def _lengths_m(name: str, claimed: Content, is_rate: bool, channel: int) -> Floats:
    contents = alternatives(name, claimed, is_rate)
    return np.concatenate([content.metres_per_unit(name, [channel]) for content in contents])


def _diagnosis(system: SystemSteps, held: _Holding, holdings: list[_Holding]) -> Diagnosis:
    code, claimed = held.signal.code, claimed_by(held.signal.code, held.signal.band)
    if held.content == replace(claimed, factor=-1):
        return Diagnosis(FaultKind.REVERSED, code)
    owners = [s for s in system.signals if claimed_by(s.code, s.band) == held.content]
    for other in holdings:
        is_mutual = other.signal in owners and other.content == claimed
        if is_mutual and (other.steps & held.steps).any():
            return Diagnosis(FaultKind.EXCHANGED, code, partner=other.signal.code)
    units = system.unit_steps(held.signal, held.content.is_rate)[held.steps]
    for owner in owners:
        others = system.unit_steps(owner, held.content.is_rate)[held.steps]
        if (abs(units - others) < 1e-4).sum() > np.isfinite(others).sum() * _LEAST_SHARE:
            return Diagnosis(FaultKind.COPIED, code, partner=owner.code)
    return Diagnosis(FaultKind.SCALED, code, held.content)
