"""A station's equipment over time, whichever kind of file it came from."""

from dataclasses import dataclass, field
from datetime import date, datetime
from enum import Enum

from rinexqc.reference.stations.dates import NEVER, When
from rinexqc.reference.stations.lengths import read_metres

AXES = ("up", "east", "north")  # of an eccentricity, in the order of RINEX


class Form(Enum):
    """The kinds of file, from the best witness to the weakest, as messages name them."""

    SITE_LOG = "site log"
    GEODESYML = "GeodesyML file"
    SINEX = "SINEX file"
    BERNESE = "Bernese table"
    GAMIT = "GAMIT table"

    @property
    def rank(self) -> int:
        return list(Form).index(self)

    @property
    def is_table(self) -> bool:
        """Whether analysts keep it for their own processing, and not the station."""
        return self in (Form.BERNESE, Form.GAMIT)


@dataclass(frozen=True, slots=True)
class Value:
    """A field as it is written. `kept` is how many characters survive, if the file cuts it."""

    text: str
    line: int
    kept: int | None = None
    instead: str = ""  # what stands there, if it is in a form that cannot be compared


@dataclass(frozen=True, slots=True)
class Period:
    """Equipment that was installed at `first` and removed at `last`."""

    first: When
    last: When
    values: dict[str, Value]

    @property
    def is_open(self) -> bool:
        return self.last == NEVER

    def __str__(self) -> str:
        first, last = self.first.text, self.last.text
        return f"since {first}" if self.is_open else f"from {first} to {last}"


@dataclass(slots=True)
class StationHistory:
    """`fault` says why a log could not be read; the rest is then empty."""

    code: str
    file_name: str
    prepared: date | None = None
    fault: str | None = None
    form: Form = Form.SITE_LOG
    domes: Value | None = None
    position: list[Value] = field(default_factory=list)
    receivers: list[Period] = field(default_factory=list)  # type, serial, firmware
    antennas: list[Period] = field(default_factory=list)  # type, radome, serial
    eccentricities: list[Period] = field(default_factory=list)  # up, east, north
    contacts: tuple[str, ...] = ()  # plain e-mail addresses of the primary contact
    other_codes: tuple[str, ...] = ()  # of the same station, by a table's renamings
    is_renamed: bool = False  # whether the table keeps the station under one of those

    def covers(self, first: datetime, last: datetime) -> bool:
        return any(p.first.earliest <= last and first < p.last.latest for p in self.receivers)

    @property
    def domes_number(self) -> str:
        return self.domes.text.upper().replace(" ", "")[:9] if self.domes else ""

    @property
    def position_m(self) -> tuple[float, ...] | None:
        read = tuple(m for value in self.position if (m := read_metres(value.text)) is not None)
        return read if len(read) == 3 else None

    def __str__(self) -> str:
        kind = self.form.value
        return f"the {kind} of {self.prepared}" if self.prepared else f"the undated {kind}"
