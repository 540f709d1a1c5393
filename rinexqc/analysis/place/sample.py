"""Code ranges of a bounded number of epochs, spread evenly over a file of any length."""

from dataclasses import dataclass, fields
from datetime import datetime

import numpy as np

from rinexqc.analysis.windows import Grid, Window
from rinexqc.rinex.codes import band_of, frequency_hz, is_pseudorange
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.times import from_datetime

# Each system's bands, best first. SBAS orbits and clocks are too rough for ranging.
_BANDS = {"G": "125", "R": "12", "E": "15786", "C": "26715", "J": "125", "I": "59"}
SYSTEMS = tuple(_BANDS)
SELECTIVE_AVAILABILITY_END_NS = from_datetime(datetime(2000, 5, 2, 4, 5))
_EPOCHS = 128
_DITHERED_EPOCHS = 1500  # under selective availability only the mean of many is good
_LEAST_SEPARATION_HZ = 200e6  # closer bands multiply the noise too much
_LARGEST_DISPERSION_M = 150.0  # beyond it one of the two codes is faulty
_MOSTLY = 0.7


@dataclass(frozen=True, slots=True)
class Ranges:
    """A row for each satellite and epoch."""

    epoch: Integers  # counted from the file's first
    time_ns: Integers  # in GPS time
    system: Integers  # indexes SYSTEMS
    prn: Integers
    range_m: Floats
    dual: Mask  # whether it is free of the ionosphere

    def __len__(self) -> int:
        return len(self.epoch)

    def select(self, rows: Mask | Integers) -> "Ranges":
        return Ranges(*(getattr(self, column.name)[rows] for column in fields(self)))

    def thinned(self, epochs: int) -> "Ranges":
        """At most so many epochs, evenly spread."""
        known = np.unique(self.epoch)
        if len(known) <= epochs:
            return self
        chosen = known[np.linspace(0, len(known) - 1, epochs).astype(int)]
        return self.select(np.isin(self.epoch, chosen))

    @property
    def tolerance_m(self) -> float:
        """How far a sound range may be from the computed one."""
        return 150.0 if self.are_dithered else 60.0

    @property
    def usual_noise_m(self) -> float:
        return 25.0 if self.are_dithered else 2.0

    @property
    def are_dithered(self) -> bool:
        return bool(len(self) and self.time_ns.min() < SELECTIVE_AVAILABILITY_END_NS)


def joined(parts: list[Ranges]) -> Ranges:
    if not parts:
        none = np.empty(0, np.int64)
        return Ranges(none, none, none, none, np.empty(0), np.empty(0, np.bool_))
    return Ranges(*(np.concatenate([getattr(p, c.name) for p in parts]) for c in fields(Ranges)))


class Sample:
    """Keeps every n-th epoch, and doubles n whenever that makes too many."""

    def __init__(self, version: int) -> None:
        self._version = version
        self._kept = joined([])
        self._stride = 1
        self.epochs_seen = 0
        self._first_places: dict[tuple[str, int], tuple[int, Place]] = {}  # epoch and place

    def add(self, window: Window, offset_ns: int) -> None:
        numbers = np.arange(len(window.time_ns)) + self.epochs_seen - window.context
        self.epochs_seen = int(numbers[-1]) + 1
        is_dithered = window.time_ns[0] < SELECTIVE_AVAILABILITY_END_NS
        while self.epochs_seen > self._stride * (_DITHERED_EPOCHS if is_dithered else _EPOCHS):
            self._stride *= 2
        columns = np.flatnonzero(numbers % self._stride == 0)
        columns = columns[columns >= window.context]
        parts = [self._kept.select(self._kept.epoch % self._stride == 0)]
        for system, grid in window.grids.items():
            if system in _BANDS and len(columns):
                parts += self._ranges_of(grid, columns, numbers, window.time_ns + offset_ns)
        self._kept = joined(parts)

    def ranges(self) -> Ranges:
        """Of one kind for each system, since the two kinds differ by the receiver's own delays."""
        kept = self._kept
        singles, duals = (
            np.bincount(kept.system[rows], minlength=len(SYSTEMS))
            for rows in (~kept.dual, kept.dual)
        )
        return kept.select(kept.dual == (duals >= _MOSTLY * singles)[kept.system])

    def time_ns(self, epoch: int) -> int:
        """The GPS time of a sampled epoch."""
        return int(self._kept.time_ns[self._kept.epoch == epoch][0])

    def place_near(self, system: str, prn: int, epoch: int) -> Place | None:
        """Where a satellite's first range stands, if `epoch` is the first sampled from there on."""
        first, place = self._first_places.get((system, prn), (0, None))
        return place if 0 <= epoch - first < self._stride else None

    def _ranges_of(
        self, grid: Grid, columns: Integers, numbers: Integers, time_ns: Integers
    ) -> list[Ranges]:
        """The ranges on the first band, and those that a second one frees of the ionosphere."""
        bands = self._codes_by_band(grid)
        if not bands:
            return []
        (first_hz, first_codes), *others = bands
        first_m = _any_of(grid, first_codes, columns)
        free_m = np.full_like(first_m, np.nan)
        for other_hz, codes in others:
            if abs(first_hz - other_hz) > _LEAST_SEPARATION_HZ:
                apart_m = _any_of(grid, codes, columns) - first_m
                is_new = np.isnan(free_m) & (np.abs(apart_m) < _LARGEST_DISPERSION_M)
                free_m[is_new] = (first_m - apart_m / ((first_hz / other_hz) ** 2 - 1))[is_new]
        self._note_places(grid, first_codes[0], columns, numbers)
        found = []
        for values_m, dual in ((first_m, False), (free_m, True)):
            rows, at = np.nonzero(np.isfinite(values_m))
            system, epochs = np.full(len(rows), SYSTEMS.index(grid.system)), columns[at]
            kinds, prns = np.full(len(rows), dual), grid.prns[rows]
            found.append(
                Ranges(numbers[epochs], time_ns[epochs], system, prns, values_m[rows, at], kinds)
            )
        return found

    def _codes_by_band(self, grid: Grid) -> list[tuple[float, list[str]]]:
        """Each filled band's frequency and codes, fullest code first. A sparse band comes last."""
        counts = dict(zip(grid.types, grid.counts.sum(axis=0).tolist(), strict=True))
        codes = sorted(
            (code for code in counts if is_pseudorange(code) and counts[code]),
            key=lambda code: -counts[code],
        )
        bands = []
        for band in _BANDS[grid.system]:
            own = [code for code in codes if band_of(grid.system, code, self._version) == band]
            # The ratio of GLONASS's two frequencies is the same on every channel.
            if own and (hertz := frequency_hz(grid.system, band, 0)):
                bands.append((hertz, own))
        return sorted(bands, key=lambda band: 2 * counts[band[1][0]] < counts[codes[0]])

    def _note_places(self, grid: Grid, code: str, columns: Integers, numbers: Integers) -> None:
        filled = grid.filled[grid.types.index(code)][:, columns]
        for row in np.flatnonzero(filled.any(axis=1)).tolist():
            if (key := (grid.system, int(grid.prns[row]))) not in self._first_places:
                column = int(columns[filled[row].argmax()])
                self._first_places[key] = int(numbers[column]), grid.place(row, column, code)


def _any_of(grid: Grid, codes: list[str], columns: Integers) -> Floats:
    """[satellite, column]: the first of the codes that is filled."""
    values_m = np.full((len(grid.prns), len(columns)), np.nan)
    for code in reversed(codes):
        thousandths = grid.thousandths[grid.types.index(code)][:, columns]
        per_metre = 1000 * grid.layout.scale_factor(grid.system, code)
        values_m = np.where(thousandths != 0, thousandths / per_metre, values_m)
    return values_m
