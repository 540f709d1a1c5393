"""The figures of a file's data quality."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.sky.figures import by_name, multipath_above
from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.facts.sky import IGS_MASK_DEG, SkyFigures
from rinexqc.model import Quality, SystemQuality
from rinexqc.rinex.flaws import Place

_LEAST_SLIPS_OF_A_CULPRIT = 10
_CULPRIT_RATES = 5  # a culprit slips this many times as often as the other satellites
SATELLITES_ACROSS_THE_SKY = 6


@dataclass(frozen=True, slots=True)
class SlipShares:
    """A system's slips, parted between the one or two satellites that hold most and the rest."""

    culprits: dict[str, int]
    slips: int  # of the rest
    observations: int  # of the rest
    all_observations: int

    @property
    def all_slips(self) -> int:
        return self.slips + sum(self.culprits.values())


class DataQuality(Subject):
    @fact
    def figures(self) -> Quality:
        data = self.file.data
        return data.quality_sums.figures(
            data.timeline, data.coverage, Period(self.file).expected_epochs
        )

    @fact
    def judged(self) -> dict[str, SystemQuality]:
        """SBAS signals are noisy by design, and the targets are not meant for them."""
        return {system: own for system, own in self.figures.systems.items() if system != "S"}

    @fact
    def slip_shares(self) -> dict[str, SlipShares]:
        return {system: _shares(*self._slips_by_satellite(system)) for system in self.judged}

    def is_masked(self, system: str) -> bool:
        """Whether orbits let the system be judged above the IGS mask, and not to the horizon."""
        return system in SkyFigures(self.file).judged

    def _slips_by_satellite(self, system: str) -> tuple[dict[str, int], dict[str, int]]:
        """The slips, and the observations that have a phase."""
        if tally := SkyFigures(self.file).judged.get(system):
            above = tally.bins.between(IGS_MASK_DEG)
            slips, observed = (sums[:, above].sum(1) for sums in (tally.slips, tally.with_phase))
            return by_name(system, slips), by_name(system, observed)
        satellites = self.judged[system].satellites
        observations = self.file.data.quality_sums.phase_records(system)
        return {name: own.slips for name, own in satellites.items()}, observations

    def main_multipath(self, system: str) -> tuple[str, float, int] | None:
        """Of the most often filled code that has a figure: its name, metres and count."""
        signals = self.judged[system].signals
        measured = {c: (s.multipath_m, s.count) for c, s in signals.items() if s.multipath_m}
        if tally := SkyFigures(self.file).judged.get(system):
            above = multipath_above(tally, IGS_MASK_DEG)
            measured = {code: above[code] for code in measured if code in above}
        code = max(measured, key=lambda code: signals[code].count, default=None)
        return (code, *measured[code]) if code else None

    def may_be_all_low(self, system: str) -> bool:
        """A regional system's few satellites may never rise above a mask."""
        own = self.judged[system]
        is_largest = all(own.records >= other.records for other in self.judged.values())
        return len(own.satellites) < SATELLITES_ACROSS_THE_SKY and not is_largest

    def place_at(self, time_ns: int) -> Place:
        timeline = self.file.data.timeline
        index = int(np.searchsorted(timeline.time_ns, time_ns))
        return timeline.place_of(min(index, len(timeline) - 1))


def _shares(slips: dict[str, int], observations: dict[str, int]) -> SlipShares:
    worst = sorted(slips, key=lambda name: -slips[name])
    total, observed = sum(slips.values()), sum(observations.values())
    for culprits in (worst[:2], worst[:1]):
        rest_slips = total - sum(slips[name] for name in culprits)
        rest_observed = observed - sum(observations.get(name, 0) for name in culprits)
        stand_out = all(
            slips[name] >= _LEAST_SLIPS_OF_A_CULPRIT
            and slips[name] * rest_observed > _CULPRIT_RATES * rest_slips * observations[name]
            for name in culprits
        )
        if stand_out and rest_slips < total / 2:
            held = {name: slips[name] for name in culprits}
            return SlipShares(held, rest_slips, rest_observed, observed)
    return SlipShares({}, total, observed, observed)
