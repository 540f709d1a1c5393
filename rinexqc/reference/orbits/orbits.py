"""Where the satellites were during some days. All times are GPS time, as in `rinex/times.py`."""

from collections.abc import Callable, Iterator

import numpy as np

from rinexqc.reference.orbits.day import Day, Track
from rinexqc.reference.orbits.states import States
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.times import DAY_NS

__all__ = ["Orbits", "States"]
_MOST_DAYS_LISTED = 8  # one wild time tag must not have years of files read


class Orbits:
    """A day's files are read when it is first asked about."""

    def __init__(self, day: Callable[[int], Day], first_day: int, last_day: int) -> None:
        self._day, self._first_day, self._last_day = day, first_day, last_day

    @property
    def files(self) -> list[str]:
        """The names of the files that serve. Paths would differ on a cluster."""
        return sorted({path for day in self._days() for path in day.files})

    @property
    def remarks(self) -> list[str]:
        """What was unreadable or dropped."""
        return list(dict.fromkeys(remark for day in self._days() for remark in day.remarks))

    @property
    def glonass_channels(self) -> dict[int, int]:
        """Frequency channels by slot. SP3 has none."""
        return {slot: k for day in self._days() for slot, k in day.glonass_channels.items()}

    def prns(self, system: str) -> Integers:
        """The satellites that have an orbit at some time."""
        return np.unique(np.concatenate([day.prns(system) for day in self._days()]))

    def states(self, system: str, prn: Integers, time_ns: Integers) -> States:
        """Exact states, for flat arrays of the same length."""
        prn, time_ns = np.asarray(prn, np.int64), np.asarray(time_ns, np.int64)
        states = States.unknown(len(prn))
        for day, rows in self._by_day(time_ns):
            states.put(rows, day.states(system, prn[rows], time_ns[rows]))
        return states

    def track(self, system: str, time_ns: Integers) -> Track:
        """PRNs, position_m[satellite, epoch, 3] and healthy[satellite, epoch]; for angles only."""
        parts = [(rows, day.track(system, time_ns[rows])) for day, rows in self._by_day(time_ns)]
        if len(parts) == 1 and self._first_day == self._last_day:
            return parts[0][1]
        prns = np.unique(np.concatenate([self.prns(system), *(part[0] for _, part in parts)]))
        position_m = np.full((len(prns), len(time_ns), 3), np.nan)
        healthy = np.zeros((len(prns), len(time_ns)), np.bool_)
        for rows, (own_prns, own_m, own_health) in parts:
            cells = np.searchsorted(prns, own_prns)[:, None], np.flatnonzero(rows)
            position_m[cells], healthy[cells] = own_m, own_health
        return prns, position_m, healthy

    def _days(self) -> Iterator[Day]:
        numbers = range(self._first_day, self._last_day + 1)
        is_short = len(numbers) <= _MOST_DAYS_LISTED
        return map(self._day, numbers if is_short else (numbers[0], numbers[-1]))

    def _by_day(self, time_ns: Integers) -> Iterator[tuple[Day, Mask]]:
        """A time just outside the days, as when a signal was sent, goes to the nearest of them."""
        numbers = np.clip(time_ns // DAY_NS, self._first_day, self._last_day)
        for number in np.unique(numbers).tolist():
            yield self._day(number), numbers == number
