"""One file, from its bytes to its report."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from rinexqc.analysis.survey import Survey, survey
from rinexqc.analysis.verdict import readiness
from rinexqc.common.errors import RefusalError
from rinexqc.common.vocabulary import Severity, Verdict
from rinexqc.engine.judge import Judgement
from rinexqc.engine.page_data import page_data
from rinexqc.engine.policy import Policy
from rinexqc.model import (
    TOOL_FAILURE,
    FileReport,
    Finding,
    Readiness,
    ReportedReceiver,
    Station,
    WaivedFinding,
)
from rinexqc.rinex import records
from rinexqc.rinex.codes import format_version
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.names import says_observations, split_packing
from rinexqc.rinex.source import FileSource, PipeSource, Source
from rinexqc.rinex.times import SECOND_NS, format_time
from rinexqc.rules.registry import all_rules
from rinexqc.rules.subject import File

STANDARD_INPUT = "-"


@dataclass(frozen=True, slots=True)
class Target:
    """A file to check. One that was only found in a folder may be passed over."""

    path: str
    named: bool = True


def open_source(path: str) -> tuple[Source, str | None]:
    """The bytes behind a path, and the file's name if it has one."""
    if path == STANDARD_INPUT:
        return PipeSource(sys.stdin.buffer), None
    if Path(path).is_file():
        return FileSource(Path(path)), Path(path).name
    return PipeSource(Path(path).open("rb")), None


def open_twice(path: str) -> tuple[Source, str | None]:
    """Like `open_source`, for the commands that judge a file before they rewrite it."""
    source, name = open_source(path)
    if not source.repeatable:
        raise RefusalError("a long pipe cannot be read twice; save it to a file first")
    return source, name


def examine(source: Source, name: str | None, policy: Policy) -> File:
    surveyed = survey(source, policy.options.header_only, policy.options.for_pages)
    return File(name, surveyed, policy.references, policy.demands)


def check_target(target: Target, policy: Policy) -> FileReport | None:
    """Check one file, or return None if it is passed over."""
    source, name = open_source(target.path)
    file = examine(source, name, policy)
    if is_passed_over(target, file.survey):
        return None
    checksum = None if policy.options.header_only else source.sha256()
    return build_report(target.path, checksum, file, policy)


def failure_report(path: str, cause: str) -> FileReport:
    """The report on a file that rinexqc could not judge."""
    mend = all_rules()[TOOL_FAILURE].mend
    return FileReport(
        path=path,
        status="fail",
        cc=Readiness(verdict=Verdict.UNDETERMINED, reason="The file was not checked."),
        findings=[Finding(rule=TOOL_FAILURE, severity=Severity.ERROR, message=cause, help=mend)],
    )


def with_finding(report: FileReport, rule_name: str, message: str, policy: Policy) -> FileReport:
    """Add a finding that no single file can show, as far as the policy wants it."""
    if (severity := policy.severities.get(rule_name)) is None:
        return report
    finding = Finding(
        rule=rule_name, severity=severity, message=message, help=all_rules()[rule_name].mend
    )
    day = date.fromisoformat(report.first_epoch[:10]) if report.first_epoch else None
    if reason := policy.waiver_reason(rule_name, report.station.code or "", report.path, day):
        waived = [*report.waived, WaivedFinding(finding=finding, reason=reason)]
        return report.model_copy(update={"waived": waived})
    findings = sorted([*report.findings, finding], key=lambda other: other.severity.rank)
    status = "fail" if severity in policy.failing else report.status
    return report.model_copy(update={"findings": findings, "status": status})


def build_report(path: str, checksum: str | None, file: File, policy: Policy) -> FileReport:
    judgement = Judgement(file, policy.severities)
    findings, waived = [], []
    for found in judgement.found:
        if reason := policy.waiver_reason(found.rule.name, file.station_code, path, file.day):
            waived.append(WaivedFinding(finding=found.finding(), reason=reason))
        else:
            findings.append(found.finding())
    failed = file.failures or any(finding.severity in policy.failing for finding in findings)
    header, data = file.survey.header, file.survey.data
    times_ns: Sequence[int] = data.timeline.time_ns.data if data else []
    interval_ns = data.timeline.interval_ns if data else None
    return FileReport(
        path=path,
        sha256=checksum,
        status="fail" if failed else "pass",
        rinex_version=format_version(header.declared_version or header.version) if header else None,
        epochs=None if header and policy.options.header_only else len(times_ns),
        first_epoch=format_time(times_ns[0]) if len(times_ns) else None,
        last_epoch=format_time(times_ns[-1]) if len(times_ns) else None,
        interval_s=interval_ns / SECOND_NS if interval_ns else None,
        containers=[
            *file.survey.containers,
            *(["hatanaka"] if file.survey.compact_version else []),
        ],
        station=_station(file),
        receiver=_receiver(file),
        cc=readiness(file, file.decision),
        findings=findings,
        quality=file.quality if file.has_epochs else None,
        waived=waived,
        skipped=judgement.skipped(),
        page=page_data(file) if policy.options.for_pages else None,
    )


def holds_something_else(target: Target) -> bool:
    """Like `is_passed_over`, from a look at the header alone."""
    source = FileSource(Path(target.path))
    return not target.named and is_passed_over(target, survey(source, header_only=True))


def is_passed_over(target: Target, found: Survey) -> bool:
    """Whether a file that was found in a folder is plainly something else."""
    if target.named or found.header or says_observations(target.path):
        return False
    other = found.flaws.get(Flaw.NOT_OBSERVATIONS)
    is_other_rinex = other is not None and "a RINEX" in other.places[0].detail
    stem = split_packing(target.path)[0].lower()
    # A bare .rnx may be navigation data, but anything else under that name is a broken file.
    if stem.endswith(".rnx") and not stem.endswith(("n.rnx", "_mm.rnx")):
        return is_other_rinex
    return other is not None or Flaw.TRUNCATED not in found.flaws or bool(found.containers)


def _station(file: File) -> Station:
    if (header := file.survey.header) is None:
        return Station()
    return Station(
        code=file.station_code or None,
        marker=header.value(records.MARKER_NAME) or None,
        antenna=header.value(records.ANTENNA, "type") or None,
        position_m=header.vector(records.POSITION),
    )


def _receiver(file: File) -> ReportedReceiver:
    header = file.survey.header
    if header is None or header.first(records.RECEIVER) is None:
        return ReportedReceiver()
    return ReportedReceiver(
        reported=file.receiver_name,
        official_name=file.receiver.name if file.receiver else None,
        style=file.receiver.style if file.receiver else "unknown",
        serial=header.value(records.RECEIVER, "serial"),
        firmware=header.value(records.RECEIVER, "firmware"),
    )
