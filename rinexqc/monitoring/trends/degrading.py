"""Sets the stations' figures side by side, and makes one alarm of the episodes of one cause."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from rinexqc.common.runs import unbroken_runs
from rinexqc.common.wording import counted, listed
from rinexqc.monitoring.model import Alarm, AlarmKind
from rinexqc.monitoring.trends import messages
from rinexqc.monitoring.trends.baselines import RELAPSE_DAYS, Episode, Scores, episodes
from rinexqc.monitoring.trends.peers import Peers
from rinexqc.monitoring.trends.tracks import Flags, Indices, Track, Values
from rinexqc.monitoring.trends.watched import EPOCHS, SLIPS, Concern, Watched

_TOGETHER_DAYS = 2  # between the first days of figures that have one cause


class Scored(NamedTuple):
    track: Track
    watched: tuple[Watched, ...]
    scores: Values
    restarts: Flags


class Network:
    """Has a row for each day from `first`. A track's older days are packed in ahead of those."""

    def __init__(self, tracks: list[Scored], first: date, until: date) -> None:
        self._ahead = max(int((each.track.ordinals < first.toordinal()).sum()) for each in tracks)
        self._origin = first.toordinal() - self._ahead
        self._codes = list(dict.fromkeys(each.track.station for each in tracks))
        numbers = {code: number for number, code in enumerate(self._codes)}
        widths = [len(each.watched) for each in tracks]
        self._station = np.repeat([numbers[each.track.station] for each in tracks], widths)
        self._watched, self._figure = _numbered(tracks)
        days = until.toordinal() - self._origin + 1
        scores, restarts = np.full((days, sum(widths)), np.nan), np.zeros((days, sum(widths)), bool)
        has_data = np.zeros((days, len(numbers)), bool)
        for each, end in zip(tracks, np.cumsum(widths).tolist(), strict=True):
            rows, columns = self._rows(each.track), slice(end - len(each.watched), end)
            scores[rows, columns], restarts[rows, columns] = each.scores, each.restarts[:, None]
            has_data[rows, numbers[each.track.station]] = True
        figures = [watched.figure for watched in self._watched]
        looseness = np.repeat([each.track.looseness for each in tracks], widths)
        looseness[np.array([figure is EPOCHS for figure in figures])[self._figure]] = 1
        concerns = np.array([list(Concern).index(figure.concern) for figure in figures])
        table = Scores(
            scores,
            restarts,
            has_data[:, self._station],
            self._station * len(Concern) + concerns[self._figure],
            looseness,
            np.array([figure.at_once_score for figure in figures])[self._figure],
            np.array([f.score(f.least) if f.least else np.inf for f in figures])[self._figure],
        )
        is_slips = np.array([figure is SLIPS for figure in figures])[self._figure]
        self._peers = Peers(self._figure, self._station, is_slips)
        self._episodes = episodes(table, self._peers, self._ahead)

    def _rows(self, track: Track) -> Indices:
        rows = track.ordinals - self._origin
        older = int((rows < self._ahead).sum())
        rows[:older] = np.arange(self._ahead - older, self._ahead)
        return rows

    def _day(self, row: int) -> date:
        return date.fromordinal(self._origin + row)

    def _of(self, episode: Episode) -> Watched:
        return self._watched[int(self._figure[episode.column])]

    def alarms(self) -> Iterator[tuple[str, Alarm]]:
        causes: dict[str, list[list[Episode]]] = defaultdict(list)
        for episode in sorted(self._episodes, key=lambda each: (each.confirmed, each.first)):
            known = causes[self._codes[self._station[episode.column]]]
            if cause := next((cause for cause in known if self._shares(cause, episode)), None):
                cause.append(episode)
            else:
                known.append([episode])
        for code, known in causes.items():
            yield from ((code, self._alarm(cause)) for cause in known)

    def _shares(self, cause: list[Episode], episode: Episode) -> bool:
        leader, concern = cause[0], self._of(episode).figure.concern
        concerns = {self._of(each).figure.concern for each in cause}
        if (concern is Concern.PLACE) != (Concern.PLACE in concerns):
            return False
        if not any(each.stands or episode.first <= each.last + RELAPSE_DAYS for each in cause):
            return False
        if abs(episode.first - leader.first) <= _TOGETHER_DAYS:
            return True
        is_relapse = any(self._of(each) == self._of(episode) for each in cause)
        return is_relapse or (concern in concerns and not episode.is_sudden)

    def _alarm(self, cause: list[Episode]) -> Alarm:
        standing = [episode for episode in cause if episode.stands]
        latest = {self._of(episode): episode for episode in standing or cause}
        worsened = [messages.Worsened(what, e.level, e.score) for what, e in latest.items()]
        first = self._day(cause[0].first)
        last = None if standing else self._day(max(episode.last for episode in cause))
        if self._of(cause[0]).figure.concern is Concern.PLACE:
            return Alarm(AlarmKind.MOVED, first, messages.moved(worsened), last)
        return Alarm(AlarmKind.DEGRADED, first, messages.degraded(worsened), last)

    def notes(self, since: date) -> Iterator[str]:
        """One for each run of days on which stations were spared."""
        spared = self._peers.spared
        for run in unbroken_runs((day for day in spared if self._day(day) >= since), int):
            struck = [pair for day in run for pair in spared[day]]
            names = dict.fromkeys(messages.name_of(self._watched[figure]) for figure, _ in struck)
            stations = counted(max(count for _, count in struck), "station")
            when = messages.of_days(self._day(run[0]), self._day(run[-1]))
            yield (
                f"{when}, {stations} got worse together, so none is blamed: "
                f"{listed(names, at_most=3)}"
            )


def _numbered(tracks: list[Scored]) -> tuple[list[Watched], Indices]:
    """All that is watched anywhere, and the place in that list of each track's columns."""
    numbers: dict[Watched, int] = {}
    by_plan: dict[int, list[int]] = {}  # tracks with the same signals share one tuple
    for each in tracks:
        if id(each.watched) not in by_plan:
            by_plan[id(each.watched)] = [numbers.setdefault(w, len(numbers)) for w in each.watched]
    return list(numbers), np.concatenate([by_plan[id(each.watched)] for each in tracks])
