"""Bring `receiver_db/` up to a newer `rcvr_ant.tab`, and list the names that need a class.

Usage: python scripts/update_receivers.py RCVR_ANT.TAB [FOLDER]
"""

import json
import re
import sys
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.common.toml import read_toml, validated
from rinexqc.reference.receivers.database import FOLDER, Database
from rinexqc.reference.receivers.equipment_table import EquipmentTable, read_equipment_table
from rinexqc.reference.receivers.models import AntennaFile, ReceiverEntry, ReceiverFile, RetiredName


def toml_value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml_value(item)}" for key, item in value.items()) + " }"
    return value.isoformat() if isinstance(value, date) else json.dumps(value)


def entry_text(name: str, entry: ReceiverEntry) -> str:
    facts = {"style": entry.style} | entry.model_dump(exclude_defaults=True)
    lines = "".join(f"{key} = {toml_value(value)}\n" for key, value in facts.items())
    return f'\n[receivers."{name}"]\n{lines}'


def retired_text(old: dict[str, RetiredName], listed: dict[str, list[str]]) -> str:
    """The table's successors, with the dates that the database already has."""
    merged = dict(old)
    for name, successors in listed.items():
        retired_on = old[name].retired_on if name in old else None
        merged[name] = RetiredName(successors=successors, retired_on=retired_on)
    return "".join(
        f'"{name}" = {toml_value(merged[name].model_dump(exclude_none=True))}\n'
        for name in sorted(merged)
    )


def list_text(names: Iterable[str]) -> str:
    return "[\n" + "".join(f'    "{name}",\n' for name in sorted(names)) + "]\n"


def new_entry(name: str, description: str) -> ReceiverEntry:
    entry = Database().entry_by_pattern(name)
    if re.search(r"L1 only|single.frequency", description, re.I):
        claims = entry.claims | {"rcvr-ant-tab": "single-frequency"}
        return entry.model_copy(update={"single_frequency": True, "claims": claims})
    return entry


def updated_receivers(path: Path, table: EquipmentTable) -> tuple[str, list[str]]:
    """The new text of `receivers.toml`, and the added names that have no class."""
    old = validated(ReceiverFile, read_toml(path), path)
    if old.edition and table.edition < old.edition:
        raise UsageError(f"the table of {table.edition} is older than the database ({old.edition})")
    added = {n: new_entry(n, text) for n, text in table.receivers.items() if n not in old.receivers}
    retired = table.retired_among(set(table.receivers))
    entries = {
        name: entry
        for name, entry in (old.receivers | added).items()
        if name in table.receivers or name not in retired
    }
    head = path.read_text(encoding="utf-8").partition("[retired]\n")[0]
    text = re.sub(r"(?m)^edition = .*", f"edition = {table.edition}", head)
    text += "[retired]\n" + retired_text(old.retired, retired)
    text += "".join(entry_text(name, entries[name]) for name in sorted(entries))
    return text, sorted(name for name, entry in added.items() if entry.style == "unknown")


def updated_antennas(path: Path, table: EquipmentTable) -> str:
    """A name stays until the table retires it: some are from a later igs20.atx."""
    old = validated(AntennaFile, read_toml(path), path)
    antennas = (old.antennas - table.retired_among(table.antennas).keys()) | table.antennas
    radomes = (old.radomes - table.retired_radomes.keys()) | table.radomes
    head = path.read_text(encoding="utf-8").partition("antennas = [")[0]
    return (
        f"{head}antennas = {list_text(antennas)}\nradomes = {list_text(radomes)}"
        f"\n[retired_antennas]\n"
        f"{retired_text(old.retired_antennas, table.retired_among(table.antennas))}"
        f"\n[retired_radomes]\n{retired_text(old.retired_radomes, table.retired_radomes)}"
    )


def update(table_path: Path, folder: Path = FOLDER) -> None:
    table = read_equipment_table(table_path)
    receivers, unclassed = updated_receivers(folder / "receivers.toml", table)
    antennas = updated_antennas(folder / "antennas.toml", table)
    for name, text in (("receivers.toml", receivers), ("antennas.toml", antennas)):
        with atomic_output(folder / name) as stream:
            stream.write(text.encode())
    print(f"Edition {table.edition}. New names that need a class: {len(unclassed)}")
    for name in unclassed:
        print(f"  {name}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    try:
        update(*map(Path, sys.argv[1:]))
    except UsageError as error:
        sys.exit(str(error))
