"""The figures of a file's data quality."""

from dataclasses import dataclass

import numpy as np

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.period import Period
from rinexqc.model import Quality, SystemQuality
from rinexqc.rinex.flaws import Place

_LEAST_SLIPS_OF_A_CULPRIT = 10
_CULPRIT_RATES = 5  # a culprit slips this many times as often as the other satellites
_SATELLITES_ACROSS_THE_SKY = 6


@dataclass(frozen=True, slots=True)
class SlipShares:
    """A system's slips, parted between the one or two satellites that hold most and the rest."""

    culprits: dict[str, int]
    slips: int  # of the rest
    observations: int  # of the rest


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
        sums = self.file.data.quality_sums
        return {
            system: _shares(figures, sums.phase_records(system))
            for system, figures in self.judged.items()
        }

    def may_be_all_low(self, system: str) -> bool:
        """A regional system's few satellites may never rise above a mask."""
        own = self.judged[system]
        is_largest = all(own.records >= other.records for other in self.judged.values())
        return len(own.satellites) < _SATELLITES_ACROSS_THE_SKY and not is_largest

    def place_at(self, time_ns: int) -> Place:
        timeline = self.file.data.timeline
        index = int(np.searchsorted(timeline.time_ns, time_ns))
        return timeline.place_of(min(index, len(timeline) - 1))


def _shares(figures: SystemQuality, observations: dict[str, int]) -> SlipShares:
    slips = {name: satellite.slips for name, satellite in figures.satellites.items()}
    worst = sorted(slips, key=lambda name: -slips[name])
    total, observed = figures.slips.total, sum(observations.values())
    for culprits in (worst[:2], worst[:1]):
        rest_slips = total - sum(slips[name] for name in culprits)
        rest_observed = observed - sum(observations.get(name, 0) for name in culprits)
        stand_out = all(
            slips[name] >= _LEAST_SLIPS_OF_A_CULPRIT
            and slips[name] * rest_observed > _CULPRIT_RATES * rest_slips * observations[name]
            for name in culprits
        )
        if stand_out and rest_slips < total / 2:
            return SlipShares({name: slips[name] for name in culprits}, rest_slips, rest_observed)
    return SlipShares({}, total, observed)
