"""GitHub Actions: an annotation for each finding, and a table for the job's summary."""

import os
import re
from pathlib import Path
from typing import TextIO

from rinexqc.common.wording import inert_in_logs
from rinexqc.model import FileReport, Finding, Summary
from rinexqc.reports import phrases
from rinexqc.reports.writer import Run, Writer

_COMMANDS = {"error": "error", "warning": "warning", "note": "notice"}
_SUMMARY_ROWS = 500  # of each status; GitHub refuses a summary over 1 MiB


class GithubWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._rows: dict[str, list[str]] = {"fail": [], "pass": []}

    def add(self, report: FileReport) -> None:
        self.stream.writelines(_annotation(report, finding) for finding in report.findings)
        self.stream.write(
            inert_in_logs(f"{report.status}: {report.path}, {phrases.outcome_in_full(report)}\n")
        )
        if len(rows := self._rows[report.status]) < _SUMMARY_ROWS:
            first = report.findings[0].message[:200] if report.findings else ""
            cells = (report.path, phrases.outcome(report), phrases.finding_counts(report), first)
            status = ":x: fail" if report.status == "fail" else ":white_check_mark: pass"
            rows.append(f"| {status} | {' | '.join(map(_markdown, cells))} |\n")

    def finish(self, summary: Summary) -> None:
        self.stream.writelines(f"{inert_in_logs(s)}\n" for s in phrases.settings(self.run.info))
        self.stream.write(phrases.totals(summary) + "\n")
        if path := os.environ.get("GITHUB_STEP_SUMMARY"):
            rows = [*self._rows["fail"], *self._rows["pass"]]
            unlisted = summary.passed + summary.failed - len(rows)
            with Path(path).open("a", encoding="utf-8") as page:  # other steps write there too
                page.write(
                    f"## rinexqc\n\n{phrases.totals(summary)}.\n\n"
                    "| Status | File | CC readiness | Findings | The gravest |\n"
                    "|---|---|---|---|---|\n"
                    + "".join(rows)
                    + f"\n{unlisted:,} more are in the log.\n" * bool(unlisted)
                )


def _annotation(report: FileReport, finding: Finding) -> str:
    properties: dict[str, object] = {
        "file": report.path,
        "line": finding.line,
        "col": finding.column,
    }
    if finding.column and finding.width:
        properties["endColumn"] = finding.column + finding.width - 1
    properties["title"] = finding.rule
    listed = ",".join(
        f"{key}={_escaped(str(value)).replace(':', '%3A').replace(',', '%2C')}"
        for key, value in properties.items()
        if value
    )
    message = _escaped(f"{phrases.full_message(finding)}\n{finding.help}")
    return f"::{_COMMANDS[finding.severity]} {listed}::{message}\n"


def _escaped(text: str) -> str:
    return text.replace("%", "%25").replace("\r", "%0D").replace("\n", "%0A")


def _markdown(text: str) -> str:
    """Character references, unlike backslashes, hold in Markdown and in the HTML within it."""
    return re.sub(r"[!#$&*:<>@\[\\\]_`|~]", lambda mark: f"&#{ord(mark[0])};", text)
