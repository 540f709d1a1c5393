"""When a file's data are from, and how many epochs that calls for."""

from datetime import date

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.identity import Identity
from rinexqc.rinex import times
from rinexqc.rinex.header import records
from rinexqc.rinex.times import Span


class Period(Subject):
    @fact
    def span(self) -> Span | None:
        """The first and last epoch: from the data, or else from the header."""
        if self.file.has_epochs:
            first_ns, last_ns = map(int, self.file.data.timeline.time_ns[[0, -1]])
            return times.nearest_second(first_ns), times.nearest_second(last_ns)
        if (body := self.file.survey.body) and body.span_ns:
            return times.nearest_second(body.span_ns[0]), times.nearest_second(body.span_ns[1])
        if self.file.survey.header is None:
            return None
        promised = (self.file.header.time_ns(r) for r in (records.FIRST_EPOCH, records.LAST_EPOCH))
        first, last = (None if ns is None else times.nearest_second(ns) for ns in promised)
        return (first, max(first, last or first)) if first else None

    @property
    def day(self) -> date | None:
        return self.span[0].date() if self.span else None

    def predates(self, day: date) -> bool:
        """Whether the data are older than a rule. A file without a date is held to every rule."""
        return self.day is not None and self.day < day

    @fact
    def expected_epochs(self) -> int | None:
        """The epochs of the period that the name promises, or else of the span of the data."""
        timeline, name = self.file.data.timeline, Identity(self.file).standard_name
        if timeline.interval_ns is None:
            return None
        if name and name.period_s:
            promised = round(name.period_s * times.SECOND_NS / timeline.interval_ns)
            return max(promised, len(timeline))
        return timeline.spanned_epochs
