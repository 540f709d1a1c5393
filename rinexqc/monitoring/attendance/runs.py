"""From bad days to alarms: a run of them is one, and the network's bad days blame no station."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from statistics import median
from typing import NamedTuple

from rinexqc.monitoring.attendance.ledger import Cadence
from rinexqc.monitoring.model import Alarm, AlarmKind

_NEARLY_ALL = 0.8
_LEAST_STATIONS = 4
_NETWORK = ""

Faults = dict[Cadence, dict[int, float]]
"""How bad each day was that could be judged; 0 is good."""


@dataclass(slots=True)
class Run:
    """Bad days with no good one between them."""

    days: dict[Cadence, list[int]]
    first: int
    last: int
    stands: bool

    def alarm(self, kind: AlarmKind, message: str) -> Alarm:
        last_date = None if self.stands else date.fromordinal(self.last)
        return Alarm(kind, date.fromordinal(self.first), message, last_date)


class Blame(NamedTuple):
    stations: dict[str, list[Run]]
    network: list[Run]
    struck: dict[tuple[Cadence, int], tuple[int, int]]
    """For the network's bad days: how many stations were struck, and of how many."""

    def share(self, run: Run) -> str:
        worst = max(self.struck[kind, day] for kind, days in run.days.items() for day in days)
        return "{} of {} stations".format(*worst)


def assign_blame(faults: Mapping[str, Faults], outsiders: frozenset[str] = frozenset()) -> Blame:
    """`outsiders` say nothing about the network, as a station that never sent a file."""
    own: dict[str, Faults] = defaultdict(lambda: defaultdict(dict))
    struck = {}
    for cadence in Cadence:
        by_day: dict[int, dict[str, float]] = defaultdict(dict)
        for code, station in faults.items():
            for day, size in station.get(cadence, {}).items():
                by_day[day][code] = size
        troubled = set(outsiders)  # already, and for reasons of their own
        excused_days: dict[str, dict[int, float]] = defaultdict(dict)
        for day, sizes in sorted(by_day.items()):
            witnesses = [size for code, size in sizes.items() if code not in troubled]
            bad = [size for size in witnesses if size]
            is_general = len(bad) >= max(_LEAST_STATIONS, _NEARLY_ALL * len(witnesses))
            excused = 3 * median(bad) if is_general else 0
            if witnesses:
                own[_NETWORK][cadence][day] = is_general
            if is_general:
                struck[cadence, day] = sum(map(bool, sizes.values())), len(sizes)
            for code, size in sizes.items():
                if not size:
                    troubled.discard(code)
                    excused_days.pop(code, None)
                elif size <= excused and code not in troubled:
                    excused_days[code][day] = size
                    continue
                else:  # if it stays away when the others are back, it was out all along
                    troubled.add(code)
                    own[code][cadence] |= excused_days.pop(code, {})
                own[code][cadence][day] = size
    runs = {code: _joined(station) for code, station in own.items()}
    network = runs.pop(_NETWORK, [])
    return Blame(runs, network, struck)


def _joined(faults: Faults) -> list[Run]:
    """An outage stops every kind of file, so runs of different kinds that touch are one."""
    runs = [run for cadence, sizes in faults.items() for run in _runs(cadence, sizes)]
    joined: list[Run] = []
    for run in sorted(runs, key=lambda run: run.first):
        if not joined or run.first > joined[-1].last:
            joined.append(run)
            continue
        earlier = joined[-1]
        earlier.last, earlier.stands = max(earlier.last, run.last), earlier.stands or run.stands
        for cadence, days in run.days.items():
            earlier.days.setdefault(cadence, []).extend(days)
    return joined


def _runs(cadence: Cadence, sizes: dict[int, float]) -> Iterator[Run]:
    days: list[int] = []
    for day, size in sizes.items():
        if size:
            days.append(day)
        elif days:
            yield Run({cadence: days}, days[0], days[-1], stands=False)
            days = []
    if days:
        yield Run({cadence: days}, days[0], days[-1], stands=True)
