"""How long `monitor` takes on 500 synthetic stations, with a year of daily files and with ten.

Usage: python -m benchmarks.monitor [--years N]. The exit code is 1 if a target is missed.
The longer history takes about 1.3 GB of the temporary folder.
"""

import argparse
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from benchmarks.processes import RINEXQC, Command, medians
from simulator.network import Event, Happening, write_network

_STATIONS = 500
_YEAR_DAYS = 365
_LAST_DAY = date(2024, 12, 31)
_TROUBLES = (Happening.GAP, Happening.LATE, Happening.SWAP, Happening.MULTIPATH, Happening.MOVE)
_TARGET_S, _PAGES_TARGET_S, _GROWTH_TARGET = 5, 30, 2


def _history(folder: Path, years: int) -> Path:
    """One station in ten has trouble in the last month, so that there is something to report."""
    path, days = folder / f"{years}.sqlite", years * _YEAR_DAYS
    events = [
        Event(_TROUBLES[n % len(_TROUBLES)], days - 5 - n % 25, 10 * n)
        for n in range(_STATIONS // 10)
    ]
    write_network(path, _STATIONS, days, events, _LAST_DAY - timedelta(days - 1))
    return path


def main(years: int) -> int:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one_year: Command = [*RINEXQC, "monitor", _history(folder, 1)]
        commands: dict[str, Command] = {
            "1 year, terminal": one_year,
            "1 year, JSON": [*one_year, "--format", "json"],
            "1 year, pages": [*one_year, "--output", f"{folder / 'pages'}/"],
            f"{years} years, terminal": [*RINEXQC, "monitor", _history(folder, years)],
        }
        costs = medians(commands, rounds=3)
    print(f"{_STATIONS} stations, the last 45 days; medians of three runs")
    for label, cost in costs.items():
        print(f"{label:20}{cost.cpu_s:6.1f} s CPU{cost.wall_s:6.1f} s wall{cost.peak_mb:6.0f} MB")
    terminal, as_json, pages, longer = (cost.cpu_s for cost in costs.values())
    targets = {
        f"under {_TARGET_S} s": max(terminal, as_json) < _TARGET_S,
        f"pages under {_PAGES_TARGET_S} s": pages < _PAGES_TARGET_S,
        f"{longer / terminal:.2f} times as long, at most {_GROWTH_TARGET}": (
            longer <= _GROWTH_TARGET * terminal
        ),
    }
    for target, is_met in targets.items():
        print(f"{'met' if is_met else 'MISSED':7}{target}")
    return int(not all(targets.values()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--years", type=int, default=10, choices=range(2, 31), metavar="N")
    sys.exit(main(parser.parse_args().years))
