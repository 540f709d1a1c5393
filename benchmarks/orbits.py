"""Satellite positions and look angles against those of other programs, on real files.

Usage: python -m benchmarks.orbits. The exit code is 1 if a target is missed.
"""

import csv
import sys
from collections import defaultdict
from datetime import datetime
from functools import cache
from pathlib import Path

import numpy as np

from benchmarks.processes import CORPUS
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.reference.orbits.orbits import Orbits
from rinexqc.rinex.header import records
from rinexqc.rinex.input.lines import Floats
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.observation.reader import Reader
from rinexqc.rinex.times import from_datetime

FOLDER = CORPUS.parent / "orbits"
_ANGLE_TARGET_DEG = 0.1
_POSITION_TARGET_M = 1.0  # another program may choose the record next to ours
_AXES_M = np.array([6_378_137.0, 6_378_137.0, 6_356_752.3])
Row = dict[str, str]


def table(name: str) -> list[Row]:
    with (FOLDER / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def files_of(pair: str) -> tuple[Path, tuple[Path, ...]]:
    """The observation file of a pair in the tables, and its orbit files."""
    if pair.endswith("-sp3"):
        (observations,) = CORPUS.glob(f"network-2020-001/{pair[:4]}*")
        return observations, tuple(sorted(FOLDER.glob("days/WUM*")))
    row = next(row for row in table("reference.tsv") if row["pair"] == pair)
    base = CORPUS.parent if row["observation"].startswith("corpus/") else FOLDER
    return base / row["observation"], (FOLDER / row["orbits"],)


def angle_misses_deg() -> dict[str, list[float]]:
    """By system: the larger miss of elevation and of azimuth, the latter measured on the sky."""
    misses = defaultdict(list)
    for row in table("look-angles.tsv"):
        site_m, paths = _site(row["pair"])
        orbits, system, prn, time_ns = _asked(paths, row)
        prns, position_m, _ = orbits.track(system, np.array([time_ns]))
        found_m = position_m[prns == prn, 0] if prn in prns else np.full((1, 3), np.nan)
        azimuth, elevation = _look_angles_deg(site_m, found_m[0])
        turn = (azimuth - float(row["azimuth_deg"]) + 180) % 360 - 180
        across = abs(turn) * np.cos(np.radians(elevation))
        misses[system].append(float(np.max([across, abs(elevation - float(row["elevation_deg"]))])))
    return misses


def position_misses_m() -> dict[str, list[float]]:
    misses = defaultdict(list)
    for row in table("satellite-positions.tsv"):
        orbits, system, prn, time_ns = _asked((FOLDER / row["navigation"],), row)
        found_m = orbits.states(system, np.array([prn]), np.array([time_ns])).position_m[0]
        stated_m = [float(row[f"{axis}_m"]) for axis in "xyz"]
        misses[system].append(float(np.linalg.norm(found_m - stated_m)))
    return misses


@cache
def _site(pair: str) -> tuple[Floats, tuple[Path, ...]]:
    observations, orbits = files_of(pair)
    with Reader(FileSource(observations)) as reader:
        assert reader.opening
        return np.array(reader.opening.header.vector(records.POSITION)), orbits


@cache
def _catalogue(paths: tuple[Path, ...]) -> OrbitCatalogue:
    return OrbitCatalogue(paths)


def _asked(paths: tuple[Path, ...], row: Row) -> tuple[Orbits, str, int, int]:
    time_ns, satellite = (
        from_datetime(datetime.fromisoformat(row["epoch_gps_time"])),
        row["satellite"],
    )
    return _catalogue(paths).covering(time_ns, time_ns), satellite[0], int(satellite[1:]), time_ns


def _look_angles_deg(site_m: Floats, satellite_m: Floats) -> tuple[float, float]:
    up = site_m / _AXES_M**2
    east = np.cross([0, 0, 1], up)
    axes = np.array([axis / np.linalg.norm(axis) for axis in (east, np.cross(up, east), up)])
    east_m, north_m, up_m = axes @ (satellite_m - site_m)
    azimuth, elevation = np.arctan2([east_m, up_m], [north_m, np.hypot(east_m, north_m)])
    return np.degrees(azimuth), np.degrees(elevation)


def _meets(title: str, misses: dict[str, list[float]], target: float, unit: str) -> bool:
    """Print the worst miss. A satellite without an orbit shows as nan, and misses the target."""
    every = [miss for own in misses.values() for miss in own]
    by_system = ", ".join(f"{system} {np.max(misses[system]):.3f}" for system in sorted(misses))
    print(f"{title}: the worst of {len(every)} is {np.max(every):.3f} {unit} (target {target})")
    print(f"    {by_system}")
    return bool(np.max(every) <= target)


def main() -> int:
    if not FOLDER.is_dir():
        sys.exit(f"{FOLDER} is missing; RINEXQC_SHARED names the folder that holds it")
    met = (
        _meets("Look angles", angle_misses_deg(), _ANGLE_TARGET_DEG, "degrees"),
        _meets("Satellite positions", position_misses_m(), _POSITION_TARGET_M, "m"),
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
