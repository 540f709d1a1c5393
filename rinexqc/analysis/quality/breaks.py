"""Epochs at which the phases of all satellites break: one event of the station, not many slips."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.quality.slips import Slips
from rinexqc.analysis.steps import SystemSteps
from rinexqc.rinex.input.lines import Integers, Mask

_LEAST_SATELLITES = 4
_LEAST_SHARE = 0.8  # of the satellites; by chance, a new ambiguity can hide from the tests
_MOST_CHANCE = 1e-6  # that so many slip together, at the rate of the other epochs


@dataclass(frozen=True, slots=True)
class PhaseBreak:
    time_ns: int
    systems: str  # empty if it takes in all of them
    is_flagged: bool  # on most satellites


def find_breaks(systems: list[SystemSteps], slips: list[Slips]) -> list[Mask]:
    """For each system, the epochs at which its phases break, alone or with all others."""
    disturbed = np.sum([own.any.sum(axis=0) for own in slips], axis=0)
    if np.all(disturbed < _LEAST_SATELLITES):
        return [np.zeros(own.any.shape[1], np.bool_) for own in slips]
    tallies = [_tally(system, own) for system, own in zip(systems, slips, strict=True)]
    together = _breaks(np.sum(tallies, axis=0))
    return [_breaks(tally) | together for tally in tallies]


def describe_break(
    time_ns: int, epoch: int, systems: list[SystemSteps], breaks: list[Mask]
) -> PhaseBreak:
    letters, flagged, tracked, is_general = "", 0, 0, True
    for system, own in zip(systems, breaks, strict=True):
        satellites = sum(np.isfinite(phase.steps_m[:, epoch]) for phase in system.phases)
        if own[epoch]:
            letters += system.grid.system
            flagged += int(system.lost_lock[:, epoch].sum())
            tracked += int(np.count_nonzero(satellites))
        elif np.any(satellites):
            is_general = False
    return PhaseBreak(time_ns, "" if is_general else letters, flagged > tracked / 2)


def _tally(system: SystemSteps, slips: Slips) -> Integers:
    """[kind, epoch]: the satellites that are tracked, that are disturbed, and whose phase jumps."""
    if not system.phases or system.grid.system == "S":
        return np.zeros((3, slips.any.shape[1]), np.int64)
    tracked = np.isfinite(system.phases[0].steps_m)
    # The wide lane is left out of the last, since a jump of the codes moves it too.
    kinds = [tracked, slips.any & tracked, (slips.geometry_free | slips.code_minus_phase) & tracked]
    counts: Integers = np.sum(kinds, axis=1)
    return counts


def _breaks(tally: Integers) -> Mask:
    tracked, disturbed, jumped = tally
    # Flags alone are no break: many converters set them all at the start of each hourly file.
    found: Mask = (
        (disturbed >= _LEAST_SATELLITES)
        & (disturbed >= _LEAST_SHARE * tracked)
        & (jumped > tracked / 2)
    )
    if not found.any():
        return found
    if found.sum() > max(np.count_nonzero(tracked) / 2, 1):
        return np.zeros_like(found)  # a state, and not an event
    rate = jumped[~found].sum() / max(tracked[~found].sum(), 1)
    found &= rate**jumped < _MOST_CHANCE
    return found
