"""What strikes many stations on one day blames none of them."""

from collections import defaultdict

import numpy as np

from rinexqc.monitoring.trends.tracks import Flags, Indices, Values

_NEW_NORMAL_DAYS = 5  # in a row, after which the network's new level is the baseline
_SHARED_TIMES = 3  # a station that suffers so much more than the rest has a cause of its own


class Peers:
    """A column's `figure` is a number that all stations with that figure share."""

    def __init__(self, figure: Indices, station: Indices, is_slips: Flags) -> None:
        self._figure, self._station, self._is_slips = figure, station, is_slips
        self._days_struck = np.zeros(figure.max() + 1, int)
        self._is_slips_figure = self._count(is_slips) > 0
        self.spared: dict[int, list[tuple[int, int]]] = defaultdict(list)
        """By day: each figure for which stations were spared, and how many had it worse."""

    def _count(self, which: Flags) -> Indices:
        return np.bincount(self._figure[which], minlength=len(self._days_struck))

    def excuses(
        self, day: int, votes: Flags, excess: Values, limit: Values, is_gross: Flags
    ) -> tuple[Flags, Flags]:
        """The columns whose day does not count, and those whose baseline starts anew."""
        is_worse, is_beyond = votes & (excess > limit / 2), votes & (excess > limit)
        voters, worse, beyond = self._count(votes), self._count(is_worse), self._count(is_beyond)
        is_struck = (worse >= 2) & (worse > voters / 2)
        # A storm strikes a region, and shows first in the slips.
        is_regional = (beyond >= np.maximum(4, 0.1 * voters)) | (
            worse >= np.maximum(3, 0.35 * voters)
        )
        is_struck |= self._is_slips_figure & is_regional
        self._days_struck = np.where(is_struck, self._days_struck + 1, 0)
        is_excused = np.zeros(len(votes), bool)
        for figure in np.flatnonzero(is_struck).tolist():
            struck = is_worse & (self._figure == figure)
            shared = np.sort(excess[struck])[(worse[figure] - 1) // 2]
            is_excused |= struck & (self._is_slips | (excess < _SHARED_TIMES * shared + limit))
            if beyond[figure] >= 2:
                self.spared[day].append((figure, int(worse[figure])))
        if (in_storm := self._station[is_excused & self._is_slips]).size:
            is_excused |= np.isin(self._station, in_storm) & is_worse & ~is_gross
        return is_excused, (self._days_struck >= _NEW_NORMAL_DAYS)[self._figure]
