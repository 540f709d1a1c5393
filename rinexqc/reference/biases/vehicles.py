"""Which space vehicle had which PRN. A bias belongs to the vehicle, and PRNs change hands."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from functools import cache
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).parent / "data"
_EDITION = date(2026, 2, 4)


def data_rows(name: str) -> list[list[str]]:
    """The rows of a built-in table, without its comments and its line of titles."""
    lines = (DATA / name).read_text(encoding="ascii").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")][1:]


class Assignment(NamedTuple):
    """A vehicle's time under a PRN. Both days are included, and `date.max` is an open end."""

    prn: int
    svn: int
    first: date
    last: date


class Vehicles:
    """A history of assignments that is complete up to the day of its edition."""

    def __init__(self, assignments: Iterable[Assignment], edition: date) -> None:
        self.assignments, self.edition = tuple(assignments), edition
        self._by_prn: dict[int, list[Assignment]] = {}
        for assignment in self.assignments:
            self._by_prn.setdefault(assignment.prn, []).append(assignment)

    def vehicle_of(self, prn: int, first: date, last: date | None = None) -> int | None:
        """The SVN of the vehicle that had the PRN on a day, or for longest within a period."""
        days_held = [
            ((min(held.last, last or first) - max(held.first, first)).days + 1, held.svn)
            for held in self._by_prn.get(prn, [])
        ]
        days, svn = max(days_held, default=(0, None))
        return svn if days > 0 else None

    def holder_of(self, prn: int, first: date, last: date | None = None) -> int:
        """The SVN or, where the history knows no vehicle, minus the PRN."""
        return self.vehicle_of(prn, first, last) or -prn

    def continued_by(self, other: "Vehicles") -> "Vehicles":
        """With the other's history of each PRN that changed hands after this edition."""
        changed = {
            held.prn
            for held in other.assignments
            if held.first > self.edition and self.vehicle_of(held.prn, held.first) != held.svn
        }
        kept = [held for held in self.assignments if held.prn not in changed]
        taken = [held for held in other.assignments if held.prn in changed]
        return Vehicles(kept + taken, self.edition)


@cache
def built_in_vehicles() -> Vehicles:
    def day(text: str) -> date:
        return date.max if text == "-" else date.fromisoformat(text)

    rows = data_rows("vehicles.tsv")
    return Vehicles(
        (Assignment(int(prn), int(svn), day(first), day(last)) for prn, svn, first, last in rows),
        _EDITION,
    )


class Sighting(NamedTuple):
    """A file's word that a vehicle had a PRN."""

    first: date
    last: date
    prn: int
    svn: int


class Fleet:
    """A history, corrected and continued by the vehicles that bias files name."""

    def __init__(self, history: Vehicles, sightings: Iterable[Sighting]) -> None:
        self._history = history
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
        vehicle_of, complete_to = self._history.vehicle_of, self._history.edition
        svn, seen = vehicle_of(prn, first, last), self._by_prn[prn]
        latest = _latest(seen, day)
        if latest and day <= latest.last:
            return latest.svn
        if day > complete_to:
            if latest and latest.last > complete_to and vehicle_of(prn, latest.last) == svn:
                svn = latest.svn
            following = next((sighting for sighting in seen if sighting.first > day), None)
            if following and following.svn != svn == vehicle_of(prn, following.first):
                return None  # the PRN changed hands on a day that nothing gives
        elsewhere = _latest(self._by_svn[svn], day) if svn else None
        if elsewhere and elsewhere.prn != prn and elsewhere.last >= min(day, complete_to):
            return None
        return svn


def _latest(sightings: list[Sighting], day: date) -> Sighting | None:
    """The one that covers the day, or else the last before it."""
    begun = (sighting for sighting in reversed(sightings) if sighting.first <= day)
    return max(begun, key=lambda sighting: min(sighting.last, day), default=None)
