"""One line for each finding and for each file, as editors and grep like it."""

from rinexqc.common.wording import inert_in_logs
from rinexqc.model import FileReport, Summary
from rinexqc.reports import phrases
from rinexqc.reports.writer import Writer


class ConciseWriter(Writer):
    def add(self, report: FileReport) -> None:
        lines = [phrases.finding_line(report, finding) for finding in report.findings]
        status = "held" if self.run.is_held(report) else report.status
        lines.append(f"{report.path}: {status}, {phrases.outcome_in_full(report)}")
        self.stream.writelines(inert_in_logs(line) + "\n" for line in lines)

    def finish(self, summary: Summary) -> None:
        self.stream.writelines(f"{line}\n" for line in phrases.editions(self.run.info))
        self.stream.write(phrases.totals(summary) + "\n")
