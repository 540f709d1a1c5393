"""`monitor --add`: JSON and JSONL reports, and the folders that `screen` has filled."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import chain
from pathlib import Path, PurePath
from typing import Any

from pydantic import ValidationError

from rinexqc.common.encoding import decode_text, detect_encoding
from rinexqc.common.errors import UsageError
from rinexqc.common.wording import counted
from rinexqc.history.store import History
from rinexqc.model import SCHEMA_VERSION, FileReport

_SUFFIXES = (".json", ".jsonl")
_JOURNAL_VERSION = 1
_JOURNAL_KEY = re.compile(r'"outcome"\s*:')
_HEAD_BYTES = 4096
_PADDING = "\0\x1a \t\n"  # a crash can leave NUL bytes, and DOS an end mark
_NO_REPORT = "no JSON or JSONL report of `check`, and no journal of `screen`"


@dataclass(slots=True)
class Imported:
    """`skipped` has a line for each thing that was left out, with the cause."""

    added: int = 0
    known: int = 0
    with_arrival: int = 0
    skipped: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        total = self.added + self.known
        return (
            f"{counted(self.added, 'file')} added to the history"
            + f", {self.known:,} known already" * bool(self.known)
            + f"; no journal gives the arrival of {total - self.with_arrival:,}"
            * (self.with_arrival < total)
        )


def add_paths(history: History, paths: Iterable[Path | str]) -> Imported:
    """Raises UsageError, before anything is added, for a path that is missing or of no use."""
    imported = Imported()
    sources = [file for path in map(Path, paths) for file in _sources(path, imported.skipped)]
    journals = set(filter(_is_journal, sources))
    arrivals = _Arrivals()
    for journal in sorted(journals):
        arrivals.read(journal, imported.skipped)

    def with_arrivals() -> Iterator[tuple[FileReport, datetime | None]]:
        for path in (source for source in sources if source not in journals):
            for report in _reports(path, imported.skipped):
                if report.tool_failed:
                    imported.skipped.append(f"{path}: rinexqc had failed on {report.path}")
                elif arrivals.is_held(report):
                    imported.skipped.append(f"{path}: the file is held for a person")
                else:
                    times = arrivals.of(report)
                    imported.with_arrival += bool(times)
                    repeats["known"] += len(times[1:])
                    yield report, times[0] if times else None
                    yield from ((report, again) for again in times[1:])

    repeats: Counter[str] = Counter()
    outcomes = history.add_many(with_arrivals())
    imported.added, imported.known = outcomes["added"], outcomes["known"] - repeats["known"]
    return imported


def _sources(path: Path, skipped: list[str]) -> list[Path]:
    """A folder's reports come in the order in which they were written."""
    if not path.exists():
        raise UsageError(f"{path}: no such file or folder")
    if not path.is_dir():
        if not (path.is_file() and _head(path).startswith(("{", "["))):
            raise UsageError(f"{path}: {_NO_REPORT}; give a RINEX file to `check --history`")
        return [path]
    found = [
        file
        for folder, _, names in os.walk(
            path, onerror=lambda error: skipped.append(f"{error.filename}: {error.strerror}")
        )
        for name in names
        if name.lower().endswith(_SUFFIXES) and (file := Path(folder, name)).is_file()
    ]
    if not found:
        skipped.append(f"{path}: the folder has {_NO_REPORT}")
    return sorted(found, key=lambda file: (file.stat().st_mtime_ns, file))


def _head(path: Path) -> str:
    with path.open("rb") as stream:
        return decode_text(stream.read(_HEAD_BYTES)).lstrip(_PADDING)


def _is_journal(path: Path) -> bool:
    try:
        return bool(_JOURNAL_KEY.search(_head(path)))
    except OSError:  # said when it is read as a report
        return False


def _documents(path: Path, skipped: list[str]) -> Iterator[Any]:
    """The one JSON value of a file, or those of its lines. Only the former is read at once."""
    try:
        with path.open("rb") as raw:
            encoding, mark = detect_encoding(raw.read(16))
        with path.open(encoding=encoding, errors="replace") as stream:
            stream.read(len(mark.decode(encoding)))
            lines = (line for line in stream if line.strip(_PADDING))
            first = next(lines, "")
            is_jsonl = path.suffix.lower() == ".jsonl" and first.strip() not in ("{", "[")
            if is_jsonl or _parsed(first) is not None:
                documents = _line_documents(path, chain([first], lines), skipped)
            else:
                documents = _whole_document(path, "".join(chain([first], lines)), skipped)
            for document in documents:  # `jq --slurp` gathers lines in a list
                yield from document if isinstance(document, list) else [document]
    except OSError as error:
        skipped.append(f"{path}: {error.strerror}")


def _whole_document(path: Path, text: str, skipped: list[str]) -> Iterator[Any]:
    try:
        yield json.loads(text.strip(_PADDING))
    except (ValueError, RecursionError) as error:
        skipped.append(f"{path}: broken JSON: {error}")


def _line_documents(path: Path, lines: Iterable[str], skipped: list[str]) -> Iterator[Any]:
    torn = 0
    for document in map(_parsed, lines):
        if document is None:
            torn += 1
        else:
            yield document
    if torn:
        skipped.append(f"{path}: {counted(torn, 'line')} of broken JSON")


def _parsed(text: str) -> Any:
    try:
        return json.loads(text.strip(_PADDING))
    except (ValueError, RecursionError):
        return None


def _schema_version(document: Any) -> float | None:
    try:
        return float(document["schema_version"])
    except (KeyError, TypeError, ValueError):
        return None


def _reports(path: Path, skipped: list[str]) -> Iterator[FileReport]:
    faults: Counter[str] = Counter()
    for document in _documents(path, skipped):
        version = _schema_version(document)
        if version is None:
            faults[_NO_REPORT] += 1
        elif version > SCHEMA_VERSION:
            faults["written by a newer rinexqc; upgrade this one"] += 1
        elif "cc" not in document and not isinstance(document.get("files"), list):
            faults[_NO_REPORT] += 1
        else:
            for entry in document.get("files", [document]):
                try:
                    yield FileReport.model_validate(entry)
                except ValidationError as error:
                    fault = error.errors()[0]
                    key = ".".join(map(str, fault["loc"]))
                    faults[f"no result of `check`: {key}: {fault['msg'].lower()}"] += 1
    for cause, count in faults.items():
        skipped.append(f"{path}: {cause}" + f" ({count:,} times)" * (count > 1))


class _Arrivals:
    """What journals say, by checksum and name: folders are moved, and empty files are all alike."""

    def __init__(self) -> None:
        self._times: dict[tuple[str | None, str], list[datetime]] = {}
        self._held: set[tuple[str | None, str]] = set()

    def read(self, journal: Path, skipped: list[str]) -> None:
        unread = 0
        for entry in _documents(journal, skipped):
            try:
                if entry["format_version"] > _JOURNAL_VERSION:
                    raise UsageError(f"{journal}: written by a newer rinexqc; upgrade this one")
                self._note(entry)
            except (KeyError, TypeError, ValueError):
                unread += 1
        if unread:
            skipped.append(f"{journal}: {counted(unread, 'line')} without an entry of `screen`")

    def _note(self, entry: dict[str, Any]) -> None:
        time = datetime.fromisoformat(entry.get("arrival") or entry["time"])
        time = time if time.tzinfo else time.replace(tzinfo=UTC)
        key = entry["sha256"], PurePath(entry["destination"]).name
        self._times[key] = sorted({time, *self._times.get(key, ())})
        if entry.get("reason"):
            self._held.add(key)
        elif entry["outcome"] != "duplicate":
            self._held.discard(key)

    def is_held(self, report: FileReport) -> bool:
        return (report.sha256, PurePath(report.path).name) in self._held

    def of(self, report: FileReport) -> list[datetime]:
        return self._times.get((report.sha256, PurePath(report.path).name), [])
