"""Rules on the names of satellites."""

from rinexqc.common.wording import listed
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.rinex.codes import SYSTEM_NAMES, SYSTEM_SINCE, format_version
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import Cause, anywhere
from rinexqc.rulebook.needs import (
    DATA,
    EPOCHS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, noted, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.shared.reach import SEAM

_NUMBERS_IN_USE = {
    "G": range(1, 33),
    "R": range(1, 33),
    "E": range(1, 37),
    "C": range(1, 64),
    "J": range(1, 11),
    "I": range(1, 15),
    "S": (*range(20, 59), *range(83, 88)),
}


@rule("satellite/unreadable", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED), SEAM])
def unreadable(file: File) -> Problems:
    """A satellite's name is not a system letter and a number.

    Its observations belong to nobody, and are skipped. If its record has no values, nothing is
    lost, and this is a warning.

    Mend: Write G, R, E, C, J, I or S, and two digits.
    Source: RINEX 2.11 §5.1; RINEX 4.00 §4.5
    """
    yield from noted(file, Flaw.UNREADABLE_SATELLITE, "'{}' is not a satellite")
    message = "'{}' is not a satellite, but its record has no values"
    help = "Delete the record, and lower the epoch's count."
    yield from noted(file, Flaw.EMPTY_NAMELESS_RECORD, message, help=help, at_most=WARNING)


@rule("satellite/loose-name", WARNING, needs=DATA)
def loose_name(file: File) -> Problems:
    """A satellite's name lacks its leading zero or its letter.

    RINEX 3 and 4 need two digits. In RINEX 2, only a GPS-only file may leave out the letter. A
    blank for the zero gets a note, since it reads as the same number.

    Mend: Write the letter and two digits, as in G05.
    Source: RINEX 2.11 §5.1; RINEX 4.00 §4.5
    """
    message = "'{}' is not written as a letter and two digits"
    lacks_letter = file.header.version < 300  # from RINEX 3 on, that is unreadable
    yield from noted(file, Flaw.LOOSE_SATELLITE, message, at_most=WARNING if lacks_letter else NOTE)


def _is_list_of_types(orphan: Problem, problem: Problem) -> bool:
    return records.TYPES_3.label in orphan.message


@rule(
    "satellite/undeclared-system",
    ERROR,
    needs=DATA,
    explained_by=[
        anywhere(*GARBLED, "types/unknown-system"),
        Cause(("record/orphan-line",), _is_list_of_types),
    ],
)
def undeclared_system(file: File) -> Problems:
    """A satellite's system has no list of observation types.

    Nothing says what its values are, so they are skipped.

    Mend: Add a SYS / # / OBS TYPES record for the system.
    Source: RINEX 4.00 A2
    """
    yield from noted(file, Flaw.UNDECLARED_SYSTEM, "The header lists no types for the system of {}")


@rule(
    "satellite/repeated",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*GARBLED)],
)
def repeated(file: File) -> Problems:
    """A satellite stands twice in one epoch.

    Programs keep one record or the other. rinexqc keeps the first.

    Mend: Correct the name, or delete the repeat and lower the epoch's count.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    if not (found := file.flaws.get(Flaw.REPEATED_SATELLITE)):
        return
    names = list(dict.fromkeys(place.detail for place in found.places))
    if found.count > len(found.places) and len(names) > 1:
        names.append("perhaps others")
    conflicts = file.flaws.count(Flaw.CONFLICTING_SATELLITE)
    values = "conflicting values" if conflicts else "the same values"
    if 0 < conflicts < found.count:
        values += f" in {conflicts:,} of the repeats"
    message = (
        f"{listed(names)} {'stand' if names[1:] else 'stands'} twice in an epoch, with {values}"
    )
    yield from noted(file, Flaw.REPEATED_SATELLITE, message)


@rule("satellite/unusual-number", NOTE, needs=EPOCHS)
def unusual_number(file: File) -> Problems:
    """A satellite's number is outside the range that its system uses.

    It may be a test satellite, or an SBAS or QZSS PRN that was not reduced by 100 or 192.

    Mend: Check the translator's numbering.
    Source: RINEX 4.00 §4.5 and Table 6; the other ranges are practice, not the format
    """
    names = file.data.coverage.satellites()
    if unusual := [name for name in names if int(name[1:]) not in _NUMBERS_IN_USE[name[0]]]:
        yield Problem(f"Outside the numbers in use: {listed(unusual)}")


@rule("satellite/system-of-later-version", NOTE, needs=EPOCHS)
def system_of_later_version(file: File, content: Content) -> Problems:
    """The file has a satellite system that its version does not define.

    Many writers do this, but a strict program may skip those satellites or stop.

    Mend: Write a version that has the system.
    Source: RINEX 2.11 §5.1; RINEX 3.04 §0
    """
    version = file.header.version
    if later := [SYSTEM_NAMES[s] for s in content.systems if SYSTEM_SINCE[s] > version]:
        yield Problem(f"RINEX {format_version(version)} does not define {listed(later, 'or')}")
