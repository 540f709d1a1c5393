"""The plain-text notice for the operator of a rejected file."""

import textwrap

from rinexqc.common.vocabulary import Severity
from rinexqc.common.wording import inert_in_logs, visible
from rinexqc.model import FileReport, RunInfo
from rinexqc.reports import phrases
from rinexqc.reports.excerpt import excerpt

_WIDTH = 76


def rejection_notice(name: str, report: FileReport, info: RunInfo) -> str:
    """Starts with a Subject line, so that `sendmail` can take it as it is."""
    name = visible(name)
    lines = [
        f"Subject: RINEX file rejected: {name}",
        "",
        "This file was not accepted:",
        f"  {name}",
    ]
    lines += [f"  SHA-256 {report.sha256}", "", "Please mend the following, and send it again."]
    findings = [finding for finding in report.findings if finding.severity is not Severity.NOTE]
    for number, finding in enumerate(findings, start=1):
        lines += [
            "",
            *_wrapped(
                f"{finding.severity.title()}: {phrases.full_message(finding)}.", f"{number}."
            ),
        ]
        if finding.line:
            lines.append(
                f"   Where: line {finding.line}"
                + f", column {finding.column}" * bool(finding.column)
            )
        if shown := excerpt(finding, 100):
            marks = " " * len(shown.before) + "^" * len(shown.marked)
            lines += [f"   | {shown.before}{shown.marked}{shown.after}", f"   | {marks}"]
        lines += [*_wrapped(f"Mend: {finding.help}"), f"   Rule: {finding.rule}"]
        lines += ["   `rinexqc fix` can mend this."] * finding.fixable
    checker = f"rinexqc {info.version}, profile {info.profile}, names of {info.database_edition}"
    lines += ["", "Lines are counted in the unpacked RINEX text.", f"Checked by {checker}."]
    return "\n".join(map(inert_in_logs, lines)) + "\n"


def _wrapped(text: str, lead: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"{lead:2} ", subsequent_indent="   ")
