"""How often each type is filled, by satellite, and which GPS pseudoranges come together."""

from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from rinexqc.analysis.windows import PRN_SLOTS, Grid, Window
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.input.lines import Integers

_BITS = {Gps.C1: 1, Gps.P1: 2, Gps.P2: 4, Gps.P2_PRIME: 8, Gps.L2C: 16}
_PATTERNS = np.arange(32)
ANY_P2 = (Gps.P2, Gps.P2_PRIME)


Wanted = Gps | tuple[Gps, ...]


@cache
def _matching_patterns(wanted: tuple[Wanted, ...]) -> Integers:
    matching = np.ones(len(_PATTERNS), np.int64)
    for kinds in wanted:
        bits = _BITS[kinds] if isinstance(kinds, Gps) else sum(_BITS[kind] for kind in kinds)
        matching &= _PATTERNS & bits != 0
    return matching


def _by_prn() -> Integers:
    return np.zeros(PRN_SLOTS, np.int64)


class GpsPairs:
    """Counts of GPS records by satellite and by the set of pseudoranges that they hold."""

    def __init__(self) -> None:
        self._counts = np.zeros((PRN_SLOTS, len(_PATTERNS)), np.int64)

    @classmethod
    def declared(cls, types: tuple[str, ...]) -> "GpsPairs":
        """One imagined record in which every declared type is filled."""
        pairs = cls()
        pairs._counts[1, sum(bit for kind, bit in _BITS.items() if kind.among(types))] = bool(types)
        return pairs

    def add(self, grid: Grid, context: int) -> None:
        pattern = sum(bit * grid.has_any(kind.among(grid.types)) for kind, bit in _BITS.items())
        cells = (grid.prns[:, None] * len(_PATTERNS) + pattern)[:, context:]
        counts = np.bincount(cells[grid.present[:, context:]], minlength=self._counts.size)
        self._counts += counts.reshape(self._counts.shape)

    def by_prn(self, *wanted: Wanted) -> Integers:
        """Records that hold everything wanted. A tuple is satisfied by any of its members."""
        counts: Integers = self._counts @ _matching_patterns(wanted)
        return counts

    def count(self, *wanted: Wanted) -> int:
        """Valid once the file is read."""
        matching = _matching_patterns(wanted)
        return sum(total for pattern, total in self._totals if matching[pattern])

    @cached_property
    def _totals(self) -> list[tuple[int, int]]:
        return [pair for pair in enumerate(self._counts.sum(axis=0).tolist()) if pair[1]]

    def share_with_p2(self, *wanted: Wanted) -> float:
        """Among the records that have P2, the share that hold everything wanted.

        Receivers lose P2 near the horizon, so other records say nothing of what is reported.
        """
        return self.count(ANY_P2, *wanted) / max(self.count(ANY_P2), 1)


class Coverage:
    """Counts by system and PRN. A record counts if it has any value."""

    def __init__(self) -> None:
        self.records: dict[str, Integers] = {}
        self.filled: dict[str, dict[str, Integers]] = {}  # by system and code
        self.gps = GpsPairs()

    def add(self, window: Window) -> None:
        for system, grid in window.grids.items():
            records = grid.present[:, window.context :].sum(axis=1)
            if not records.any():
                continue
            self.records.setdefault(system, _by_prn())[grid.prns] += records
            filled = self.filled.setdefault(system, defaultdict(_by_prn))
            for code, by_satellite in zip(grid.types, grid.counts.T, strict=True):
                filled[code][grid.prns] += by_satellite
            if system == "G":
                self.gps.add(grid, window.context)

    @property
    def most_records(self) -> int:
        """The records of the system that has the most."""
        return max((int(by_prn.sum()) for by_prn in self.records.values()), default=0)

    def total(self, system: str, code: str) -> int:
        by_prn = self.filled.get(system, {}).get(code)
        return 0 if by_prn is None else int(by_prn.sum())

    def satellites(self, system: str | None = None) -> list[str]:
        return [
            f"{letter}{prn:02d}"
            for letter, records in self.records.items()
            if system in (None, letter)
            for prn in np.flatnonzero(records)
        ]
