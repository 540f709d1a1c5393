"""One file, from its bytes to its report."""

from collections.abc import Sequence
from datetime import date

from rinexqc.analysis.survey import survey
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind, Severity, Verdict
from rinexqc.engine.judge import Judgement
from rinexqc.engine.kinds import other_kind_report, reported_kind
from rinexqc.engine.mends import Promises
from rinexqc.engine.page_data import page_data
from rinexqc.engine.registry import all_rules
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.tally import PassedOver
from rinexqc.engine.targets import Target, is_misnamed, is_passed_over
from rinexqc.facts.clock_pairs import ClockPairs
from rinexqc.facts.contacts import Contacts
from rinexqc.facts.equipment import Equipment
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.pseudoranges import Pseudoranges
from rinexqc.facts.quality import DataQuality
from rinexqc.facts.sky import SkyFigures
from rinexqc.facts.verdict import CcVerdict, readiness
from rinexqc.model import (
    TOOL_FAILURE,
    FileReport,
    Finding,
    NominalPeriod,
    Readiness,
    ReportedReceiver,
    Station,
    WaivedFinding,
)
from rinexqc.rinex.codes import format_version
from rinexqc.rinex.header import records
from rinexqc.rinex.input.source import Source
from rinexqc.rinex.names import named_kind
from rinexqc.rinex.periods import nominal_period
from rinexqc.rinex.times import SECOND_NS, format_time


def examine(
    source: Source, name: str | None, policy: Policy, kinds: frozenset[Kind] = ONLY_OBSERVATIONS
) -> File:
    """Only `check` and `screen` pass the policy's kinds: other commands work on observations."""
    surveyed = survey(
        source,
        policy.options.header_only,
        policy.options.for_pages,
        name,
        kinds=kinds,
        orbits=policy.references.orbits,
        mask_deg=policy.demands.mask_deg,
    )
    return File(name, surveyed, policy.references, policy.demands)


def check_target(target: Target, policy: Policy) -> FileReport | PassedOver:
    source, name = target.open()
    file = examine(source, name, policy, policy.kinds)
    if is_passed_over(target, file.survey, policy.kinds) and not is_misnamed(target, file.survey):
        return PassedOver(file.survey.found_kind or named_kind(target.path))
    checksum = None if policy.options.header_only else source.sha256()
    return build_report(target.path, checksum, file, policy)


def failure_report(path: str, cause: str) -> FileReport:
    """The report on a file that rinexqc could not judge."""
    mend = all_rules()[TOOL_FAILURE].mend
    return FileReport(
        path=path,
        kind=named_kind(path) or Kind.OBSERVATION,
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
    promises = Promises(file, path, policy)
    findings, waived = [], []
    for found in judgement.found:
        if reason := policy.waiver_reason(
            found.rule.name, Identity(file).station_code, path, Period(file).day
        ):
            waived.append(WaivedFinding(finding=found.finding(), reason=reason))
        else:
            findings.append(found.finding(promises.covers(found)))
    failed = file.failures or any(finding.severity in policy.failing for finding in findings)
    header, data = file.survey.header, file.survey.data
    times_ns: Sequence[int] = data.timeline.time_ns.data if data else []
    strays = len(data.timeline.strays) if data else 0
    interval_ns = data.timeline.interval_ns if data else None
    report = FileReport(
        path=path,
        kind=reported_kind(file),
        sha256=checksum,
        status="fail" if failed else "pass",
        rinex_version=format_version(header.declared_version or header.version) if header else None,
        epochs=None if header and policy.options.header_only else len(times_ns) + strays,
        first_epoch=format_time(times_ns[0]) if len(times_ns) else None,
        last_epoch=format_time(times_ns[-1]) if len(times_ns) else None,
        interval_s=interval_ns / SECOND_NS if interval_ns else None,
        period=_period(file, interval_ns),
        containers=[
            *file.survey.containers,
            *(["hatanaka"] if file.survey.compact_version else []),
        ],
        station=_station(file),
        receiver=_receiver(file),
        cc=readiness(file, CcVerdict(file).decision),
        signals=ClockPairs(file).by_system,
        findings=findings,
        quality=DataQuality(file).figures if file.has_epochs else None,
        sky=SkyFigures(file).figures,
        waived=waived,
        skipped=judgement.skipped(),
        page=page_data(file) if policy.options.for_pages else None,
    )
    return report if file.kind is Kind.OBSERVATION else other_kind_report(report, file)


def _period(file: File, interval_ns: int | None) -> NominalPeriod | None:
    interval_s = interval_ns / SECOND_NS if interval_ns else None
    found = nominal_period(Identity(file).standard_name, Period(file).span, interval_s)
    if found is None:
        return None
    return NominalPeriod(start=found.start, length_s=found.length_s, span=found.span)


def _station(file: File) -> Station:
    if (header := file.survey.header) is None:
        return Station()
    return Station(
        code=Identity(file).station_code or None,
        marker=header.value(records.MARKER_NAME) or None,
        antenna=header.value(records.ANTENNA, "type") or None,
        position_m=header.vector(records.POSITION),
        marker_number=header.value(records.MARKER_NUMBER) or None,
        antenna_serial=header.value(records.ANTENNA, "serial") or None,
        eccentricity_m=header.vector(records.ECCENTRICITY),
        contacts=list(Contacts(file).addresses),
    )


def _receiver(file: File) -> ReportedReceiver:
    equipment = Equipment(file)
    header = file.survey.header
    if header is None or header.first(records.RECEIVER) is None:
        return ReportedReceiver()
    return ReportedReceiver(
        reported=equipment.receiver_name,
        official_name=equipment.receiver.name if equipment.receiver else None,
        style=equipment.receiver.style if equipment.receiver else "unknown",
        serial=header.value(records.RECEIVER, "serial"),
        firmware=header.value(records.RECEIVER, "firmware"),
        p1_c1=Pseudoranges(file).receiver_offset,
    )
