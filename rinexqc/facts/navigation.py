"""The records of a navigation file, and which of them are bad."""

from collections import Counter
from typing import NamedTuple

from rinexqc.analysis.navigation import NavigationSurvey
from rinexqc.facts.file import Subject, fact
from rinexqc.reference.orbits.vetting import Defect, Flag, Vetted, vet
from rinexqc.rinex.input.lines import Integers
from rinexqc.rinex.navigation.model import Navigation, Records
from rinexqc.rinex.times import DAY_S

_LEFT_OVER_S = 30 * DAY_S  # a receiver that was off may still hold a whole system's old records


class Flagged(NamedTuple):
    """A defect, with the records that its indices refer to."""

    records: Records
    flag: Flag

    @property
    def line(self) -> int:
        return int(self.records.line[self.flag.record])

    @property
    def other_line(self) -> int:
        assert self.flag.other is not None
        return int(self.records.line[self.flag.other])

    @property
    def satellite(self) -> str:
        return self.records.satellite(self.flag.record)

    def value(self, field: int) -> float:
        return float(self.records.values[self.flag.record, field])


class Ephemerides(Subject):
    """Only for a navigation file whose data were read."""

    @property
    def navigation(self) -> Navigation:
        return self._survey.navigation

    @property
    def epochs_ns(self) -> Integers:
        return self._survey.epochs_ns

    @fact
    def vetted(self) -> dict[str, Vetted]:
        return vet(self.navigation.systems)

    @fact
    def spoilt(self) -> Counter[str]:
        """How many records of each system give no right orbit for the file's time."""
        return Counter(
            found.records.system
            for found in self.flagged(*(defect for defect in Defect if defect.spoils_orbit))
            if found.flag.defect is not Defect.OUT_OF_DATE or abs(found.flag.amount) > _LEFT_OVER_S
        )

    def flagged(self, *defects: Defect) -> list[Flagged]:
        """In the order of the file."""
        found = (
            Flagged(vetted.records, flag)
            for vetted in self.vetted.values()
            for flag in vetted.flags
            if flag.defect in defects
        )
        return sorted(found, key=lambda flagged: flagged.line)

    @property
    def _survey(self) -> NavigationSurvey:
        body = self.file.survey.body
        assert body
        assert isinstance(body.content, NavigationSurvey)
        return body.content
