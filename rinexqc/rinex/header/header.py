"""A header, or the header lines of an event, and the values that it holds."""

import re
from collections import defaultdict
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from rinexqc.common.physics import Triple
from rinexqc.rinex import times
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.records import ItemList, Record

ALL_SYSTEMS = ""  # the key of RINEX 2's one list of types
_CODE = re.compile(r"(?<=[ \d])[^ \d][^ ]*")
_ORPHANS_PLACED, _LONGEST_LIST_LINES = 10, 20  # bound the work on a damaged header
_WRITTEN_AT = re.compile(r"(\d{4})(\d\d)(\d\d) (\d\d):?(\d\d):?(\d\d)", re.A)


class Item(NamedTuple):
    """A member of a record's list."""

    text: str
    line: HeaderLine
    column: int
    in_columns: bool = True

    def place(self) -> Place:
        return self.line.span(self.column, len(self.text))


class Entry(NamedTuple):
    """A record with its continuation lines."""

    lines: list[HeaderLine]

    @property
    def head(self) -> HeaderLine:
        return self.lines[0]

    @property
    def system(self) -> str:
        return ALL_SYSTEMS if self.head.record is records.TYPES_2 else self.head.content[0].upper()

    def announced(self) -> int | None:
        """The length that the record announces for its list."""
        count = self.head.numbers()[-1]
        return None if count is None else int(count)

    def slots(self) -> list[Item]:
        """The list cut at its columns, with the empty places."""
        layout = self._layout
        return [
            Item(line.content[column - 1 : column - 1 + layout.width].strip(), line, column)
            for line in self.lines
            for column in layout.columns
        ]

    def items(self) -> list[Item]:
        """The members of the list, found even where they have left their columns."""
        return [item for line in self.lines for item in self._items_on(line)]

    def _items_on(self, line: HeaderLine) -> list[Item]:
        layout = self._layout
        start = layout.column - 2
        if layout.member and not re.sub(layout.member, "", line.content[start:]).strip():
            found = re.compile(layout.member, re.A).finditer(line.content, start)
            return [Item(m[0], line, m.start() + 1, m.start() + 1 in layout.columns) for m in found]
        return [
            Item(text, line, column)
            for column in layout.columns
            if (text := line.content[column - 1 : column - 1 + layout.width].strip())
        ]

    def lacks(self) -> int | None:
        """How many more members the count announces than the lines have, if there is a count."""
        record = self.head.record
        if record is records.OBSERVATION_COUNTS or self.head.reading().unreadable:
            return None
        return (self.announced() or 0) - len(self.members())

    def is_continued_by(self, line: HeaderLine) -> bool:
        """Not if the list is complete, and ends before its last line is full."""
        if len(self.lines) > _LONGEST_LIST_LINES or not line.content.strip():
            return True
        has_room = len(Entry(self.lines[-1:]).members()) < self.per_line
        return not (has_room and self.lacks() == 0)

    def members(self) -> list[Item]:
        is_types = self.head.record in (records.TYPES_2, records.TYPES_3)
        return self.codes() if is_types else self.items()

    def codes(self) -> list[Item]:
        """The observation codes of the list, found even where they have left their columns."""
        columns = self._layout.columns
        return [
            Item(word[0], line, word.start() + 1, word.start() + 1 in columns)
            for line in self.lines
            for word in _CODE.finditer(line.content)
            if word.start() >= self._layout.indent or word[0].strip("*")  # an overflown count
        ]

    @property
    def per_line(self) -> int:
        return self._layout.per_line

    @property
    def _layout(self) -> ItemList:
        assert self.head.record
        assert self.head.record.items
        return self.head.record.items


class Header:
    """Header lines with look-up by record. Where a record is repeated, the first one counts."""

    def __init__(self, lines: list[HeaderLine], version: int | None = None) -> None:
        self.lines = lines
        self._by_record: dict[Record | None, list[HeaderLine]] = defaultdict(list)
        self._entries: dict[Record, list[Entry]] = {}
        self._orphans: dict[Record, list[HeaderLine]] = {}
        for line in lines:
            self._by_record[line.record].append(line)
        self.version = version or self._version_to_read_by()

    def all(self, record: Record) -> list[HeaderLine]:
        return self._by_record.get(record, [])

    def first(self, record: Record) -> HeaderLine | None:
        lines = self._by_record.get(record)
        return lines[0] if lines else None

    def value(self, record: Record, field: str = "text") -> str:
        line = self.first(record)
        return line.value(field) if line else ""

    def number(self, record: Record) -> float | None:
        line = self.first(record)
        return line.numbers()[0] if line else None

    def vector(self, record: Record) -> Triple | None:
        line = self.first(record)
        x, y, z = line.numbers() if line else (None, None, None)
        return None if x is None or y is None or z is None else (x, y, z)

    def entries(self, record: Record) -> list[Entry]:
        if record not in self._by_record:
            return []
        if record not in self._entries:
            self._entries[record] = self._with_continuations(record)
        return self._entries[record]

    def orphans(self, record: Record) -> list[HeaderLine]:
        """The continuation lines that follow no list which they could continue."""
        self.entries(record)
        return self._orphans.get(record, [])

    def _with_continuations(self, record: Record) -> list[Entry]:
        indent = record.items.indent if record.items else 0
        entries: list[Entry] = []
        orphans = self._orphans[record] = []
        lines = self.all(record)
        # A record that stands only once cannot have lost more than its count.
        lacks_only_count = not record.repeats and not any(
            line.content[:indent].strip() for line in lines
        )
        for line in lines:
            if not indent or line.content[:indent].strip():
                entries.append(Entry([line]))
            elif entries and self._continues(entries[-1], line):
                entries[-1].lines.append(line)
            elif line.content.strip() and not lacks_only_count:
                orphans.append(line)
            else:
                entries.append(Entry([line]))
        for line in orphans[:_ORPHANS_PLACED]:
            # One that has only changed places still completes its list.
            length = len(Entry([line]).members())
            if entry := next((entry for entry in entries if entry.lacks() == length), None):
                entry.lines.append(line)
        return entries

    def _continues(self, entry: Entry, line: HeaderLine) -> bool:
        if line.record is not records.OBSERVATION_COUNTS:
            return entry.is_continued_by(line)
        # These have no count of their own, and some writers pad them with zeros.
        types = self.types_of(entry.head.content[3].strip() or "G")
        has_all = 0 < len(types) <= len(entry.lines) * entry.per_line
        return not (has_all and line.content.strip(" 0"))

    def time_ns(self, record: Record) -> int | None:
        """The first or last epoch. A two-digit year and second 60 are read as they were meant."""
        line = self.first(record)
        numbers = [number for number in (line.numbers() if line else []) if number is not None]
        if len(numbers) < 6 or not 0 <= numbers[5] < 61:
            return None
        year, month, day, hour, minute = map(int, numbers[:5])
        start_ns = times.minute_ns(times.full_year(year), month, day, hour, minute)
        return None if start_ns is None else start_ns + round(numbers[5] * 1e7) * 100

    def written_time_system(self, record: Record = records.FIRST_EPOCH) -> str:
        line = self.first(record)
        return line.content[43:].strip("0123456789. ") if line else ""

    @cached_property
    def declared_version(self) -> int | None:
        version = self.number(records.VERSION)
        return None if version is None else round(version * 100)

    @cached_property
    def system(self) -> str:
        """The letter in the first line: a satellite system, or M for mixed."""
        return self.value(records.VERSION, "system").upper() or "G"

    @cached_property
    def time_system(self) -> str:
        return self.written_time_system() or times.TIME_SYSTEMS.get(self.system, "GPS")

    @cached_property
    def written_at(self) -> datetime | None:
        """When the file was made, if the date is in a form that leaves no doubt."""
        written = self.value(records.PROGRAM, "date")
        try:
            if match := _WRITTEN_AT.match(written):
                return datetime.fromisoformat("{}-{}-{} {}:{}:{}".format(*match.groups()))
            return datetime.strptime(written[:15], "%d-%b-%y %H:%M")
        except ValueError:
            return None

    @cached_property
    def type_lists(self) -> list[Entry]:
        return self.entries(records.TYPES_2 if self.version < 300 else records.TYPES_3)

    @cached_property
    def type_items(self) -> dict[str, list[Item]]:
        """The codes of each system, with their places."""
        items: dict[str, list[Item]] = {}
        for entry in self.type_lists:
            known = items.setdefault(entry.system, [])
            # Some writers repeat the system and count on continuation lines.
            if not known or len(known) < (entry.announced() or 0):
                known += entry.codes()
        return items

    @cached_property
    def types(self) -> dict[str, tuple[str, ...]]:
        return {
            system: tuple(item.text.upper() for item in items)
            for system, items in self.type_items.items()
            if items
        }

    def type_items_of(self, system: str) -> list[Item]:
        return self.type_items.get(system) or self.type_items.get(ALL_SYSTEMS, [])

    def types_of(self, system: str) -> tuple[str, ...]:
        return self.types.get(system) or self.types.get(ALL_SYSTEMS, ())

    @cached_property
    def scale_factors(self) -> dict[tuple[str, str | None], int]:
        """Factors by system and code; the code None stands for every type."""
        factors: dict[tuple[str, str | None], int] = {}
        for entry in self.entries(records.SCALE_FACTOR):
            if (factor := entry.head.numbers()[0]) in (1, 10, 100, 1000):
                codes: list[str | None] = [item.text for item in entry.items()]
                factors |= {(entry.system, code): int(factor or 1) for code in codes or [None]}
        return factors

    @cached_property
    def glonass_channels(self) -> dict[int, int]:
        """Frequency channels by slot number."""
        text = " ".join(line.content for line in self.all(records.GLONASS_SLOTS))
        pairs = re.findall(r"R([ \d]\d) +([+-]?\d+)", text, re.A)
        return {int(slot): int(channel) for slot, channel in pairs}

    def _version_to_read_by(self) -> int:
        """The declared version, unless it is absent or the list of types belies it."""
        declared = self.declared_version or 0
        old_list, new_list = self.first(records.TYPES_2), self.first(records.TYPES_3)
        if 200 <= declared < 300:
            return 304 if new_list and not old_list else declared
        if 300 <= declared < 500:
            return 211 if old_list and not new_list else declared
        return 402 if new_list else 211
