"""The geometry of a figure against elevation. `templates/sky.html` draws it."""

import math
from dataclasses import dataclass

from rinexqc.page_model import ElevationCurve
from rinexqc.reports.pages.plots import LEFT, RIGHT, Axis
from rinexqc.rinex.codes import SYSTEM_NAMES

TOP, BOTTOM = 15, 178
ELEVATION = Axis(0, 90, LEFT, RIGHT)
# Circle, square, triangle and diamond about the pen; filled for four curves, and then hollow.
_SHAPES = (
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3-3h6v6h-6z",
    "m0-4l4 7h-8z",
    "m0-4.5l4 4.5l-4 4.5l-4-4.5z",
)
_COLOURS = 7  # in style.css; it shares no factor with the eight marks, so no pair comes twice
_MARK_EVERY_DEG = 15
_STEPS = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100)


@dataclass(frozen=True, slots=True)
class Line:
    label: str
    classes: str
    shape: str
    path: str
    marks: str


@dataclass(frozen=True, slots=True)
class ElevationPlot:
    ticks: list[tuple[float, str]]
    lines: list[Line]


def elevation_plot(
    curves: list[ElevationCurve], system: str = "", *, from_zero: bool = False
) -> ElevationPlot | None:
    """All signals of one system; or without `system`, the first signal of each but SBAS."""
    by_system = {
        letter: sorted((c for c in curves if c.system == letter and c.values), key=_band_order)
        for letter in SYSTEM_NAMES
    }
    if system:
        shown = {curve.code: curve for curve in by_system[system]}
    else:
        del by_system["S"]  # it stands at a few elevations, and its noise would set the scale
        shown = {f"{SYSTEM_NAMES[s]} {own[0].code}": own[0] for s, own in by_system.items() if own}
    if not shown:
        return None
    values = [value for curve in shown.values() for value in curve.values]
    y = _axis(0 if from_zero else min(values), max(values))
    lines = [_line(index, label, curve, y) for index, (label, curve) in enumerate(shown.items())]
    return ElevationPlot(y.ticks(_STEPS), lines)


def _band_order(curve: ElevationCurve) -> tuple[str, str]:
    return curve.code[1:], curve.code


def _axis(low: float, high: float) -> Axis:
    """From one round value to another."""
    step = next((step for step in _STEPS if high - low <= 5 * step), high - low)
    return Axis(math.floor(low / step) * step, (high // step + 1.001) * step, BOTTOM, TOP)


def _line(index: int, label: str, curve: ElevationCurve, y: Axis) -> Line:
    shape, is_hollow = _SHAPES[index % len(_SHAPES)], index // len(_SHAPES) % 2
    points = [
        (elevation_deg, f"{ELEVATION(elevation_deg):g} {y(value):g}")
        for elevation_deg, value in zip(curve.elevation_deg, curve.values, strict=True)
    ]
    # Staggered, so that curves which coincide do not hide each other's marks.
    marked = {(deg + 5 * index) // _MARK_EVERY_DEG: at for deg, at in reversed(points)}
    return Line(
        label,
        f"series s{index % _COLOURS}" + " hollow" * is_hollow,
        shape,
        "M" + " ".join(at for _, at in points),
        "".join(f"M{at}{shape}" for at in marked.values()),
    )
