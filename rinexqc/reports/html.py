"""One self-contained page: a file's report, or an overview with every report below it."""

from typing import TextIO

from rinexqc.model import FileReport, Summary
from rinexqc.reports import phrases
from rinexqc.reports.excerpt import excerpt
from rinexqc.reports.pages import render
from rinexqc.reports.writer import Run, Writer
from rinexqc.rules.registry import all_rules


class HtmlWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._reports: list[FileReport] = []

    def add(self, report: FileReport) -> None:
        self._reports.append(report)

    def finish(self, summary: Summary) -> None:
        self.stream.writelines(
            render(
                "report.html",
                reports=self._reports,
                summary=summary,
                run=self.run.info,
                phrases=phrases,
                excerpt=excerpt,
                rules=all_rules(),
            )
        )
