"""Follows all figures of all stations from day to day, and notes when one is worse than its past.

A day is judged by earlier days alone, so that tomorrow's run gives an alarm the same first day.
Everything is a score: more is worse, and 1 is the figure's floor.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rinexqc.analysis.robust import SIGMA_PER_MAD, row_medians
from rinexqc.monitoring.trends.peers import Peers
from rinexqc.monitoring.trends.tracks import (
    ACCEPTED_AFTER_DAYS,
    BASELINE_DAYS,
    STRANDED_DAYS,
    Flags,
    Indices,
    Values,
)

MEMORY_DAYS = 60  # of sound days
_OLDEST_DAYS = 15  # of the memory; a drift reaches them last
_NEWEST_DAYS = 21  # of the memory; after a repair, these are the ones to keep up with
_SIGMAS = 4
_LASTING_DAYS, _WITHIN_DAYS = 3, 7  # so many beyond the limit, within so many
RELAPSE_DAYS = 3  # of recovery, after which the same fault is a new one
_FEW_DAYS, _FEW_DAYS_FLOOR = 7, 1.25  # a level from so few days is itself uncertain


class Scores(NamedTuple):
    """A row for each day, and a column for each figure of each track."""

    scores: Values
    restarts: Flags
    has_data: Flags  # the station has, in any type of file
    cause: Indices  # numbers a station's figures that worsen together; from here on, no rows
    looseness: Values
    at_once: Values
    worst_baseline: Values  # beyond which there is nothing to lose


@dataclass(slots=True)
class Episode:
    """A time in which one figure was worse. Days are rows of the scores."""

    column: int
    first: int
    confirmed: int
    level: float
    last: int = 0
    score: float = 0  # on the last day beyond the limit
    stands: bool = False

    @property
    def is_sudden(self) -> bool:
        return self.first == self.confirmed


def episodes(table: Scores, peers: Peers, first_judged: int) -> list[Episode]:
    """The days ahead of `first_judged` only make the baselines."""
    follower = _Follower(table, peers)
    for day in range(len(table.scores)):
        follower.restart(table.restarts[day])
        if day < first_judged:
            follower.remember(day, np.isfinite(table.scores[day]))
        else:
            follower.judge(day)
    return follower.finish()


class _Follower:
    def __init__(self, table: Scores, peers: Peers) -> None:
        self._table, self._peers = table, peers
        days, columns = table.scores.shape
        self._memory = np.full((columns, days + _NEWEST_DAYS), np.nan, np.float32)
        self._begin, self._end = np.zeros((2, columns), np.int64)  # of the baseline, in the memory
        self._best = np.full(columns, np.inf)
        # Of the present run of worse days, whether or not it is an episode yet:
        self._first, self._last, self._beyond, self._age, self._unseen = np.zeros((5, columns), int)
        self._latest = np.zeros(columns)
        self._is_open = np.zeros(columns, bool)
        self._cause_age, self._cause_quiet = np.zeros((2, table.cause.max() + 1), int)
        self._open: dict[int, Episode] = {}
        self._closed: list[Episode] = []

    def remember(self, day: int, which: Flags) -> None:
        columns = np.flatnonzero(which)
        scores = self._table.scores[day, columns]
        self._memory[columns, self._end[columns]] = scores
        self._end[columns] += 1
        self._best[columns] = np.minimum(self._best[columns], scores)

    def restart(self, which: Flags) -> None:
        if which.any():
            self._close(which)
            self._begin[which], self._best[which] = self._end[which], np.inf

    def judge(self, day: int) -> None:
        table, scores = self._table, self._table.scores[day]
        is_seen = np.isfinite(scores)
        is_judged = is_seen & (self._end - self._begin >= BASELINE_DAYS)
        # No median lies below the best day, so most figures need none.
        doubtful = np.flatnonzero(is_judged & (scores - self._best > 0.5))
        level, excess, limit = np.zeros(len(scores)), np.zeros(len(scores)), np.ones(len(scores))
        level[doubtful], limit[doubtful] = self._baselines(doubtful)
        excess[doubtful] = (scores - level)[doubtful]
        excess[level > table.worst_baseline] = 0
        is_gross = excess > np.maximum(table.at_once * table.looseness, 1.5 * limit)
        is_worse = excess > limit / 2
        is_excused, is_new_normal = self._peers.excuses(
            day, is_judged & ~self._is_open, excess, limit, is_gross
        )
        is_beyond = (excess > limit) & ~is_excused
        self._close((is_judged & ~is_worse) | (~self._is_open & (self._age >= _WITHIN_DAYS)))
        self._first[is_beyond & (self._beyond == 0)] = day
        self._beyond += is_beyond
        self._latest[is_beyond] = scores[is_beyond]
        is_running = is_seen & (self._beyond > 0)
        self._last[is_running] = day
        self._age += is_running
        self._unseen = np.where(is_seen, 0, self._unseen + table.has_data[day])
        is_due = is_beyond & (is_gross | (self._beyond >= _LASTING_DAYS))
        for column in np.flatnonzero(is_due & ~self._is_open).tolist():
            self._open[column] = Episode(column, int(self._first[column]), day, level[column])
        self._is_open |= is_due
        self.restart(self._accepted(is_seen, is_gross) | (is_new_normal & ~self._is_open))
        self._close((self._unseen >= STRANDED_DAYS) & (self._beyond > 0))
        self.remember(day, is_seen & (self._beyond == 0) & ~is_excused)

    def _accepted(self, is_seen: Flags, is_gross: Flags) -> Flags:
        """All figures of a cause that has lasted, lest the slower ones raise it a second time."""
        cause, running = self._table.cause, self._is_open & is_seen
        oldest = np.zeros_like(self._cause_age)
        np.maximum.at(oldest, cause[running], self._age[running])
        self._cause_quiet = np.where(oldest > 0, 0, self._cause_quiet + 1)
        is_over = self._cause_quiet > RELAPSE_DAYS
        self._cause_age = np.where(is_over, 0, np.maximum(self._cause_age + (oldest > 0), oldest))
        has_lasted = self._cause_age > ACCEPTED_AFTER_DAYS
        self._cause_age[has_lasted] = 0
        is_fresh_outage = is_gross & (self._age < ACCEPTED_AFTER_DAYS - _WITHIN_DAYS)
        accepted: Flags = has_lasted[cause] & ~is_fresh_outage
        return accepted

    def _baselines(self, columns: Indices) -> tuple[Values, Values]:
        """The better of the old level and the new, and how far beyond it a day may lie."""
        end = self._end[columns]
        begin = np.maximum(self._begin[columns], end - MEMORY_DAYS)
        old, old_sigma = self._robust(columns, begin, _OLDEST_DAYS)
        new, new_sigma = self._robust(columns, np.maximum(begin, end - _NEWEST_DAYS), _NEWEST_DAYS)
        floor = (
            np.where(end - begin < _FEW_DAYS, _FEW_DAYS_FLOOR, 1) * self._table.looseness[columns]
        )
        return np.minimum(old, new), np.maximum(floor, _SIGMAS * (old_sigma + new_sigma) / 2)

    def _robust(self, columns: Indices, begin: Indices, days: int) -> tuple[Values, Values]:
        windows = np.lib.stride_tricks.sliding_window_view(self._memory, days, axis=1)
        scores = windows[columns, begin].astype(float)
        middle = row_medians(scores)
        return middle, SIGMA_PER_MAD * row_medians(np.abs(scores - middle[:, None]))

    def _close(self, which: Flags) -> None:
        columns = np.flatnonzero(which & (self._beyond > 0))
        for column in columns[self._is_open[columns]].tolist():
            self._closed.append(self._as_of_now(self._open.pop(column)))
        self._is_open[columns], self._beyond[columns], self._age[columns] = False, 0, 0

    def _as_of_now(self, episode: Episode) -> Episode:
        episode.last, episode.score = int(self._last[episode.column]), self._latest[episode.column]
        return episode

    def finish(self) -> list[Episode]:
        for episode in self._open.values():
            self._as_of_now(episode).stands = True
        return [*self._closed, *self._open.values()]
