"""What is read from a history."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rinexqc.common.physics import Triple


class Equipment(NamedTuple):
    """What a header declares. None is unknown, as older reports have no height: not a change."""

    receiver: str | None
    official_name: str | None
    receiver_serial: str | None
    firmware: str | None
    style: str
    antenna: str | None
    antenna_serial: str | None
    up_m: float | None
    east_m: float | None
    north_m: float | None
    contact: str | None  # addresses, parted by commas: from the site log, or else the header


class FileRow(NamedTuple):
    """The file that counts for one period of one station: its newest version."""

    id: int
    station: str
    span: str  # daily, hourly, high-rate or other
    day: date
    start: datetime  # of the nominal period; naive, as in the file
    period_s: float | None
    arrival: datetime | None  # in UTC, naive
    status: str
    errors: int
    warnings: int
    verdict: str
    epochs: int | None  # None if only the header was read
    interval_s: float | None
    equipment: Equipment | None  # None if the header is unreadable, or the file misnamed
    misnamed: bool  # it holds another station's data, or another period's
    name: str


class StationRow(NamedTuple):
    code: str
    domes: str | None
    position_m: Triple | None  # from a header, to the metre


class FindingRow(NamedTuple):
    rule: str
    severity: str
    message: str


class Key(NamedTuple):
    """Names a figure: of the whole file, of one system, or of one signal. See `figures.py`."""

    name: str
    system: str = ""
    signal: str = ""


@dataclass(frozen=True, slots=True)
class Series:
    """One station's figures, a row for each day that has any. NaN is a figure that a day lacks.

    A day's figures are those of its daily file, or else of its shorter files together.
    """

    station: str
    days: list[date]
    spans: list[str]  # of the files that each day's figures come from
    files: list[int]  # how many those are
    keys: dict[Key, int]  # the column of each figure
    values: NDArray[np.float32]
    position_m: NDArray[np.float64]  # solved from the codes, in three columns

    def column(self, name: str, system: str = "", signal: str = "") -> NDArray[np.float32]:
        index = self.keys.get(Key(name, system, signal))
        return np.full(len(self.days), np.nan, "f4") if index is None else self.values[:, index]
