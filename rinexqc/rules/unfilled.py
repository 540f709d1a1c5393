"""Rules on observation types that are declared but have no values."""

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.wording import listed
from rinexqc.rinex import records
from rinexqc.rinex.codes import SYSTEM_NAMES, Gps
from rinexqc.rinex.header import ALL_SYSTEMS, Item
from rinexqc.rules.base import NOTE, VALUES, WARNING, rule
from rinexqc.rules.causes import anywhere
from rinexqc.rules.file import NO_DATA
from rinexqc.rules.problem import Problem, Problems
from rinexqc.rules.subject import File


def _empty_types(file: File) -> list[tuple[str, Item]]:
    coverage = file.data.coverage
    return [
        (system, item)
        for system, items in file.header.type_items.items()
        for item in items
        if not any(coverage.total(other, item.text.upper()) for other in system or SYSTEM_NAMES)
    ]


def _essential_empty_types(file: File) -> list[Item]:
    """Empty GPS types that the mission or dual-frequency work depends on, with no stand-in."""
    if not file.gps.count() or file.marks:
        return []
    receiver, types = file.receiver, file.header.types_of("G")
    kinds = [Gps.L1]
    if not (receiver and receiver.single_frequency):
        kinds += [Gps.L2, *([] if file.gps.count(ANY_P2) else ANY_P2)]
        # Without a class there is no telling whether the receiver could have given P1.
        kinds += [Gps.P1] if receiver is None or receiver.gives_p1 is not False else []
    kinds += [Gps.C1] if receiver is None or not receiver.may_lack_c1 else []
    empty = [
        code
        for kind in kinds
        if not any(file.data.coverage.total("G", code) for code in kind.among(types))
        for code in kind.among(types)
    ]
    items = file.header.type_items.get("G") or file.header.type_items.get(ALL_SYSTEMS, [])
    return [item for item in items if item.text in empty]


def _firmware(file: File) -> str:
    firmware = file.header.value(records.RECEIVER, "firmware")
    return f" (firmware {firmware})" if firmware else ""


@rule("observables/never-filled", WARNING, needs=VALUES, explained_by=[anywhere(*NO_DATA)])
def never_filled(file: File) -> Problems:
    """GPS C1, P1, P2, L1 or L2 is declared, but has no value.

    The list promises what the file does not hold. This often starts with a firmware update.
    A type that the receiver cannot give is not held against it.

    Mend: Turn the signal on in the receiver and the translator, or take it off the list.
    Source: RINEX 2.11 A1; IGS Mail 2320
    """
    told = {"observables/c1-withheld": Gps.C1, "observables/p1-withheld": Gps.P1}
    reported = [code for name, kind in told.items() if file.reports(name) for code in kind.value]
    if items := [item for item in _essential_empty_types(file) if item.text not in reported]:
        codes = listed(item.text for item in items)
        yield Problem(
            f"Declared but never filled for GPS: {codes}{_firmware(file)}", items[0].place()
        )


@rule("observables/unused-type", NOTE, needs=VALUES, explained_by=[anywhere(*NO_DATA)])
def unused_type(file: File) -> Problems:
    """A declared type on which nothing depends has no value.

    This is legal, and common where a translator has one list for all receivers.

    Mend: If the receiver should track it, turn it on; otherwise nothing need change.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    essential = _essential_empty_types(file)
    empty = [(system, item) for system, item in _empty_types(file) if item not in essential]
    by_system: dict[str, list[str]] = {}
    for system, item in empty:
        by_system.setdefault(system, []).append(item.text)
    groups = [
        f"all of {SYSTEM_NAMES.get(system, system)}"
        if system and system not in file.systems
        else f"{SYSTEM_NAMES.get(system, '')} {' '.join(codes)}".strip()
        for system, codes in by_system.items()
    ]
    if empty:
        message = f"Declared but never filled: {'; '.join(groups)}{_firmware(file)}"
        yield Problem(message, empty[0][1].place())
