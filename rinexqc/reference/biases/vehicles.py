"""Which space vehicle had which PRN. A bias belongs to the vehicle, and PRNs change hands."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).parent / "data"
_HISTORY_COMPLETE_TO = date(2026, 2, 4)


def data_rows(name: str) -> list[list[str]]:
    """The rows of a built-in table, without its comments and its line of titles."""
    lines = (DATA / name).read_text(encoding="ascii").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")][1:]


@cache
def _assignments() -> dict[int, list[tuple[int, date, date]]]:
    by_prn: dict[int, list[tuple[int, date, date]]] = {}
    for prn, svn, first, last in data_rows("vehicles.tsv"):
        end = date.max if last == "-" else date.fromisoformat(last)
        by_prn.setdefault(int(prn), []).append((int(svn), date.fromisoformat(first), end))
    return by_prn


def vehicle_of(prn: int, first: date, last: date | None = None) -> int | None:
    """The SVN of the vehicle that had the PRN on a day, or for longest within a period."""
    days_held = [
        ((min(end, last or first) - max(start, first)).days + 1, svn)
        for svn, start, end in _assignments().get(prn, [])
    ]
    days, svn = max(days_held, default=(0, None))
    return svn if days > 0 else None


def holder_of(prn: int, first: date, last: date | None = None) -> int:
    """The SVN or, where the history knows no vehicle, minus the PRN."""
    return vehicle_of(prn, first, last) or -prn


class Sighting(NamedTuple):
    """A file's word that a vehicle had a PRN."""

    first: date
    last: date
    prn: int
    svn: int


class Fleet:
    """The built-in history, corrected and continued by the vehicles that bias files name."""

    def __init__(self, sightings: Iterable[Sighting] = ()) -> None:
        self._by_prn: dict[int, list[Sighting]] = defaultdict(list)
        self._by_svn: dict[int, list[Sighting]] = defaultdict(list)
        for sighting in sorted(sightings):
            self._by_prn[sighting.prn].append(sighting)
            self._by_svn[sighting.svn].append(sighting)

    def holder(self, prn: int, first: date, last: date | None = None) -> int:
        """The SVN or, where no vehicle is known, minus the PRN."""
        return self.vehicle(prn, first, last) or -prn

    def vehicle(self, prn: int, first: date, last: date | None = None) -> int | None:
        """The SVN on a day, or for most of a period; None where that is in doubt."""
        day = first + ((last or first) - first) / 2
        svn, seen = vehicle_of(prn, first, last), self._by_prn[prn]
        latest = _latest(seen, day)
        if latest and day <= latest.last:
            return latest.svn
        if day > _HISTORY_COMPLETE_TO:
            if (
                latest
                and latest.last > _HISTORY_COMPLETE_TO
                and vehicle_of(prn, latest.last) == svn
            ):
                svn = latest.svn
            following = next((sighting for sighting in seen if sighting.first > day), None)
            if following and following.svn != svn == vehicle_of(prn, following.first):
                return None  # the PRN changed hands on a day that nothing gives
        elsewhere = _latest(self._by_svn[svn], day) if svn else None
        if elsewhere and elsewhere.prn != prn and elsewhere.last >= min(day, _HISTORY_COMPLETE_TO):
            return None
        return svn


def _latest(sightings: list[Sighting], day: date) -> Sighting | None:
    """The one that covers the day, or else the last before it."""
    begun = (sighting for sighting in reversed(sightings) if sighting.first <= day)
    return max(begun, key=lambda sighting: min(sighting.last, day), default=None)
