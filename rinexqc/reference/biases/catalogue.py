"""The bias table of a run: the built-in history, the mail's appendix, or a user's files."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from pathlib import Path

from rinexqc.common.physics import METRES_PER_NS
from rinexqc.reference.biases.files import read_bias_file, read_bias_folder
from rinexqc.reference.biases.formats import history_measured
from rinexqc.reference.biases.table import Biases, BiasSet, BiasTable, biases_on
from rinexqc.reference.biases.vehicles import Fleet, data_rows

APPENDIX = "jpl-1999"
_HISTORY_SOURCE = "p1c1bias.hist"


def _values(cells: list[str], ns_per_unit: float = 1) -> dict[int, float]:
    return {prn: float(cell) * ns_per_unit for prn, cell in enumerate(cells, 1) if cell != "-"}


@cache
def built_in_table() -> BiasTable:
    sets = []
    for first, last, source, *cells in data_rows("p1-c1-ns.tsv"):
        start = date.fromisoformat(first)
        measured = history_measured(start) if source == _HISTORY_SOURCE else None
        sets.append(BiasSet(source, start, date.fromisoformat(last), _values(cells), measured))
    return BiasTable("the built-in table", sets, reach_days=0)


def _appendix_table() -> BiasTable:
    ((first, last, source, *cells),) = data_rows("jpl-1999-m.tsv")
    period = date.fromisoformat(first), date.fromisoformat(last)
    return BiasTable(APPENDIX, [BiasSet(source, *period, _values(cells, 1 / METRES_PER_NS))])


def _table_at(path: Path) -> BiasTable:
    if str(path) == APPENDIX:
        return _appendix_table()
    return read_bias_folder(path) if path.is_dir() else read_bias_file(path)


class BiasCatalogue:
    """Each choice is 'jpl-1999', a file or a folder. A faulty one raises UsageError at once."""

    def __init__(self, choices: Path | Sequence[Path] | None = None) -> None:
        self.choices = (choices,) if isinstance(choices, Path) else tuple(choices or ())
        tables = [_table_at(path) for path in self.choices]
        self._chosen = BiasTable.joined(tables) if tables else None
        self._published: dict[date, Biases] = {}

    @property
    def files(self) -> tuple[Path, ...]:
        return self._chosen.files if self._chosen else ()

    @property
    def remarks(self) -> list[str]:
        """All that was left out of the user's files, whatever its date."""
        if not self._chosen:
            return []
        dropped = (f"{why}." for s in self._chosen.sets for why in s.dropped.values())
        return list(dict.fromkeys([*dropped, *self._chosen.remarks]))

    @property
    def last_day(self) -> date:
        return min(max(s.last for s in (self._chosen or built_in_table()).sets), date.today())

    def to_apply(self, day: date) -> Biases:
        """Values good enough to change observations by. Raises RefusalError if there are none."""
        return (self._chosen or built_in_table()).on(day)

    def to_compare(self, day: date) -> Biases:
        """Like `to_apply`, but after the built-in table each vehicle keeps its last value."""
        if day not in self._published:
            self._published[day] = self._carried_forward(day) or self.to_apply(day)
        return self._published[day]

    def _carried_forward(self, day: date) -> Biases | None:
        if self._chosen or day <= (end := self.last_day):
            return None
        recent = [bias_set for bias_set in built_in_table().sets if (end - bias_set.last).days < 90]
        source = f"CODE monthly of {end:%Y-%m}, carried forward by vehicle"
        return replace(biases_on(day, recent, Fleet()), source=source)
