"""Whether a download is what it should be, and whole. A fault raises ValueError."""

import io
import re
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import date, timedelta
from statistics import median

import numpy as np

from rinexqc.common.encoding import decode_text, detect_encoding
from rinexqc.common.wording import counted
from rinexqc.reference.biases.files import without_wild_values
from rinexqc.reference.biases.formats import read_sets
from rinexqc.reference.biases.vehicles import Vehicles
from rinexqc.reference.downloads.metadata import parse_metadata
from rinexqc.reference.orbits.vetting import vet
from rinexqc.reference.receivers.equipment_table import EquipmentTable, parse_equipment_table
from rinexqc.rinex.flaws import Flaws, StreamError
from rinexqc.rinex.input.containers import Unpacker
from rinexqc.rinex.input.source import PipeSource
from rinexqc.rinex.navigation.reader import read_navigation
from rinexqc.rinex.times import DAY_NS, GPS_ORIGIN

_FEWEST_SATELLITES = 20  # of GPS, which has had 24 or more since 1994
_LEAST_SHARE_KEPT = 0.95  # of past assignments; an edition only corrects a few
# The built-in antennas and radomes run ahead of the list, by those that igs20.atx has gained.
_LEAST_SHARE_LISTED = {"receiver": 0.95, "antenna": 0.8, "radome": 0.8}
_LARGEST_CHANGE_NS = 0.5  # the median among satellites; they drift by a tenth of that a year
_WEB_PAGE = re.compile(rb"(?i)\s*<(!doctype|html|head|body|\?xml|error)")
_GPS_ROW = re.compile(r"\s*G(\d\d)\s")
_WHOLE_ROW = re.compile(r"(?:[\d*][.,][\d*]{3}|\*{5})\s+\S*(?:[.,]\d{3}|\*{5})\s*$")


@dataclass(frozen=True, slots=True)
class Unpacked:
    content: bytes
    was_compress: bool = False  # which has neither a length nor a checksum

    @property
    def text(self) -> str:
        return decode_text(self.content)

    @property
    def ending(self) -> str:
        """With its line ends as they came, which `text` tidies."""
        tail = self.content[-400:].decode(detect_encoding(self.content)[0], errors="replace")
        return re.sub(r"\r+\n?", "\n", tail).rstrip("\x1a")


def unpacked(packed: bytes, most_bytes: int) -> Unpacked:
    content, flaws = bytearray(), Flaws()
    try:
        with ExitStack() as resources:
            unpacker = Unpacker(flaws, resources)
            for chunk in unpacker.unpack(io.BytesIO(packed)):
                content += chunk
                if len(content) > most_bytes:
                    raise ValueError(f"it unpacks to more than {most_bytes >> 20} MiB")
    except StreamError as error:
        raise ValueError(f"it cannot be unpacked: {error.detail}") from None
    if not content:
        raise ValueError("it is empty")
    if _WEB_PAGE.match(content):
        raise ValueError("it is a web page, not the file")
    return Unpacked(bytes(content), "compress" in unpacker.containers)


def vetted_equipment(file: Unpacked, today: date) -> EquipmentTable:
    """The list has no end mark, but every edition closes its tables with the abbreviations."""
    table = parse_equipment_table(text := file.text)
    after_heading = re.split(r"(?m)^\| Abbreviations.*\n\+-.*\n", text.expandtabs())[1:]
    is_closed = after_heading and re.search(r"(?m)^\+-.*-\+\s*$", after_heading[-1])
    if not is_closed or not file.ending.rstrip(" ").endswith(("\n", ")", "+")):
        raise ValueError("it is cut short")
    _require_past(table.edition, today)
    return table


def require_most_names(table: EquipmentTable, known: dict[str, frozenset[str]]) -> None:
    """The IGS retires names but does not delete them."""
    listed = {*table.names, *table.retired, *table.retired_radomes}
    for kind, names in known.items():
        if len(names & listed) < _LEAST_SHARE_LISTED[kind] * len(names):
            raise ValueError(f"it lacks {counted(len(names - listed), f'known {kind}')}")


def vetted_vehicles(file: Unpacked, today: date) -> Vehicles:
    vehicles = parse_metadata(file.text)
    _require_past(vehicles.edition, today)
    in_use = {held.prn for held in vehicles.assignments if held.last >= vehicles.edition}
    if len(in_use) < _FEWEST_SATELLITES:
        raise ValueError(f"it has only {counted(len(in_use), 'GPS satellite')} in use")
    return vehicles


def require_same_past(vehicles: Vehicles, known: Vehicles) -> None:
    past = [held for held in known.assignments if held.first <= known.edition]
    kept = sum(
        vehicles.vehicle_of(held.prn, held.first, min(held.last, known.edition)) == held.svn
        for held in past
    )
    if kept < _LEAST_SHARE_KEPT * len(past):
        raise ValueError(f"it lacks {len(past) - kept} of the {len(past)} known assignments")


def vetted_month(file: Unpacked, month: date, expected_ns: dict[int, float]) -> str:
    """The title and the GPS satellites' rows: the rest is nine tenths of it, and never used."""
    sets, _ = read_sets(file.text, "")  # without a name, only the title can date it
    month_end = (month + timedelta(days=31)).replace(day=1) - timedelta(days=1)
    if [(s.first, s.last) for s in sets] != [(month, month_end)]:
        raise ValueError(f"it is for {sets[0].first} to {sets[-1].last}")
    lines = file.text.splitlines()
    rows = [index for index, line in enumerate(lines) if _GPS_ROW.match(line)]
    if not rows or _is_cut(file, lines, rows[-1]):
        raise ValueError("it is cut short")
    values_ns = without_wild_values(sets[0]).ns_by_prn
    if len(values_ns) < _FEWEST_SATELLITES:
        raise ValueError(f"it has only {counted(len(values_ns), 'usable GPS value')}")
    changes_ns = [ns - expected_ns[prn] for prn, ns in values_ns.items() if prn in expected_ns]
    datum_ns = median(changes_ns or [0])
    if (change_ns := median(abs(ns - datum_ns) for ns in changes_ns or [0])) > _LARGEST_CHANGE_NS:
        raise ValueError(f"its values are {change_ns:.1f} ns from those of the nearest months")
    return "\n".join(lines[: rows[-1] + 1]) + "\n\n"


def _is_cut(file: Unpacked, lines: list[str], last_gps_row: int) -> bool:
    """CODE ends the file with an empty line. An editor may drop it, but not inside a .Z file."""
    if file.ending.endswith("\n\n"):
        return False
    if not _WHOLE_ROW.search(file.text.rstrip().rpartition("\n")[2]):
        return True
    if last_gps_row == len(lines) - 1:
        return lines[-1].strip()[:3].upper() < "G32"
    return file.was_compress


def vetted_orbits(file: Unpacked, day: date) -> tuple[int, int]:
    """The number of satellites, and of usable records, that it has for the day."""
    navigation = read_navigation(PipeSource(io.BytesIO(file.content)), checking=False)
    if navigation.flaws.stopped_reading:
        raise ValueError("it is cut short or damaged")
    satellites, of_day = dict[str, int](), 0
    for system, vetted in vet(navigation.systems, thorough=False).items():
        chosen = vetted.is_usable & (
            vetted.records.toc_ns // DAY_NS == (day - GPS_ORIGIN.date()).days
        )
        satellites[system] = len(np.unique(vetted.records.prn[chosen]))
        of_day += int(chosen.sum())
    if not satellites:
        raise ValueError("it holds no broadcast orbits")
    if 2 * of_day < navigation.orbit_count:
        raise ValueError(f"most of its orbits are not for {day}")
    if (count := satellites.get("G", 0)) < _FEWEST_SATELLITES:
        raise ValueError(f"it has only {counted(count, 'GPS satellite')}")
    return sum(satellites.values()), of_day


def _require_past(edition: date, today: date) -> None:
    """An edition of the future would keep every true one out."""
    if edition > today + timedelta(days=1):
        raise ValueError(f"its date, {edition}, has not come yet")
