"""The geometry of the map of stations. `templates/map.html` draws it.

The projection is equirectangular, and true to scale at the middle of a regional map. Places are
in per cent of the picture, so that signs and labels stay legible at any width.
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from rinexqc.common.physics import Triple, is_near_ground, longitude_latitude_rad
from rinexqc.reports.pages.coastlines import HEIGHT, WIDTH, Frame, land_path

WORLD = Frame(-180, 180, -90, 90)
_ROOM = 1.3  # the picture over the extent of the stations
_WIDEST_REGION_DEG = 240
_LEAST_HEIGHT_DEG = 3  # any closer, and the coast is a few straight lines
_LONE_HEIGHT_DEG = 20  # one site is placed by its surroundings
_GRID_STEPS_DEG = (1, 2, 5, 10, 20, 30, 60)
_MOST_LABELS = 30
# In pixels. On a map narrower than the nominal one, style.css shrinks the labels with it.
_FONT_SIZE = 11
_NOMINAL_WIDTH, _LABEL_WIDTH, _LABEL_HEIGHT, _SIGN_WIDTH = 520, 34, 12, 10
_LABEL_OFFSETS = ((0, 14), (0, -14), (25, 0), (-25, 0), (0, 26), (0, -26))


@dataclass(frozen=True, slots=True)
class Site:
    code: str
    position_m: Triple
    state: str  # a class of style.css
    link: str = ""


@dataclass(frozen=True, slots=True)
class Marker:
    site: Site
    x: float
    y: float


@dataclass(frozen=True, slots=True)
class Map:
    frame: Frame
    land: str
    meridians: list[tuple[float, str]]
    parallels: list[tuple[float, str]]
    markers: list[Marker]
    labels: list[tuple[Marker, float, float]]  # with the offset of the label's middle, in em
    size: tuple[int, int] = (WIDTH, HEIGHT)


def place_deg(position_m: Triple) -> tuple[float, float] | None:
    """Longitude and latitude; None if the position is not on the ground."""
    if not is_near_ground(*position_m):
        return None
    longitude, latitude = longitude_latitude_rad(*position_m)
    return math.degrees(longitude), math.degrees(latitude)


def station_map(sites: Iterable[Site], quiet_state: str = "") -> Map | None:
    """In a large network, sites in the `quiet_state` go without a label."""
    places = [(site, place) for site in sites if (place := place_deg(site.position_m))]
    if not places:
        return None
    frame = frame_around([place for _, place in places])
    width_deg, height_deg = frame.east - frame.west, frame.north - frame.south
    markers = [
        Marker(
            site,
            round((longitude - frame.west) % 360 / width_deg * 100, 1),
            round((frame.north - latitude) / height_deg * 100, 1),
        )
        for site, (longitude, latitude) in places
    ]
    # A rare state is drawn on top.
    commonness = Counter(marker.site.state for marker in markers)
    markers.sort(key=lambda m: (m.site.state != quiet_state, -commonness[m.site.state]))
    meridians = [
        (round((deg - frame.west) / width_deg * 100, 1), _named((deg + 180) % 360 - 180, "EW"))
        for deg in _grid_deg(frame.west, frame.east, most=7)
    ]
    parallels = [
        (round((frame.north - deg) / height_deg * 100, 1), _named(deg, "NS"))
        for deg in _grid_deg(frame.south, frame.north, most=6)
    ]
    labels = list(_labels(markers, quiet_state))
    return Map(frame, land_path(frame), meridians, parallels, markers, labels)


def frame_around(places_deg: list[tuple[float, float]]) -> Frame:
    """The network lies opposite the widest gap between its longitudes."""
    longitudes = sorted(longitude for longitude, _ in places_deg)
    latitudes = sorted(latitude for _, latitude in places_deg)
    gap_deg, west = max((b - a, b) for a, b in pairwise([longitudes[-1] - 360, *longitudes]))
    middle_deg = (latitudes[0] + latitudes[-1]) / 2
    aspect = WIDTH / HEIGHT / max(math.cos(math.radians(middle_deg)), 0.3)
    height_deg = _ROOM * max(latitudes[-1] - latitudes[0], (360 - gap_deg) / aspect)
    height_deg = max(height_deg, _LEAST_HEIGHT_DEG if height_deg > 0.1 else _LONE_HEIGHT_DEG)
    if (width_deg := height_deg * aspect) > _WIDEST_REGION_DEG:
        return WORLD
    west = (west + (360 - gap_deg - width_deg) / 2 + 180) % 360 - 180
    south = min(max(middle_deg - height_deg / 2, -90), 90 - height_deg)
    return Frame(west, west + width_deg, south, south + height_deg)


def _grid_deg(low: float, high: float, most: int) -> range:
    """Round values, clear of the edges, where their labels would be cut."""
    step = next(step for step in _GRID_STEPS_DEG if (high - low) / step <= most)
    edge = (high - low) / 12
    return range(math.ceil((low + edge) / step) * step, math.floor(high - edge) + 1, step)


def _named(degrees: int, sides: str) -> str:
    return f"{abs(degrees)}°" + (sides[degrees < 0] if degrees % 180 else "")


def _labels(markers: list[Marker], quiet_state: str) -> Iterator[tuple[Marker, float, float]]:
    """Each in the first free place beside its station; a station with none keeps its tooltip."""
    if len(markers) > _MOST_LABELS:
        markers = [marker for marker in markers if marker.site.state != quiet_state]
    if len(markers) > _MOST_LABELS:
        return
    width, height = _NOMINAL_WIDTH, _NOMINAL_WIDTH * HEIGHT / WIDTH
    signs = [(m.x * width / 100, m.y * height / 100, _SIGN_WIDTH) for m in markers]
    taken = list(signs)
    for marker, (sign_x, sign_y, _) in zip(markers[::-1], signs[::-1], strict=True):
        for dx, dy in _LABEL_OFFSETS:
            x, y = sign_x + dx, sign_y + dy
            is_inside = _LABEL_WIDTH / 2 < x < width - _LABEL_WIDTH / 2 and 6 < y < height - 6
            if is_inside and not any(
                abs(x - a) < (_LABEL_WIDTH + other_width) / 2 and abs(y - b) < _LABEL_HEIGHT
                for a, b, other_width in taken
            ):
                taken.append((x, y, _LABEL_WIDTH))
                yield marker, round(dx / _FONT_SIZE, 1), round(dy / _FONT_SIZE, 1)
                break
