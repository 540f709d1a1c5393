"""The rule on events that change the site."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.observation.blocks import Event
from rinexqc.rinex.times import format_time
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.needs import (
    DATA,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, merged, rule

_TITLES = {
    records.MARKER_NAME: "the marker",
    records.MARKER_NUMBER: "the marker number",
    records.ECCENTRICITY: "the antenna's height and offsets",
    records.POSITION: "the position",
}
_NAVIGATION_ERROR_M = 100  # spliced files repeat the receiver's own fix, which wanders
_SHOWN_SINGLY = 4


class _Change(NamedTuple):
    record: records.Record
    old: HeaderLine | None
    new: HeaderLine


@rule(
    "header/site-changed",
    NOTE,
    igs=WARNING,
    needs=DATA,
    explained_by=[replace(on_same_line("site-log/eccentricity"), about=records.ECCENTRICITY.label)],
)
def site_changed(file: File) -> Problems:
    """An event gives a new marker, position or antenna height.

    The format allows it, but most programs read the header alone, and apply it to all the data.
    A position that moves by less than 100 m, with nothing else, is only a note.

    Mend: Split the file at the change.
    Source: RINEX 2.11 §2 and A2; RINEX 4.00 §3 and §5.3.2
    """
    changes = list(_changes(file))
    grave = [change for change in changes if change.at_most is not NOTE]
    yield from grave[:_SHOWN_SINGLY]
    yield from merged(grave[_SHOWN_SINGLY:])
    yield from merged(change for change in changes if change.at_most is NOTE)


def _changes(file: File) -> Iterator[Problem]:
    current = {record: file.header.first(record) for record in _TITLES}
    for event in file.data.events:
        changed = []
        for record, old in current.items():
            if (new := event.header.first(record)) and _is_known(new):
                current[record] = new
                if old is None or _value(old).upper() != _value(new).upper():
                    changed.append(_Change(record, old, new))
        if changed:
            yield _problem(_when(file, event), changed)


def _problem(when: str, changed: list[_Change]) -> Problem:
    words = listed(
        f"{_TITLES[record]} from {_value(old) if old else 'none'} to {_value(new)}"
        for record, old, new in changed
    )
    about = listed(change.record.label for change in changed)
    problem = Problem(f"{when}, an event changes {words}", changed[0].new.place(), about=about)
    if all(_is_slight(old, new) for _, old, new in changed):
        return replace(problem, at_most=NOTE, help="If the antenna stayed, nothing need change.")
    return problem


def _is_known(line: HeaderLine) -> bool:
    numbers = line.numbers()
    if line.record is records.POSITION:
        return any(numbers)
    return any(number is not None for number in numbers) if numbers else bool(line.value())


def _is_slight(old: HeaderLine | None, new: HeaderLine) -> bool:
    if old is None or not _is_known(old):
        return new.record is not records.ECCENTRICITY
    if new.record is not records.POSITION:
        return False
    return math.dist(_metres(old), _metres(new)) < _NAVIGATION_ERROR_M


def _metres(line: HeaderLine) -> list[float]:
    return [number or 0.0 for number in line.numbers()]


def _value(line: HeaderLine) -> str:
    if not line.numbers():
        return f"'{line.value()}'"
    return " ".join(f"{metres:.4f}" for metres in _metres(line)) + " m"


def _when(file: File, event: Event) -> str:
    if event.time_ns is not None:
        return f"At {format_time(event.time_ns)}"
    next_ns = file.data.timeline.first_below(event.line)
    return "After the last epoch" if next_ns is None else f"From {format_time(next_ns)}"
