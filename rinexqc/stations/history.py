"""A station's equipment over time, whichever kind of file it came from."""

from dataclasses import dataclass, field
from datetime import date

AXES = ("up", "east", "north")  # of an eccentricity, in the order of RINEX


@dataclass(frozen=True, slots=True)
class Value:
    """A field as it is written. `kept` is how many characters survive, if the file cuts it."""

    text: str
    line: int
    kept: int | None = None


@dataclass(frozen=True, slots=True)
class Period:
    """Equipment that was in place on the days from `first` to `last`, change days included."""

    first: date
    last: date
    values: dict[str, Value]

    def __str__(self) -> str:
        return (
            f"since {self.first}" if self.last == date.max else f"from {self.first} to {self.last}"
        )


@dataclass(slots=True)
class StationHistory:
    """`fault` says why a log could not be read; the rest is then empty."""

    code: str
    file_name: str
    prepared: date | None = None
    fault: str | None = None
    domes: Value | None = None
    position: list[Value] = field(default_factory=list)
    receivers: list[Period] = field(default_factory=list)  # type, serial, firmware
    antennas: list[Period] = field(default_factory=list)  # type, radome, serial
    eccentricities: list[Period] = field(default_factory=list)  # up, east, north
