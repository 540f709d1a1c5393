"""JSON Lines: one file's report on each line, so that a run can be stopped and resumed."""

import json
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TextIO

from pydantic import ValidationError

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.model import SCHEMA_VERSION, FileReport, RunInfo, Summary
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.writer import Run, Writer

_LINE_START = b'{"schema_version":'


class JsonlWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._opening = f'{{"schema_version":{SCHEMA_VERSION},"tool":{as_json(run.info)},'

    def add(self, report: FileReport) -> None:
        self.stream.write(f"{self._opening}{as_json(report)[1:]}\n")
        self.stream.flush()

    def finish(self, summary: Summary) -> None:
        """There is no closing line, since a resumed run goes on after it."""


def prepare_resumption(path: Path, info: RunInfo, say: Callable[[str], None]) -> set[str]:
    """Drop a torn last line, failures of rinexqc and changed files. Returns the paths done."""
    done: set[str] = set()
    if not path.exists():
        return done
    stopped_at = path.stat().st_mtime
    with path.open("rb") as old, atomic_output(path) as kept:
        for number, line in enumerate(old, start=1):
            if not line.endswith(b"\n") and _LINE_START.startswith(line[: len(_LINE_START)]):
                break
            try:
                report, tool = FileReport.model_validate_json(line), json.loads(line)["tool"]
            except (ValidationError, KeyError):
                raise UsageError(f"{path}: line {number} is no report of rinexqc") from None
            # The checksum covers the rules, and so differs between releases.
            key = "profile" if _is_of_other_release(tool, info) else "configuration_sha256"
            if key == "profile" and not done:
                say(f"{path}: another release wrote it; of its settings, only the profile is known")
            if tool.get(key) != getattr(info, key):
                raise UsageError(f"{path}: was written with other settings; give the same again")
            if not report.tool_failed and not _changed_since(Path(report.path), stopped_at):
                kept.write(line)
                done.add(report.path)
    return done


def _is_of_other_release(tool: dict[str, object], info: RunInfo) -> bool:
    return tool.keys() < RunInfo.model_fields.keys() or tool.get("version") != info.version


def _changed_since(path: Path, moment: float) -> bool:
    return path.is_file() and moment < path.stat().st_mtime <= time.time()


def read_reports(path: Path) -> Iterator[FileReport]:
    if path.exists():
        with path.open("rb") as stream:
            yield from map(FileReport.model_validate_json, stream)
