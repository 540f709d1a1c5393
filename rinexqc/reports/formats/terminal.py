"""The report for people: the verdict first, then each finding at its source line."""

from typing import TextIO

from rinexqc.common.vocabulary import Severity, Verdict
from rinexqc.common.wording import counted, listed
from rinexqc.model import FileReport, Finding, Summary
from rinexqc.reports import phrases, quality, sky
from rinexqc.reports.excerpt import excerpt
from rinexqc.reports.screen_text import Cell, ScreenText
from rinexqc.reports.writer import Run, Spool, Writer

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
_HELD = ("HELD", "bold magenta")
_HELD_REMARK = "passed, but waits for a person; see --release"
_ACTION = {"fail": _STATUS["fail"], "held": _HELD, "pass": ("WARN", "bold yellow")}
_INDENT = " " * 6
_LISTED_FILES = 500  # of those that failed, and again of those with warnings


class TerminalWriter(Writer):
    """One file gets everything. Many come in the order of their need for action.

    Failed files are printed at once. Those with warnings follow, then the sound ones in brief,
    and last a list of all that need action, since the end is what stays on the screen.
    """

    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._out = ScreenText(stream)
        self._warned, self._sound = Spool(), Spool()
        self._rows: dict[str, list[tuple[str, str]]] = {action: [] for action in _ACTION}
        self._in_need = self._held = 0

    def add(self, report: FileReport) -> None:
        grave = phrases.without_notes(report.findings)
        if not self.run.many_files:
            self._in_full(self._out, report)
        elif report.status == "fail":
            self._in_full(self._out, report)
            self._add_row(report, grave)
        elif self.run.is_held(report):
            self._in_full(self._out, report)
            self._in_need, self._held = self._in_need + 1, self._held + 1
            if self._held <= _LISTED_FILES:
                self._rows["held"].append((report.path, _HELD_REMARK))
        elif grave:
            self._in_full(self._out.diverted(self._warned.write), report)
            self._add_row(report, grave)
        else:
            _in_brief(self._out.diverted(self._sound.write), report)

    def finish(self, summary: Summary) -> None:
        out = self._out
        sound = summary.passed + summary.failed - self._in_need if self.run.many_files else 0
        self.stream.writelines(self._warned.chunks())
        if sound:
            hint = "Check a file by itself to read its notes."
            out.paragraph(hint, (f"No action needed: {counted(sound, 'file')}. ", "bold"), "dim", 0)
        self.stream.writelines(self._sound.chunks())
        if sound:
            out.line()
        if self._in_need:
            self._action_list()
        if self.run.many_files and summary.verdicts:
            out.paragraph(phrases.verdict_mix(summary), "CC readiness: ")
        for line in phrases.settings(self.run.info):
            out.paragraph(line, style="dim")
        totals = phrases.totals(summary)
        if self._held:
            totals += f"; of those that passed, {self._held:,} held"
        out.paragraph(totals, style="bold red" if summary.failed or self._held else "bold green")

    def _add_row(self, report: FileReport, grave: list[Finding]) -> None:
        self._in_need += 1
        if len(rows := self._rows[report.status]) < _LISTED_FILES:
            first, *others = dict.fromkeys(finding.rule for finding in grave) or [""]
            rows.append((report.path, first + (f" and {len(others)} more" if others else "")))

    def _action_list(self) -> None:
        """Not a table, which would cut a long path just where the station's code is."""
        out = self._out
        rows = [(_ACTION[status], *row) for status, some in self._rows.items() for row in some]
        room = out.width - len(_INDENT) - 2 - max(len(rules) for *_, rules in rows)
        width = min(max(len(path) for _, path, _ in rows), room)
        out.line((f"Action needed: {counted(self._in_need, 'file')}", "bold"))
        for label, path, rules in rows:
            _file_line(out, label, path.ljust(width), (rules, ""))
        if unlisted := self._in_need - len(rows):
            out.paragraph(f"... and {unlisted:,} more, each reported above")
        out.line()

    def _in_full(self, out: ScreenText, report: FileReport) -> None:
        self._heading(out, report)
        for finding in report.findings:
            if self.run.many_files and finding.severity is Severity.NOTE:
                if finding is next(f for f in report.findings if f.severity is Severity.NOTE):
                    out.line()
                out.paragraph(phrases.full_message(finding), self._label(finding), hang=4)
            else:
                out.line()
                self._finding(out, report, finding)
        _waived(out, report)
        if not self.run.many_files:
            self._measurements(out, report)
        self._skipped(out, report)
        out.line()

    def _heading(self, out: ScreenText, report: FileReport) -> None:
        cc = report.cc
        label = _HELD if self.run.is_held(report) else _STATUS[report.status]
        out.line(label, "  ", (report.path, "bold"))
        out.line(_INDENT, "CC readiness: ", _verdict(report))
        if not phrases.is_other_kind(report):
            out.paragraph(cc.reason, _INDENT)
        if not self.run.many_files and cc.to_cc:
            out.paragraph(f"To CC: {cc.to_cc}. To non-CC: {cc.to_non_cc}.", _INDENT)
        if (not self.run.many_files or cc.declared_types_only) and phrases.verdict_grounds(cc):
            out.paragraph(phrases.verdict_grounds(cc), _INDENT, "dim")
        if not self.run.many_files and report.signals:
            out.paragraph(phrases.signals_line(report), f"{_INDENT}Signals: ", hang=len(_INDENT))
        if facts := phrases.file_facts(report):
            out.paragraph(", ".join(facts), _INDENT, "dim")

    @staticmethod
    def _label(finding: Finding) -> Cell:
        return (f"{finding.severity}[{finding.rule}]: ", SEVERITY_STYLES[finding.severity])

    def _finding(self, out: ScreenText, report: FileReport, finding: Finding) -> None:
        style = SEVERITY_STYLES[finding.severity]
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

    def _measurements(self, out: ScreenText, report: FileReport) -> None:
        evidence = report.cc.evidence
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
        if report.sky:
            out.line()
            out.paragraph(sky.summary(report.sky), ("Sky: ", "bold"))
            if rows := sky.rows(report.sky):
                out.table(sky.TITLES, rows, indent=2)
            for caveat in sky.caveats(report.sky):
                out.paragraph(caveat, "  ", "dim")

    def _skipped(self, out: ScreenText, report: FileReport) -> None:
        if report.skipped and not self.run.many_files:
            out.line()
        for group in report.skipped:
            rules = (
                listed(group.rules) if len(group.rules) < 3 else counted(len(group.rules), "rule")
            )
            out.paragraph(f"{rules}, since {group.reason}", ("skipped: ", "dim"), "dim")


def _file_line(out: ScreenText, label: Cell, path: str, remark: tuple[str, str]) -> None:
    """The remark goes beside the path if there is room, and otherwise below."""
    if len(f"{_INDENT}{path}  {remark[0]}") <= out.width:
        out.line(label, "  ", path, "  ", remark)
    else:
        out.line(label, "  ", path.rstrip())
        out.paragraph(remark[0], _INDENT, remark[1])


def _verdict(report: FileReport) -> tuple[str, str]:
    return phrases.outcome(report), VERDICT_STYLES[report.cc.verdict]


def _waived(out: ScreenText, report: FileReport, indent: str = "") -> None:
    for waived in report.waived:
        text = f"{waived.finding.message}. Reason: {waived.reason}"
        lead = (f"{indent}waived[{waived.finding.rule}]: ", "dim")
        out.paragraph(text, lead, hang=len(indent) + 4)


def _in_brief(out: ScreenText, report: FileReport) -> None:
    """A file that needs no action: its verdict, and the names of its notes."""
    _file_line(out, _STATUS[report.status], report.path, _verdict(report))
    if report.cc.verdict in (Verdict.NOT_READY, Verdict.UNDETERMINED):
        out.paragraph(report.cc.reason, _INDENT)
    remarks = ["header only"] if report.epochs is None else []
    if notes := dict.fromkeys(finding.rule for finding in report.findings):
        remarks.append(f"notes: {', '.join(notes)}")
    if skipped := {rule for group in report.skipped for rule in group.rules}:
        remarks.append(f"{counted(len(skipped), 'rule')} skipped")
    if remarks:
        out.paragraph("; ".join(remarks), _INDENT, "dim")
    _waived(out, report, _INDENT)
