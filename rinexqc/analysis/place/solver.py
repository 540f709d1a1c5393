"""Least-squares positions of all epochs at once, without the ranges that do not fit.

The receiver has a clock for each system and epoch. Taking the mean out of its rows removes it, and
leaves three unknowns an epoch; or four, with the error of the time tag.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rinexqc.analysis.place.sample import SYSTEMS
from rinexqc.analysis.place.sightings import Sightings
from rinexqc.common import physics
from rinexqc.rinex.input.lines import Floats, Integers, Mask

_ZENITH_DELAY_M, _SCALE_HEIGHT_M = 2.4, 7_500.0
_GROUND_HEIGHTS_M = (-5e3, 1e5)  # where elevations count
_ROUNDS, _CONVERGED_M = 7, 30.0  # a step of 30 m leaves an error of millimetres
_MOST_DROPPED, _LARGEST_DROPPED_SHARE = 8, 0.34
_LEAST_SPARE = 2  # ranges beyond the unknowns, after one has been dropped
_DAMPING = 1e-9  # keeps the equations of an epoch with too few satellites solvable
_FARTHEST_M = 1e8


class Model(NamedTuple):
    """Each row as seen from a position."""

    misfit_m: Floats  # with the receiver's clock still in it
    direction: Floats  # [row, axis], towards the satellite
    weight: Floats


@dataclass(frozen=True, slots=True)
class Fixes:
    """The solution of each epoch. `epoch`, `kept` and `residual_m` have a row for each range."""

    epoch: Integers  # indexes the other arrays
    kept: Mask
    residual_m: Floats
    position_m: Floats
    shift_s: Floats  # what the time tag lacks, if that was solved for
    spare: Integers  # ranges kept, beyond the unknowns
    dilution: Floats  # metres of position for each metre of range
    fits: Mask  # with a range to spare, and all that were kept within the tolerance

    @property
    def explained(self) -> Mask:
        """The ranges that fit their epoch's position."""
        explained: Mask = self.kept & self.fits[self.epoch]
        return explained

    @property
    def noise_m(self) -> float:
        """The standard deviation of a range in a typical epoch; NaN if none can tell."""
        usable = self.spare > 0
        squares = np.bincount(self.epoch, self.kept * self.residual_m**2)[usable]
        return float(np.median(squares / self.spare[usable]) ** 0.5) if usable.any() else np.nan


def model(seen: Sightings, receiver_m: Floats) -> Model:
    """`receiver_m` is one position, or one for each row."""
    receiver_m = np.broadcast_to(receiver_m, seen.satellite_m.shape)
    line_m = seen.satellite_m - receiver_m
    distance_m = _lengths(line_m)
    direction = line_m / distance_m[:, None]
    (x_m, y_m, _), (sat_x_m, sat_y_m, _) = receiver_m.T, seen.satellite_m.T
    turn_m = (sat_x_m * y_m - sat_y_m * x_m) * physics.EARTH_RATE_RAD_S / physics.SPEED_OF_LIGHT_M_S

    normal = receiver_m * (1, 1, physics.POLAR_STRETCH)
    as_sphere_m = receiver_m * (1, 1, physics.POLAR_STRETCH**0.5)
    height_m = _lengths(as_sphere_m) - physics.EQUATORIAL_RADIUS_M
    on_ground = (height_m > _GROUND_HEIGHTS_M[0]) & (height_m < _GROUND_HEIGHTS_M[1])
    sine = np.einsum("ra,ra->r", direction, normal) / np.maximum(_lengths(normal), 1)
    sine_squared = np.where(on_ground, np.maximum(sine, 0.03) ** 2, 1)
    zenith_m = on_ground * _ZENITH_DELAY_M * np.exp(-np.maximum(height_m, 0) / _SCALE_HEIGHT_M)
    troposphere_m = zenith_m / np.sqrt(0.002 + sine_squared)
    misfit_m = seen.range_m - distance_m - turn_m - troposphere_m
    return Model(misfit_m, direction, sine_squared / (sine_squared + 0.1))


def clocks_of(seen: Sightings) -> Integers:
    """A number for each row's receiver clock, counted from 0."""
    return np.unique(seen.ranges.epoch * len(SYSTEMS) + seen.ranges.system, return_inverse=True)[1]


def residuals_at(seen: Sightings, receiver_m: Floats) -> Floats:
    """From a known position. A clock is the median of its rows, so a few wild ones do no harm."""
    misfit_m, clock = model(seen, receiver_m).misfit_m, clocks_of(seen)
    residual_m: Floats = misfit_m - medians_by(clock, misfit_m)[clock]
    return residual_m


def medians_by(group: Integers, values: Floats) -> Floats:
    """The lower median of each group. Groups are numbered from 0, and none is empty."""
    sizes = np.bincount(group)
    middle: Floats = values[np.lexsort((values, group))][
        np.cumsum(sizes) - sizes + (sizes - 1) // 2
    ]
    return middle


def solve(
    seen: Sightings, trusted: Mask | None = None, *, drops: bool = True, static: bool = False
) -> Fixes:
    """A position for each epoch, or with `static` one for all.

    If `seen` has velocities, each time tag's error is solved for as well.
    """
    epoch = np.unique(seen.ranges.epoch * (not static), return_inverse=True)[1]
    adjustment = _Adjustment(seen, epoch, np.ones(len(seen), bool) if trusted is None else trusted)
    fixes = adjustment.converge()
    for _ in range(_MOST_DROPPED if drops else 0):
        if not adjustment.drop_worst(fixes):
            break
        fixes = adjustment.converge()
    return fixes


class _Adjustment:
    def __init__(self, seen: Sightings, epoch: Integers, kept: Mask) -> None:
        self._seen, self._epoch, self._kept = seen, epoch, kept.copy()
        self._clock = clocks_of(seen)
        self._unknowns = np.zeros((epoch.max() + 1, 3 if seen.velocity_m_s is None else 4))
        # Start on the ground, below the middle of the satellites.
        middle_m = _sums(epoch, seen.satellite_m)
        self._unknowns[:, :3] = middle_m * (physics.POLAR_RADIUS_M / _lengths(middle_m))[:, None]
        self._oddness = np.zeros(len(seen))

    def converge(self) -> Fixes:
        epoch, kept, count = self._epoch, self._kept, self._unknowns.shape[1]
        clock_epoch = np.zeros(self._clock.max() + 1, np.int64)
        clock_epoch[self._clock] = epoch
        clocks = np.bincount(clock_epoch, np.bincount(self._clock, kept) > 0)
        spare = (np.bincount(epoch, kept) - clocks - count).astype(np.int64)
        for _ in range(_ROUNDS):
            design, misfit_m, weight, clock_share = self._linearised()
            weighted = design * weight[:, None]
            products = (weighted[:, :, None] * design[:, None, :]).reshape(len(design), -1)
            normal = _sums(epoch, products).reshape(-1, count, count)
            inverse = np.linalg.pinv(normal + _DAMPING * np.eye(count), hermitian=True)
            step = np.einsum("eab,eb->ea", inverse, _sums(epoch, weighted * misfit_m[:, None]))
            step[spare < 0] = 0
            self._unknowns = np.clip(self._unknowns + step, -_FARTHEST_M, _FARTHEST_M)
            if (has_converged := _lengths(step[:, :3]) < _CONVERGED_M).all():
                break
        residual_m = misfit_m - np.einsum("ra,ra->r", design, step[epoch])
        scaled_m = np.abs(residual_m) * np.sqrt(weight)
        leverage = np.einsum("ra,rab,rb->r", weighted, inverse[epoch], design) + clock_share
        self._oddness = scaled_m / np.sqrt(np.maximum(1 - leverage, 1e-3))
        misfits = np.bincount(epoch, scaled_m > self._seen.ranges.tolerance_m)
        return Fixes(
            epoch,
            kept.copy(),
            residual_m,
            self._unknowns[:, :3],
            self._unknowns[:, 3:].sum(axis=1),
            spare,
            np.sqrt(np.abs(np.einsum("eaa->e", inverse[:, :3, :3]))),
            has_converged & (misfits == 0) & (spare > 0),
        )

    def drop_worst(self, fixes: Fixes) -> bool:
        """Drop the oddest range of each epoch that does not fit and can spare one."""
        sizes = np.bincount(self._epoch)
        dropped = np.bincount(self._epoch, ~self._kept)
        can_spare = (fixes.spare > _LEAST_SPARE) & (dropped + 1 <= _LARGEST_DROPPED_SHARE * sizes)
        oddest = np.lexsort((self._oddness, self._epoch))[np.cumsum(sizes) - 1]
        rows = oddest[can_spare & ~fixes.fits]
        self._kept[rows] = False
        return bool(len(rows))

    def _linearised(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The design and the misfits without the clocks; weights; each row's share in its clock."""
        unknowns = self._unknowns[self._epoch]
        misfit_m, direction, weight = model(self._seen, unknowns[:, :3])
        columns = [-direction]
        if self._seen.velocity_m_s is not None:
            rate_m_s = np.einsum("ra,ra->r", direction, self._seen.velocity_m_s)
            misfit_m = misfit_m - rate_m_s * unknowns[:, 3]
            columns.append(rate_m_s)
        table, weight = np.column_stack([*columns, misfit_m]), weight * self._kept
        share = weight / np.maximum(np.bincount(self._clock, weight), 1e-12)[self._clock]
        table -= _sums(self._clock, table * share[:, None])[self._clock]
        return table[:, :-1], table[:, -1], weight, share


def _sums(group: Integers, table: Floats) -> Floats:
    return np.column_stack([np.bincount(group, column) for column in table.T]).astype(np.float64)


def _lengths(vectors: Floats) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ra,ra->r", vectors, vectors))
    return lengths
