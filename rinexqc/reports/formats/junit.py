"""JUnit XML, with one test case for each file."""

from typing import TextIO
from xml.etree import ElementTree

from rinexqc.model import FileReport, Summary
from rinexqc.reports import phrases
from rinexqc.reports.writer import Run, Spool, Writer


class JunitWriter(Writer):
    def __init__(self, stream: TextIO, run: Run) -> None:
        super().__init__(stream, run)
        self._cases = Spool()  # the totals come first in the document

    def add(self, report: FileReport) -> None:
        station = f"rinexqc.{report.station.code or 'unknown'}"
        case = ElementTree.Element("testcase", name=report.path, classname=station, time="0")
        details = "".join(
            f"{phrases.finding_line(report, finding)}\n    help: {finding.help}\n"
            for finding in report.findings
        )
        if report.status == "fail":
            kind, first = "error" if report.tool_failed else "failure", report.findings[0]
            ElementTree.SubElement(
                case, kind, message=first.message, type=first.rule
            ).text = details
            details = ""
        verdict = f"CC readiness: {report.cc.verdict}. {report.cc.reason}\n"
        remarks = "".join(f"{remark}\n" for remark in phrases.unjudged(report))
        ElementTree.SubElement(case, "system-out").text = verdict + details + remarks
        # In ASCII, the document is right whatever the encoding of standard output.
        self._cases.write([ElementTree.tostring(case, "us-ascii").decode(), "\n"])

    def finish(self, summary: Summary) -> None:
        tests, errors = summary.passed + summary.failed, summary.tool_failures
        totals = f'tests="{tests}" failures="{summary.failed - errors}" errors="{errors}"'
        self.stream.write(f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {totals}>\n')
        self.stream.write(f'<testsuite name="rinexqc" {totals} skipped="0" time="0">\n')
        editions = f'<property name="editions" value="{self.run.info.editions or ""}"/>'
        self.stream.write(f"<properties>{editions}</properties>\n")
        self.stream.writelines(self._cases.chunks())
        self.stream.write("</testsuite>\n</testsuites>\n")
