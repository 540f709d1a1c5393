"""Made-up stations, spread over the continents."""

import math
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from rinexqc.common.physics import EQUATORIAL_RADIUS_M, POLAR_STRETCH, Triple

# Inland regions: country, latitude and longitude in degrees. Neighbours in the list lie far apart.
_REGIONS = """
    DEU 50 10    USA 39 -98   AUS -25 134  BRA -12 -50  ZAF -29 25   CHN 32 108   CAN 57 -106
    IND 22 79    ARG -35 -65  KEN 1 37     FIN 65 27    ATA -77 30   MEX 25 -103  KAZ 48 67
    NGA 10 8     GRL 72 -42   ESP 40 -4    THA 16 102   COL 4 -73    RUS 62 125   DZA 28 3
    USA 38 -84   AUS -30 146  TUR 39 35    BOL -16 -65  MNG 47 103   ZMB -14 27   USA 65 -152
    FRA 47 3     IDN 0 113    SAU 24 45    CAN 51 -73   POL 51 21    AUS -26 120  USA 41 -116
"""
_SPREAD_DEG = 2.5


class Site(NamedTuple):
    code: str
    latitude_deg: float
    position_m: Triple


def site(index: int, random: np.random.Generator) -> Site:
    words = _REGIONS.split()
    start = 3 * index % len(words)
    country, *centre_deg = words[start : start + 3]
    latitude_deg, longitude_deg = (
        float(degrees) + random.uniform(-_SPREAD_DEG, _SPREAD_DEG) for degrees in centre_deg
    )
    code = f"S{ascii_uppercase[index // 100]}{index % 100:02d}00{country}"
    return Site(code, latitude_deg, _on_the_ellipsoid(latitude_deg, longitude_deg))


def _on_the_ellipsoid(latitude_deg: float, longitude_deg: float) -> Triple:
    latitude, longitude = math.radians(latitude_deg), math.radians(longitude_deg)
    cosine, sine = math.cos(latitude), math.sin(latitude)
    normal_m = EQUATORIAL_RADIUS_M / math.sqrt(cosine**2 + sine**2 / POLAR_STRETCH)
    return (
        round(normal_m * cosine * math.cos(longitude)),
        round(normal_m * cosine * math.sin(longitude)),
        round(normal_m * sine / POLAR_STRETCH),
    )
