"""Look-up of receivers, antennas and radomes."""

import difflib
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from fnmatch import fnmatchcase
from functools import cache, cached_property, lru_cache
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.resources import data_folder
from rinexqc.common.toml import read_toml, validated
from rinexqc.reference.receivers.equipment_table import EquipmentTable, read_equipment_table
from rinexqc.reference.receivers.models import (
    AntennaFile,
    History,
    Receiver,
    ReceiverEntry,
    ReceiverFile,
    RetiredName,
)
from rinexqc.reference.receivers.spoken import meant_by

FOLDER = data_folder("receiver_db")
_WILDCARD = re.compile(r"[*?\[]")
_ENTRY_HEADING = re.compile(r'\n\[receivers\."(.+)"\]\n')


@dataclass(frozen=True, slots=True)
class NameMatch:
    """How a written name relates to the official ones.

    `official` is set only where there is no doubt: the name itself, the same in another case or
    spacing, or the one successor of a retired name.
    """

    written: str
    official: str | None
    retired: RetiredName | None = None

    @property
    def is_exact(self) -> bool:
        return self.written == self.official


class NameList:
    """The official names of one kind of equipment."""

    def __init__(self, names: Iterable[str], retired: dict[str, RetiredName]) -> None:
        self.names = frozenset(names)
        self._by_key = {_squeezed(name): name for name in sorted(self.names)}
        self._retired = {_squeezed(name): entry for name, entry in retired.items()}
        # A batch repeats its wrong names, and each search compares with the whole list.
        self._search = lru_cache(maxsize=1024)(self._nearest)

    def match(self, written: str) -> NameMatch:
        key = _squeezed(written)
        if written in self.names:
            return NameMatch(written, written)
        if retired := self._retired.get(key):
            successors = retired.successors
            return NameMatch(written, successors[0] if len(successors) == 1 else None, retired)
        return NameMatch(written, self._by_key.get(key))

    def nearest(self, written: str) -> list[str]:
        """Names to offer to a person. A near match never settles anything."""
        return list(self._search(written))

    def _nearest(self, written: str) -> list[str]:
        if meant := meant_by(written, self.names):
            return meant[:3]
        key = _squeezed(written)
        containing = [other for other in self._by_key if len(key) >= 4 and key in other]
        similar = difflib.get_close_matches(key, self._by_key, n=3, cutoff=0.7)
        keys = dict.fromkeys([*sorted(containing, key=len), *similar])
        return [self._by_key[other] for other in keys][:3]


class Database:
    """The built-in data, extended by a newer `rcvr_ant.tab` and by a user's receiver file."""

    def __init__(
        self, receiver_file: Path | None = None, equipment: Path | EquipmentTable | None = None
    ) -> None:
        self._table = read_equipment_table(equipment) if isinstance(equipment, Path) else equipment
        self._own = ReceiverFile(format_version=1)
        if receiver_file:
            self._own = validated(ReceiverFile, read_toml(receiver_file), receiver_file)
        built_in, self._entry_texts = _built_in_receivers()
        self.sources = built_in.sources | self._own.sources
        self._advice = built_in.advice | self._own.advice
        self._patterns = self._own.patterns | built_in.patterns
        self.edition = max(built_in_edition(), self._table.edition if self._table else date.min)

        names = {*self._entry_texts, *(self._table.receivers if self._table else ())}
        # A user's entry in another case or spacing means the official name, not a new one.
        self._own_entries = {
            _same_among(names, name): entry for name, entry in self._own.receivers.items()
        }
        names.update(self._own_entries)
        retired = self._retired_in_table(names) | built_in.retired | self._own.retired
        for name, entry in self._own.retired.items():
            if unknown := sorted(set(entry.successors) - names):
                raise UsageError(f"{receiver_file}: retired.{name}: no receiver '{unknown[0]}'")
        self.receiver_names = NameList(names, retired)
        self._receivers: dict[str, Receiver] = {}

    def receiver(self, official_name: str) -> Receiver:
        if official_name not in self._receivers:
            entry = self._entry(official_name)
            advice = self._advice.get(entry.advice or "", entry.advice)
            facts = entry.model_dump() | {"name": official_name, "advice": advice}
            self._receivers[official_name] = Receiver.model_validate(facts)
        return self._receivers[official_name]

    def find(self, written: str) -> Receiver | None:
        """The receiver that a written name means beyond doubt."""
        official = self.receiver_names.match(written).official
        return self.receiver(official) if official else None

    def search(self, pattern: str) -> list[Receiver]:
        """The receivers that match a shell pattern, or that have the text in their name."""
        pattern = pattern.upper() if _WILDCARD.search(pattern) else f"*{pattern.upper()}*"
        names = sorted(self.receiver_names.names)
        return [self.receiver(name) for name in names if fnmatchcase(name.upper(), pattern)]

    def look_up(self, asked: str) -> list[Receiver]:
        """What a person may mean by a name, a spoken name, a part of a name or a pattern."""
        if receiver := self.find(asked):
            return [receiver]
        found = self.search(asked)
        if len(found) > 1 or _WILDCARD.search(asked):
            return found
        # One hit alone can be chance: 'Z-12' is part of 'ASHTECH UZ-12', another model.
        return [self.receiver(n) for n in meant_by(asked, self.receiver_names.names)] or found

    def entry_by_pattern(self, official_name: str) -> ReceiverEntry:
        """What the families of IGS Mail 2320 say of an official name that has no entry yet."""
        if official_name.endswith(" ACT"):  # the upgrade changes the class of a family's member
            return ReceiverEntry()
        families = (
            e for pattern, e in self._patterns.items() if fnmatchcase(official_name, pattern)
        )
        return next(families, ReceiverEntry())

    @cached_property
    def history(self) -> History:
        return validated(History, read_toml(FOLDER / "history.toml"), FOLDER / "history.toml")

    @cached_property
    def antenna_names(self) -> NameList:
        names = _built_in_antennas().antennas | (self._table.antennas if self._table else set())
        return NameList(
            names, self._retired_in_table(names) | _built_in_antennas().retired_antennas
        )

    @cached_property
    def radome_names(self) -> NameList:
        names = _built_in_antennas().radomes | (self._table.radomes if self._table else set())
        return NameList(names, _built_in_antennas().retired_radomes)

    def _entry(self, name: str) -> ReceiverEntry:
        if name in self._own_entries:
            return self._own_entries[name]
        if name in self._entry_texts:
            table = tomllib.loads(self._entry_texts[name])
            return validated(ReceiverEntry, table, FOLDER / "receivers.toml")
        return self.entry_by_pattern(name)

    def _retired_in_table(self, names: Iterable[str]) -> dict[str, RetiredName]:
        retired = self._table.retired_among(set(names)) if self._table else {}
        return {name: RetiredName(successors=successors) for name, successors in retired.items()}


def built_in_edition() -> date:
    return _built_in_receivers()[0].edition or date.min


@cache
def _built_in_receivers() -> tuple[ReceiverFile, dict[str, str]]:
    """The head of `receivers.toml`, and the text of each entry.

    Parsing every entry would take longer than checking a small file, so each waits until it is
    asked for. The tests validate the file whole.
    """
    path = FOLDER / "receivers.toml"
    head, *entries = _ENTRY_HEADING.split(path.read_text(encoding="utf-8"))
    texts = dict(zip(entries[::2], entries[1::2], strict=True))
    return validated(ReceiverFile, tomllib.loads(head), path), texts


@cache
def _built_in_antennas() -> AntennaFile:
    return validated(AntennaFile, read_toml(FOLDER / "antennas.toml"), FOLDER / "antennas.toml")


def _same_among(names: set[str], written: str) -> str:
    same = (name for name in names if _squeezed(name) == _squeezed(written))
    return written if written in names else max(same, default=written)


def _squeezed(name: str) -> str:
    return "".join(name.upper().split())
