"""The biases that need no option: the built-in table, and the months downloaded since."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from statistics import mean

from rinexqc.common.errors import RefusalError
from rinexqc.reference.biases.bridging import Bridge
from rinexqc.reference.biases.files import read_bias_file
from rinexqc.reference.biases.formats import history_measured
from rinexqc.reference.biases.table import Biases, BiasSet, BiasTable
from rinexqc.reference.biases.vehicles import Vehicles, data_rows

_HISTORY, _MONTHLY, _DAILY = "p1c1bias.hist", "CODE monthly", "CAS daily"
_FIRST_DAY = date(1994, 1, 1)
# Until this day a set is applied as it stands, so that what cc2noncc added can be taken back.
_UNBROKEN_TO = date(2021, 10, 31)


def row_values(cells: list[str], ns_per_unit: float = 1) -> dict[int, float]:
    return {prn: float(cell) * ns_per_unit for prn, cell in enumerate(cells, 1) if cell != "-"}


@cache
def _built_in_sets() -> tuple[BiasSet, ...]:
    sets = []
    for first, last, source, *cells in data_rows("p1-c1-ns.tsv"):
        start = date.fromisoformat(first)
        measured = history_measured(start) if source == _HISTORY else None
        sets.append(BiasSet(source, start, date.fromisoformat(last), row_values(cells), measured))
    return tuple(sets)


def _as_month_of_the_table(bias_set: BiasSet) -> BiasSet:
    """A wild value was part of the zero mean and moved all others, so the mean is taken anew."""
    values = bias_set.ns_by_prn
    if bias_set.dropped and values:
        mean_ns = mean(values.values())
        values = {prn: round(value_ns - mean_ns, 3) for prn, value_ns in values.items()}
    return replace(bias_set, source=_MONTHLY, ns_by_prn=values, precedence=1)


def _months(sets: Sequence[BiasSet]) -> frozenset[date]:
    return frozenset(s.first.replace(day=1) for s in sets if s.source != _DAILY)


class KnownBiases:
    """A downloaded month outranks a single day's solution, but never a built-in month."""

    def __init__(self, downloaded: Sequence[Path], vehicles: Vehicles) -> None:
        self._downloaded = [s for path in downloaded for s in read_bias_file(path).sets]
        self._vehicles = vehicles

    @cached_property
    def table(self) -> BiasTable:
        built_in = _months(_built_in_sets())
        added = (s for s in self._downloaded if s.first.replace(day=1) not in built_in)
        sets = [*_built_in_sets(), *map(_as_month_of_the_table, added)]
        return BiasTable("the built-in table", sets, reach_days=0, vehicles=self._vehicles)

    @cached_property
    def bridge(self) -> Bridge:
        return Bridge(self.table.sets, self.table.fleet)

    @property
    def months(self) -> frozenset[date]:
        return _months(self.table.sets)

    def to_apply(self, day: date) -> Biases:
        is_held = any(s.ns_by_prn and not s.days_from(day) for s in self.table.sets)
        if _FIRST_DAY <= day <= _UNBROKEN_TO and not is_held:
            return self.bridge.on(day)
        return self.to_compare(day)

    def to_compare(self, day: date) -> Biases:
        """Days without anti-spoofing have none: nothing shows how receivers then saw the biases."""
        if day < _FIRST_DAY:
            raise RefusalError(
                f"no biases for {day} in the built-in table, which begins in {_FIRST_DAY.year}; "
                "give a table of that time with --biases"
            )
        if day <= _UNBROKEN_TO:
            return self.table.on(day)
        biases = self.bridge.on(day)
        return replace(biases, remarks=(*biases.remarks, *self._doubts(day)))

    def _doubts(self, day: date) -> Iterator[str]:
        """A change after the history's edition is known only by the latest day that it can have."""
        for held in self._vehicles.assignments:
            if held.first <= self._vehicles.edition < day <= held.last < date.max:
                yield (
                    f"G{held.prn:02d} is taken as SVN {held.svn}, "
                    "but may have passed to its next vehicle already."
                )
