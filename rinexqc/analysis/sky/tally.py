"""One system's sums by satellite and by place in the sky. Their size is fixed."""

from collections import defaultdict
from functools import partial

import numpy as np

from rinexqc.analysis.quality.figures import Measured
from rinexqc.analysis.sky.bins import ElevationBins
from rinexqc.analysis.sky.view import View
from rinexqc.analysis.windows import PRN_SLOTS, Grid
from rinexqc.rinex.input.lines import Floats, Integers, Mask

SECTOR_DEG, RING_DEG = 10, 5  # the cells of the sky
SECTORS, RINGS = 360 // SECTOR_DEG, 90 // RING_DEG
HIGH_DEG = 15  # a satellite so high is in any station's view


class SystemTally:
    """Counts of satellite-epochs, of healthy satellites unless the name says otherwise."""

    def __init__(self, bins: ElevationBins, with_strength: bool) -> None:
        self.bins, self._with_strength = bins, with_strength

        def by_bin() -> Integers:
            return np.zeros((PRN_SLOTS, len(bins)), np.int64)

        # [satellite number, bin]
        self.in_view: Integers = by_bin()  # at the epochs that have some data of the system
        self.in_silence: Integers = by_bin()  # in view at the epochs that have none
        self.in_gaps: Integers = by_bin()  # in view at the epochs that are missing
        self.present: Integers = by_bin()
        self.with_phase: Integers = by_bin()
        self.slips: Integers = by_bin()
        # [satellite number, ring, sector]
        self.cell_in_view: Integers = np.zeros((PRN_SLOTS, RINGS, SECTORS), np.int64)
        self.cell_present: Integers = np.zeros_like(self.cell_in_view)
        # [satellite number]
        self.observed: Integers = np.zeros(PRN_SLOTS, np.int64)  # whatever the orbit and health
        self.no_orbit: Integers = np.zeros_like(self.observed)
        self.unhealthy: Integers = np.zeros_like(self.observed)  # above the horizon
        self.unhealthy_high: Integers = np.zeros_like(self.observed)
        self.unhealthy_present: Integers = np.zeros_like(self.observed)
        # By code, [sum or weight, bin]
        self.multipath_m: dict[str, Floats] = defaultdict(partial(np.zeros, (2, len(bins))))
        self.strength: dict[str, Floats] = defaultdict(partial(np.zeros, (2, len(bins))))

    def add(self, view: View, grid: Grid, measured: Measured, context: int) -> Mask:
        """Count a window, less its context. Returns the epochs that have data of the system."""
        observed = grid.has_any([code for code in grid.types if code[0] in "CPL"])[:, context:]
        is_recorded: Mask = observed.sum(axis=0) > 0
        _, view_rows, grid_rows = np.intersect1d(view.prns, grid.prns, True, return_indices=True)

        def in_view_order(cells: Mask) -> Mask:
            ordered = np.zeros(view.healthy.shape, np.bool_)
            ordered[view_rows] = cells[grid_rows]
            return ordered

        present, has_orbit = in_view_order(observed), np.isfinite(view.elevation_deg)
        self.observed[grid.prns] += observed.sum(axis=1)
        self.no_orbit[grid.prns] += observed.sum(axis=1)
        self.no_orbit[view.prns] -= (present & has_orbit).sum(axis=1)
        self._add_unhealthy(view, present, has_orbit & ~view.healthy & is_recorded)

        counts = has_orbit & view.healthy & is_recorded & (present | (view.elevation_deg >= 0))
        prns, elevation_deg = _prns_of(view, counts), view.elevation_deg[counts]
        bins, is_present = self.bins.of(elevation_deg), present[counts]
        places = prns * len(self.bins) + bins
        _count(self.in_view, places)
        _count(self.present, places[is_present])
        _count(self.with_phase, places[in_view_order(measured.has_phase[:, context:])[counts]])
        _count(self.slips, places[in_view_order(measured.slips.counted[:, context:])[counts]])

        rings = np.clip(elevation_deg / RING_DEG, 0, RINGS - 1).astype(np.int64)
        sectors = (view.azimuth_deg[counts] / SECTOR_DEG).astype(np.int64) % SECTORS
        cells = (prns * RINGS + rings) * SECTORS + sectors
        _count(self.cell_in_view, cells)
        _count(self.cell_present, cells[is_present])

        # What does not count goes to the lowest bin, which lies under every mask.
        view_bins, grid_bins = np.zeros(counts.shape, np.int64), np.zeros(observed.shape, np.int64)
        view_bins[counts] = bins
        grid_bins[grid_rows] = view_bins[view_rows]
        self._add_signals(grid, measured, grid_bins.ravel(), context)
        return is_recorded

    @property
    def expected(self) -> Integers:
        return self.in_view + self.in_silence + self.in_gaps

    def add_unrecorded(self, sums: Integers, view: View, epochs: Integers) -> None:
        """Add what was in view to `sums`. Each time of the view stands for some `epochs`."""
        counts = view.healthy & (view.elevation_deg >= 0)
        places = (_prns_of(view, counts), self.bins.of(view.elevation_deg[counts]))
        np.add.at(sums, places, np.broadcast_to(epochs, counts.shape)[counts])

    def _add_unhealthy(self, view: View, present: Mask, unhealthy: Mask) -> None:
        if unhealthy.any():
            elevation_deg = np.where(unhealthy, view.elevation_deg, np.nan)
            self.unhealthy[view.prns] += (elevation_deg >= 0).sum(axis=1)
            self.unhealthy_high[view.prns] += (elevation_deg >= HIGH_DEG).sum(axis=1)
            self.unhealthy_present[view.prns] += (unhealthy & present).sum(axis=1)

    def _add_signals(self, grid: Grid, measured: Measured, bins: Integers, context: int) -> None:
        size = len(self.bins)
        for arcs in measured.multipath:
            sums_m, steps = self.multipath_m[arcs.code]
            sums_m += np.bincount(bins[arcs.middle], arcs.scatter_m * arcs.steps, size)
            steps += np.bincount(bins[arcs.middle], arcs.steps, size)
        for code in grid.types if self._with_strength else ():
            if code[0] == "S":
                values = grid.series(code)[:, context:].ravel()
                filled = np.isfinite(values)
                self.strength[code][0] += np.bincount(bins[filled], values[filled], size)
                self.strength[code][1] += np.bincount(bins[filled], minlength=size)


def _prns_of(view: View, cells: Mask) -> Integers:
    return np.repeat(view.prns, cells.sum(axis=1))


def _count(counts: Integers, flat_places: Integers) -> None:
    np.add.at(counts.reshape(-1), flat_places, 1)
