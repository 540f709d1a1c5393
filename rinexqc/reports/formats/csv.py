"""CSV, with one row for each file."""

import csv
from collections import Counter

from rinexqc.common.spreadsheet import inert
from rinexqc.model import FileReport, Summary
from rinexqc.reports.writer import Writer

_COLUMNS = (
    "path status verdict reason station receiver official_name style rinex_version first_epoch "
    "epochs errors warnings notes rules waived skipped_rules sha256 kind editions"
)


class CsvWriter(Writer):
    _started = False

    def add(self, report: FileReport) -> None:
        self._start()
        counts, receiver = (
            Counter(finding.severity.value for finding in report.findings),
            report.receiver,
        )
        row = (
            *(report.path, report.status, report.cc.verdict.value, report.cc.reason),
            *(report.station.code, receiver.reported, receiver.official_name, receiver.style),
            *(report.rinex_version, report.first_epoch, report.epochs),
            *(counts["error"], counts["warning"], counts["note"]),
            " ".join(dict.fromkeys(finding.rule for finding in report.findings)),
            *(len(report.waived), sum(len(group.rules) for group in report.skipped), report.sha256),
            report.kind.value,
            str(self.run.info.editions or ""),
        )
        # Text is always quoted: where the separator is ';', a formula could start in mid-cell.
        writer = csv.writer(self.stream, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(map(inert, row))

    def finish(self, summary: Summary) -> None:
        self._start()

    def _start(self) -> None:
        if not self._started:
            self.stream.write(_COLUMNS.replace(" ", ",") + "\n")
            self._started = True
