"""What a station failed to track above the IGS mask, and why."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.sky import horizon
from rinexqc.analysis.sky.figures import by_name, is_sunken, lowest_elevation_deg, names
from rinexqc.analysis.sky.tally import HIGH_DEG, RING_DEG, SystemTally
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.sky import IGS_MASK_DEG, SkyFigures
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.times import SECOND_NS

CLEAR_ABOVE_DEG = 10
_CUT_OFF_SLACK_DEG = 1.5  # receivers work in whole degrees, from an almanac
_SHORT_CUT_OFF_DEG = 9
_WHOLE_SKY_S = 12 * 3600  # every GPS satellite has gone round once
_EXCUSED_GPS_SATELLITES = 2
_LONG_IN_VIEW_S = 1800


@dataclass(frozen=True, slots=True)
class Shortfall:
    """A system's satellite-epochs above a mask, and where the missing ones are."""

    satellites: int
    expected: int
    present: int
    in_gaps: int
    in_silence: int  # at epochs that have other systems' data only
    below_cut_off: int
    obstructed: int
    missed_by_satellite: dict[str, int]  # while the system was recorded


def due_satellites(system: str, tally: SystemTally) -> Mask:
    """By number, the satellites that are asked of the receiver.

    One that it never tracks may be newer than its firmware, or unhealthy without the orbits saying
    so. Every receiver knows the GPS satellites, of which only a few are excused.
    """
    is_due: Mask = (tally.observed > 0) & ~is_sunken(tally)
    is_untracked = (tally.observed == 0) & tally.in_view[:, tally.bins.between(IGS_MASK_DEG)].any(1)
    if system == "G" and is_untracked.sum() > _EXCUSED_GPS_SATELLITES:
        is_due |= is_untracked
    return is_due


class Tracking(Subject):
    @property
    def interval_s(self) -> float:
        return (self.file.data.timeline.interval_ns or SECOND_NS) / SECOND_NS

    @property
    def span_s(self) -> float:
        return self.file.data.timeline.spanned_epochs * self.interval_s

    @property
    def is_whole_sky(self) -> bool:
        return self.span_s >= _WHOLE_SKY_S

    @fact
    def _systems(self) -> dict[str, tuple[SystemTally, Mask]]:
        judged = SkyFigures(self.file).judged
        return {system: (tally, due_satellites(system, tally)) for system, tally in judged.items()}

    @fact
    def cut_offs_deg(self) -> dict[str, float]:
        """Of the systems whose tracking ends above the IGS mask."""
        found = {s: horizon.cut_off_deg(*own, IGS_MASK_DEG) for s, own in self._systems.items()}
        kept = {s: deg for s, deg in found.items() if deg and self._is_cut_off(deg)}
        # In a short file, a system's few passes may all end well above the receiver's mask.
        return kept if self.is_whole_sky or not kept else dict.fromkeys(kept, min(kept.values()))

    def _is_cut_off(self, elevation_deg: float) -> bool:
        if self.is_whole_sky:
            return elevation_deg >= IGS_MASK_DEG + _CUT_OFF_SLACK_DEG
        # The few low satellites of a short file may all be rising, and be found late.
        lowest_deg = min(lowest_elevation_deg(tally) or 0 for tally, _ in self._systems.values())
        return elevation_deg >= _SHORT_CUT_OFF_DEG and lowest_deg >= _SHORT_CUT_OFF_DEG - 1

    @fact
    def obstructions(self) -> list[horizon.Obstruction]:
        systems = [(*own, self._floor_deg(system)) for system, own in self._systems.items()]
        return horizon.obstructions(systems, self.interval_s) if systems else []

    def _floor_deg(self, system: str) -> float:
        return max(CLEAR_ABOVE_DEG, self.cut_offs_deg.get(system, 0) - _CUT_OFF_SLACK_DEG)

    def shortfalls(self, mask_deg: float) -> dict[str, Shortfall]:
        return {system: self._shortfall(system, mask_deg) for system in self._systems}

    def _shortfall(self, system: str, mask_deg: float) -> Shortfall:
        tally, is_due = self._systems[system]
        above, missed = tally.bins.between(mask_deg), tally.in_view - tally.present
        # Rising satellites take a few minutes to be found.
        cut_off_deg = self.cut_offs_deg.get(system)
        top_deg = cut_off_deg + _CUT_OFF_SLACK_DEG if cut_off_deg else mask_deg
        missed_by_cell = (tally.cell_in_view - tally.cell_present)[is_due].sum(axis=0)
        missed_by_cell[: int(max(mask_deg, cut_off_deg or 0) // RING_DEG)] = 0
        hidden = np.zeros(missed_by_cell.shape, np.bool_)
        for found in self.obstructions:
            hidden |= found.reach
        return Shortfall(
            satellites=int(is_due.sum()),
            expected=int(tally.expected[is_due, above].sum()),
            present=int(tally.present[is_due, above].sum()),
            in_gaps=int(tally.in_gaps[is_due, above].sum()),
            in_silence=int(tally.in_silence[is_due, above].sum()),
            below_cut_off=int(missed[is_due, tally.bins.between(mask_deg, top_deg)].sum()),
            obstructed=int(missed_by_cell[hidden].sum()),
            missed_by_satellite=by_name(system, missed[:, above].sum(axis=1) * is_due),
        )

    @fact
    def never_tracked(self) -> list[str]:
        """The excused satellites that stood high for long."""
        found = []
        for system, (tally, is_due) in self._systems.items():
            high = tally.in_view[:, tally.bins.between(self._high_deg(system))].sum(axis=1)
            found += names(system, self._is_long(high) & (tally.observed == 0) & ~is_due)
        return found

    @fact
    def unhealthy_untracked(self) -> list[str]:
        """Unhealthy satellites that stood high for long, if no unhealthy one at all was tracked."""
        found = []
        for system, (tally, _) in self._systems.items():
            # A receiver holds on until it has read the new health.
            if (2 * tally.unhealthy_present > tally.unhealthy).any():
                return []
            is_missed = 10 * tally.unhealthy_present < tally.unhealthy_high
            found += names(system, self._is_long(tally.unhealthy_high) & is_missed)
        return found

    def _high_deg(self, system: str) -> float:
        return max(HIGH_DEG, self._floor_deg(system), *(o.top_deg for o in self.obstructions))

    def _is_long(self, epochs: Integers) -> Mask:
        return epochs * self.interval_s >= _LONG_IN_VIEW_S
