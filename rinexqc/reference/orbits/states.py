"""What every kind of orbit answers."""

from dataclasses import dataclass

import numpy as np

from rinexqc.rinex.input.lines import Floats, Integers, Mask


@dataclass(frozen=True, slots=True)
class States:
    """One row for each satellite and time that was asked for; NaN where there is no orbit."""

    position_m: Floats  # [row, 3], in the Earth-fixed frame of that time
    clock_s: Floats  # with the relativistic term
    healthy: Mask
    is_fresh: Mask  # whether position and clock are good enough for ranging

    @classmethod
    def unknown(cls, count: int) -> "States":
        flags = np.zeros((2, count), np.bool_)
        return cls(np.full((count, 3), np.nan), np.full(count, np.nan), flags[0], flags[1])

    @property
    def is_known(self) -> Mask:
        return ~np.isnan(self.position_m[:, 0])

    def take(self, rows: Mask | Integers) -> "States":
        return States(
            self.position_m[rows], self.clock_s[rows], self.healthy[rows], self.is_fresh[rows]
        )

    def put(self, rows: Mask | Integers, other: "States") -> None:
        self.position_m[rows], self.clock_s[rows] = other.position_m, other.clock_s
        self.healthy[rows], self.is_fresh[rows] = other.healthy, other.is_fresh
