"""Self-contained pages: one for a file; for many, an overview with a way into each report."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import PurePath
from typing import TextIO

from markupsafe import Markup

from rinexqc.analysis.cc.p2_noise import CROSS_CORRELATED_SLOPES, INDEPENDENT_SLOPES
from rinexqc.common.atomic import atomic_output
from rinexqc.common.vocabulary import Severity
from rinexqc.engine.registry import all_rules
from rinexqc.model import FileReport, Finding, Summary
from rinexqc.reports import phrases, quality, sky
from rinexqc.reports.excerpt import Excerpt, excerpt
from rinexqc.reports.pages import elevation_plot, plots, sky_plot
from rinexqc.reports.pages.environment import render
from rinexqc.reports.pages.station_map import Site, station_map
from rinexqc.reports.writer import Run, Spool, Writer

_HEADER_LINES_SHOWN = 400
_COMMONEST_SHOWN = 10


@dataclass(frozen=True, slots=True)
class _Row:
    """All that the overview keeps of a file."""

    link: str
    path: PurePath
    status: str
    verdict: str
    receiver: str
    day: str
    errors: int
    warnings: int
    rules: list[str]


class HtmlWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._rows: list[_Row] = []
        self._sections = Spool()
        self._files_by_rule: Counter[tuple[Severity, str]] = Counter()
        self._stations: dict[str, Site] = {}

    def add(self, report: FileReport) -> None:
        number, folder = len(self._rows) + 1, self.run.pages_folder
        context = _file_context(report) | {"run": self.run.info}
        link = f"#file-{number}"
        if folder:
            safe_name = re.sub(r"[^A-Za-z0-9_.]", "-", PurePath(report.path).name)[:80]
            link = f"files/{number}-{safe_name}.html"
            (folder / "files").mkdir(exist_ok=True)
            with atomic_output(folder / link, durable=False) as page:
                page.write("".join(render("file.html", **context, back="../index.html")).encode())
        elif self.run.many_files:
            self._sections.write(render("section.html", **context, anchor=link[1:]))
        else:
            self.stream.writelines(render("file.html", **context, back=None))
        self._remember(report, link)

    def finish(self, summary: Summary) -> None:
        if not (self.run.many_files or self.run.pages_folder):
            return
        rows, rules = self._rows, {rule for _, rule in self._files_by_rule}
        # Errors lead, since they are what sends a file back.
        commonest = sorted(
            self._files_by_rule.items(), key=lambda item: (item[0][0].rank, -item[1])
        )
        shown = [
            item for level in Severity for item in [i for i in commonest if i[0][0] is level][:4]
        ]
        page = render(
            "overview.html",
            run=self.run.info,
            summary=summary,
            headline=phrases.totals(summary),
            rows=sorted(rows, key=lambda row: row.status != "fail"),
            commonest=shown[:_COMMONEST_SHOWN],
            rules=all_rules(),
            choices={
                "status": ["fail", "pass"],
                "verdict": [verdict.value for verdict in summary.verdicts],
                "receiver": sorted({row.receiver for row in rows} - {""}),
                "rule": sorted(rules),
            },
            plots=plots,
            station_map=station_map(self._stations.values()),
            sections=map(Markup, self._sections.chunks()),  # escaped when they were rendered
        )
        self.stream.writelines(page)

    def _remember(self, report: FileReport, link: str) -> None:
        counts = Counter(finding.severity for finding in report.findings)
        self._files_by_rule.update(
            {(finding.severity, finding.rule) for finding in report.findings}
        )
        if report.station.position_m:
            code = report.station.code or report.path
            self._stations[code] = Site(
                code, report.station.position_m, report.cc.verdict.value, link
            )
        self._rows.append(
            _Row(
                link,
                PurePath(report.path),
                report.status,
                report.cc.verdict.value,
                report.receiver.reported or "",
                (report.first_epoch or "")[:10],
                counts[Severity.ERROR],
                counts[Severity.WARNING],
                sorted({finding.rule for finding in report.findings}),
            )
        )


def _file_context(report: FileReport) -> dict[str, object]:
    return {
        "report": report,
        "name": PurePath(report.path).name,
        "listing": _header_listing(report),
        "p2_ranges": {"true P2": INDEPENDENT_SLOPES, "cross-correlated": CROSS_CORRELATED_SLOPES},
        "rules": all_rules(),
        "excerpt": excerpt,
        "phrases": phrases,
        "plots": plots,
        "sky": sky,
        "sky_plot": sky_plot,
        "elevation_plot": elevation_plot,
        "quality": quality,
    }


def _header_listing(report: FileReport) -> list[tuple[int, Excerpt, list[Finding]]]:
    """Each header line, with the columns of its gravest finding marked."""
    listing = []
    for number, text in (
        list(report.page.header.items())[:_HEADER_LINES_SHOWN] if report.page else ()
    ):
        own = [finding for finding in report.findings if finding.line == number]
        listing.append(
            (number, (excerpt(own[0], 120) if own else None) or Excerpt(text, "", ""), own)
        )
    return listing
