"""The IGS list of equipment names, `rcvr_ant.tab`."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import pairwise
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.rinex.input.containers import read_packed_text

_RADOME = "x" * 15
_DATE = re.compile(r"\| +(\d\d?) ([A-Za-z]{3})[A-Za-z]* (\d{4})")


@dataclass(slots=True)
class EquipmentTable:
    """The names in one edition."""

    edition: date
    receivers: dict[str, str] = field(default_factory=dict)  # name: description
    antennas: set[str] = field(default_factory=set)
    radomes: set[str] = field(default_factory=set)
    retired: dict[str, list[str]] = field(default_factory=dict)  # receivers and antennas
    retired_radomes: dict[str, list[str]] = field(default_factory=dict)

    @property
    def names(self) -> set[str]:
        return {*self.receivers, *self.antennas, *self.radomes}

    def retired_among(self, successors: set[str]) -> dict[str, list[str]]:
        """The list keeps retired receivers and antennas together; successors tell them apart."""
        return {
            name: [successor for successor in new_names if successor in successors]
            for name, new_names in self.retired.items()
            if successors.intersection(new_names)
        }


def read_equipment_table(path: Path) -> EquipmentTable:
    try:
        return parse_equipment_table(read_packed_text(path))
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None


def parse_equipment_table(text: str) -> EquipmentTable:
    """Raises ValueError for a text of another kind."""
    rows = [line for line in text.expandtabs().split("\n") if line.startswith(("|", "+-"))]
    table = EquipmentTable(_edition(rows) or date.min)
    blocks = re.split(r"(?m)^\+-.*\n", "\n".join(rows) + "\n")
    for heading, body in pairwise(blocks):
        cells = [(row[2:23].strip(), row[24:].strip("| ")) for row in body.splitlines()]
        if re.search(r"(?m)^\| (Abbreviations|Satellite Antennae)", heading):
            continue
        if re.search(r"(?m)^\| X{20}", heading):
            _add_receivers(table, cells)
        elif re.search(r"(?m)^\| X{15} DOME", heading):
            _add_antennas(table, [name for name, _ in cells if name])
        elif heading.startswith("| Previously valid"):
            _add_retired(table, cells)
    if table.edition == date.min or not table.receivers:
        raise ValueError("not an rcvr_ant.tab: it lists no receivers or no changes")
    return table


def _edition(rows: list[str]) -> date | None:
    """The newest entry of the opening change log."""
    for match in filter(None, map(_DATE.match, rows)):
        try:
            return datetime.strptime(" ".join(match.groups()), "%d %b %Y").date()
        except ValueError:
            continue
    return None


def _add_receivers(table: EquipmentTable, cells: list[tuple[str, str]]) -> None:
    name = ""
    for written, description in cells:
        name = written or name
        if name and "xxxx" not in name:
            table.receivers[name] = f"{table.receivers.get(name, '')} {description}".strip()


def _add_antennas(table: EquipmentTable, names: list[str]) -> None:
    table.radomes.update(name[16:] for name in names if name.startswith(_RADOME) and name[16:])
    table.antennas.update(name[:15].strip() for name in names if not name.startswith(_RADOME))


def _add_retired(table: EquipmentTable, cells: list[tuple[str, str]]) -> None:
    successors: list[str] = []
    for name, new_names in cells:
        if name.startswith(_RADOME):
            successors = table.retired_radomes.setdefault(name[16:], [])
        elif name:
            successors = table.retired.setdefault(name, [])
        words = (word.strip().removeprefix(_RADOME).strip() for word in new_names.split("|"))
        successors += [word for word in words if word and not re.match(r"\d\d?-\w{3}-\d", word)]
