"""Cycle slips: jumps in a combination of signals, flagged or not. See `docs/methods.md`."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.robust import row_medians
from rinexqc.analysis.steps import SystemSteps
from rinexqc.rinex.input.lines import Floats, Integers, Mask

_GEOMETRY_FREE_M = 0.1  # in 30 s; one cycle is 0.19 m or more
_SBAS_GEOMETRY_FREE_M = 10  # the two carriers of an SBAS satellite wander apart by metres
_WIDE_LANE_M = 2.5  # three cycles of the GPS wide lane
_CODE_MINUS_PHASE_M = 10  # in two minutes; above the noise of one code
_NOISES = 6  # a slip must also be this many times the usual step
_MOST_NOISE = 2  # in limits: steps beyond it are slips, and do not pass for noise
_NEIGHBOURS = np.array([-1, 1])
_NEARBY = np.array([-6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6])  # epochs that show the local noise
_LEAST_NEARBY = 4


@dataclass(frozen=True, slots=True)
class Slips:
    """[satellite, epoch] masks. One slip may show in several."""

    flagged: Mask
    geometry_free: Mask
    melbourne_wubbena: Mask
    code_minus_phase: Mask
    untested: Mask  # flagged, with no second phase to test it by: the receiver's word is taken
    any: Mask  # where an arc must end: at every flag and jump, even one that may be noise

    @property
    def jumped(self) -> Mask:
        return self.geometry_free | self.melbourne_wubbena | self.code_minus_phase

    @property
    def counted(self) -> Mask:
        """What the figures call a slip."""
        return self.jumped | self.untested

    def apart_from(self, breaks: Mask) -> "Slips":
        """Without the epochs at which every phase breaks. Those still end every arc."""
        kept = ~breaks
        return Slips(
            self.flagged & kept,
            self.geometry_free & kept,
            self.melbourne_wubbena & kept,
            self.code_minus_phase & kept,
            self.untested & kept,
            self.any | breaks,
        )


def find_slips(system: SystemSteps, interval_s: float) -> Slips:
    flagged, is_alone = system.lost_lock, _has_one_phase(system)[:, None]
    geometry_free, wide_lane, one_band = (_Test(flagged) for _ in range(3))
    is_sbas = system.grid.system == "S"
    limit_m = (_SBAS_GEOMETRY_FREE_M if is_sbas else _GEOMETRY_FREE_M) * max(interval_s / 30, 1)
    if len(system.phases) > 1:
        # A storm moves the steps around a step alike; a slip does not.
        first_m = system.phases[0].steps_m
        steps_m = np.concatenate([first_m - phase.steps_m for phase in system.phases[1:]])
        geometry_free.add(steps_m, limit_m, -1)
    # SBAS codes are too noisy to tell of a phase.
    if not is_sbas:
        # The next step undoes a wild code, but not a slip.
        if (wide_lane_m := _melbourne_wubbena_m(system)) is not None:
            wide_lane.add(wide_lane_m, _WIDE_LANE_M, 1)
        for phase in system.phases if is_alone.any() else ():
            code = system.range_on(phase.band)
            if code and (np.isfinite(phase.steps_m) & is_alone).any():
                steps_m = np.where(is_alone, code.steps_m - phase.steps_m, np.nan)
                one_band.add(steps_m, _CODE_MINUS_PHASE_M * max(interval_s / 120, 1), 1)
    return Slips(
        flagged,
        geometry_free.jumps,
        wide_lane.jumps,
        one_band.jumps,
        untested=flagged & is_alone & ~one_band.jumps,
        any=flagged | geometry_free.suspects | wide_lane.suspects | one_band.suspects,
    )


class _Test:
    """The steps that stand out in one kind of combination."""

    def __init__(self, flagged: Mask) -> None:
        self._flagged = flagged
        self.suspects = np.zeros_like(flagged)  # stand out from the satellite's steps at large
        self.jumps = np.zeros_like(flagged)  # from the nearby steps too, or have a flag as witness

    def add(self, steps_m: Floats, least_m: float, neighbour_sign: int) -> None:
        """A jump remains if either neighbouring step, times the sign, is added to it.

        `steps_m` may hold the rows of several combinations, one set of satellites after another.
        """
        sizes_m = abs(steps_m)
        rows, epochs = np.divmod(np.flatnonzero(sizes_m > least_m), steps_m.shape[1])
        if not len(epochs):
            return
        satellites = rows % len(self._flagged)
        most_noise_m = _MOST_NOISE * least_m
        # `minimum` keeps a NaN, and `fmax` then makes it zero.
        sums_m = np.fmax(np.minimum(sizes_m, most_noise_m), 0).sum(axis=1)
        noise_m = sums_m / ((sizes_m >= 0).sum(axis=1) + 10)
        own_m = steps_m[rows, epochs]
        neighbours_m = _around(steps_m, rows, epochs, _NEIGHBOURS)
        rests_m = abs(own_m[:, None] + neighbour_sign * neighbours_m)
        size_m = np.fmin(abs(own_m), np.fmin(*rests_m.T))
        is_suspect = size_m > np.maximum(_NOISES * noise_m[rows], least_m)
        self.suspects[satellites[is_suspect], epochs[is_suspect]] = True

        # A flag is a second witness. Such slips come in runs, which would pass for noise.
        is_jump = self._flagged[satellites, epochs] & (size_m > least_m)
        is_jump |= size_m > _NOISES * most_noise_m
        if (in_doubt := is_suspect & ~is_jump).any():
            # Scintillation and the noise of a setting satellite last minutes, not hours.
            nearby_m = _around(steps_m, rows[in_doubt], epochs[in_doubt], _NEARBY)
            is_jump[in_doubt] = size_m[in_doubt] > _NOISES * _local_noise_m(nearby_m)
        self.jumps[satellites[is_jump], epochs[is_jump]] = True


def _around(steps_m: Floats, rows: Integers, epochs: Integers, offsets: Integers) -> Floats:
    """[cell, offset]: the steps around each cell, NaN beyond the window."""
    # No window has a step into its first epoch.
    around = epochs[:, None] + offsets
    around[(around < 0) | (around >= steps_m.shape[1])] = 0
    nearby_m: Floats = steps_m[rows[:, None], around]
    return nearby_m


def _local_noise_m(nearby_m: Floats) -> Floats:
    """The median deviation on each row's noisier side; 0 where too few steps are known."""
    sides_m = abs(nearby_m - row_medians(nearby_m)[:, None]).reshape(2 * len(nearby_m), -1)
    is_known = np.isfinite(sides_m).sum(axis=1) >= _LEAST_NEARBY
    noise_m: Floats = np.where(is_known, row_medians(sides_m), 0).reshape(-1, 2).max(axis=1)
    return noise_m


def _has_one_phase(system: SystemSteps) -> Mask:
    """The satellites without two phases of known frequency to hold against each other."""
    grid = system.grid
    columns = [grid.types.index(phase.code) for phase in system.phases]
    filled = grid.counts[:, columns] > 0
    is_known = np.hstack([phase.frequency_hz for phase in system.phases]) > 0 if columns else False
    is_alone: Mask = ((filled & is_known).sum(axis=1) < 2) & filled.any(axis=1)
    return is_alone


def _melbourne_wubbena_m(system: SystemSteps) -> Floats | None:
    """The steps of wide-lane phase minus narrow-lane code."""
    first = next(iter(system.phases), None)
    second = system.phase_off(first.band) if first else None
    if not (first and second):
        return None
    code_1, code_2 = system.range_on(first.band), system.range_on(second.band)
    if not (code_1 and code_2):
        return None
    f1, f2 = first.frequency_hz, second.frequency_hz
    phase_m = (f1 * first.steps_m - f2 * second.steps_m) / (f1 - f2)
    return phase_m - (f1 * code_1.steps_m + f2 * code_2.steps_m) / (f1 + f2)
