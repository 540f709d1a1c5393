"""Wording that several formats share."""

from collections import Counter

from rinexqc.common.vocabulary import CC_WORDS, Kind, Severity, Verdict
from rinexqc.common.wording import counted, listed
from rinexqc.engine.targets import kinds_advice
from rinexqc.model import Evidence, FileReport, Finding, Readiness, RunInfo, Summary, SystemSignals
from rinexqc.rinex.codes import SYSTEM_NAMES

_BIAS_REMARKS = 5
_MOST_SATELLITES = 0.8  # a few that barely rose lack the second frequency in any file
STYLE_NAMES = CC_WORDS | {"unknown": "class unknown"}


def is_other_kind(report: FileReport) -> bool:
    """Whether it was checked as a navigation or weather file, so that the verdict says nothing."""
    return report.kind is not Kind.OBSERVATION and report.cc.verdict is Verdict.NOT_APPLICABLE


def outcome(report: FileReport) -> str:
    """What follows the status where a file has one line."""
    return report.cc.verdict + f" ({report.kind} file)" * is_other_kind(report)


def location(report: FileReport, finding: Finding) -> str:
    return ":".join(str(part) for part in (report.path, finding.line, finding.column) if part)


def full_message(finding: Finding) -> str:
    """The message, with how often the fault occurs."""
    if finding.count == 1:
        return finding.message
    lines = f"; next on line {listed(map(str, finding.more_lines))}" if finding.more_lines else ""
    return f"{finding.message} ({finding.count:,} times{lines})"


def finding_line(report: FileReport, finding: Finding) -> str:
    label = f"{finding.severity}[{finding.rule}]"
    mark = " [fixable]" if finding.fixable else ""
    return f"{location(report, finding)}: {label} {full_message(finding)}{mark}"


def unjudged(report: FileReport) -> list[str]:
    """What was waived, skipped or not read, for the formats that have little room."""
    skipped = sum(len(group.rules) for group in report.skipped)
    return [
        *(["header only"] if report.epochs is None else []),
        *([f"{counted(skipped, 'rule')} skipped"] if skipped else []),
        *(f"{waived.finding.rule} waived: {waived.reason}" for waived in report.waived),
    ]


def without_notes(findings: list[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.severity is not Severity.NOTE]


def next_step(report: FileReport) -> str:
    graver = without_notes(report.findings)
    if report.status == "pass":
        return "It can be sent" + (
            ", though the warnings are worth mending." if graver else " as it is."
        )
    if all(finding.fixable for finding in graver if finding.severity is graver[0].severity):
        return "Run rinexqc fix on it, and check the result."
    return f"{graver[0].message}. {graver[0].help}"


def finding_counts(report: FileReport) -> str:
    counts = Counter(finding.severity for finding in report.findings)
    words = [counted(counts[severity], severity) for severity in Severity if counts[severity]]
    return ", ".join(words) or "no findings"


def file_facts(report: FileReport) -> list[str]:
    """What the file is, in a few short phrases."""
    if report.rinex_version is None:
        return []
    facts = [f"RINEX {report.rinex_version}" + f" {report.kind}" * is_other_kind(report)]
    if report.epochs is None:
        facts.append("header only")
    else:
        rate = f" at {report.interval_s:g} s" if report.interval_s else ""
        start = f" from {report.first_epoch[:16]}" if report.first_epoch else ""
        facts.append(counted(report.epochs, "epoch") + rate + start)
    if report.receiver.reported:
        facts.append(f"{report.receiver.reported} ({STYLE_NAMES[report.receiver.style]})")
    return facts


def verdict_grounds(cc: Readiness) -> str:
    """The basis and the convention of the date, as sentences."""
    sentences = [
        f"Basis: {cc.basis}." if cc.basis else "",
        "It rests on the declared types; no values were read." if cc.declared_types_only else "",
        f"IGS convention on that date: {STYLE_NAMES[cc.convention]}." if cc.convention else "",
    ]
    return " ".join(filter(None, sentences))


def signals_line(report: FileReport) -> str:
    """Each system's pair, and how it stands to the pair of the IGS clocks."""
    return " ".join(_system_signals(system, own) for system, own in report.signals.items())


def _system_signals(system: str, signals: SystemSignals) -> str:
    text = f"{SYSTEM_NAMES[system]} {'/'.join(signals.held)}"
    if (signals.satellites or 0) < _MOST_SATELLITES * (signals.satellites_tracked or 0):
        text += f" on {signals.satellites} of {signals.satellites_tracked} satellites"
    if signals.needs_biases:
        text += f" needs biases to {'/'.join(signals.reference or ())}"
    elif signals.needs_biases is False:
        text += " needs no biases"
    elif signals.reference:
        text += f", clocks {'/'.join(signals.reference)}"
    return text + (f" ({signals.remark})." if signals.remark else ".")


def evidence_items(evidence: Evidence) -> list[tuple[str, str, str]]:
    """The tests that were run, each as a title, its answer and the explanation."""
    items = [
        ("Evidence on P2:", evidence.p2, evidence.p2_explanation),
        ("Evidence on P1 and C1:", evidence.p1_c1, evidence.p1_c1_explanation),
    ]
    return [(title, answer, explanation) for title, answer, explanation in items if explanation]


def editions(info: RunInfo) -> list[str]:
    return [f"Data: {info.editions}."] if info.editions else []


def settings(info: RunInfo) -> list[str]:
    """The editions and the user's files that a run went by, and what it left out of them."""
    remarks = info.bias_remarks[:_BIAS_REMARKS]
    if more := len(info.bias_remarks) - len(remarks):
        remarks.append(f"The JSON report has {counted(more, 'more remark')} on the biases.")
    return [
        *editions(info),
        *([f"Configuration: {info.configuration_file}."] if info.configuration_file else []),
        *([f"Biases: {listed(info.bias_files)}."] if info.bias_files else []),
        *remarks,
    ]


def totals(summary: Summary) -> str:
    parts = [f"{summary.passed:,} passed", f"{summary.failed:,} failed"]
    if summary.tool_failures:
        parts[-1] += f" ({summary.tool_failures:,} because rinexqc could not finish)"
    if summary.passed_over:
        parts.append(f"{counted(summary.passed_over, 'other file')} passed over")
        parts[-1] += kinds_advice(summary)
    return f"{counted(summary.passed + summary.failed, 'file')} checked: {', '.join(parts)}"


def verdict_mix(summary: Summary) -> str:
    return ", ".join(f"{count:,} {verdict}" for verdict, count in summary.verdicts.items())


def outcome_in_full(report: FileReport) -> str:
    """The outcome with what was not judged, for the formats that give a file one line."""
    return "; ".join([outcome(report), *unjudged(report)])
