"""The geometry of the plots. `templates/plots.html` draws it as SVG."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from rinexqc.analysis.quality.availability import PRESENT, SLIPPED
from rinexqc.model import FileReport, SystemQuality
from rinexqc.page_model import PageData
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.times import DAY_S

LEFT, RIGHT = 46, 490  # of the plotting area, in a picture 510 wide
ROW_HEIGHT = 12
Bar = tuple[str, float, str]  # label, share of the full length, value


@dataclass(frozen=True, slots=True)
class Axis:
    """Maps values onto a picture's coordinates from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (min(max(value, self.low), self.high) - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(
        self, steps: Iterable[float] = (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60)
    ) -> list[tuple[float, str]]:
        step = next((s for s in steps if (self.high - self.low) / s <= 8), self.high - self.low)
        multiples = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [(self(n * step), f"{n * step:g}".replace("-", "\u2212")) for n in multiples]


def symmetric_axis(values: Iterable[float], start: float, end: float) -> Axis:
    reach = 1.1 * max(0.2, *map(abs, values))
    return Axis(-reach, reach, start, end)


@dataclass(frozen=True, slots=True)
class AvailabilityPlot:
    """Paths in units of columns and rows, which the template scales."""

    system: str
    satellites: list[str]
    columns: int
    arcs: str
    slips: str
    gaps: str


def availability_plots(report: FileReport) -> list[AvailabilityPlot]:
    page, plots = report.page or PageData(), []
    for system, name in SYSTEM_NAMES.items():
        if strips := {sat: strip for sat, strip in page.availability.items() if sat[0] == system}:
            rows = list(enumerate(strips.values()))
            arcs = "".join(_runs(strip, f"[{PRESENT}{SLIPPED}]+", row + 0.5) for row, strip in rows)
            slips = "".join(_runs(strip, f"{SLIPPED}+", row + 0.5) for row, strip in rows)
            gaps = _runs(page.gaps, f"{PRESENT}+", len(rows) / 2)
            plots.append(AvailabilityPlot(name, list(strips), len(page.gaps), arcs, slips, gaps))
    return plots


def _runs(strip: str, pattern: str, y: float) -> str:
    return "".join(f"M{run.start()} {y:g}h{len(run[0])}" for run in re.finditer(pattern, strip))


def time_ticks(report: FileReport) -> list[tuple[float, str]]:
    if not (report.first_epoch and report.last_epoch):
        return []
    first, last = (
        datetime.fromisoformat(text[:26]) for text in (report.first_epoch, report.last_epoch)
    )
    span_s = (last - first).total_seconds() + (report.interval_s or 1)
    form = "%m-%d" if span_s > 3 * DAY_S else "%H:%M" if span_s >= 600 else "%H:%M:%S"
    axis = Axis(0, span_s, LEFT, RIGHT)
    offsets_s = (round(span_s * quarter / 4) for quarter in range(4))
    return [(axis(s), f"{first + timedelta(seconds=s):{form}}") for s in dict.fromkeys(offsets_s)]


def signal_bars(figures: SystemQuality, longest_multipath_m: float = 1.0) -> dict[str, list[Bar]]:
    signals = sorted(figures.signals.items())
    multipath = [(code, s.multipath_m) for code, s in signals if s.multipath_m is not None]
    strength = [(code, s.mean_strength) for code, s in signals if s.mean_strength is not None]
    full_m = max([longest_multipath_m, *(value for _, value in multipath)])
    full = max([55.0, *(value for _, value in strength)])
    return {
        "Filled share": [(code, s.completeness, f"{s.completeness:.1%}") for code, s in signals],
        "Multipath": [(code, value / full_m, f"{value:.2f} m") for code, value in multipath],
        "Mean signal strength": [
            (code, max(value, 0) / full, f"{value:.1f}") for code, value in strength
        ],
    }
