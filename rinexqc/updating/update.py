"""One update: each kind of data is sought, vetted and stored, whatever becomes of the others."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path

from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.wording import counted
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.formats import read_sets
from rinexqc.reference.biases.vehicles import Vehicles
from rinexqc.reference.downloads.folder import (
    EQUIPMENT,
    METADATA,
    DamagedError,
    DataFolder,
    bias_name,
    read_stored,
)
from rinexqc.reference.downloads.metadata import parse_metadata
from rinexqc.reference.downloads.newer import read_downloads
from rinexqc.reference.receivers.database import Database
from rinexqc.reference.receivers.equipment_table import parse_equipment_table
from rinexqc.updating import news, vetting
from rinexqc.updating.sources import BKG, CODE, IGS, Found, Sources, Wanted
from rinexqc.updating.store import set_aside, sole_use, store
from rinexqc.updating.web import UnreachableError, Web

_FIRST_MONTHLY_YEAR = 2015
_ORBIT_PRODUCTS = ("BRDC00IGS_R", "BRDC00WRD_R", "BRDC00WRD_S", "BRD400DLR_S")
_PUBLISHED_WITHIN_MONTHS = 2
_MOST_BAD_MONTHS = 3  # in a row, from a server: it may answer everything with one page


@dataclass(frozen=True, slots=True)
class Voice:
    news: Callable[[str], None]
    warning: Callable[[str], None]
    progress: Callable[[str], None]


def run_update(
    folder: DataFolder,
    mirror: str | None,
    orbit_days: Sequence[date],
    today: date,
    limit_s: float,
    voice: Voice,
) -> bool:
    """Whether nothing failed. Raises UsageError for a wrong mirror, or a folder that fails."""
    with closing(Web(time.monotonic() + limit_s, voice.progress)) as web:
        sources = Sources(mirror, web)
        with sole_use(folder, limit_s, voice.warning):
            return _Update(folder, sources, today, voice).run(orbit_days)


class _Update:
    def __init__(self, folder: DataFolder, sources: Sources, today: date, voice: Voice) -> None:
        self._folder, self._sources, self._today, self._voice = folder, sources, today, voice
        self._failures = self._found = 0

    def run(self, orbit_days: Sequence[date]) -> bool:
        self._set_damage_aside()
        held = read_downloads(self._folder, biases=False)
        self._step("Names", partial(self._equipment, Database(equipment=held.equipment)))
        fleet = BiasCatalogue(vehicles=held.vehicles).vehicles
        self._step("Satellites", partial(self._vehicles, fleet))
        self._step("Biases", self._biases)
        for day in orbit_days:
            self._step(f"Orbits of {day}", partial(self._orbits, day))
        if not (self._found or self._failures):
            self._fail(f"{self._sources.place_of(IGS)} has no file that is needed")
        self._voice.news(f"Data folder: {self._folder.path}")
        if any(self._folder.orbits.glob("*.gz")) and orbit_days:
            self._voice.news(f"For check --orbits: {self._folder.orbits}")
        return not self._failures

    def _step(self, title: str, step: Callable[[], str]) -> None:
        self._voice.progress(f"{title} ...")
        try:
            self._voice.news(f"{title}: {step()}.")
        except RefusalError as refusal:
            self._fail(f"{title} not updated: {refusal}")

    def _fail(self, cause: str) -> None:
        self._failures += 1
        self._voice.warning(f"rinexqc: {cause}")

    def _set_damage_aside(self) -> None:
        folder = self._folder
        parsers: dict[Path, Callable[[str], object]] = {
            folder.equipment: parse_equipment_table,
            folder.metadata: parse_metadata,
            **{folder.biases_of(month): partial(read_sets, name="") for month in folder.months()},
        }
        for path, parse in parsers.items():
            try:
                read_stored(path, parse)
            except DamagedError as damage:
                kept = set_aside(path).name
                self._voice.warning(f"{path} was damaged ({damage.cause}); it is now {kept}.")

    def _find(self, wanted: Wanted) -> Found | None:
        found = self._sources.find(wanted)
        self._found += found is not None
        return found

    def _absent(self, name: str) -> str:
        """A mirror may hold only some of the files, but the publisher has all."""
        absence = f"{name} is not at {self._sources.place_of(IGS)}"
        if not self._sources.mirror:
            raise RefusalError(f"{absence}; {IGS.variable} names another address")
        return f"unchanged, since {absence}"

    def _equipment(self, held: Database) -> str:
        if not (found := self._find(Wanted(IGS, (EQUIPMENT,)))):
            return self._absent(EQUIPMENT)
        known = {
            "receiver": held.receiver_names.names,
            "antenna": held.antenna_names.names,
            "radome": held.radome_names.names,
        }
        with _refusing(found):
            file = vetting.unpacked(found.content, IGS.most_bytes)
            table = vetting.vetted_equipment(file, self._today)
            _require_no_older(table.edition, held.edition)
            vetting.require_most_names(table, known)
        added = news.names_added(table, known)
        if table.edition == held.edition and not added:
            return f"the list of {held.edition} is current"
        store(self._folder.equipment, file.content)
        return f"now the list of {table.edition}, with {added or 'no new name'}"

    def _vehicles(self, held: Vehicles) -> str:
        if not (found := self._find(Wanted(IGS, (METADATA,)))):
            return self._absent(METADATA)
        with _refusing(found):
            file = vetting.unpacked(found.content, IGS.most_bytes)
            vehicles = vetting.vetted_vehicles(file, self._today)
            _require_no_older(vehicles.edition, held.edition)
            vetting.require_same_past(vehicles, held)
        if vehicles.edition == held.edition:
            return f"the metadata of {held.edition} are current"
        store(self._folder.metadata, file.content)
        return f"now the metadata of {vehicles.edition}, with {news.vehicles_added(vehicles, held)}"

    def _biases(self) -> str:
        downloads = read_downloads(self._folder, names=False)
        held = BiasCatalogue(downloaded=downloads.bias_files, vehicles=downloads.vehicles)
        lacking = sorted(set(_months_before(self._today)) - held.measured_months, reverse=True)
        added, absent, bad_in_a_row = list[date](), list[date](), 0
        for done, month in enumerate(lacking):
            self._voice.progress(f"Biases of {month:%Y-%m}, {done + 1} of {len(lacking)} ...")
            try:
                (added if self._month(month, held) else absent).append(month)
                bad_in_a_row = 0
            except RefusalError as refusal:
                bad_in_a_row += self._sources.is_remote(CODE)
                gives_up = isinstance(refusal, UnreachableError) or bad_in_a_row >= _MOST_BAD_MONTHS
                left = news.months(lacking[done:] if gives_up else [month])
                self._fail(f"Biases of {left} not updated: {refusal}")
                if gives_up:
                    break
        words = f"new for {news.months(added)}" if added else "nothing new"
        if absent:
            state = "not in the mirror" if self._sources.mirror else "not published"
            words += f"; {state}: {news.months(absent)}"
        if len(absent) > _PUBLISHED_WITHIN_MONTHS and not self._sources.mirror:
            words += f"; if the files have moved, {CODE.variable} names another address"
        return words

    def _month(self, month: date, held: BiasCatalogue) -> bool:
        if not (found := self._find(Wanted(CODE, (bias_name(month),), month))):
            return False
        expected_ns: dict[int, float] = {}
        with suppress(RefusalError):
            expected_ns = held.to_compare(month.replace(day=15)).ns_by_prn
        with _refusing(found):
            file = vetting.unpacked(found.content, CODE.most_bytes)
            text = vetting.vetted_month(file, month, expected_ns)
        store(self._folder.biases_of(month), text.encode())
        return True

    def _orbits(self, day: date) -> str:
        """Always fetched anew, since a day's file grows for some time."""
        names = tuple(f"{product}_{day:%Y%j}0000_01D_MN.rnx" for product in _ORBIT_PRODUCTS)
        if not (found := self._find(Wanted(BKG, names, day))):
            raise RefusalError(f"neither {names[0]} nor another merged file is there")
        path, records_held = self._folder.orbits / f"{found.name}.gz", 0
        with suppress(FileNotFoundError, ValueError):  # a damaged one is replaced
            _, records_held = vetting.vetted_orbits(
                vetting.unpacked(path.read_bytes(), BKG.most_bytes), day
            )
        with _refusing(found):
            file = vetting.unpacked(found.content, BKG.most_bytes)
            satellites, records = vetting.vetted_orbits(file, day)
            if records < records_held:
                raise ValueError(f"it has {records:,} records, and the one held {records_held:,}")
        store(path, file.content)
        return f"{path.name}, {counted(records, 'record')} of {counted(satellites, 'satellite')}"


@contextmanager
def _refusing(found: Found) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError, UsageError) as error:
        raise RefusalError(f"{found.origin}: {error}") from None


def _require_no_older(offered: date, held: date) -> None:
    if offered < held:
        raise ValueError(f"it is of {offered}, older than the edition in use, of {held}")


def _months_before(today: date) -> Iterator[date]:
    years = range(_FIRST_MONTHLY_YEAR, today.year + 1)
    months = (date(year, month, 1) for year in years for month in range(1, 13))
    return (month for month in months if month < today.replace(day=1))
