"""The geometry of a station's figures by day. Places are in per cent of the picture."""

import math
from dataclasses import dataclass
from datetime import date
from statistics import median

from rinexqc.common.runs import unbroken_runs
from rinexqc.monitoring.model import Series, Station
from rinexqc.reports.pages.plots import Axis

_LEAST_SPAN = 0.05  # of a figure's size, so that a steady one is drawn as steady
_MOST_STEPS = 3


@dataclass(frozen=True, slots=True)
class Plot:
    """The paths count days from 0 across."""

    name: str
    unit: str
    line: str
    dots: str
    ticks: list[tuple[float, str]]
    summary: str


@dataclass(frozen=True, slots=True)
class Mark:
    """A declared change, which has no width, or an alarm."""

    state: str
    x: float
    width: float
    title: str


def plots(station: Station) -> list[Plot]:
    return [plot for series in (*station.series, _delays(station)) if (plot := _plot(series))]


def _delays(station: Station) -> Series:
    delays_s = [day.delay_s for day in station.days]
    unit, unit_s = ("h", 3600) if max(filter(None, delays_s), default=0) > 7200 else ("min", 60)
    return Series("Delay", unit, [None if s is None else s / unit_s for s in delays_s])


def _plot(series: Series) -> Plot | None:
    points = [(day, v) for day, v in enumerate(series.values) if v is not None and math.isfinite(v)]
    if not points:
        return None
    values = [value for _, value in points]
    low, high, step = _scale(min(values), max(values), series.unit)
    y = Axis(low * step, high * step, 100, 0)
    decimals = max(0, -math.floor(math.log10(step)))
    ticks = [(y(n * step), _figure(n * step, decimals)) for n in range(low, high + 1)]
    places = [(day, f"{day} {y(value):g}") for day, value in points]
    # The line breaks where a day has no value.
    runs = unbroken_runs(places, lambda place: place[0])
    line = "".join("M" + " ".join(place for _, place in run) for run in runs)
    dots = "".join(f"M{place}h0" for _, place in places)
    newest, usual = (
        _figure(value, decimals + (step < 10)) for value in (values[-1], median(values))
    )
    return Plot(series.name, series.unit, line, dots, ticks, f"newest {newest}, median {usual}")


def _scale(least: float, most: float, unit: str) -> tuple[int, int, float]:
    """The ends of the axis as multiples of a round step, and that step."""
    span = max(most - least, _LEAST_SPAN * max(abs(least), abs(most))) or 1
    bottom = (least + most - span) / 2
    if unit == "%" and most <= 100:
        bottom = min(bottom, 100 - span)
    if least >= 0:
        bottom = max(bottom, 0)
    decade = 10.0 ** math.floor(math.log10(span / _MOST_STEPS))
    step = next(n * decade for n in (1, 2, 5, 10, 20) if n * decade * _MOST_STEPS >= span)
    return math.floor(bottom / step + 1e-9), math.ceil((bottom + span) / step - 1e-9), step


def _figure(value: float, decimals: int) -> str:
    return f"{value:z,.{decimals}f}".replace("-", "\u2212")


def marks(station: Station, first: date, until: date) -> list[Mark]:
    """Each starts where its first day does, so that it parts the old values from the new."""
    count = (until - first).days + 1

    def x(day: date, days_later: int = 0) -> float:
        return round(min(max((day - first).days + days_later, 0), count) / count * 100, 2)

    alarms = [
        Mark(alarm.kind.value, x(alarm.date), round(width, 2), f"{alarm.date}: {alarm.message}")
        for alarm in reversed(station.alarms)
        if (width := x(alarm.last_date or until, 1) - x(alarm.date)) > 0
    ]
    return alarms + [
        Mark("changed", x(change.date), 0, f"{change.date}: {change.message}")
        for change in station.changes
        if first <= change.date <= until
    ]
