"""The period that a file stands for, which its data may fill only in part."""

from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from rinexqc.rinex.names import FileName
from rinexqc.rinex.times import DAY_S, Span

SpanName = Literal["daily", "hourly", "high-rate", "other"]
_SPANS: dict[float | None, SpanName] = {900: "high-rate", 3600: "hourly", DAY_S: "daily"}


class Nominal(NamedTuple):
    start: datetime
    length_s: float | None

    @property
    def span(self) -> SpanName:
        return _SPANS.get(self.length_s, "other")


def nominal_period(
    name: FileName | None, epochs: Span | None, interval_s: float | None
) -> Nominal | None:
    """By the name; or else the quarter, hour or day of which the epochs span more than half."""
    if name and name.start and (name.period_s or not epochs):
        return Nominal(name.start, name.period_s)
    if epochs is None:
        return None
    first, last = epochs
    spanned_s, middle = (last - first).total_seconds(), first + (last - first) / 2
    midnight = middle.replace(hour=0, minute=0, second=0, microsecond=0)
    for length_s in filter(None, _SPANS):
        step = timedelta(seconds=length_s)
        start = midnight + (middle - midnight) // step * step
        if spanned_s > length_s / 2 and start - step / 20 <= first and last <= start + step * 1.05:
            return Nominal(start, length_s)
    return Nominal(first, spanned_s + interval_s if interval_s else None)
