"""The plain-text notice for the operator of a rejected file."""

import re
import textwrap
from itertools import takewhile

from rinexqc.common.wording import inert_in_logs, visible
from rinexqc.model import FileReport, RunInfo
from rinexqc.reports import phrases
from rinexqc.reports.excerpt import excerpt
from rinexqc.reports.views.mail import as_mail

_WIDTH = 76
# The station can run `rinexqc fix` itself. Every other option is the data centre's to give.
_OWN_COMMAND = re.compile(r"`rinexqc fix [^`]*`")
_CENTRES_SETTING = re.compile(r"(?:^|[\s`(])--[a-z]|rinexqc\.toml|rinexqc update")
_ASK_THE_CENTRE = "If the file is right as it is, tell the data centre, which can allow for it."


def rejection_notice(name: str, report: FileReport, info: RunInfo) -> str:
    """Addressed to the station's contacts, if the report has any."""
    name = visible(name)
    lines = ["This file was not accepted:", f"  {name}"]
    lines += [f"  SHA-256 {report.sha256}", "", "Please mend the following, and send it again."]
    findings = phrases.without_notes(report.findings)
    for number, finding in enumerate(findings, start=1):
        message = f"{phrases.full_message(finding)}."
        message = _without_settings(message) or message
        lines += ["", *_wrapped(f"{finding.severity.title()}: {message}", f"{number}.")]
        if finding.line:
            lines.append(
                f"   Where: line {finding.line}"
                + f", column {finding.column}" * bool(finding.column)
            )
        if shown := excerpt(finding, 100):
            marks = " " * len(shown.before) + "^" * len(shown.marked)
            lines += [f"   | {shown.before}{shown.marked}{shown.after}", f"   | {marks}"]
        lines += [*_wrapped(f"Mend: {_advice(finding.help)}"), f"   Rule: {finding.rule}"]
        lines += ["   `rinexqc fix` can mend this."] * finding.fixable
    checker = f"rinexqc {info.version}, profile {info.profile}, names of {info.database_edition}"
    lines += ["", "Lines are counted in the unpacked RINEX text.", f"Checked by {checker}."]
    subject = inert_in_logs(f"RINEX file rejected: {name}")
    return as_mail(subject, report.station.contacts, map(inert_in_logs, lines))


def _advice(help: str) -> str:
    if not _names_a_setting(help):
        return help
    return f"{_without_settings(help)} {_ASK_THE_CENTRE}".lstrip()


def _without_settings(text: str) -> str:
    """Cut each sentence short before the first clause that names a setting of the check."""
    sentences = []
    for sentence in re.split(r"(?<=[.?])\s+(?=[A-Z`-])", text):
        clauses = re.split(r"(?=, or |; | \()", sentence)
        kept = "".join(takewhile(lambda clause: not _names_a_setting(clause), clauses))
        sentences.append(kept if kept in ("", sentence) else f"{kept}.")
    return " ".join(filter(None, sentences))


def _names_a_setting(text: str) -> bool:
    return bool(_CENTRES_SETTING.search(_OWN_COMMAND.sub("", text)))


def _wrapped(text: str, lead: str = "") -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=f"{lead:2} ", subsequent_indent="   ")
