"""From a history to each station's alarms and series."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np

from rinexqc.common.wording import counted, listed
from rinexqc.history.past import Past
from rinexqc.history.reading import Reader
from rinexqc.monitoring.model import Alarm, AlarmKind, Series
from rinexqc.monitoring.trends import messages
from rinexqc.monitoring.trends.baselines import MEMORY_DAYS
from rinexqc.monitoring.trends.degrading import Network, Scored
from rinexqc.monitoring.trends.plots import Plots
from rinexqc.monitoring.trends.swaps import Swap, swaps_in
from rinexqc.monitoring.trends.tracks import (
    ACCEPTED_AFTER_DAYS,
    BASELINE_DAYS,
    STRANDED_DAYS,
    Track,
    tracks_of,
)
from rinexqc.monitoring.trends.watched import watched_values

_OLDER_DAYS = 10  # are fetched, however far back they lie, for a station that has too few
_SHORTEST_SPAN_DAYS = 45  # a shorter one reads as much, and so has the same alarms
_REACH_DAYS = ACCEPTED_AFTER_DAYS + MEMORY_DAYS + 10  # some days are not sound, or not there
_STRIDE_DAYS = 10  # by which the first day read advances, so that most runs share their past
_SAME_SWAP_DAYS = 7  # within which two types of file may first show it


@dataclass(slots=True)
class Trends:
    """By station. One that has nothing to show is left out."""

    alarms: dict[str, list[Alarm]] = field(default_factory=dict)
    """Undeclared changes, degraded and moved, that stand or that ended within the span."""
    series: dict[str, list[Series]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """For the overview: what struck the whole network, and what could not be judged."""


def trends(history: Reader, first: date, until: date) -> Trends:
    """Reads as far back before `first` as the baselines need."""
    judged_from = min(first, _earlier(until, _SHORTEST_SPAN_DAYS - 1))
    # An alarm that still stands must find the whole baseline that it had on its first day.
    read_from = min(_earlier(judged_from, 30), _earlier(until, _REACH_DAYS))
    read_from = _earlier(read_from, read_from.toordinal() % _STRIDE_DAYS)
    found, tracks, swaps = Trends(), [], []
    for past in Past.of(history).since(read_from, until, _OLDER_DAYS, judged_from):
        plots = Plots(first, until)
        for track in tracks_of(past):
            watched, values, scores = watched_values(track)
            plots.add(track, watched, values)
            restarts = track.new_receiver | track.new_antenna | track.sees_more_sky()
            for swap in swaps_in(track):
                swaps.append(_ended_if_stranded(swap, past.figures.days))
                if swap.undone is None:
                    restarts[swap.first] = True
                else:
                    scores[swap.first : swap.undone] = np.nan
            tracks.append(Scored(track, watched, scores, restarts))
        if series := plots.series():
            found.series[past.figures.station] = series
    if not tracks:
        return found
    network = Network(tracks, date.fromordinal(_first_ordinal(tracks, read_from)), until)
    shared = _shared_days(swaps, tracks)
    for code, alarm in [*_undeclared(swaps, shared), *network.alarms()]:
        if (alarm.last_date or until) >= first:
            found.alarms.setdefault(code, []).append(alarm)
    found.notes += network.notes(first)
    found.notes += (
        f"On {day}, the signals or offsets of {count} stations changed together, so none is blamed"
        for day, count in sorted(shared.items())
        if day >= first
    )
    found.notes += _unjudged(tracks, first)
    return found


def _ended_if_stranded(swap: Swap, days: list[date]) -> Swap:
    """Once the station sends another type of file, nothing could end the alarm."""
    is_stranded = len(days) > STRANDED_DAYS and days[-STRANDED_DAYS] > swap.track.day(-1)
    return replace(swap, end=len(swap.track.ordinals)) if is_stranded and not swap.end else swap


def _earlier(day: date, days: int) -> date:
    return date.fromordinal(max(day.toordinal() - days, 1))


def _first_ordinal(tracks: list[Scored], read_from: date) -> int:
    """The first day read that has data, so that a span of decades costs no more than its data."""
    ordinals = np.concatenate([each.track.ordinals for each in tracks])
    return int(min(ordinals[ordinals >= read_from.toordinal()], default=read_from.toordinal()))


def _shared_days(swaps: list[Swap], tracks: list[Scored]) -> dict[date, int]:
    """Most stations do not swap on one day: a new bias table or converter is behind that."""
    sending = Counter(np.concatenate([each.track.ordinals for each in tracks]).tolist())
    swapping = Counter(swap.track.day(swap.first) for swap in swaps)
    return {
        day: count
        for day, count in swapping.items()
        if count >= 3 and count > sending[day.toordinal()] / 2
    }


def _undeclared(swaps: list[Swap], shared: dict[date, int]) -> list[tuple[str, Alarm]]:
    alarms: list[tuple[str, Alarm]] = []
    seen: dict[str, list[tuple[Track, date]]] = defaultdict(list)
    for swap in sorted(swaps, key=lambda swap: swap.track.day(swap.first)):
        track, day = swap.track, swap.track.day(swap.first)
        is_known = any(
            other is not track and day - earlier <= timedelta(_SAME_SWAP_DAYS)
            for other, earlier in seen[track.station]
        )
        if day not in shared and not is_known:
            seen[track.station].append((track, day))
            last = None if swap.end is None else track.day(swap.end - 1)
            alarm = Alarm(AlarmKind.UNDECLARED_CHANGE, day, messages.undeclared(swap), last)
            alarms.append((track.station, alarm))
    return alarms


def _unjudged(tracks: list[Scored], first: date) -> list[str]:
    """Names the stations whose newest day has too few like it to be held against."""
    newest = {
        each.track.station: each
        for each in sorted(tracks, key=lambda each: int(each.track.ordinals[-1]))
        if each.track.ordinals[-1] >= first.toordinal()
    }
    codes = sorted(
        code
        for code, (track, _, _, restarts) in newest.items()
        if len(restarts) <= BASELINE_DAYS
        or (track.new_receiver | track.new_antenna)[-BASELINE_DAYS:].any()
    )
    if not codes:
        return []
    return [
        f"Not yet held against their own past, for want of {counted(BASELINE_DAYS, 'earlier day')} "
        f"with the same equipment and type of file: {listed(codes, at_most=5)}"
    ]
