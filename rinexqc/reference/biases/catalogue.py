"""The bias table of a run: the known history, the mail's appendix, or a user's files."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from rinexqc.common.physics import METRES_PER_NS
from rinexqc.reference.biases.files import read_bias_file, read_bias_folder
from rinexqc.reference.biases.known import KnownBiases, row_values
from rinexqc.reference.biases.table import Biases, BiasSet, BiasTable
from rinexqc.reference.biases.vehicles import Vehicles, built_in_vehicles, data_rows

APPENDIX = "jpl-1999"


def _appendix_table() -> BiasTable:
    ((first, last, source, *cells),) = data_rows("jpl-1999-m.tsv")
    period = date.fromisoformat(first), date.fromisoformat(last)
    return BiasTable(APPENDIX, [BiasSet(source, *period, row_values(cells, 1 / METRES_PER_NS))])


def _table_at(path: Path) -> BiasTable:
    if str(path) == APPENDIX:
        return _appendix_table()
    return read_bias_folder(path) if path.is_dir() else read_bias_file(path)


class BiasCatalogue:
    """Each choice is 'jpl-1999', a file or a folder. A faulty file raises UsageError at once.

    Without a choice the built-in table serves, with the `downloaded` months that it lacks.
    These are CODE's P1C1yymm_RINEX.DCB files; its plain P1C1yymm.DCB is another product.
    """

    def __init__(
        self,
        choices: Path | Sequence[Path] | None = None,
        *,
        downloaded: Sequence[Path] = (),
        vehicles: Vehicles | None = None,
    ) -> None:
        self.choices = (choices,) if isinstance(choices, Path) else tuple(choices or ())
        built_in = built_in_vehicles()
        self.vehicles = vehicles.continued_by(built_in) if vehicles else built_in
        tables = [_table_at(path) for path in self.choices]
        self._chosen = replace(BiasTable.joined(tables), vehicles=self.vehicles) if tables else None
        self._known = KnownBiases(downloaded, self.vehicles)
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
    def measured_months(self) -> frozenset[date]:
        """The first day of each month that has a built-in or downloaded monthly solution."""
        return self._known.months

    @property
    def edition(self) -> date:
        """The last day of the built-in and downloaded solutions, whatever the choices."""
        return max(bias_set.last for bias_set in self._known.table.sets)

    @property
    def last_day(self) -> date:
        last = max(s.last for s in self._chosen.sets) if self._chosen else self.edition
        return min(last, date.today())

    def to_apply(self, day: date) -> Biases:
        """Values to change observations by. Raises RefusalError if there are none."""
        return self._chosen.on(day) if self._chosen else self._known.to_apply(day)

    def to_compare(self, day: date) -> Biases:
        """Values to hold observations against. Raises RefusalError if there are none."""
        if day not in self._published:
            look_up = self._chosen.on if self._chosen else self._known.to_compare
            self._published[day] = look_up(day)
        return self._published[day]

    def why_lacking(self, prn: int, biases: Biases) -> str:
        """Why a PRN has no value, in words that follow its name."""
        if not (svn := biases.svn_by_prn.get(prn)):
            return "had no known vehicle that day"
        if self._chosen or self._known.bridge.has_measured(svn):
            return f"(SVN {svn}) is not in the table for that day"
        return f"(SVN {svn}) was never measured"
