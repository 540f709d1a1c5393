"""Rules on the lists of observation types."""

from bisect import bisect
from collections import Counter

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.rinex.codes import (
    SYSTEM_NAMES,
    VERSIONS,
    format_version,
    version_2_defining,
    versions_defining,
)
from rinexqc.rinex.header.header import Item
from rinexqc.rulebook.causes import Cause
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, merged, rule
from rinexqc.rules.shared.reach import MOVED_LINE, about_line


def _lists(file: File) -> list[tuple[str, list[Item]]]:
    """Each system's codes, in the header and in every event that gives them anew."""
    lists = {
        (system, *(item.text for item in items)): (system, items)
        for header in reversed(file.headers)
        for system, items in header.type_items.items()
    }
    return list(lists.values())


@rule("types/count", ERROR)
def count(file: File) -> Problems:
    """The number of observation types is not the length of their list.

    Programs go by the number, and so misread every record or lose a type.

    Mend: Make the number and the list agree with the data.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for header in file.headers:
        for system, entry in {e.system: e for e in reversed(header.type_lists)}.items():
            announced, found = entry.announced(), len(header.type_items[system])
            if not found:
                owner = f" for {SYSTEM_NAMES.get(system, system)}" if system else ""
                message = f"The list of observation types{owner} is empty"
                help = "List the types that the data hold, or delete the record if there are none."
                yield Problem(message, entry.head.place("count"), help)
            elif announced != found:
                was_fitted = header is file.header and file.survey.data
                assumed = len(file.data.types.get(system, ())) if was_fitted else found
                said = "unreadable" if announced is None else str(announced)
                if entry.head.reading().overflow:
                    said = "an overflow"
                message = f"The count of types is {said}, but {found} are listed; read as {assumed}"
                yield Problem(message, entry.head.place("count"))


@rule("types/unknown-code", WARNING)
def unknown_code(file: File) -> Problems:
    """An observation code is not defined for its system in this version.

    Programs skip such a type, or take it for another signal: BeiDou B1I is band 1 in RINEX 3.02,
    and band 2 before and after.

    Mend: Use the code that the version defines, or declare the version that has this one.
    Source: RINEX 2.11 §10.1; RINEX 4.00 Tables 10-16
    """
    header = file.header
    version = VERSIONS[bisect(VERSIONS, header.version) - 1]
    for system, items in _lists(file):
        if system and system not in SYSTEM_NAMES:
            continue
        defining = {
            item.text: versions_defining(system, item.text)
            if system
            else version_2_defining(item.text)
            for item in items
        }
        if unknown := [item for item in items if version not in defining[item.text]]:
            code, versions = unknown[0].text, defining[unknown[0].text]
            help = None
            if system == "C" and code[1:2] == "1" and 302 in versions:
                help = f"Write {code[0]}2{code[2:]}: B1I is band 1 only in RINEX 3.02."
            elif versions and versions[0] > version:
                help = (
                    f"{code} came with RINEX {format_version(versions[0])}: declare that version."
                )
            codes = listed((item.text for item in unknown), "or")
            owner = f" for {SYSTEM_NAMES[system]}" if system else ""
            message = f"RINEX {format_version(header.version)} has no {codes}{owner}"
            yield Problem(message, unknown[0].place(), help)


@rule("types/unknown-system", ERROR)
def unknown_system(file: File) -> Problems:
    """A list of types is for no satellite system.

    Each list needs its own letter; M is not allowed here.

    Mend: Write G, R, E, C, J, I or S in column 1.
    Source: RINEX 4.00 A2
    """
    yield from merged(
        Problem(f"'{entry.system}' is no satellite system", entry.head.span(1, 1))
        for header in file.headers
        for entry in header.type_lists
        if entry.system and entry.system not in SYSTEM_NAMES
    )


@rule("types/repeated-code", ERROR)
def repeated_code(file: File) -> Problems:
    """A list has the same code twice.

    One column is under the wrong name, and programs keep only one of the two.

    Mend: Give each column its own code.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for _, items in _lists(file):
        counts = Counter(item.text for item in items)
        # RINEX 3 repeats X, for the channel of each signal.
        if repeated := [item for item in items if counts[item.text] > 1 and item.text[0] != "X"]:
            yield Problem(f"{repeated[-1].text} is listed more than once", repeated[-1].place())


def _is_same_line(cause: Problem, problem: Problem) -> bool:
    """A code of the wrong length moves every code after it."""
    return problem.lines == {cause.line}


@rule(
    "types/misplaced-code",
    WARNING,
    explained_by=[MOVED_LINE, Cause(("types/unknown-code",), _is_same_line)],
)
def misplaced_code(file: File) -> Problems:
    """An observation code is out of its columns.

    Programs that cut the line by column read another code, or none.

    Mend: RINEX 2 has nine codes a line, from column 11 in steps of 6. RINEX 3 and 4 have
    thirteen, from column 8 in steps of 4.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    yield from merged(
        Problem(f"{item.text} is out of its columns", item.place(), about=about_line(item.line))
        for _, items in _lists(file)
        for item in items
        if not item.in_columns
    )
