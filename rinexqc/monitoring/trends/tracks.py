"""A station's days, parted by the type of their files: only like is compared with like."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from rinexqc.analysis.robust import median
from rinexqc.history.past import StationPast
from rinexqc.history.rows import Equipment, Key
from rinexqc.rinex.times import DAY_S

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]

BASELINE_DAYS = 3  # the fewest that a day is held against
ACCEPTED_AFTER_DAYS = 30  # with data
STRANDED_DAYS = 7  # with data, but none that could end an alarm
GLOBAL_SYSTEMS = "GREC"  # the others' few satellites come and go
OTHER_SKY = 0.06  # the change in the satellites in view that tells of another elevation mask
_WHOLE = 0.8  # of the station's usual hours; with fewer, a day sees another part of the sky
_SHORT_DAY_S = 12 * 3600
_OLD_P_Y = ("P1", "P2", "L2", "S2")
_OLD_BEIDOU = {Key("count", "C", f"{kind}1{mode}") for kind in "CLDS" for mode in "IQ"}
_RECEIVER = ("receiver", "receiver_serial", "firmware")
_ANTENNA = ("antenna", "antenna_serial", "up_m", "east_m", "north_m")


@dataclass(slots=True)
class Track:
    """Arrays have a row for each day."""

    station: str
    ordinals: Indices
    keys: tuple[Key, ...]
    values: Values  # a column for each key, and a last one of NaN for keys that it lacks
    epochs_percent: Values
    solved_position_m: Values
    header_position_m: Values
    is_whole: Flags
    is_of_first_release: Flags
    new_receiver: Flags  # or new firmware, as the header declares
    new_antenna: Flags  # or a new height
    looseness: float  # widens the thresholds where every day is short

    def day(self, row: int) -> date:
        return date.fromordinal(int(self.ordinals[row]))

    def sees_more_sky(self) -> Flags:
        """The days with more GPS satellites than ever: a lower mask adds weak, noisy signals."""
        in_view = self.column("records", "G") / np.maximum(self.column("epochs_present"), 1)
        in_view[~self.is_whole] = np.nan
        most_before = np.fmax.accumulate(np.concatenate([[np.nan], in_view[:-1]]))
        sees_more: Flags = in_view > (1 + OTHER_SKY * self.looseness) * most_before
        return sees_more

    def column(self, name: str, system: str = "", signal: str = "") -> Values:
        return self.values[:, columns_of(self.keys).get(Key(name, system, signal), -1)]


@lru_cache(maxsize=1024)
def columns_of(keys: tuple[Key, ...]) -> dict[Key, int]:
    return {key: column for column, key in enumerate(keys)}


def is_encrypted(key: Key) -> bool:
    """Whether it may be GPS P(Y), whose power the satellites' operator turns up and down."""
    return key.system == "G" and (key.signal[2:] in tuple("PWYD") or key.signal in _OLD_P_Y)


def tracks_of(past: StationPast) -> Iterator[Track]:
    figures = past.figures
    interval_s = np.nan_to_num(figures.column("interval_s")).round(2).tolist()
    types = list(zip(past.is_rinex_2.tolist(), figures.spans, interval_s, strict=True))
    for file_type in dict.fromkeys(types):
        if file_type[2] > 0:
            yield _track(past, np.flatnonzero([each == file_type for each in types]))


def _track(past: StationPast, rows: Indices) -> Track:
    figures = past.figures
    covered_s = (figures.column("epochs_present") * figures.column("interval_s"))[rows].astype(
        float
    )
    # Files that never came are a matter of attendance, so only those that did are counted.
    due_s = (past.period_s * figures.files)[rows]
    usual_s = DAY_S if (covered_s > _WHOLE * DAY_S).any() else median(covered_s)
    equipment = [past.equipment[row] for row in rows.tolist()]
    keys, values = _under_present_names(tuple(figures.keys), figures.values[rows].astype(float))
    return Track(
        figures.station,
        np.array([day.toordinal() for day in figures.days])[rows],
        keys,
        np.column_stack([values, np.full(len(rows), np.nan)]),
        np.minimum(100 * covered_s / np.where(due_s > 0, due_s, np.nan), 100),
        figures.position_m[rows],
        past.header_position_m[rows],
        (covered_s >= _WHOLE * usual_s) & (covered_s <= usual_s / _WHOLE),
        np.array([each is not None and each.up_m is None for each in equipment]),
        _declared(equipment, _RECEIVER),
        _declared(equipment, _ANTENNA),
        2.0 if usual_s < _SHORT_DAY_S else 1.0,
    )


def _under_present_names(keys: tuple[Key, ...], values: Values) -> tuple[tuple[Key, ...], Values]:
    """RINEX 3.02 alone has BeiDou's B1I in band 1."""
    if _OLD_BEIDOU.isdisjoint(keys):
        return keys, values
    merged: dict[Key, Values] = {}
    for key, column in zip(keys, values.T, strict=True):
        if key.system == "C" and key.signal[1:] in ("1I", "1Q"):
            key = key._replace(signal=key.signal.replace("1", "2"))
        merged[key] = np.fmax(merged.get(key, column), column)
    return tuple(merged), np.column_stack(list(merged.values()))


def _declared(equipment: list[Equipment | None], fields: tuple[str, ...]) -> Flags:
    """The days on which one of the fields has a new value. What a header omits has not changed."""
    changes = np.zeros(len(equipment), bool)
    known: dict[str, object] = {}
    for row, each in enumerate(equipment):
        if each is None or (row and each is equipment[row - 1]):
            continue
        each = each._replace(receiver=each.official_name or each.receiver)
        stated = {name: value for name in fields if (value := _plain(getattr(each, name)))}
        changes[row] = any(known.get(name, value) != value for name, value in stated.items())
        known |= stated
    return changes


def _plain(value: str | float | None) -> str:
    """Another spelling is no change, nor is a radome NONE that is left out."""
    if isinstance(value, float):
        return f"{value:z.4f}"
    return " ".join((value or "").upper().split()).removesuffix(" NONE")
