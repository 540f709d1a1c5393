"""What the data folder has that the built-in data lack."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.formats import read_sets
from rinexqc.reference.biases.vehicles import Vehicles, built_in_vehicles
from rinexqc.reference.downloads.folder import WITHOUT_FOLDER, DataFolder, read_stored
from rinexqc.reference.downloads.metadata import parse_metadata
from rinexqc.reference.receivers.database import built_in_edition
from rinexqc.reference.receivers.equipment_table import EquipmentTable, parse_equipment_table


@dataclass(frozen=True, slots=True)
class Downloads:
    """Read once for a run, so that an update under way cannot change it midway."""

    equipment: EquipmentTable | None = None
    vehicles: Vehicles | None = None
    bias_files: tuple[Path, ...] = ()
    checksum: str = ""  # of the content, wherever the folder is; empty if nothing is used

    @property
    def kinds(self) -> list[str]:
        used = {"names": self.equipment, "satellites": self.vehicles, "biases": self.bias_files}
        return [kind for kind, data in used.items() if data]


def read_downloads(folder: DataFolder, names: bool = True, biases: bool = True) -> Downloads:
    """Raises UsageError for a folder that is damaged, closed or of a newer format."""
    try:
        return _newer(folder, names, biases) if folder.has_data() else Downloads()
    except OSError as error:
        raise UsageError(f"{error.filename}: {error.strerror}; {WITHOUT_FOLDER}") from None


def _newer(folder: DataFolder, names: bool, biases: bool) -> Downloads:
    equipment = read_stored(folder.equipment, parse_equipment_table) if names else None
    if equipment and equipment.edition < built_in_edition():
        equipment = None
    vehicles = read_stored(folder.metadata, parse_metadata)
    if vehicles and vehicles.edition <= built_in_vehicles().edition:
        vehicles = None
    months = folder.months() if biases else []
    built_in = BiasCatalogue().measured_months if months else frozenset()
    paths = [folder.biases_of(month) for month in months if month not in built_in]
    contents: list[object] = [read_stored(path, lambda text: read_sets(text, "")) for path in paths]
    if equipment:
        contents += [equipment.edition, sorted(equipment.names), equipment.retired]
    if vehicles:
        contents += [vehicles.edition, vehicles.assignments]
    checksum = hashlib.sha256(repr(contents).encode()).hexdigest() if contents else ""
    return Downloads(equipment, vehicles, tuple(paths), checksum)
