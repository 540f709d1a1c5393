"""Dated sets of b = P1 - C1, and look-up by day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from rinexqc.biases.vehicles import vehicle_of
from rinexqc.common.errors import RefusalError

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

    def ns_by_holder(self) -> dict[int, float]:
        first, last = self.measured or (self.first, self.last)
        return {
            vehicle_of(prn, first, last) or holder_of(prn, self.first, self.last): value_ns
            for prn, value_ns in self.ns_by_prn.items()
        }

    def days_from(self, day: date) -> int:
        return max((self.first - day).days, (day - self.last).days, 0)


def holder_of(prn: int, first: date, last: date | None = None) -> int:
    """The SVN or, where the history knows no vehicle, minus the PRN."""
    return vehicle_of(prn, first, last) or -prn


@dataclass(frozen=True, slots=True)
class Biases:
    """The values for one day."""

    day: date
    source: str
    ns_by_prn: dict[int, float]


def biases_on(day: date, source: str, sets: Iterable[BiasSet]) -> Biases:
    """Give each value to the PRN that its vehicle has on `day`. Later sets override earlier."""
    by_holder: dict[int, float] = {}
    for bias_set in sets:
        by_holder |= bias_set.ns_by_holder()
    holders = {prn: holder_of(prn, day) for prn in PRNS}
    return Biases(day, source, {p: by_holder[h] for p, h in holders.items() if h in by_holder})


@dataclass(frozen=True, slots=True)
class BiasTable:
    """A file's sets, or the built-in ones."""

    name: str
    sets: list[BiasSet]
    reach_days: int = REACH_DAYS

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
        near.sort(key=lambda bias_set: (-bias_set.days_from(day), len(bias_set.ns_by_prn)))
        main = max(reversed(near), key=lambda s: (-s.days_from(day), len(s.ns_by_prn)))
        source = f"{main.source}, {main.first} to {main.last}"
        biases = biases_on(day, source + (f", {distance} days away" if distance else ""), near)
        if not biases.ns_by_prn:
            raise RefusalError(f"no biases for {day} in {self.name}: none were measured then")
        return biases
