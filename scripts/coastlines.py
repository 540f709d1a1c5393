"""Make templates/coastlines.json.gz from Natural Earth's land polygons, given as TopoJSON.

    python -m scripts.coastlines land-110m.json land-50m.json

Both files are in the package `world-atlas`. The first serves maps of the world, the second regions.
"""

import gzip
import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

from rinexqc.common.atomic import atomic_output
from rinexqc.reports.pages.coastlines import FILE, STEPS_PER_DEG, Ring

CREDIT = "Made with Natural Earth: land at 1:110 and 1:50 million, in the public domain"
_POLE_DEG = 89


def rings_of(topology: dict[str, Any]) -> list[Ring]:
    """Outlines in degrees. Longitudes run on past 180, so that no outline jumps."""
    scale, offset = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + offset for arc in topology["arcs"]]
    rings = []
    for geometry in topology["objects"]["land"]["geometries"]:
        polygons = [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]
        for indices in (ring for polygon in polygons for ring in polygon):
            ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
            ring = ring[np.abs(ring[:, 1]) < _POLE_DEG]  # the edge of the source's sheet
            if len(ring):
                ring[:, 0] = np.unwrap(ring[:, 0], period=360)
                rings.append(ring)
    return rings


def encoded(ring: Ring) -> list[int]:
    """The first point and then each step from it, east and north by turns."""
    steps = np.diff(np.rint(ring * STEPS_PER_DEG).astype(int), axis=0, prepend=0)
    return [*steps[0].tolist(), *steps[1:][steps[1:].any(axis=1)].ravel().tolist()]


def main(coarse: Path, fine: Path) -> None:
    content = {"format_version": 1, "credit": CREDIT} | {
        name: [encoded(ring) for ring in rings_of(json.loads(path.read_bytes()))]
        for name, path in {"coarse": coarse, "fine": fine}.items()
    }
    with atomic_output(FILE) as stream:
        stream.write(gzip.compress(json.dumps(content, separators=(",", ":")).encode(), mtime=0))


if __name__ == "__main__":
    if len(sys.argv) != 3 or not all(Path(name).is_file() for name in sys.argv[1:]):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
