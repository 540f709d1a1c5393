"""The pass's sums by elevation, from which the figures above any mask are drawn."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rinexqc.analysis.quality.figures import Measured
from rinexqc.analysis.sky.bins import ElevationBins
from rinexqc.analysis.sky.tally import SystemTally
from rinexqc.analysis.sky.view import Viewpoint
from rinexqc.analysis.timeline import Timeline
from rinexqc.analysis.windows import Window
from rinexqc.common.physics import Triple, ellipsoid_height_m
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.input.lines import Integers
from rinexqc.rinex.times import DAY_NS

_GROUND_M = 50_000  # farther from the ellipsoid lies only a satellite, or the middle of its path
_GAP_TIMES = 20_000  # more missing epochs are sampled
_GAP_DAYS = 10  # counted at most, since each costs the reading of its orbits
_TIMES_AT_ONCE = 1000


class SkySums:
    """Takes each window with the best position so far, and at the end the gaps."""

    def __init__(self, catalogue: OrbitCatalogue, mask_deg: float, for_plots: bool) -> None:
        self.viewpoint = Viewpoint(catalogue)
        self.bins = ElevationBins(mask_deg)
        self.systems: dict[str, SystemTally] = {}
        self.unplaced_epochs = 0  # that went by while the position was unknown
        self.is_in_space = False
        self.drift_m = 0.0  # the farthest that the position went from the first one
        self.has_uncounted_gaps = False
        self._for_plots = for_plots
        self._first_m: Triple | None = None
        self._recorded_ns: defaultdict[str, list[Integers]] = defaultdict(list)

    def stand_at(self, station_m: Triple | None, time_offset_ns: int) -> None:
        self.viewpoint.time_offset_ns = time_offset_ns
        if station_m is None:
            return
        self._first_m = station_m if self._first_m is None else self._first_m
        self.drift_m = max(self.drift_m, math.dist(station_m, self._first_m))
        self.is_in_space |= abs(ellipsoid_height_m(*station_m)) > _GROUND_M
        self.viewpoint.station_m = None if self.is_in_space else station_m

    def add(self, window: Window, measured: list[Measured]) -> None:
        time_ns = window.time_ns[window.context :]
        if self.viewpoint.station_m is None:
            self.unplaced_epochs += len(time_ns)
        for (system, grid), own in zip(window.grids.items(), measured, strict=True):
            if system not in self.systems:
                self.systems[system] = SystemTally(self.bins, self._for_plots)
            view = self.viewpoint.view(system, time_ns)
            is_recorded = self.systems[system].add(view, grid, own, window.context)
            self._recorded_ns[system].append(time_ns[is_recorded])

    def finish(self, timeline: Timeline) -> None:
        """Count what was in view in the gaps, and while a system was missing from the epochs."""
        self.systems = {s: tally for s, tally in self.systems.items() if tally.observed.any()}
        if self.viewpoint.station_m is None:
            return
        gaps_ns, gap_epochs = self._gap_samples(timeline)
        for system, tally in self.systems.items():
            recorded_ns = np.concatenate(self._recorded_ns.pop(system))
            silent_ns = np.setdiff1d(timeline.time_ns, recorded_ns, assume_unique=True)
            for sums, time_ns, epochs in (
                (tally.in_gaps, gaps_ns, gap_epochs),
                (tally.in_silence, silent_ns, np.ones_like(silent_ns)),
            ):
                for some in _in_portions(time_ns):
                    view = self.viewpoint.view(system, time_ns[some])
                    tally.add_unrecorded(sums, view, epochs[some])

    def _gap_samples(self, timeline: Timeline) -> tuple[Integers, Integers]:
        """Times within the gaps, and the number of epochs for which each stands."""
        step_ns = timeline.interval_ns or 1
        gaps, allowed = [], _GAP_DAYS * DAY_NS // step_ns
        for gap in sorted(timeline.gaps, key=lambda gap: gap.missing_epochs):
            allowed -= gap.missing_epochs
            if allowed >= 0:
                gaps.append(gap)
        self.has_uncounted_gaps = allowed < 0
        stride = 1 + sum(gap.missing_epochs for gap in gaps) // _GAP_TIMES
        times_ns, epochs = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for gap in gaps:
            skipped = np.arange(0, gap.missing_epochs, stride)
            epochs.append(np.minimum(gap.missing_epochs - skipped, stride))
            times_ns.append(gap.after_ns + (1 + skipped + epochs[-1] // 2) * step_ns)
        return np.concatenate(times_ns), np.concatenate(epochs)


def _in_portions(time_ns: Integers) -> Iterator[Integers]:
    """Indices that put the times in order, a few at once."""
    order = time_ns.argsort()
    for start in range(0, len(order), _TIMES_AT_ONCE):
        yield order[start : start + _TIMES_AT_ONCE]
