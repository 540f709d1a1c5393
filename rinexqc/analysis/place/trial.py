"""How well a set of ranges fits the orbits, epoch by epoch."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.place.sample import SYSTEMS, Ranges
from rinexqc.analysis.place.sightings import Sightings, sight
from rinexqc.analysis.place.solver import Fixes, clocks_of, residuals_at, solve
from rinexqc.common.physics import Triple
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.input.lines import Floats, Integers, Mask

_GPS = SYSTEMS.index("G")
_ENOUGH_SATELLITES = 6
_MOST = 0.8  # of the epochs
_QUORUM, _LEAST_WITNESSES = 0.55, 3  # of an epoch's ranges; and beyond one for each clock


@dataclass(frozen=True, slots=True)
class Trial:
    """The masks have an entry for each of `epochs`."""

    seen: Sightings
    fixes: Fixes
    epochs: Integers
    judged: Mask  # with a range to spare, so that they could have failed
    sure: Mask  # all their ranges fit, or most fit a position that was known beforehand

    @property
    def share(self) -> float:
        """Of the epochs that could be judged, those that fit."""
        return float(self.fixes.fits.sum() / max(self.judged.sum(), 1))

    @property
    def noise_m(self) -> float:
        return self.fixes.noise_m


def try_ranges(ranges: Ranges, orbits: Orbits, known_m: Triple | None) -> Trial | None:
    """With GPS where it suffices, or else with the systems that do best. None without orbits."""
    trials = []
    is_gps = ranges.system == _GPS
    choices = [is_gps, np.ones_like(is_gps), ~is_gps] if is_gps.any() else [~is_gps]
    for rows in choices:
        if len(seen := sight(ranges.select(rows), orbits).usable()):
            trials.append(trial := try_sightings(seen, known_m))
            is_ample = trial.fixes.spare + 4 >= _ENOUGH_SATELLITES
            if (trial.sure & is_ample).sum() >= _MOST * len(np.unique(ranges.epoch)):
                return trial
    return max(trials, key=_merit, default=None)


def try_sightings(seen: Sightings, known_m: Triple | None = None) -> Trial:
    fixes = solve(seen, drops=False)
    epochs, judged, sure = np.unique(seen.ranges.epoch), fixes.spare > 0, fixes.fits
    if (judged & ~sure).any():
        anchors_m = [np.array(known_m)] if known_m else []
        anchors_m += [np.median(fixes.position_m[sure], axis=0)] if sure.any() else []
        trusted = np.ones(len(seen), np.bool_)
        for anchor_m in anchors_m:
            agrees, confirmed = _hold_against(seen, fixes.epoch, anchor_m)
            trusted &= agrees | ~(confirmed & ~sure)[fixes.epoch]
            sure = sure | confirmed
        fixes = solve(seen, trusted)
    return Trial(seen, fixes, epochs, judged & (fixes.spare > 0), sure & judged)


def _hold_against(seen: Sightings, epoch: Integers, anchor_m: Floats) -> tuple[Mask, Mask]:
    """The ranges that fit a position, and the epochs in which enough of them do."""
    agrees = np.abs(residuals_at(seen, anchor_m)) < seen.ranges.tolerance_m
    first_rows = np.unique(clocks_of(seen), return_index=True)[1]
    clocks, agreeing = np.bincount(epoch[first_rows]), np.bincount(epoch, agrees)
    has_quorum = agreeing >= _QUORUM * np.bincount(epoch)
    return agrees, has_quorum & (agreeing - clocks >= _LEAST_WITNESSES)


def _merit(trial: Trial) -> tuple[int, int]:
    return int(trial.sure.sum()), int(trial.fixes.spare[trial.judged].sum())
