"""One JSON document, with the shape of `rinexqc.model.Report`."""

import json
import textwrap
from typing import Any

from pydantic import BaseModel

from rinexqc.model import SCHEMA_VERSION, FileReport, Report, Summary
from rinexqc.reports.writer import Writer


class JsonWriter(Writer):
    _started = False

    def add(self, report: FileReport) -> None:
        self.stream.write(",\n" if self._started else self._opening())
        self.stream.write(textwrap.indent(as_json(report, indent=2), " " * 4))
        self._started = True

    def finish(self, summary: Summary) -> None:
        self.stream.write("" if self._started else self._opening())
        self.stream.write(f'\n  ],\n  "summary": {as_json(summary)}\n}}\n')

    def _opening(self) -> str:
        tool = as_json(self.run.info)
        return f'{{\n  "schema_version": {SCHEMA_VERSION},\n  "tool": {tool},\n  "files": [\n'


def as_json(model: BaseModel, indent: int | None = None) -> str:
    """ASCII only, so that no terminal or code page on the way can spoil it."""
    text = model.model_dump_json(indent=indent)
    text = text if text.isascii() else json.dumps(json.loads(text), indent=indent)
    return text.replace("##[", r"#\u0023[")  # the same text, but no command to a CI runner


def report_schema() -> dict[str, Any]:
    """The JSON Schema that `docs/report.schema.json` publishes."""
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return draft | Report.model_json_schema(mode="serialization")
