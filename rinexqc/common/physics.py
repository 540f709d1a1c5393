"""Physical constants, and the shape of the Earth."""

import math

SPEED_OF_LIGHT_M_S = 299_792_458.0
METRES_PER_NS = SPEED_OF_LIGHT_M_S * 1e-9
METRES_PER_MS = SPEED_OF_LIGHT_M_S * 1e-3

_EQUATORIAL_RADIUS_M, _POLAR_RADIUS_M = 6_378_137.0, 6_356_752.3


def ellipsoid_height_m(x_m: float, y_m: float, z_m: float) -> float:
    """The height above the WGS 84 ellipsoid, measured along the radius; good to 50 m."""
    radius_m = math.hypot(x_m, y_m, z_m)
    sine_squared = (z_m / radius_m) ** 2
    return radius_m - (
        _EQUATORIAL_RADIUS_M - (_EQUATORIAL_RADIUS_M - _POLAR_RADIUS_M) * sine_squared
    )
