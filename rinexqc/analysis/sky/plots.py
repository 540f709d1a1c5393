"""The sky as a page shows it: tracks, and curves against elevation."""

from collections.abc import Iterator

import numpy as np

from rinexqc.analysis.quality.availability import ABSENT, PRESENT, SLIPPED, Availability
from rinexqc.analysis.sky.bins import ElevationBins
from rinexqc.analysis.sky.view import Viewpoint
from rinexqc.analysis.timeline import Timeline
from rinexqc.page_model import ElevationCurve, SkyTrack
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.times import DAY_NS, SECOND_NS

_POINT_NS = 300 * SECOND_NS
_CURVE_BIN_DEG = 5
_LEAST_VALUES = 10  # in a bin of a curve
_BANDS = 3


def tracks(
    system: str, viewpoint: Viewpoint, seen: Availability, timeline: Timeline, is_due: Mask
) -> Iterator[SkyTrack]:
    """The passes of the first 24 hours. `is_due` says, by number, who can be missed if healthy."""
    step_ns = timeline.interval_ns or _POINT_NS
    first_ns = int(timeline.time_ns[0])
    epochs = round(min(int(timeline.time_ns[-1]) - first_ns, DAY_NS) / step_ns) + 1
    starts = np.append(np.arange(0, epochs, max(_POINT_NS // step_ns, 1)), epochs)
    edges_ns: Integers = first_ns + starts * step_ns - step_ns // 2
    present, slips = seen.counts(system, edges_ns)
    view = viewpoint.view(system, edges_ns[:-1] + np.diff(edges_ns) // 2)
    for row, prn in enumerate(view.prns.tolist()):
        is_tracked = 2 * present[prn] >= np.diff(starts)
        states = np.where(slips[prn] > 0, SLIPPED, np.where(is_tracked, PRESENT, ABSENT))
        is_shown = (states != ABSENT) | (view.healthy[row] & is_due[prn])
        points = np.flatnonzero(is_shown & (view.elevation_deg[row] >= 0))
        for own in np.split(points, np.flatnonzero(np.diff(points) > 1) + 1):
            if len(own):
                yield SkyTrack(
                    f"{system}{prn:02d}",
                    view.azimuth_deg[row, own].round(1).tolist(),
                    view.elevation_deg[row, own].round(1).tolist(),
                    "".join(states[own]),
                )


def curves(system: str, bins: ElevationBins, sums: dict[str, Floats]) -> Iterator[ElevationCurve]:
    """The mean by elevation of each main band's most measured signal, from [sum or weight, bin]."""
    by_band: dict[str, str] = {}
    for code in sorted(sums, key=lambda code: -sums[code][1].sum()):
        by_band.setdefault(code[1:2], code)
    lower_deg = np.arange(0, 90, _CURVE_BIN_DEG)
    for code in sorted(list(by_band.values())[:_BANDS], key=lambda code: code[1:]):
        totals, weights = np.add.reduceat(sums[code], bins.lower_deg.searchsorted(lower_deg), 1)
        if (shown := weights >= _LEAST_VALUES).any():
            values = (totals[shown] / weights[shown]).round(3).tolist()
            yield ElevationCurve(
                system, code, (lower_deg[shown] + _CURVE_BIN_DEG / 2).tolist(), values
            )
