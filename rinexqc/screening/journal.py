"""The append-only record of screening: one JSON object a line."""

import json
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path, PurePath
from typing import Literal

from pydantic import ValidationError

from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Kind, Style, Verdict
from rinexqc.common.wording import visible
from rinexqc.model import Editions, ReportModel, Text
from rinexqc.screening.changes import StationHistory, Tracking

FORMAT_VERSION: Literal[1] = 1
Outcome = Literal["accepted", "rejected", "duplicate", "held"]
# As much of a name as every packing shares, and as JSON writes unescaped.
_NAME_IN_LINE = re.compile(rb'"name": ?"([^."\\]*)')
_NAME_END = re.compile(rb'[."\\]')


class Replaced(ReportModel):
    """An accepted file that gave way: where it was, and where it is kept with its report."""

    path: Text
    sha256: str
    kept: Text


class Entry(ReportModel):
    """One file's outcome. A duplicate has the content of the file at its `destination`."""

    format_version: Literal[1] = FORMAT_VERSION
    id: str
    time: datetime
    arrival: datetime | None = None
    name: Text
    sha256: str
    outcome: Outcome
    destination: Text
    station: Text | None
    first_epoch: str | None
    receiver: Text | None
    style: Style
    verdict: Verdict
    tool_version: str
    database_edition: date
    configuration_sha256: str
    has_p1: bool | None = None
    kind: Kind = Kind.OBSERVATION
    editions: Editions | None = None
    folder: str | None = None
    version: int | None = None
    replaces: tuple[Replaced, ...] = ()
    same_as: str | None = None
    reason: Text | None = None
    released: bool = False

    @property
    def is_beside_its_name(self) -> bool:
        """Whether the name was taken, so that the file went to a version-N folder."""
        return bool(re.fullmatch(r"version-\d+", PurePath(self.destination).parent.name))


class _Gist(ReportModel):
    """What each run needs of every entry. It is read much faster than the whole."""

    format_version: Literal[1] = FORMAT_VERSION
    id: str
    name: str
    outcome: Outcome
    station: str | None
    first_epoch: str | None
    receiver: str | None
    style: Style
    verdict: Verdict
    has_p1: bool | None = None
    kind: Kind = Kind.OBSERVATION
    replaces: tuple[object, ...] = ()


class Journal:
    """Knows each station's accepted files, and the id of the last entry."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.torn_lines = 0
        self.last_id: str | None = None
        self.history = StationHistory()
        for entry in self._entries():
            self.remember(entry)

    def remember(self, entry: Entry | _Gist) -> None:
        self.last_id = entry.id
        if entry.outcome == "accepted" and entry.station and entry.kind is Kind.OBSERVATION:
            when = (entry.name, entry.station, entry.first_epoch)
            file = Tracking(*when, entry.receiver, entry.style, entry.verdict, entry.has_p1)
            self.history.add(file, bool(entry.replaces))

    def entries_like(self, names: Iterable[str]) -> Iterator[Entry]:
        """At least those of these names in any packing. Other lines are not parsed again."""
        wanted = {_NAME_END.split(visible(name).encode().lower())[0] for name in names}
        if not (wanted and self.path.exists()):
            return
        with self.path.open("rb") as stream:
            for line in stream:
                if (name := _NAME_IN_LINE.search(line)) and name[1].lower() in wanted:
                    with suppress(ValidationError):
                        yield Entry.model_validate_json(line)

    def append(self, entry: Entry) -> None:
        with self.path.open("a+b") as stream:
            # A line that a crash tore is closed, never rewritten.
            is_torn = stream.tell() > 0 and os.pread(stream.fileno(), 1, stream.tell() - 1) != b"\n"
            stream.write(b"\n" * is_torn + entry.model_dump_json().encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
        self.remember(entry)

    def _entries(self) -> Iterator[_Gist]:
        if not self.path.exists():
            return
        with self.path.open("rb") as stream:
            # A crash can leave NUL bytes in place of a line, but nothing else.
            if stream.peek(1)[:1] not in (b"", b"{", b"\n", b"\0"):
                raise UsageError(f"{self.path}: not a journal of rinexqc")
            for line in filter(bytes.strip, stream):
                try:
                    yield _Gist.model_validate_json(line)
                except ValidationError:
                    self._refuse_newer_format(line)
                    self.torn_lines += 1

    def _refuse_newer_format(self, line: bytes) -> None:
        try:
            is_newer = json.loads(line)["format_version"] > FORMAT_VERSION
        except (ValueError, KeyError, TypeError):
            return
        if is_newer:
            raise UsageError(f"{self.path}: written by a newer rinexqc; upgrade this one")
