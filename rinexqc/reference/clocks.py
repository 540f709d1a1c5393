"""The pair of pseudoranges that the IGS satellite clocks refer to, for each system.

The Bias-SINEX pairs are the SATELLITE_CLOCK_REFERENCE_OBSERVABLES of CODE's products. Those of
2016, 2024 and 2026 agree wherever they name a pair, and none names one for NavIC or SBAS.
"""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, slots=True)
class ClockReference:
    codes: tuple[str, str]
    source: str
    named_since: date | None = None  # the first day of the source's data

    def source_on(self, day: date | None) -> str:
        if day and self.named_since and day < self.named_since:
            return f"{self.source}; assumed for data before {self.named_since}"
        return self.source


_MGEX = "CODE's Bias-SINEX COD0MGXFIN_20242230000_01D_01D_OSB.BIA", date(2024, 8, 10)

GPS_CC = ClockReference(("C1C", "C2D"), "IGS Mails 2320 and 2744: CC for data before 2000-04-02")
CLOCK_REFERENCES = {
    "G": ClockReference(("C1W", "C2W"), "CODE's Bias-SINEX; from 2000-04-02 by IGS Mail 2744"),
    "R": ClockReference(("C1P", "C2P"), "CODE's Bias-SINEX of 2016-11-18", date(2016, 11, 18)),
    "E": ClockReference(("C1C", "C5Q"), *_MGEX),
    "C": ClockReference(("C2I", "C6I"), *_MGEX),
    "J": ClockReference(("C1C", "C2L"), *_MGEX),
}
