"""Rules on observation types that are declared but have no values."""

from rinexqc.analysis.coverage import ANY_P2
from rinexqc.common.wording import listed
from rinexqc.facts.content import Content
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.rinex.codes import SYSTEM_NAMES, Gps, band_of
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Item
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    VALUES,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, rule
from rinexqc.rules.file import NO_DATA
from rinexqc.rules.observables import gps_place, is_withheld

_UNDECLARED = "a type that is not declared"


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
    ranges = Pseudoranges(file)
    if not ranges.gps.count() or ranges.marks:
        return []
    receiver, types = Equipment(file).receiver, file.header.types_of("G")
    kinds = [Gps.L1]
    if not (receiver and receiver.single_frequency):
        kinds += [Gps.L2, *([] if ranges.gps.count(ANY_P2) else ANY_P2)]
        # Without a class there is no telling whether the receiver could have given P1.
        kinds += [Gps.P1] if receiver is None or receiver.gives_p1 is not False else []
    kinds += [Gps.C1] if receiver is None or not receiver.may_lack_c1 else []
    empty = [
        code
        for kind in kinds
        if not any(file.data.coverage.total("G", code) for code in kind.among(types))
        for code in kind.among(types)
    ]
    return [item for item in file.header.type_items_of("G") if item.text in empty]


def _firmware(file: File) -> str:
    firmware = file.header.value(records.RECEIVER, "firmware")
    return f" (firmware {firmware})" if firmware else ""


def _undeclared_essentials(file: File) -> list[str]:
    """What GPS work needs and no list of types has, in words."""
    ranges = Pseudoranges(file)
    if not ranges.gps.count():
        return []
    types = [code for header in file.headers for code in header.types_of("G")]
    signals = {
        (code[0].replace("P", "C"), band_of("G", code, file.header.version)) for code in types
    }
    needed = {("L", "1"): "L1 phase", ("C", "1"): "L1 pseudorange"}
    if ranges.gps.count((*ANY_P2, Gps.L2C)):
        needed["L", "2"] = "L2 phase"
    return [words for signal, words in needed.items() if signal not in signals]


def _withheld_kind(file: File, item: Item) -> str:
    """C1 or P1, if the item is that and the file has the other."""
    for kind, other in ((Gps.C1, Gps.P1), (Gps.P1, Gps.C1)):
        if item.text in kind.value and is_withheld(file, kind, other):
            return kind.name
    return ""


@rule(
    "observables/never-filled",
    WARNING,
    needs=VALUES,
    explained_by=[
        anywhere(*NO_DATA),
        anywhere("observables/c1-withheld", about=Gps.C1.name),
        anywhere("observables/p1-withheld", about=Gps.P1.name),
        anywhere("types/count", "types/unknown-code", "types/repeated-code", about=_UNDECLARED),
    ],
)
def never_filled(file: File) -> Problems:
    """GPS C1, P1, P2, L1 or L2 has no value.

    The list promises what the file does not hold. This often starts with a firmware update.
    A type that the receiver cannot give is not held against it. Code and phase on L1, and phase
    beside a code on L2, are missed even if they are not declared.

    Mend: Turn the signal on in the receiver and the translator.
    Source: RINEX 2.11 A1; IGS Mail 2320
    """
    by_subject: dict[str, list[Item]] = {}
    for item in _essential_empty_types(file):
        by_subject.setdefault(_withheld_kind(file, item), []).append(item)
    for about, items in by_subject.items():
        codes = listed(item.text for item in items)
        message = f"Declared but never filled for GPS: {codes}{_firmware(file)}"
        yield Problem(message, items[0].place(), about=about)
    if absent := _undeclared_essentials(file):
        message = f"Neither declared nor filled for GPS: {listed(absent)}{_firmware(file)}"
        yield Problem(message, gps_place(file), about=_UNDECLARED)


@rule("observables/unused-type", NOTE, needs=VALUES, explained_by=[anywhere(*NO_DATA)])
def unused_type(file: File, content: Content) -> Problems:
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
        if system and system not in content.systems
        else f"{SYSTEM_NAMES.get(system, '')} {' '.join(codes)}".strip()
        for system, codes in by_system.items()
    ]
    if empty:
        message = f"Declared but never filled: {'; '.join(groups)}{_firmware(file)}"
        yield Problem(message, empty[0][1].place())
