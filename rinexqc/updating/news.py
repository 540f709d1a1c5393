"""What an update brought, in words."""

from collections.abc import Iterable
from datetime import date

from rinexqc.common.runs import unbroken_runs
from rinexqc.common.wording import counted, listed
from rinexqc.reference.biases.vehicles import Vehicles
from rinexqc.reference.receivers.equipment_table import EquipmentTable


def names_added(table: EquipmentTable, known: dict[str, frozenset[str]]) -> str:
    """Empty if there are none."""
    offered = {"receiver": set(table.receivers), "antenna": table.antennas, "radome": table.radomes}
    added = {kind: sorted(offered[kind] - names) for kind, names in known.items()}
    return listed(
        f"{counted(len(names), f'new {kind}')} ({listed(names, at_most=8)})"
        for kind, names in added.items()
        if names
    )


def vehicles_added(vehicles: Vehicles, known: Vehicles) -> str:
    changes = [
        f"SVN {held.svn} as G{held.prn:02d} from {held.first}"
        for held in vehicles.assignments
        if known.vehicle_of(held.prn, held.first, held.last) != held.svn
        or known.vehicle_of(held.prn, held.last) != held.svn
    ]
    return listed(changes, at_most=8) or "no new GPS vehicle"


def months(firsts: Iterable[date]) -> str:
    """'2022-01 to 2022-03 and 2022-07'."""
    runs = unbroken_runs(sorted(firsts), lambda first: 12 * first.year + first.month)
    spans = ([f"{month:%Y-%m}" for month in run] for run in runs)
    return listed(span[0] if len(span) == 1 else f"{span[0]} to {span[-1]}" for span in spans)
