"""One line for each finding and for each file, as editors and grep like it."""

from rinexqc.model import FileReport, Summary
from rinexqc.reports import phrases
from rinexqc.reports.writer import Writer


class ConciseWriter(Writer):
    def add(self, report: FileReport) -> None:
        for finding in report.findings:
            place, message = phrases.location(report, finding), phrases.full_message(finding)
            message += " [fixable]" * finding.fixable
            self.stream.write(f"{place}: {finding.severity}[{finding.rule}] {message}\n")
        for waived in report.waived:
            place = phrases.location(report, waived.finding)
            self.stream.write(f"{place}: waived[{waived.finding.rule}] {waived.reason}\n")
        remarks = " (by declared types)" if report.cc.declared_types_only else ""
        if skipped := sum(len(group.rules) for group in report.skipped):
            remarks += f", rules skipped: {skipped}"
        self.stream.write(f"{report.path}: {report.status}, {report.cc.verdict}{remarks}\n")

    def finish(self, summary: Summary) -> None:
        self.stream.write(phrases.totals(summary) + "\n")
