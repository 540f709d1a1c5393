"""The quality figures of every satellite system."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from rinexqc.analysis.coverage import Coverage
from rinexqc.analysis.quality.breaks import PhaseBreak, describe_break, find_breaks
from rinexqc.analysis.quality.clock import CodeJump, take_out_clock_jumps
from rinexqc.analysis.quality.multipath import MultipathArcs, multipath_arcs
from rinexqc.analysis.quality.slips import Slips, find_slips
from rinexqc.analysis.steps import SystemSteps
from rinexqc.analysis.timeline import Timeline
from rinexqc.analysis.windows import PRN_SLOTS, Window
from rinexqc.model import Quality, SatelliteQuality, SignalQuality, SlipCounts, SystemQuality
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.times import SECOND_NS


@dataclass(frozen=True, slots=True)
class Measured:
    """What was found of one system within one window."""

    slips: Slips
    has_phase: Mask  # [satellite, epoch]
    multipath: list[MultipathArcs]


def _by_prn() -> Integers:
    return np.zeros(PRN_SLOTS, np.int64)


@dataclass(slots=True)
class _Sums:
    slips: Counter[str] = field(default_factory=Counter)
    slips_by_prn: Integers = field(default_factory=_by_prn)
    phase_records: Integers = field(default_factory=_by_prn)
    lacks_frequency: bool = False
    multipath_m: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))
    multipath_steps: Counter[str] = field(default_factory=Counter)
    strength: defaultdict[str, float] = field(default_factory=lambda: defaultdict(float))


class QualitySums:
    """Accumulates what the figures need beyond the counts of `Coverage`."""

    def __init__(self) -> None:
        self.clock_jumps = 0
        self.code_jumps: list[CodeJump] = []
        self.phase_breaks: list[PhaseBreak] = []
        self._systems: defaultdict[str, _Sums] = defaultdict(_Sums)

    def add(self, window: Window, systems: list[SystemSteps]) -> list[Measured]:
        """Takes clock jumps out of the steps, and returns what it found of each system."""
        clock_jumps, code_jumps = take_out_clock_jumps(window, systems)
        slips = [find_slips(system, window.interval_ns / SECOND_NS) for system in systems]
        breaks = find_breaks(systems, slips)
        if epochs := np.flatnonzero(np.any(breaks, axis=0)).tolist():
            slips = [own.apart_from(broken) for own, broken in zip(slips, breaks, strict=True)]
            clock_jumps[epochs] = False  # new ambiguities that happen to be alike
        self.clock_jumps += int(clock_jumps[window.context :].sum())
        self.code_jumps += [
            jump
            for epoch, jump in sorted(code_jumps.items())
            if epoch >= window.context and clock_jumps[epoch]
        ]
        self.phase_breaks += [
            describe_break(int(window.time_ns[epoch]), epoch, systems, breaks)
            for epoch in epochs
            if epoch >= window.context
        ]
        return [self._add_system(window, *own) for own in zip(systems, slips, strict=True)]

    def _add_system(self, window: Window, system: SystemSteps, slips: Slips) -> Measured:
        grid, new = system.grid, slice(window.context, None)
        sums, counted = self._systems[grid.system], slips.counted
        masks = {
            "flagged": slips.flagged,
            "flagged_without_jump": slips.flagged & ~counted,
            "flagged_untested": slips.untested,
            "geometry_free": slips.geometry_free,
            "melbourne_wubbena": slips.melbourne_wubbena,
            "code_minus_phase": slips.code_minus_phase,
            "total": counted,
        }
        sums.slips.update({kind: int(np.count_nonzero(m[:, new])) for kind, m in masks.items()})
        sums.slips_by_prn[grid.prns] += counted[:, new].sum(axis=1)
        has_phase = grid.has_any([phase.code for phase in system.phases])
        sums.phase_records[grid.prns] += has_phase[:, new].sum(axis=1)
        sums.lacks_frequency |= any(np.isnan(phase.frequency_hz).any() for phase in system.phases)
        multipath = list(multipath_arcs(system, slips.any, window))
        for arcs in multipath:
            sums.multipath_m[arcs.code] += float(arcs.scatter_m @ arcs.steps)
            sums.multipath_steps[arcs.code] += int(arcs.steps.sum())
        for index, code in enumerate(grid.types):
            if code[0] == "S":
                total = int(grid.thousandths[index, :, new].sum())
                sums.strength[code] += total / (1000 * grid.layout.scale_factor(grid.system, code))
        return Measured(slips, has_phase, multipath)

    def phase_records(self, system: str) -> dict[str, int]:
        """By satellite, the records that have a phase."""
        counts = self._systems[system].phase_records
        return {f"{system}{prn:02d}": int(counts[prn]) for prn in np.flatnonzero(counts)}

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
            code_jumps=len(self.code_jumps),
            phase_breaks=len(self.phase_breaks),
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
        slips, observed = SlipCounts(**sums.slips), int(sums.phase_records.sum())
        return SystemQuality(
            records=int(records.sum()),
            slips=slips,
            observations_per_slip=round(observed / slips.total) if slips.total else None,
            frequencies_known=not sums.lacks_frequency,
            signals=signals,
            satellites={
                f"{system}{prn:02d}": SatelliteQuality(
                    records=int(records[prn]),
                    slips=int(sums.slips_by_prn[prn]),
                    completeness={
                        code: share for code, share in zip(filled, row, strict=True) if share
                    },
                )
                for prn, row in zip(prns, shares, strict=True)
            },
        )
