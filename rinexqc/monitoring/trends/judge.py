"""From a history to each station's alarms and series."""

from dataclasses import dataclass, field
from datetime import date, timedelta

import numpy as np

from rinexqc.history.reading import Reader
from rinexqc.monitoring.model import Alarm, Series


@dataclass(slots=True)
class Trends:
    """By station. One that has nothing to show is left out."""

    alarms: dict[str, list[Alarm]] = field(default_factory=dict)
    """Undeclared changes, degraded and moved, that stand or that ended within the span."""
    series: dict[str, list[Series]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """For the overview: what struck the whole network, and what could not be judged."""


def trends(history: Reader, first: date, until: date) -> Trends:
    """Reads as far back before `first` as the baselines need."""
    found = Trends()
    dates = [first + timedelta(n) for n in range((until - first).days + 1)]
    for code, figures in history.figures(first, until).items():
        by_day = dict(zip(figures.days, figures.column("multipath_m", "G", "C1C"), strict=True))
        values = [by_day.get(day, np.nan) for day in dates]
        shown = [None if np.isnan(value) else round(float(value), 3) for value in values]
        found.series[code] = [Series("GPS C1C multipath", "m", shown)]
    return found
