"""Timing of whole processes, interleaved so that a machine's moods hit all alike."""

import compileall
import os
import statistics
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("RINEXQC_SHARED", ROOT.parent / "shared")) / "corpus"
RINEXQC = [str(Path(sys.executable).with_name("rinexqc"))]
Command = Sequence[str | Path]

# A child's peak memory starts at its parent's size, so a small parent launches each command.
_LAUNCHER = """
import os, sys, time
started = time.perf_counter()
silence = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_WRONLY, 0) for fd in (1, 2)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=silence)
_, status, used = os.wait4(child, 0)
print(time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024, status)
"""


@dataclass(frozen=True)
class Cost:
    """CPU time includes child processes; memory is that of the largest."""

    wall_s: float
    cpu_s: float
    peak_mb: float


def run_once(command: Command) -> Cost:
    launch = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    *figures, status = subprocess.run(launch, capture_output=True, check=True).stdout.split()
    # For rinexqc, 1 only means that a file failed.
    if os.waitstatus_to_exitcode(int(status)) not in ((0, 1) if command[0] == RINEXQC[0] else (0,)):
        raise RuntimeError(f"failed: {command}")
    return Cost(*map(float, figures))


def medians(commands: Mapping[str, Command], rounds: int = 5) -> dict[str, Cost]:
    compileall.compile_dir(ROOT / "rinexqc", quiet=1)  # as pip does when it installs
    costs = [{name: run_once(command) for name, command in commands.items()} for _ in range(rounds)]
    return {
        name: Cost(
            statistics.median(row[name].wall_s for row in costs),
            statistics.median(row[name].cpu_s for row in costs),
            statistics.median(row[name].peak_mb for row in costs),
        )
        for name in commands
    }
