"""What `monitor` found. The classes are plain, for 500 stations of 45 days are many objects."""

import datetime
from dataclasses import dataclass, field
from datetime import date, timedelta
from enum import StrEnum
from typing import NamedTuple


class AlarmKind(StrEnum):
    """The gravest comes first: wrong data do more harm than none."""

    UNDECLARED_CHANGE = "undeclared-change"
    MOVED = "moved"
    MISSING = "missing"
    DEGRADED = "degraded"
    LATE = "late"

    @property
    def rank(self) -> int:
        return list(AlarmKind).index(self)


class Alarm(NamedTuple):
    """One cause, from its first day, which may lie before the span."""

    kind: AlarmKind
    date: date
    message: str
    last_date: datetime.date | None = None
    """Its last day, or None while it stands."""

    @property
    def stands(self) -> bool:
        return self.last_date is None

    @property
    def gravity(self) -> tuple[bool, int, int]:
        """Sorts those that stand first, then by kind, then the newest first."""
        return not self.stands, self.kind.rank, -self.date.toordinal()


class Change(NamedTuple):
    """What the headers declare to be new on that day."""

    date: date
    message: str


class Failure(NamedTuple):
    """A file that came and failed, and that no sound one has replaced."""

    date: date
    name: str
    reason: str


class DayStatus(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    """A file of the day failed, and no sound one took its place."""
    MISSING = "missing"
    """Files were due, and none came."""
    NONE = "none"
    """No file came, and none was due."""


class Day(NamedTuple):
    date: date
    files: int
    """How many came, sound or not."""
    status: DayStatus
    expected: int = 0
    """How many were due: one daily file, 24 hourly and 96 high-rate ones make 121."""
    present: int = 0
    """How many of those came and passed."""
    delay_s: float | None = None
    """The median time from the end of a file's data to its arrival, where `screen` saw it.

    It is that of the longest kind of file.
    """


class Series(NamedTuple):
    """A figure to plot, with a value for each day of the span; None where there is none."""

    name: str
    unit: str
    values: list[float | None]


class Equipment(NamedTuple):
    """What the newest header says."""

    receiver: str | None = None
    firmware: str | None = None
    antenna: str | None = None
    height_m: float | None = None
    style: str | None = None
    verdict: str | None = None


@dataclass(slots=True)
class Station:
    code: str
    days: list[Day] = field(default_factory=list)
    """One for each day of the span."""
    missing: list[date] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    alarms: list[Alarm] = field(default_factory=list)
    """The gravest first."""
    position_m: tuple[float, float, float] | None = None
    """X, Y and Z."""
    equipment: Equipment = field(default_factory=Equipment)
    series: list[Series] = field(default_factory=list)
    addresses: list[str] = field(default_factory=list)
    """Whom to mail. Published pages leave these out."""
    failures: list[Failure] = field(default_factory=list)
    """The newest few, the newest first."""

    @property
    def standing(self) -> list[Alarm]:
        return [alarm for alarm in self.alarms if alarm.stands]


@dataclass(slots=True)
class Overview:
    """The network from `first` to `until`, both included."""

    first: date
    until: date
    stations: list[Station] = field(default_factory=list)
    """In the order of their codes."""
    network_alarms: list[Alarm] = field(default_factory=list)
    """What struck nearly all stations at once, and so blames none."""
    notes: list[str] = field(default_factory=list)
    """What was assumed, or left out."""

    @property
    def dates(self) -> list[date]:
        return [self.first + timedelta(n) for n in range((self.until - self.first).days + 1)]

    @property
    def standing(self) -> list[tuple[Station, Alarm]]:
        """The stations' open alarms, the gravest first."""
        pairs = [(station, alarm) for station in self.stations for alarm in station.standing]
        return sorted(pairs, key=lambda pair: pair[1].gravity)

    @property
    def exit_code(self) -> int:
        return int(bool(self.standing) or any(alarm.stands for alarm in self.network_alarms))
