"""The report for people: the verdict first, then each finding at its source line."""

from typing import TextIO

from rinexqc.common.vocabulary import Severity, Verdict
from rinexqc.common.wording import counted, listed
from rinexqc.model import FileReport, Finding, Summary
from rinexqc.reports import phrases, quality
from rinexqc.reports.excerpt import excerpt
from rinexqc.reports.screen_text import Cell, ScreenText
from rinexqc.reports.writer import Run, Writer

SEVERITY_STYLES = {
    Severity.ERROR: "bold red",
    Severity.WARNING: "bold yellow",
    Severity.NOTE: "bold cyan",
}
VERDICT_STYLES = {
    Verdict.READY: "bold green",
    Verdict.SYNTHESIZABLE: "bold green",
    Verdict.NEEDS_BIAS_TABLE: "bold yellow",
    Verdict.NOT_READY: "bold red",
    Verdict.UNDETERMINED: "bold magenta",
    Verdict.NOT_APPLICABLE: "bold",
}
_STATUS = {"pass": ("PASS", "bold green"), "fail": ("FAIL", "bold red")}
_INDENT = " " * 6
_TABLE_ROWS = 500


class TerminalWriter(Writer):
    """One file gets everything. Among many, each gets its verdict and findings, then a table."""

    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._out = ScreenText(stream)
        self._rows: dict[str, list[list[Cell]]] = {"fail": [], "pass": []}

    def add(self, report: FileReport) -> None:
        out = self._out
        self._heading(report)
        for finding in report.findings:
            if self.run.many_files and finding.severity is Severity.NOTE:
                if finding is next(f for f in report.findings if f.severity is Severity.NOTE):
                    out.line()
                out.paragraph(phrases.full_message(finding), self._label(finding), hang=4)
            else:
                out.line()
                self._finding(report, finding)
        for waived in report.waived:
            text = f"{waived.finding.message}. Reason: {waived.reason}"
            out.paragraph(text, (f"waived[{waived.finding.rule}]: ", "dim"), hang=4)
        if not self.run.many_files:
            self._measurements(report)
        self._skipped(report)
        out.line()
        if len(rows := self._rows[report.status]) < _TABLE_ROWS:
            verdict = (report.cc.verdict.value, VERDICT_STYLES[report.cc.verdict])
            counts, receiver = phrases.finding_counts(report), report.receiver.reported or ""
            rows.append([_STATUS[report.status], report.path, verdict, counts, receiver])

    def finish(self, summary: Summary) -> None:
        out = self._out
        if self.run.many_files and summary.verdicts:
            rows = [*self._rows["fail"], *self._rows["pass"]]
            out.table(["", "<File", "CC readiness", "Findings", "Receiver"], rows)
            if unlisted := summary.passed + summary.failed - len(rows):
                out.paragraph(f"... and {unlisted:,} more, each reported above")
            out.line()
            out.paragraph(phrases.verdict_mix(summary), "CC readiness: ")
        for line in phrases.settings(self.run.info):
            out.paragraph(line, style="dim")
        out.paragraph(phrases.totals(summary), style="bold red" if summary.failed else "bold green")

    def _heading(self, report: FileReport) -> None:
        out, cc = self._out, report.cc
        out.line(_STATUS[report.status], "  ", (report.path, "bold"))
        out.line(_INDENT, "CC readiness: ", (cc.verdict.value, VERDICT_STYLES[cc.verdict]))
        out.paragraph(cc.reason, _INDENT)
        if not self.run.many_files and cc.to_cc:
            out.paragraph(f"To CC: {cc.to_cc}. To non-CC: {cc.to_non_cc}.", _INDENT)
        if (not self.run.many_files or cc.declared_types_only) and phrases.verdict_grounds(cc):
            out.paragraph(phrases.verdict_grounds(cc), _INDENT, "dim")
        if facts := phrases.file_facts(report):
            out.paragraph(", ".join(facts), _INDENT, "dim")

    @staticmethod
    def _label(finding: Finding) -> Cell:
        return (f"{finding.severity}[{finding.rule}]: ", SEVERITY_STYLES[finding.severity])

    def _finding(self, report: FileReport, finding: Finding) -> None:
        out, style = self._out, SEVERITY_STYLES[finding.severity]
        out.paragraph(phrases.full_message(finding), self._label(finding), "bold", hang=4)
        gutter = " " * max(len(str(finding.line or "")), 3)
        if finding.line:
            out.line((f"{gutter}--> ", "blue"), phrases.location(report, finding))
        if shown := excerpt(finding, out.width - len(gutter) - 3):
            number = f"{finding.line:>{len(gutter)}} | "
            out.line((number, "blue"), shown.before, (shown.marked, style), shown.after)
            marks = " " * len(shown.before) + "^" * len(shown.marked)
            out.line((f"{gutter} | ", "blue"), (marks, style))
        out.paragraph(finding.help, (f"{gutter} = help: ", "blue"))
        if finding.fixable:
            out.line((f"{gutter} = fix: ", "blue"), "`rinexqc fix` mends this")

    def _measurements(self, report: FileReport) -> None:
        out, evidence = self._out, report.cc.evidence
        for question, answer, explanation in phrases.evidence_items(evidence):
            out.line()
            out.line((f"{question} ", "bold"), answer)
            out.paragraph(explanation, "  ", "dim")
        if report.quality:
            out.line()
            out.paragraph(quality.epoch_summary(report.quality), ("Quality: ", "bold"))
            out.table(quality.TITLES, quality.rows(report.quality), indent=2)
            for caveat in quality.caveats(report.quality):
                out.paragraph(caveat, "  ", "dim")

    def _skipped(self, report: FileReport) -> None:
        if report.skipped and not self.run.many_files:
            self._out.line()
        for group in report.skipped:
            rules = (
                listed(group.rules) if len(group.rules) < 3 else counted(len(group.rules), "rule")
            )
            self._out.paragraph(f"{rules}, since {group.reason}", ("skipped: ", "dim"), "dim")
