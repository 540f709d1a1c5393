"""Elevation bins, fine enough for the lowest elevation and with an edge at the user's mask."""

import numpy as np

from rinexqc.rinex.input.lines import Floats, Integers

_PER_DEG = 10
SUNKEN_DEG = -3  # no station on the ground sees so low; the first bin takes all that is lower


class ElevationBins:
    """Tenths of a degree. The bin that holds the mask is split there."""

    def __init__(self, mask_deg: float) -> None:
        self.mask_deg = mask_deg
        tenths = np.arange(SUNKEN_DEG * _PER_DEG - 1, 90 * _PER_DEG) / _PER_DEG
        self.lower_deg: Floats = np.sort(np.append(tenths, mask_deg))

    def __len__(self) -> int:
        return len(self.lower_deg)

    def of(self, elevation_deg: Floats) -> Integers:
        tenths = (elevation_deg - SUNKEN_DEG) * _PER_DEG + 1
        bins: Integers = np.clip(tenths, 0, len(self) - 2).astype(np.int64)
        return bins + (elevation_deg >= self.mask_deg)

    def between(self, low_deg: float, high_deg: float = 91) -> slice:
        first, end = self.lower_deg.searchsorted([low_deg, high_deg]).tolist()
        return slice(first, end)
