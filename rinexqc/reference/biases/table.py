"""Dated sets of b = P1 - C1, and look-up by day."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

from rinexqc.common.errors import RefusalError
from rinexqc.common.wording import listed
from rinexqc.reference.biases.vehicles import Fleet, Sighting, Vehicles, built_in_vehicles

PRNS = range(1, 41)
REACH_DAYS = 366  # a bias drifts by about a tenth of a nanosecond a year


@dataclass(frozen=True, slots=True)
class BiasSet:
    """Values that hold from `first` to `last`. A set may have none, as for anti-spoofing off."""

    source: str
    first: date
    last: date
    ns_by_prn: dict[int, float]
    measured: tuple[date, date] | None = None  # if not the days for which it holds
    rms_ns_by_prn: dict[int, float] = field(default_factory=dict)
    svn_by_prn: dict[int, int] = field(default_factory=dict)  # where the file names the vehicle
    dropped: dict[int, str] = field(default_factory=dict)  # why a PRN's value is left out
    precedence: int = 0  # of its file, among several

    @property
    def label(self) -> str:
        return f"{self.source}, {self.first} to {self.last}"

    def holder(self, prn: int, fleet: Fleet) -> int:
        """Whose value that of a PRN is: an SVN or, where no vehicle is known, minus the PRN."""
        return (
            self.svn_by_prn.get(prn)
            or (self.measured and fleet.vehicle(prn, *self.measured))
            or fleet.holder(prn, self.first, self.last)
        )

    def days_from(self, day: date) -> int:
        return max((self.first - day).days, (day - self.last).days, 0)


@dataclass(frozen=True, slots=True)
class Biases:
    """The values for one day."""

    day: date
    source: str
    ns_by_prn: dict[int, float]
    svn_by_prn: dict[int, int] = field(default_factory=dict)  # also of PRNs without a value
    remarks: tuple[str, ...] = ()  # on values and files that were left out
    days_away: int = 0  # from the nearest solution; zero if one holds for the day
    days_away_by_prn: dict[int, int] = field(default_factory=dict)  # the same, for each value


def biases_on(day: date, sets: Iterable[BiasSet], fleet: Fleet) -> Biases:
    """Give each value to the PRN that its vehicle has on `day`. Later sets override earlier."""
    by_holder: dict[int, tuple[float, BiasSet]] = {}
    dropped: dict[int, str] = {}
    for bias_set in sets:
        by_holder |= {
            bias_set.holder(prn, fleet): (value_ns, bias_set)
            for prn, value_ns in bias_set.ns_by_prn.items()
        }
        dropped |= {bias_set.holder(prn, fleet): why for prn, why in bias_set.dropped.items()}
    holders = {prn: fleet.holder(prn, day) for prn in PRNS}
    found = {prn: by_holder[holder] for prn, holder in holders.items() if holder in by_holder}
    days_by_prn = {prn: bias_set.days_from(day) for prn, (_, bias_set) in found.items()}
    return Biases(
        day,
        _source([bias_set for _, bias_set in found.values()], day),
        {prn: value_ns for prn, (value_ns, _) in found.items()},
        {prn: holder for prn, holder in holders.items() if holder > 0},
        tuple(f"{why}." for why in dropped.values()),
        days_away=min(days_by_prn.values(), default=0),
        days_away_by_prn=days_by_prn,
    )


def _source(givers: list[BiasSet], day: date) -> str:
    """The nearest set that gives most values, and any other file that gives one."""
    if not givers:
        return ""
    shares = Counter(bias_set.label for bias_set in givers)
    main = max(givers, key=lambda s: (-s.days_from(day), shares[s.label]))
    others = sorted({bias_set.source for bias_set in givers} - {main.source})
    distance = f", {main.days_from(day)} days away" if main.days_from(day) else ""
    return main.label + distance + (f", with {listed(others, at_most=3)}" if others else "")


@dataclass(frozen=True)
class BiasTable:
    """The sets of some files, or the built-in ones."""

    name: str
    sets: list[BiasSet]
    reach_days: int = REACH_DAYS
    files: tuple[Path, ...] = ()
    remarks: tuple[str, ...] = ()  # on sections and files that were passed over
    vehicles: Vehicles = field(default_factory=built_in_vehicles)

    @staticmethod
    def joined(tables: Sequence["BiasTable"]) -> "BiasTable":
        """Where two have a value for a day, the later one's holds."""
        sets: list[BiasSet] = []
        for table in tables:
            sets += [replace(s, precedence=len(sets) + s.precedence) for s in table.sets]
        return BiasTable(
            listed((table.name for table in tables), at_most=3),
            sets,
            files=tuple(path for table in tables for path in table.files),
            remarks=tuple(remark for table in tables for remark in table.remarks),
        )

    @cached_property
    def fleet(self) -> Fleet:
        sightings = (
            Sighting(bias_set.first, bias_set.last, prn, svn)
            for bias_set in self.sets
            for prn, svn in bias_set.svn_by_prn.items()
        )
        return Fleet(self.vehicles, sightings)

    def on(self, day: date) -> Biases:
        """The values to apply. Raises RefusalError, naming the table, if it has none."""
        distance = min(bias_set.days_from(day) for bias_set in self.sets)
        if distance > self.reach_days:
            first, last = min(s.first for s in self.sets), max(s.last for s in self.sets)
            raise RefusalError(
                f"no biases for {day} in {self.name}, which is for {first} to {last}; "
                "give a table of that time with --biases"
            )
        # Outside the table, satellites' periods end on different days: take all, nearest last.
        reach = distance + 31 if distance else 0
        near = [bias_set for bias_set in self.sets if bias_set.days_from(day) <= reach]
        near.sort(key=lambda s: (-s.days_from(day), s.precedence, len(s.ns_by_prn)))
        biases = biases_on(day, near, self.fleet)
        if not biases.ns_by_prn:
            raise RefusalError(f"no biases for {day} in {self.name}: {self._lack(near, day)}")
        return replace(biases, remarks=biases.remarks + self.remarks)

    def _lack(self, near: list[BiasSet], day: date) -> str:
        for bias_set in near:
            for prn in bias_set.ns_by_prn:
                svn, then = bias_set.holder(prn, self.fleet), self.fleet.vehicle(prn, day)
                owner = f"SVN {svn}" if svn > 0 else "an unknown vehicle"
                state = f"was SVN {then}" if then else "had no known vehicle"
                return f"its value for G{prn:02d} is that of {owner}, and the PRN {state} that day"
        reasons = (why for bias_set in near for why in bias_set.dropped.values())
        return next(reasons, "none were measured then")
