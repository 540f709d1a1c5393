"""What a column may really hold, and how each such content turns into metres of range."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import bands_of, frequency_hz
from rinexqc.rinex.input.lines import Floats

_MULTIPLES = (0.001, 0.01, 0.1, 0.25, 0.5, 2.0, 4.0, 10.0, 100.0, 1000.0)
GPS_L1 = "G1"  # translators that know no better use it for every system


@dataclass(frozen=True, slots=True)
class Content:
    """A range or a rate, in metres or in the cycles of a band, times a factor."""

    is_rate: bool
    band: str | None  # None for metres
    factor: float = 1.0  # negative if the sign is not the one that RINEX defines

    def metres_per_unit(self, system: str, channels: list[int]) -> Floats:
        """For each satellite. A Doppler shift is positive while the range falls."""
        sign = -1 if self.is_rate else 1
        lengths_m = [_wavelength_m(system, self.band, channel) for channel in channels]
        return np.array([length_m * sign / self.factor for length_m in lengths_m])


def claimed_by(code: str, band: str) -> Content:
    return Content(code[0] == "D", band if code[0] in "LD" else None)


@cache
def alternatives(system: str, claimed: Content, is_rate: bool) -> tuple[Content, ...]:
    """The mistakes that are made: another band, another unit, a power of ten, the other sign."""
    bands = [None, *bands_of(system), *([GPS_L1] if system in "RI" else [])]
    if system == "R":  # these lie among the channels of bands 1 and 2
        bands = [band for band in bands if band not in ("4", "6")]
    contents = [Content(is_rate, band) for band in bands]
    if is_rate == claimed.is_rate:
        contents += [replace(claimed, factor=factor) for factor in _MULTIPLES]
    contents += [replace(content, factor=-content.factor) for content in contents]
    return tuple(content for content in contents if content != claimed)


@cache
def _wavelength_m(system: str, band: str | None, channel: int) -> float:
    if band is None:
        return 1.0
    hertz = frequency_hz("G", "1") if band == GPS_L1 else frequency_hz(system, band, channel)
    return SPEED_OF_LIGHT_M_S / hertz if hertz else float("nan")
