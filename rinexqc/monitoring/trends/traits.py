"""The traits by which a receiver is known, and how a day's differ from those of earlier days."""

from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from rinexqc.analysis.robust import row_medians
from rinexqc.history.rows import Key
from rinexqc.monitoring.trends.tracks import (
    GLOBAL_SYSTEMS,
    OTHER_SKY,
    Flags,
    Indices,
    Track,
    Values,
    columns_of,
    is_encrypted,
)

HELD_SHARE = 0.25  # of a system's records; a rarer signal comes and goes with its satellites
_STRENGTH_FLOOR_DB = 1.0
_NOISE_FLOORS = {"G": 0.12, "R": 0.12, "E": 0.25}  # logarithms
_OFFSET_FLOOR_M = 0.05
_P2_SLOPE_FLOOR = 0.3  # a true P2 has 0, and one from cross-correlation 0.45 or more
_P2_TEST_RECORDS, _P2_TEST_NOISE_M = 800, 0.2  # with less of either, the slope says nothing
_SIGMAS = 5
_SIGMA_PER_STEP = 1.05  # the scatter, over the median size of a day-to-day step


class Layout(NamedTuple):
    """The traits' columns: shares of codes, strengths, noise, P(Y)'s strength, and three more."""

    keys: list[Key]
    shares: slice
    strengths: slice
    noise: slice
    encrypted: slice
    same_band: Flags  # of each pair of shares
    floors: Values
    sources: Indices  # these three are columns of the track
    counts: Indices
    records: Indices


P2_SLOPE, OFFSET, IN_VIEW = -3, -2, -1


@lru_cache(maxsize=1024)
def _layout(keys: tuple[Key, ...]) -> Layout:
    signals = sorted(
        (key for key in keys if key.signal and key.system in GLOBAL_SYSTEMS),
        key=lambda key: (GLOBAL_SYSTEMS.index(key.system), key.signal[1:]),
    )
    steady = [key for key in signals if key.system in _NOISE_FLOORS and not is_encrypted(key)]
    parts = (
        [key for key in signals if key.name == "count" and key.signal[0] in "CP"],
        [key for key in steady if key.name == "strength"],
        [key for key in steady if key.name == "multipath_m"],
        [key for key in signals if key.name == "strength" and is_encrypted(key)],
    )
    ends = np.cumsum([len(part) for part in parts]).tolist()
    shares, strengths, noise, encrypted = map(slice, [0, *ends], ends)
    main = signals[0].system if signals else "G"
    traits = [key for part in parts for key in part]
    traits += [Key("p2_slope"), Key("p1_c1_offset_m"), Key("records", main)]
    floors = np.full(len(traits), _STRENGTH_FLOOR_DB)
    floors[noise] = [_NOISE_FLOORS[key.system] for key in parts[2]]
    floors[[OFFSET, IN_VIEW]] = _OFFSET_FLOOR_M, OTHER_SKY
    bands = np.array([key.system + key.signal[1:2] for key in parts[0]], str)
    columns = columns_of(keys)
    sources, counts, records = (
        np.array([columns.get(key, -1) for key in wanted])
        for wanted in (
            traits,
            [key._replace(name="count") for key in traits],
            [Key("records", key.system) for key in traits],
        )
    )
    same_band = bands[:, None] == bands
    return Layout(
        traits, shares, strengths, noise, encrypted, same_band, floors, sources, counts, records
    )


class Traits(NamedTuple):
    """A row for each whole day of a track."""

    layout: Layout
    rows: Indices  # in the track
    values: Values
    limits: Values  # the least step that counts

    @classmethod
    def of(cls, track: Track) -> Self:
        layout, rows = _layout(track.keys), np.flatnonzero(track.is_whole)
        source = track.values[rows]
        values = source[:, layout.sources]
        share = source[:, layout.counts] / np.maximum(source[:, layout.records], 1)
        values[share < HELD_SHARE] = np.nan
        values[:, layout.shares] = np.nan_to_num(share[:, layout.shares])
        values[:, IN_VIEW] /= np.maximum(track.column("epochs_present")[rows], 1)
        for columns in (layout.noise, slice(IN_VIEW, None)):
            values[:, columns] = np.log(np.maximum(values[:, columns], 1e-3))
        floors = np.tile(layout.floors * track.looseness, (len(rows), 1))
        floors[:, OFFSET] = np.fmax(floors[:, OFFSET], 3 * track.column("p1_c1_sigma_m")[rows])
        floors[:, P2_SLOPE] = _P2_SLOPE_FLOOR
        is_telling = track.column("c1_step_m") >= _P2_TEST_NOISE_M
        is_telling &= track.column("records", "G") >= _P2_TEST_RECORDS
        values[~is_telling[rows], P2_SLOPE] = np.nan
        steps = np.abs(np.diff(values, axis=0))
        sigma = _SIGMA_PER_STEP * row_medians(steps.T) if len(steps) else 0
        return cls(layout, rows, values, np.fmax(floors, _SIGMAS * sigma))


class Steps:
    """How each of some days differs from its reference. Arrays have a row for each day."""

    def __init__(self, layout: Layout, before: Values, now: Values, limits: Values) -> None:
        self.layout = layout
        self.change = now - before
        self.size = self.change / limits  # beyond 1 either way is a step
        self.same_sky = ~(np.abs(self.change[:, IN_VIEW]) > layout.floors[IN_VIEW])
        shares_before, shares = before[..., layout.shares], now[:, layout.shares]
        self.gained = (shares_before == 0) & (shares >= HELD_SHARE)
        self.lost = (shares_before >= HELD_SHARE) & (shares == 0)

    def moved(self, columns: slice, sign: int = 0, times: float = 1) -> Flags:
        """Whether a third of those signals stepped, in that direction or with 0 in either."""
        size = self.size[:, columns]
        stepped = ((size * sign if sign else np.abs(size)) > times).sum(axis=1)
        measured = np.isfinite(size).sum(axis=1)
        moved: Flags = (stepped > 0) & (stepped >= np.maximum(measured / 3, 2 * (measured > 2)))
        return moved

    @property
    def other_tracking(self) -> Flags:
        """A code gave way to another in its band, or P2 is made in another way."""
        replaced = ((self.gained @ self.layout.same_band) & self.lost).any(axis=1)
        other_tracking: Flags = replaced | (np.abs(self.size[:, P2_SLOPE]) > 1)
        return other_tracking
