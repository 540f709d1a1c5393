"""The append-only record of screening: one JSON object a line."""

import json
import os
from collections.abc import Iterator
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from pydantic import ValidationError

from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Kind, Verdict
from rinexqc.model import Editions, ReportModel, Text
from rinexqc.screening.changes import StationHistory, Tracking

FORMAT_VERSION: Literal[1] = 1


class Entry(ReportModel):
    """One file's outcome. A duplicate is identical to the file at its `destination`."""

    format_version: Literal[1] = FORMAT_VERSION
    id: str
    time: datetime
    name: Text
    sha256: str
    outcome: Literal["accepted", "rejected", "duplicate"]
    destination: Text
    station: Text | None
    first_epoch: str | None
    receiver: Text | None
    style: Literal["cc", "non-cc", "unknown"]
    verdict: Verdict
    tool_version: str
    database_edition: date
    configuration_sha256: str
    has_p1: bool | None = None
    kind: Kind = Kind.OBSERVATION
    editions: Editions | None = None

    @property
    def tracking(self) -> Tracking:
        when = (self.name, self.station or "", self.first_epoch)
        return Tracking(*when, self.receiver, self.style, self.verdict, self.has_p1)


class Journal:
    """Knows each station's accepted files, and the id of the last entry."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.torn_lines = 0
        self.last_id: str | None = None
        self.history = StationHistory()
        for entry in self._entries():
            self.remember(entry)

    def remember(self, entry: Entry) -> None:
        self.last_id = entry.id
        if entry.outcome == "accepted" and entry.station and entry.kind is Kind.OBSERVATION:
            self.history.add(entry.tracking)

    def append(self, entry: Entry) -> None:
        with self.path.open("a+b") as stream:
            # A line that a crash tore is closed, never rewritten.
            is_torn = stream.tell() > 0 and os.pread(stream.fileno(), 1, stream.tell() - 1) != b"\n"
            stream.write(b"\n" * is_torn + entry.model_dump_json().encode() + b"\n")
            stream.flush()
            os.fsync(stream.fileno())
        self.remember(entry)

    def _entries(self) -> Iterator[Entry]:
        if not self.path.exists():
            return
        with self.path.open("rb") as stream:
            # A crash can leave NUL bytes in place of a line, but nothing else.
            if stream.peek(1)[:1] not in (b"", b"{", b"\n", b"\0"):
                raise UsageError(f"{self.path}: not a journal of rinexqc")
            for line in filter(bytes.strip, stream):
                try:
                    yield Entry.model_validate_json(line)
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
