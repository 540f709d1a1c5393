"""Rules on header records that hold lists, and on their continuation lines."""

import re
from collections.abc import Iterator
from datetime import date

from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Entry, Item
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, merged, rule
from rinexqc.rules.shared.reach import MOVED_LINE, about_line

_COUNTED = (records.WAVELENGTH, records.SCALE_FACTOR, records.PHASE_SHIFT, records.GLONASS_SLOTS)
_LAY_OUT_DATA = (records.TYPES_2, records.TYPES_3, records.SCALE_FACTOR)
_SLOT, _SATELLITE = re.compile(r"R([ \d]\d) +([+-]?\d+)", re.A), re.compile(r"[A-Z]?[ \d]?\d", re.A)
_PLAIN_COUNTS = re.compile(f"(?:{'|'.join(' ' * (6 - n) + '[0-9]' * n for n in range(7))})*")
# GLONASS gave up its high channels from 2005 on. The years after that allow for old satellites.
_HIGH_CHANNELS_UNTIL = date(2010, 1, 1)
_REGULAR_SLOTS = 24  # satellites under test stand above these, and do use channel 7


@rule("record/list", WARNING, explained_by=[MOVED_LINE])
def list_faults(file: File) -> Problems:
    """A list in a header record has another length than it announces, or a faulty member.

    Programs go by the count, and lose members or read the next line as part of the list. A wrong
    GLONASS channel gives wrong wavelengths; those above 6 pass for satellites under test,
    and in data from before 2010.

    Mend: Make the count and the list agree, and keep each member in its columns.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for record in (*_COUNTED, records.OBSERVATION_COUNTS):
        entries = [entry for header in file.headers for entry in header.entries(record)]
        yield from merged(problem for entry in entries for problem in _problems(file, entry))


def _problems(file: File, entry: Entry) -> Iterator[Problem]:
    head = entry.head
    if head.record is records.OBSERVATION_COUNTS and all(map(_has_plain_counts, entry.lines)):
        return  # a header may have thousands, so they get a quick look first
    items = entry.items()
    assert head.record
    label = head.record.label
    faulty = [(item, fault) for item in items if (fault := _fault(file, entry, item))]
    for item, (words, help) in faulty:
        about = about_line(item.line)
        yield Problem(f"{label}: '{item.text}' {words}", item.place(), help, about=about)
    if faulty or head.record not in _COUNTED or head.reading().unreadable:
        return
    if (announced := entry.announced() or 0) != len(items):
        yield Problem(f"{label} announces {announced}, but lists {len(items)}", head.place("count"))
    elif moved := [item for item in items if not item.in_columns and not item.line.overflow]:
        message = f"{label}: '{moved[0].text}' is out of its columns"
        yield Problem(message, moved[0].place(), about=about_line(moved[0].line))


def _has_plain_counts(line: HeaderLine) -> bool:
    return bool(_PLAIN_COUNTS.fullmatch(line.content, 6, 60))


def _fault(file: File, entry: Entry, item: Item) -> tuple[str, str | None] | None:
    """What is wrong with a member, and the mend if it is not the rule's own."""
    record = entry.head.record
    if "**" in item.text:
        return "is an overflow: the number did not fit its columns", "Write a number that fits."
    if record is records.OBSERVATION_COUNTS:
        return None if item.text.isdecimal() or item.line.overflow else ("is not a count", None)
    if record is records.SCALE_FACTOR:
        is_declared = any(item.text in header.types_of(entry.system) for header in file.headers)
        return None if is_declared else ("is not a declared type", None)
    if record is not records.GLONASS_SLOTS:
        return None if _SATELLITE.fullmatch(item.text) else ("is not a satellite", None)
    if not (slot := _SLOT.fullmatch(item.text)):
        return "is not a slot and its channel", None
    highest = 12 if int(slot[1]) > _REGULAR_SLOTS else 6
    if Period(file).day is None or Period(file).predates(_HIGH_CHANNELS_UNTIL):
        highest = 24
    if not -7 <= int(slot[2]) <= highest:
        return f"has a channel outside -7 to {highest}", "Write the channel that the slot was on."
    return None


@rule("record/orphan-line", ERROR)
def orphan_line(file: File) -> Problems:
    """A continuation line has no record to continue.

    Its first line is lost or stands below it, or the line is left over from a longer list. For
    types and scale factors it is an error, since programs would misread the data.

    Mend: Put the line below its record's first line, or delete it.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for record in records.RECORDS:
        yield from merged(
            Problem(
                f"This continuation line of {record.label} continues no list",
                line.place(),
                at_most=ERROR if record in _LAY_OUT_DATA else WARNING,
            )
            for header in file.headers
            if record.items
            for line in header.orphans(record)
        )
