"""Counts and look angles beside the reference tables, and what orbits cost."""

import csv
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import numpy as np

import rinexqc
from benchmarks.processes import CORPUS, RINEXQC, medians
from rinexqc.analysis.sky.view import look_angles_deg
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.times import from_datetime

ORBITS = CORPUS.parent / "orbits"
DAY_EPOCHS = 2500
TIMED_PAIR = "ESBC-2020"
Pairs = dict[str, tuple[Path, list[Path]]]


def table(name: str) -> Iterator[dict[str, str]]:
    with (ORBITS / name).open(encoding="utf-8") as stream:
        yield from csv.DictReader(stream, delimiter="\t")


def pairs() -> Pairs:
    """By name, an observation file and its orbits."""
    found: Pairs = {}
    for row in table("reference.tsv"):
        folder = CORPUS.parent if row["observation"].startswith("corpus") else ORBITS
        found[row["pair"]] = folder / row["observation"], [ORBITS / row["orbits"]]
    precise = sorted((ORBITS / "days").glob("WUM*"))
    for name in sorted({row["pair"] for row in table("counts.tsv")}):
        if name.endswith("-sp3"):
            found[name] = next((CORPUS / "network-2020-001").glob(f"{name[:4]}*")), precise
    return found


def print_counts(reports: dict[str, rinexqc.FileReport]) -> None:
    """The table's `present` takes in unhealthy satellites, so it compares only without any."""
    print("| Pair | System | Expected | Table | Off | Present | Table | Off |\n" + "|---" * 8 + "|")
    worst = {"expected": 0.0, "present": 0.0}
    for row in table("counts.tsv"):
        report = reports[row["pair"]]
        if not report.sky or (report.epochs or 0) < DAY_EPOCHS or row["system"] not in "GREC":
            continue
        own = report.sky.systems[row["system"]]
        compared = {"expected": (own.expected, int(row["expected_healthy"]))}
        if row["expected"] == row["expected_healthy"]:
            compared["present"] = own.present, int(row["present"])
        cells = [f"{ours:,} | {its:,} | {ours / its - 1:+.2%}" for ours, its in compared.values()]
        print("|", " | ".join([row["pair"], row["system"], *cells, " | |"][:4]), "|")
        for figure, (ours, its) in compared.items() if row["system"] in "GRE" else ():
            worst[figure] = max(worst[figure], abs(ours / its - 1))
    print(f"\nG, R, E at worst: expected {worst['expected']:.2%}, present {worst['present']:.2%}")


def print_angles(found: Pairs, reports: dict[str, rinexqc.FileReport]) -> None:
    """Azimuth errors are measured along the sky, since near the zenith they mean little."""
    catalogues = {name: OrbitCatalogue(orbits) for name, (_, orbits) in found.items()}
    errors_deg, without_orbit = [], 0
    for row in table("look-angles.tsv"):
        report, satellite = reports[row["pair"]], row["satellite"]
        station_m = (report.sky and report.sky.position_m) or report.station.position_m
        time_ns = from_datetime(datetime.fromisoformat(row["epoch_gps_time"]))
        orbits = catalogues[row["pair"]].covering(time_ns, time_ns)
        prns, position_m, _ = orbits.track(satellite[0], np.array([time_ns]))
        own_m = position_m[prns == int(satellite[1:]), 0]
        if not (station_m and len(own_m) and np.isfinite(own_m).all()):
            without_orbit += 1
            continue
        (azimuth_deg,), (elevation_deg,) = look_angles_deg(station_m, own_m)
        turn_deg = (azimuth_deg - float(row["azimuth_deg"]) + 180) % 360 - 180
        across_deg = turn_deg * np.cos(np.radians(elevation_deg))
        errors_deg.append((abs(across_deg), abs(elevation_deg - float(row["elevation_deg"]))))
    across_deg, up_deg = np.max(errors_deg, axis=0)
    print(
        f"{len(errors_deg)} look angles at worst: azimuth {across_deg:.3f}°, "
        f"elevation {up_deg:.3f}°; {without_orbit} more have no orbit"
    )


def print_cost(observations: Path, orbits: Path) -> None:
    plain = [*RINEXQC, "check", "--format", "json", str(observations)]
    without, with_orbits = medians({"": plain, "orbits": [*plain, "--orbits", orbits]}).values()
    print(
        f"{TIMED_PAIR}: {without.cpu_s:.2f} CPU s without orbits, {with_orbits.cpu_s:.2f} with "
        f"({with_orbits.cpu_s / without.cpu_s - 1:+.0%}), in {with_orbits.peak_mb:.0f} MB"
    )


def main() -> None:
    found = pairs()
    reports = {
        name: rinexqc.check_file(path, orbits=orbits) for name, (path, orbits) in found.items()
    }
    print_counts(reports)
    print_angles(found, reports)
    print_cost(found[TIMED_PAIR][0], found[TIMED_PAIR][1][0])


if __name__ == "__main__":
    main()
