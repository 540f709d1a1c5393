"""A synthetic month of a network, with one of each thing that `monitor` looks for.

Usage: python -m scripts.month [FOLDER]. It shows the month, and writes its pages and digests.
"""

import subprocess
import sys
from pathlib import Path

from simulator.network import Event, Happening, write_network

STATIONS, DAYS = 40, 31
EVENTS = (
    Event(Happening.GAP, day=9, station=1, days=3),
    Event(Happening.GAP, day=27, station=2),
    Event(Happening.LATE, day=24, station=3),
    Event(Happening.DECLARED, day=14, station=4),
    Event(Happening.SWAP, day=20, station=5),
    Event(Happening.MULTIPATH, day=15, station=6, ramp_days=10),
    Event(Happening.MOVE, day=22, station=7),
    Event(Happening.STORM, day=17, days=1),
)


def main(folder: Path) -> int:
    history = folder / "month.sqlite"
    history.unlink(missing_ok=True)
    write_network(history, STATIONS, DAYS, EVENTS)
    command = [sys.executable, "-m", "rinexqc", "monitor", str(history), "--days", str(DAYS)]
    command += ["--output", f"{folder / 'pages'}/", "--digests", str(folder / "digests")]
    if subprocess.run(command, check=False).returncode > 1:  # 1 means that alarms stand
        return 2
    print(f"\nThe pages begin at {folder / 'pages' / 'index.html'}.")
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1] if sys.argv[1:] else "build/month")))
