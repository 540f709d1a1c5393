"""What a report says of a file's kind, and of a file that holds no observations."""

from rinexqc.common.vocabulary import Kind
from rinexqc.facts.file import File
from rinexqc.model import FileReport
from rinexqc.rinex.times import SECOND_NS, format_time


def reported_kind(file: File) -> Kind:
    return file.survey.found_kind or file.kind


def other_kind_report(report: FileReport, file: File) -> FileReport:
    """With the figures of the body in place of those of the observations."""
    if (body := file.survey.body) is None:
        return report
    first, last = map(format_time, body.span_ns) if body.span_ns else (None, None)
    interval_s = body.interval_ns / SECOND_NS if body.interval_ns else None
    figures = {"first_epoch": first, "last_epoch": last, "interval_s": interval_s}
    return report.model_copy(update={"epochs": body.epochs, **figures})
