"""The quality figures of every satellite system."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from rinexqc.analysis.coverage import Coverage
from rinexqc.analysis.quality.clock import take_out_clock_jumps
from rinexqc.analysis.quality.multipath import multipath_sums
from rinexqc.analysis.quality.slips import Slips, find_slips
from rinexqc.analysis.steps import SystemSteps
from rinexqc.analysis.timeline import Timeline
from rinexqc.analysis.windows import Window
from rinexqc.model import Quality, SatelliteQuality, SignalQuality, SlipCounts, SystemQuality
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.times import SECOND_NS


@dataclass(slots=True)
class _Sums:
    slips: Counter[str] = field(default_factory=Counter)
    phase_records: int = 0
    lacks_frequency: bool = False
    multipath_m: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    multipath_steps: Counter[str] = field(default_factory=Counter)
    strength: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))


class QualitySums:
    """Accumulates what the figures need beyond the counts of `Coverage`."""

    def __init__(self) -> None:
        self.clock_jumps = 0
        self._systems: defaultdict[str, _Sums] = defaultdict(_Sums)

    def add(self, window: Window, systems: list[SystemSteps]) -> list[Slips]:
        """Takes clock jumps out of the steps, and returns the slips of each system."""
        self.clock_jumps += int(take_out_clock_jumps(window, systems)[window.context :].sum())
        slips = [find_slips(system, window.interval_ns / SECOND_NS) for system in systems]
        for system, own in zip(systems, slips, strict=True):
            self._add_system(window, system, own)
        return slips

    def _add_system(self, window: Window, system: SystemSteps, slips: Slips) -> None:
        grid, new = system.grid, slice(window.context, None)
        sums = self._systems[grid.system]
        sums.slips.update(
            flagged=int(slips.flagged[:, new].sum()),
            geometry_free=int(slips.geometry_free[:, new].sum()),
            melbourne_wubbena=int(slips.melbourne_wubbena[:, new].sum()),
            total=int(slips.any[:, new].sum()),
        )
        sums.phase_records += int(
            grid.has_any([phase.code for phase in system.phases])[:, new].sum()
        )
        sums.lacks_frequency |= any(np.isnan(phase.frequency_hz).any() for phase in system.phases)
        for code, weighted_m, steps in multipath_sums(system, slips.any, window):
            sums.multipath_m[code] += weighted_m
            sums.multipath_steps[code] += steps
        for index, code in enumerate(grid.types):
            if code[0] == "S":
                total = int(grid.thousandths[:, new, index].sum())
                sums.strength[code] += total / (1000 * grid.layout.scale_factor(grid.system, code))

    def figures(
        self, timeline: Timeline, coverage: Coverage, expected_epochs: int | None
    ) -> Quality:
        longest_ns = max((gap.before_ns - gap.after_ns for gap in timeline.gaps), default=0)
        return Quality(
            epochs_expected=expected_epochs or len(timeline),
            epochs_present=len(timeline),
            gaps=len(timeline.gaps),
            longest_gap_s=longest_ns / SECOND_NS,
            clock_jumps=self.clock_jumps,
            systems={s: self._system(s, coverage) for s in SYSTEM_NAMES if s in coverage.records},
        )

    def _system(self, system: str, coverage: Coverage) -> SystemQuality:
        sums, records = self._systems[system], coverage.records[system]
        filled = {code: by_prn for code, by_prn in coverage.filled[system].items() if by_prn.any()}
        prns = np.flatnonzero(records)
        shares = np.round(np.array(list(filled.values()))[:, prns] / records[prns], 4).T.tolist()
        signals = {}
        for code, by_prn in filled.items():
            count, steps = int(by_prn.sum()), sums.multipath_steps[code]
            signals[code] = SignalQuality(
                count=count,
                completeness=round(count / records[by_prn > 0].sum(), 4),
                multipath_m=round(sums.multipath_m[code] / steps, 3) if steps else None,
                mean_strength=round(sums.strength[code] / count, 2) if code[0] == "S" else None,
            )
        slips = SlipCounts(**sums.slips)
        return SystemQuality(
            records=int(records.sum()),
            slips=slips,
            observations_per_slip=round(sums.phase_records / slips.total) if slips.total else None,
            frequencies_known=not sums.lacks_frequency,
            signals=signals,
            satellites={
                f"{system}{prn:02d}": SatelliteQuality(
                    records=int(records[prn]),
                    completeness={
                        code: share for code, share in zip(filled, row, strict=True) if share
                    },
                )
                for prn, row in zip(prns, shares, strict=True)
            },
        )
