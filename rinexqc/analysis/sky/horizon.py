"""Where tracking ends: at one elevation all round, or higher in some directions."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.sky.tally import RING_DEG, RINGS, SECTOR_DEG, SECTORS, SystemTally
from rinexqc.rinex.input.lines import Floats, Mask

_BLIND_SHARE = 0.25  # tracking ends where less than this is present
_LEAK_SHARE = 0.1  # of what is in view below a cut-off, no more is present
_WITNESSES = 4  # satellites
_CLEAR_SHARE = 0.8  # present in the other directions, as high as an obstruction's upper part
_CELL_MOST_S = 1200  # of one satellite in one cell, lest a geostationary one outweigh all others
_SECTOR_LEAST_S = 300
_OBSTRUCTION_LEAST_S = 2400
_BRIDGED_SECTORS = 3


@dataclass(frozen=True, slots=True)
class Obstruction:
    """Azimuths run clockwise from the first to the last."""

    first_azimuth_deg: int
    last_azimuth_deg: int
    top_deg: int
    satellites: int
    reach: Mask  # [ring, sector]: its cells, and those at its edges that it may hide in part

    @property
    def middle_azimuth_deg(self) -> float:
        width_deg = (self.last_azimuth_deg - self.first_azimuth_deg) % 360
        return (self.first_azimuth_deg + width_deg / 2) % 360


def cut_off_deg(tally: SystemTally, is_due: Mask, floor_deg: float) -> float | None:
    """The elevation, if it lies above the floor, below which next to nothing is tracked."""
    above = tally.bins.between(floor_deg)
    in_view, present = tally.in_view[is_due, above], tally.present[is_due, above]
    end = int(_blind_bins(in_view.sum(axis=0), present.sum(axis=0)))
    is_sharp = present[:, :end].sum() <= _LEAK_SHARE * in_view[:, :end].sum()
    witnesses = (in_view - present)[:, :end].any(axis=1).sum()
    if not is_sharp or witnesses < _WITNESSES or not present[:, end:].any():
        return None
    return float(tally.bins.lower_deg[above][end])


def _blind_bins(in_view: Floats, present: Floats) -> Floats:
    """How many bins, from the lowest up the first axis, are best taken for blind."""
    gains = np.cumsum(_BLIND_SHARE * in_view - present, axis=0)
    counts: Floats = np.where(gains.max(axis=0) > 0, gains.argmax(axis=0) + 1, 0)
    return counts


def obstructions(
    systems: list[tuple[SystemTally, Mask, float]], interval_s: float
) -> list[Obstruction]:
    """Each system comes with the satellites that are due, and the elevation to look above."""
    in_view_s, present_s = _seconds_by_cell(systems, interval_s)
    missed_s = in_view_s - present_s
    all_in_view_s, all_present_s = in_view_s.sum(axis=0), present_s.sum(axis=0)
    tops = _blind_bins(all_in_view_s, all_present_s).astype(np.int64)
    is_blind = np.arange(RINGS)[:, None] < tops
    tops[(missed_s.sum(axis=0) * is_blind).sum(axis=0) < _SECTOR_LEAST_S] = 0

    found = []
    for sectors in _runs(tops.tolist(), all_present_s):
        cells, top = is_blind & np.isin(np.arange(SECTORS), sectors), int(tops[sectors].max())
        own_s = missed_s[:, cells].sum(axis=1)
        witnesses = int((own_s > in_view_s[:, cells].sum(axis=1) / 2).sum())
        # A receiver that is short of channels, or slow to acquire, misses low satellites anywhere.
        elsewhere = slice(int(np.median(tops[sectors])) - 1, top), tops == 0
        is_clear_elsewhere = all_present_s[elsewhere].sum() >= max(
            _CLEAR_SHARE * all_in_view_s[elsewhere].sum(), _OBSTRUCTION_LEAST_S
        )
        is_borne_out = witnesses >= _WITNESSES and own_s.sum() >= _OBSTRUCTION_LEAST_S
        if is_borne_out and is_clear_elsewhere:
            first_deg, last_deg = sectors[0] * SECTOR_DEG, (sectors[-1] + 1) * SECTOR_DEG
            found.append(Obstruction(first_deg, last_deg, top * RING_DEG, witnesses, _grown(cells)))
    return found


def _grown(cells: Mask) -> Mask:
    wider = cells | np.roll(cells, 1, axis=1) | np.roll(cells, -1, axis=1)
    return np.vstack([wider[:1], wider[:-1]])  # each column is filled from the horizon up


def _seconds_by_cell(
    systems: list[tuple[SystemTally, Mask, float]], interval_s: float
) -> tuple[Floats, Floats]:
    """In view and present, by [satellite of any system, ring, sector]."""
    in_view_s, present_s = [], []
    for tally, is_due, floor_deg in systems:
        is_above = np.arange(RINGS)[:, None] * RING_DEG >= floor_deg
        in_view = tally.cell_in_view[is_due] * is_above
        in_view_s.append(np.minimum(in_view * interval_s, _CELL_MOST_S))
        present_s.append(in_view_s[-1] * tally.cell_present[is_due] / np.maximum(in_view, 1))
    return np.concatenate(in_view_s), np.concatenate(present_s)


def _runs(tops: list[int], present_s: Floats) -> list[list[int]]:
    """The blind sectors in clockwise runs. A few that no tracked satellite crossed end no run."""

    def is_joined(left: int, right: int) -> bool:
        between = (left + np.arange(1, (right - left) % SECTORS)) % SECTORS
        is_unseen = not present_s[: min(tops[left], tops[right]), between].any()
        return not len(between) or (len(between) <= _BRIDGED_SECTORS and is_unseen)

    runs: list[list[int]] = []
    for sector in np.flatnonzero(tops).tolist():
        if runs and is_joined(runs[-1][-1], sector):
            runs[-1].append(sector)
        else:
            runs.append([sector])
    if len(runs) > 1 and is_joined(runs[-1][-1], runs[0][0]):
        runs[0] = runs.pop() + runs[0]
    return runs
