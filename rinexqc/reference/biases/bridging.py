"""Values for a day between measurements, or after the last: each vehicle's nearest one."""

from collections.abc import Sequence
from datetime import date
from statistics import median

from rinexqc.common.wording import counted
from rinexqc.reference.biases.table import PRNS, Biases, BiasSet
from rinexqc.reference.biases.vehicles import Fleet

_VEHICLES_FOR_A_DATUM = 5


class Bridge:
    """Sets of one family. Their datum, a zero mean, moves whenever the constellation changes."""

    def __init__(self, sets: Sequence[BiasSet], fleet: Fleet) -> None:
        self._sets, self._fleet = [bias_set for bias_set in sets if bias_set.ns_by_prn], fleet

    def on(self, day: date) -> Biases:
        """The nearest solution as published, and on its datum the vehicles that it lacks."""
        by_distance = sorted(self._sets, key=lambda s: (s.days_from(day), -s.precedence))
        main = next(s for s in by_distance if len(s.ns_by_prn) >= _VEHICLES_FOR_A_DATUM)
        main_ns = self._solution(main, day)
        ns_by_prn, days_by_prn, svn_by_prn = {}, {}, {}
        remarks = [f"{why}." for why in main.dropped.values()]
        for prn in PRNS:
            if (holder := self._fleet.holder(prn, day)) > 0:
                svn_by_prn[prn] = holder
            # With no vehicle to follow, a value serves only on the days of its measurement.
            if holder in main_ns and (holder > 0 or not main.days_from(day)):
                ns_by_prn[prn], days_by_prn[prn] = main_ns[holder], main.days_from(day)
            elif holder > 0 and (giver := self._first_with(holder, by_distance)):
                other_ns = self._solution(giver, day)
                ns_by_prn[prn] = round(other_ns[holder] + _datum_step_ns(other_ns, main_ns), 3)
                days_by_prn[prn] = giver.days_from(day)
                remarks.append(f"G{prn:02d} (SVN {holder}) is from {_origin(giver, day)}.")
        return Biases(
            day,
            _origin(main, day),
            ns_by_prn,
            svn_by_prn,
            tuple(remarks),
            days_away=main.days_from(day),
            days_away_by_prn=days_by_prn,
        )

    def has_measured(self, svn: int) -> bool:
        return self._first_with(svn, self._sets) is not None

    def _first_with(self, svn: int, sets: Sequence[BiasSet]) -> BiasSet | None:
        return next((bias_set for bias_set in sets if svn in self._by_holder(bias_set)), None)

    def _by_holder(self, bias_set: BiasSet) -> dict[int, float]:
        return {bias_set.holder(prn, self._fleet): ns for prn, ns in bias_set.ns_by_prn.items()}

    def _solution(self, part: BiasSet, day: date) -> dict[int, float]:
        """A set with the rest of its solution: a vehicle that came or went has a set of its own."""
        nearest_day = min(max(day, part.first), part.last)
        parts = [s for s in self._sets if s.source == part.source and not s.days_from(nearest_day)]
        return {holder: ns for s in (*parts, part) for holder, ns in self._by_holder(s).items()}


def _datum_step_ns(old_ns: dict[int, float], new_ns: dict[int, float]) -> float:
    steps_ns = [new_ns[svn] - old_ns[svn] for svn in old_ns.keys() & new_ns.keys() if svn > 0]
    return median(steps_ns) if len(steps_ns) >= _VEHICLES_FOR_A_DATUM else 0


def _origin(bias_set: BiasSet, day: date) -> str:
    is_daily = bias_set.first == bias_set.last
    label = f"{bias_set.source}, {bias_set.first}" if is_daily else bias_set.label
    days = bias_set.days_from(day)
    return f"{label}, {counted(days, 'day')} away" if days else label
