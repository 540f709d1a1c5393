"""Physical constants, and the shape of the Earth."""

import math

SPEED_OF_LIGHT_M_S = 299_792_458.0
METRES_PER_NS = SPEED_OF_LIGHT_M_S * 1e-9
METRES_PER_MS = SPEED_OF_LIGHT_M_S * 1e-3
EARTH_RATE_RAD_S = 7.2921151467e-5

EQUATORIAL_RADIUS_M, POLAR_RADIUS_M = 6_378_137.0, 6_356_752.3
# The ellipsoid's normal at (x, y, z) points along (x, y, z * POLAR_STRETCH).
POLAR_STRETCH = (EQUATORIAL_RADIUS_M / POLAR_RADIUS_M) ** 2

SAME_SITE_M = 1000  # beyond the wandering or honest correction of a header's position
_GROUND_HEIGHTS_M = (-1_000, 10_000)
_GROUND_RADII_M = (6.3e6, 6.4e6)

Triple = tuple[float, float, float]


def ellipsoid_height_m(x_m: float, y_m: float, z_m: float) -> float:
    """The height above the WGS 84 ellipsoid, measured along the radius; good to 50 m."""
    radius_m = math.hypot(x_m, y_m, z_m)
    sine_squared = (z_m / radius_m) ** 2
    return radius_m - (EQUATORIAL_RADIUS_M - (EQUATORIAL_RADIUS_M - POLAR_RADIUS_M) * sine_squared)


def is_on_ground(x_m: float, y_m: float, z_m: float) -> bool:
    """Whether a fixed station can stand there. The position must not be all zeros."""
    return _GROUND_HEIGHTS_M[0] < ellipsoid_height_m(x_m, y_m, z_m) < _GROUND_HEIGHTS_M[1]


def is_near_ground(x_m: float, y_m: float, z_m: float) -> bool:
    """Whether a position, however careless, points to a place on the map."""
    return _GROUND_RADII_M[0] < math.hypot(x_m, y_m, z_m) < _GROUND_RADII_M[1]


def longitude_latitude_rad(x_m: float, y_m: float, z_m: float) -> tuple[float, float]:
    """The latitude is geodetic, for a place near the ground."""
    return math.atan2(y_m, x_m), math.atan2(z_m * POLAR_STRETCH, math.hypot(x_m, y_m))


def local_axes(x_m: float, y_m: float, z_m: float) -> tuple[Triple, Triple, Triple]:
    """The unit vectors east, north and up, at a place near the ground."""
    longitude, latitude = longitude_latitude_rad(x_m, y_m, z_m)
    sin_lon, cos_lon = math.sin(longitude), math.cos(longitude)
    sin_lat, cos_lat = math.sin(latitude), math.cos(latitude)
    return (
        (-sin_lon, cos_lon, 0.0),
        (-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat),
        (cos_lat * cos_lon, cos_lat * sin_lon, sin_lat),
    )
