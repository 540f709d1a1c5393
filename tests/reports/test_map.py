import math
import re

import numpy as np
import pytest

from rinexqc.reports.pages.coastlines import HEIGHT, WIDTH, Frame, land_path
from rinexqc.reports.pages.station_map import WORLD, Site, frame_around, station_map
from scripts.coastlines import encoded, rings_of


def site(code, longitude, latitude, state="ready"):
    lon, lat = math.radians(longitude), math.radians(latitude)
    direction = (math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat))
    return Site(code, tuple(6.371e6 * part for part in direction), state)


def is_land(frame, path, longitude, latitude):
    """By the even-odd rule, as a browser fills the path."""
    x = (longitude - frame.west) % 360 / (frame.east - frame.west) * WIDTH
    y = (frame.north - latitude) / (frame.north - frame.south) * HEIGHT + 0.01
    crossings = 0
    for outline in path.split("z")[:-1]:
        points = np.array(re.findall(r"-?\d+", outline), int).reshape(-1, 2).cumsum(axis=0)
        ends = np.hstack([points, np.roll(points, 1, axis=0)])
        ax, ay, bx, by = ends[(ends[:, 1] > y) != (ends[:, 3] > y)].T
        crossings += (ax + (y - ay) / (by - ay) * (bx - ax) > x).sum()
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("frame", "land", "water"),
    [
        (WORLD, [(20, 10), (-178, 67), (175, 66), (0, -88)], [(-30, 66), (51, 41), (0, -16.5)]),
        (Frame(150, 230, 50, 75), [(179.9, 67), (-179.9, 67), (-150, 65)], [(180, 57)]),
        (Frame(170, 190, -22, -12), [(178, -17.8)], [(-175, -16.5), (172, -16.5)]),
        (Frame(100, 260, -90, -60), [(180, -88), (120, -75), (-110, -80)], [(180, -65)]),
        (Frame(10, 16, 48, 51), [(10.1, 48.1), (15.9, 50.9)], []),
    ],
    ids=["world", "Bering Strait", "Fiji", "Antarctica", "inland"],
)
def test_land_and_water_are_where_they_belong(frame, land, water):
    path = land_path(frame)
    assert [place for place in land + water if is_land(frame, path, *place)] == land
    assert len(path) < 40_000


def test_a_network_across_the_antimeridian_is_one_region():
    drawn = station_map([site("SUVA", 178, -18), site("TONG", -175, -21)])
    assert drawn.frame.east - drawn.frame.west < 12
    assert [round(marker.x) for marker in drawn.markers] == [12, 88]
    assert [name for _, name in drawn.meridians] == ["178°E", "180°", "178°W", "176°W"]


def test_a_global_network_gets_the_world_and_a_polar_one_stays_on_it():
    assert frame_around([(-120, 35), (4, 50), (150, -35), (-58, -35)]) == WORLD
    assert frame_around([(0, -90)]).south == -90


def test_positions_off_the_ground_are_left_out():
    positions = [(0, 0, 0), (7e6, 0, 0), (math.nan, 0, 0)]
    assert station_map(Site("AAAA", position, "ready") for position in positions) is None


def test_labels_of_neighbours_take_different_sides():
    drawn = station_map([site("AAAA", 4, 50), site("BBBB", 4, 50), site("CCCC", 20, 45)])
    assert {marker.site.code: offset for marker, *offset in drawn.labels} == {
        "AAAA": [0, -1.3],
        "BBBB": [0, 1.3],
        "CCCC": [0, 1.3],
    }


def test_the_script_joins_arcs_and_carries_an_outline_over_the_antimeridian():
    topology = {
        "transform": {"scale": [1, 1], "translate": [-180, -90]},
        "arcs": [[[359, 90], [-358, 0], [0, 1]], [[359, 90], [-358, 1]]],
        "objects": {"land": {"geometries": [{"type": "Polygon", "arcs": [[0, -2]]}]}},
    }
    assert [encoded(ring) for ring in rings_of(topology)] == [[8950, 0, 100, 0, 0, 50, -100, -50]]
