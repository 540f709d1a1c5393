"""SARIF 2.1.0. Results are written first, so that they can stream; their rules follow.

A waived finding is a property of its file, and no result: GitHub ignores `suppressions`, and would
open an alert for it.
"""

import json
from pathlib import PurePath
from typing import Any, TextIO
from urllib.parse import quote

from rinexqc.engine.registry import all_rules
from rinexqc.model import FileReport, Finding, Summary
from rinexqc.reports import phrases
from rinexqc.reports.writer import Run, Writer

_OPENING = (
    '{"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0",\n'
    '"runs": [{"columnKind": "unicodeCodePoints", "results": [\n'
)


class SarifWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._rule_index: dict[str, int] = {}
        self._artifacts: list[dict[str, Any]] = []

    def add(self, report: FileReport) -> None:
        location = {"uri": _uri(report.path)}
        properties = {
            "kind": report.kind,
            "status": report.status,
            "verdict": report.cc.verdict,
            "unjudged": phrases.unjudged(report),
            "waived": [waived.model_dump(mode="json") for waived in report.waived],
        }
        self._artifacts.append({"location": location, "properties": properties})
        for finding in report.findings:
            self.stream.write(",\n" if self._rule_index else _OPENING)
            self.stream.write(json.dumps(self._result(finding, location)))

    def finish(self, summary: Summary) -> None:
        rules = list(map(_rule, self._rule_index))
        rest = {
            "tool": {
                "driver": {"name": "rinexqc", "version": self.run.info.version, "rules": rules}
            },
            "artifacts": self._artifacts,
            "invocations": [
                {
                    "executionSuccessful": not summary.tool_failures,
                    "properties": self.run.info.model_dump(mode="json"),
                }
            ],
        }
        self.stream.write(("" if rules else _OPENING) + "\n],\n" + json.dumps(rest)[1:] + "]}\n")

    def _result(self, finding: Finding, artifact: dict[str, str]) -> dict[str, Any]:
        region = {"startLine": finding.line or 1}  # viewers drop a result that has no line
        if finding.column:
            region |= {
                "startColumn": finding.column,
                "endColumn": finding.column + (finding.width or 1),
            }
        # In SARIF's plain text, '[words](target)' is a link.
        text = f"{phrases.full_message(finding)}. {finding.help}".replace("](", "] (")
        return {
            "ruleId": finding.rule,
            "ruleIndex": self._rule_index.setdefault(finding.rule, len(self._rule_index)),
            "level": finding.severity.value,
            "message": {"text": text},
            "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
            "occurrenceCount": finding.count,
        }


def _uri(path: str) -> str:
    return (
        PurePath(path).as_uri()
        if PurePath(path).is_absolute()
        else quote(PurePath(path).as_posix())
    )


def _rule(name: str) -> dict[str, Any]:
    rule = all_rules()[name]
    return {
        "id": name,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": f"{rule.summary} {rule.reason}"},
        "help": {"text": f"{rule.mend} Source: {rule.source}"},
    }
