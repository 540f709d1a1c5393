"""What the rules on receivers, antennas and radomes have in common."""

from collections.abc import Iterator
from typing import Literal

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.reference.receivers.database import NameList
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.edits import Edit
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE

Part = Literal["receiver", "antenna", "radome"]


def _names(file: File, kind: Part) -> NameList:
    if kind == "receiver":
        return file.database.receiver_names
    return file.database.antenna_names if kind == "antenna" else file.database.radome_names


def _replacing(place: Place, name: str | None, width: int | None) -> tuple[Edit, ...]:
    if name and width and place.line and place.column:
        return (Edit(place.line, place.column, name.ljust(width)),)
    return ()


def unofficial(file: File, kind: Part, name: str, place: Place, width: int | None) -> Problems:
    """`width` is that of the name's columns, if `fix` may overwrite them."""
    match = _names(file, kind).match(name)
    if match.is_exact or match.retired:
        return
    message = f"'{name}' is not an official {kind} name (IGS list of {file.database.edition})"
    if match.official:
        edits = _replacing(place, match.official, width)
        yield Problem(message, place, f"Write it as '{match.official}'.", edits=edits)
        return
    if (
        any(other.startswith(f"{name.upper()} ") for other in _names(file, kind).names)
        and " " not in name
    ):
        yield Problem(f"{message}: the maker alone is a placeholder for the model", place)
        return
    nearest = [f"'{other}'" for other in _names(file, kind).nearest(name)]
    offer = f"Did you mean {listed(nearest, 'or')}?" if nearest else "Look it up in rcvr_ant.tab."
    yield Problem(message, place, f"{offer} {_newer_list(file)}")


def _newer_list(file: File) -> str:
    if Period(file).predates(file.database.edition):
        return "If it is newer, give the new list with --equipment."
    return "If the name is newer than the list, run `rinexqc update`."


def retirement(file: File, kind: Part, name: str, place: Place, width: int | None) -> Problems:
    match = _names(file, kind).match(name)
    if retired := match.retired:
        was_valid = Period(file).predates(
            retired.retired_on or file.database.history.present_names_since
        )
        successors = listed((f"'{other}'" for other in retired.successors), "or")
        state = "has since been retired" if was_valid else "is retired"
        yield Problem(
            f"The {kind} name '{name}' {state}",
            place,
            f"Its successor is {successors}." if successors else "It has no successor.",
            at_most=NOTE if was_valid else ERROR,
            edits=_replacing(place, match.official, width),
        )


def changes(
    first: HeaderLine | None, later: list[HeaderLine]
) -> Iterator[tuple[HeaderLine, list[str]]]:
    """Each later line that differs from the one before it, with the differences in words."""
    for before, line in zip([first, *later], later, strict=False):
        if before and line.record:
            pairs = ((f.name, before.value(f.name), line.value(f.name)) for f in line.record.fields)
            words = [f"{name} from '{old}' to '{new}'" for name, old, new in pairs if old != new]
            if words:
                yield line, words
