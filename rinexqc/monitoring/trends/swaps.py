"""Finds the days on which a receiver's traits stepped, while the header stayed.

A step that is only worse is a matter for `baselines.py`, and one back to an earlier state is a
recovery. What is left needs other equipment, or other settings.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rinexqc.monitoring.trends.tracks import (
    ACCEPTED_AFTER_DAYS,
    BASELINE_DAYS,
    Flags,
    Indices,
    Track,
    Values,
)
from rinexqc.monitoring.trends.traits import IN_VIEW, OFFSET, Steps, Traits

_OFFSET_ALONE = 3  # times its limit; and twice that where flex power may have moved it
_MONTH_DAYS, _AFTER_A_MONTH = 30, 1.5  # seasons and constellations change over a long gap


@dataclass(frozen=True, slots=True)
class Swap:
    """`first` and `end` are rows of the track; `end` is the day after, or None while it stands."""

    track: Track
    first: int
    end: int | None
    undone: int | None  # the day on which the old traits were back
    compared_with: int
    before: Values
    steps: Steps  # of the first day


def swaps_in(track: Track) -> Iterator[Swap]:
    if track.is_whole.sum() <= BASELINE_DAYS:
        return
    traits = Traits.of(track)
    receiver = np.cumsum(track.new_receiver)[traits.rows]
    for start, stop in pairwise([0, *(np.flatnonzero(np.diff(receiver)) + 1), len(receiver)]):
        days = np.arange(start, stop)
        while found := _next_swap(track, traits, days):
            swap, days = found
            yield swap


def _next_swap(track: Track, traits: Traits, days: Indices) -> tuple[Swap, Indices] | None:
    """The first among those days of one receiver, and the days in which to look for the next."""
    if len(days) <= BASELINE_DAYS:
        return None
    values, rows = traits.values[days], traits.rows[days]
    before, now = _median_of_three(values[:-1]), values[BASELINE_DAYS:]
    gap_days = track.ordinals[rows[BASELINE_DAYS:]] - track.ordinals[rows[1:-2]]
    limits = traits.limits[days[BASELINE_DAYS:]]
    limits = limits * np.where(gap_days > _MONTH_DAYS, _AFTER_A_MONTH, 1)[:, None]
    steps = Steps(traits.layout, before, now, limits)
    is_swap = _is_swap(steps, _is_unheard_of(values, limits, traits))
    # A new antenna explains all but another way of tracking.
    antenna = np.cumsum(track.new_antenna)[rows]
    is_swap &= (antenna[BASELINE_DAYS:] == antenna[:-BASELINE_DAYS]) | steps.other_tracking
    if not is_swap.any():
        return None
    at = int(is_swap.argmax())
    first = at + BASELINE_DAYS
    since = Steps(traits.layout, before[at], values[first:], limits[at])
    is_back = _is_back(since)[: ACCEPTED_AFTER_DAYS + 1]
    back = first + int(is_back.argmax()) if is_back.any() else None
    declared = np.flatnonzero(track.new_receiver | track.new_antenna)
    ends = declared[declared > rows[first]].tolist()
    ends += rows[first + ACCEPTED_AFTER_DAYS + 1 :][:1].tolist()
    undone = int(rows[back]) if back else None
    ends += [undone] if undone else []
    first_day = Steps(traits.layout, before[at], now[at : at + 1], limits[at])
    end, previous = min(ends, default=None), int(rows[first - 1])
    swap = Swap(track, int(rows[first]), end, undone, previous, before[at], first_day)
    if back:
        return swap, np.concatenate([days[:first], days[back + 1 :]])
    return swap, days[first:]


def _median_of_three(values: Values) -> Values:
    """Of each three days in a row. A figure that one of them lacks is taken from the others."""
    a, b, c = values[:-2], values[1:-1], values[2:]
    middle: Values = np.fmax(np.fmin(a, b), np.fmin(np.fmax(a, b), c))
    return middle


def _is_unheard_of(values: Values, limits: Values, traits: Traits) -> Flags:
    """For each trait and day: whether it is higher than ever, or for noise lower."""
    highest = np.fmax.accumulate(values[:-1])[BASELINE_DAYS - 1 :]
    lowest = np.fmin.accumulate(values[:-1])[BASELINE_DAYS - 1 :]
    now, layout = values[BASELINE_DAYS:], traits.layout
    unheard_of: Flags = now > highest + limits
    unheard_of[:, layout.noise] = (now < lowest - limits)[:, layout.noise]
    unheard_of[:, layout.shares] = highest[:, layout.shares] == 0
    return unheard_of


def _is_swap(steps: Steps, is_unheard_of: Flags) -> Flags:
    layout = steps.layout
    stronger, weaker = steps.moved(layout.strengths, 1), steps.moved(layout.strengths, -1)
    noisier, quieter = steps.moved(layout.noise, 1), steps.moved(layout.noise, -1)
    # Another elevation mask changes the mean strength and noise, and no trait of the receiver.
    stronger &= steps.same_sky & is_unheard_of[:, layout.strengths].any(axis=1)
    quieter &= steps.same_sky & is_unheard_of[:, layout.noise].any(axis=1)
    strength, noise = steps.moved(layout.strengths), steps.moved(layout.noise)
    new_signal = (steps.gained & is_unheard_of[:, layout.shares]).any(axis=1)
    signals = new_signal | steps.lost.any(axis=1)
    offset, flex_power = np.abs(steps.size[:, OFFSET]), steps.moved(layout.encrypted)
    far_better = steps.moved(layout.strengths, 1, 2) & steps.moved(layout.noise, -1, 2)
    is_swap: Flags = (
        steps.other_tracking
        | (offset > _OFFSET_ALONE * (1 + flex_power))
        | ((offset > 1) & (signals | ((strength | noise) & ~flex_power) | (strength & noise)))
        | (new_signal & (strength | noise))
        | (signals & (stronger | quieter))
        | (stronger & noisier)
        | (weaker & quieter)
        | (stronger & weaker & noise)
        | (stronger & quieter & far_better)
    )
    return is_swap


def _is_back(since: Steps) -> Flags:
    """Whether most of what stepped on the first day is nearer to its old value than to its new."""
    stepped = np.abs(since.size[0]) > 1
    stepped[since.layout.shares] = since.gained[0] | since.lost[0]
    stepped[since.layout.encrypted] = stepped[IN_VIEW] = False
    left = since.change[:, stepped] / since.change[0, stepped]
    is_back: Flags = (left < 0.5).sum(axis=1) > 0.75 * np.isfinite(left).sum(axis=1)
    return is_back
