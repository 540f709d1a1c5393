"""The land, from Natural Earth, as an SVG path. `scripts/coastlines.py` makes the data file."""

import gzip
import json
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from rinexqc.common.resources import data_folder

FILE = data_folder("templates") / "coastlines.json.gz"
STEPS_PER_DEG = 50
WIDTH, HEIGHT = 1200, 600  # of the picture; the path is rounded to whole units
_MARGIN = 8  # land outside the picture is pressed onto a line this far out, where no stroke shows
_FINE_BELOW_DEG = 50  # of latitude in the picture
_TURNS_DEG = (-720, -360, 0, 360, 720)

Ring = NDArray[np.float64]  # rows of longitude and latitude, in degrees


@dataclass(frozen=True, slots=True)
class Frame:
    """What a map shows, in degrees. `east` exceeds 180 if it spans the antimeridian."""

    west: float
    east: float
    south: float
    north: float


@cache
def _rings(detail: str) -> list[Ring]:
    stored = json.loads(gzip.decompress(FILE.read_bytes()))[detail]
    return [np.reshape(steps, (-1, 2)).cumsum(axis=0) / STEPS_PER_DEG for steps in stored]


def land_path(frame: Frame) -> str:
    """To be filled by the even-odd rule."""
    span_deg = np.array([frame.east - frame.west, frame.south - frame.north])
    corner, size = np.array([frame.west, frame.north]), np.array([WIDTH, HEIGHT])
    outlines = []
    for ring in _rings("fine" if -span_deg[1] < _FINE_BELOW_DEG else "coarse"):
        for copy in _copies_in_view(ring, frame):
            points = np.rint((copy - corner) / span_deg * size).clip(-_MARGIN, size + _MARGIN)
            outlines.append(_outline(points.astype(np.int64)))
    return "".join(outlines)


def _copies_in_view(ring: Ring, frame: Frame) -> list[Ring]:
    (west, south), (east, north) = ring.min(axis=0).tolist(), ring.max(axis=0).tolist()
    if abs(winding_deg := ring[-1, 0] - ring[0, 0]) > 180:
        # Antarctica's coast never closes: it is laid end to end, and closed below the pole.
        turns = sorted(_TURNS_DEG, reverse=bool(winding_deg < 0))
        coast = np.concatenate([np.add(ring, (turn, 0)) for turn in turns])
        return [np.vstack([coast, (coast[-1, 0], -180), (coast[0, 0], -180)])]
    if north < frame.south or south > frame.north:
        return []
    turns = [turn for turn in _TURNS_DEG if west + turn < frame.east and east + turn > frame.west]
    return [np.add(ring, (turn, 0)) for turn in turns]


def _outline(points: NDArray[np.int64]) -> str:
    steps = np.diff(points, axis=0)
    steps = steps[steps.any(axis=1)]
    if len(steps) < 3:
        return ""
    # Steps along one line are joined, which reduces all that lies on the margin to its corners.
    turns = steps[:-1, 0] * steps[1:, 1] != steps[:-1, 1] * steps[1:, 0]
    steps = np.add.reduceat(steps, np.flatnonzero(np.append(True, turns)))
    if len(steps) < 3:
        return ""
    moves = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{moves}z"
