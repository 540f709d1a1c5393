"""The files to time: from the corpus where it is there, and otherwise simulated."""

import gzip
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import hatanaka

from benchmarks.processes import CORPUS
from simulator import synthetic_file
from simulator.navigation import navigation_file

SMALL_FILES, LONG_BATCH_FILES = 20_000, 40
_MULTI_GNSS: dict[str, Any] = {
    "version": "3.05",
    "systems": "GRE",
    "true_ranges": True,
    "receiver": "SEPT POLARX5",
    "types": ("C1", "P1", "P2", "C5", "L1", "L2", "L5", "D1", "D2", "D5", "S1", "S2", "S5"),
}


@dataclass(frozen=True)
class Inputs:
    packed: dict[str, Path]  # a day of each major version, as .crx.gz
    plain: dict[str, Path]
    packed_batch: Path
    batch_orbits: list[Path]
    long_batch: Path
    by_interval_s: dict[int, Path]  # a synthetic multi-GNSS day, as .crx.gz
    few_epochs: Path  # of the same day
    synthetic_orbits: Path
    tenfold: Path
    faulty: Path
    small_batch: Path
    header_batch: Path


def prepare(folder: Path) -> Inputs:
    """Files are kept in `folder` from one run to the next."""

    def saved(name: str, content: Callable[[], bytes]) -> Path:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_bytes(content())
        return path

    def linked(name: str, count: int) -> Path:
        (folder / name).mkdir(exist_ok=True)
        for number in range(count):
            if not (link := folder / name / f"{number}.crx.gz").exists():
                link.hardlink_to(copies[number % len(copies)])
        return folder / name

    by_interval_s = {
        step_s: saved(f"every-{step_s}-s.crx.gz", partial(_simulated, step_s, **_MULTI_GNSS))
        for step_s in (1, 30)
    }
    orbits = saved("orbits.rnx", lambda: navigation_file(epochs=2880, **_MULTI_GNSS).encode())
    if CORPUS.is_dir():
        day_3 = (CORPUS / "stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz").read_bytes()
        day_2 = gzip.compress((CORPUS / "stations/york0440.15d").read_bytes())
        batch = CORPUS / "network-2020-001"
        batch_orbits = sorted(CORPUS.parent.glob("orbits/days/WUM0MGXFIN_*"))
    else:
        day_3, day_2 = by_interval_s[30].read_bytes(), _simulated(30, version="2.11")
        batch, batch_orbits = folder / "batch", [orbits]
        for number in range(10):
            saved(f"batch/{number}.crx.gz", lambda: day_3)
    copies = [saved(f"copies/{path.name}", path.read_bytes) for path in sorted(batch.iterdir())]
    days = {"RINEX 3": day_3, "RINEX 2": day_2}
    text = hatanaka.decompress(day_3)
    small = synthetic_file(version="3.05", epochs=10).encode()
    for number in range(SMALL_FILES):
        saved(f"small/{number // 500}/{number}.rnx", lambda: small)
    return Inputs(
        {name: saved(f"{name[-1]}.crx.gz", partial(bytes, day)) for name, day in days.items()},
        {
            name: saved(f"{name[-1]}.rnx", partial(hatanaka.decompress, day))
            for name, day in days.items()
        },
        batch,
        batch_orbits,
        linked("long", LONG_BATCH_FILES),
        by_interval_s,
        saved("few-epochs.crx.gz", partial(_simulated, 30, epochs=10, **_MULTI_GNSS)),
        orbits,
        saved("tenfold.rnx", partial(_ten_days, text)),
        saved("faulty.rnx", partial(_with_a_fault_on_every_line, text)),
        folder / "small",
        linked("headers", 2000),
    )


def _simulated(interval_s: int, **settings: Any) -> bytes:
    text = synthetic_file(**{"epochs": 86_400 // interval_s, "interval_s": interval_s, **settings})
    return gzip.compress(hatanaka.rnx2crx(text.encode()), compresslevel=6)


def _ten_days(text: bytes) -> bytes:
    header, end, data = text.partition(b"END OF HEADER\n")
    first = datetime.strptime(data[2:12].decode(), "%Y %m %d")
    days = (f"> {first + timedelta(days=number):%Y %m %d}".encode() for number in range(10))
    return header + end + b"".join(data.replace(data[:12], day) for day in days)


def _with_a_fault_on_every_line(text: bytes) -> bytes:
    header, end, data = text.partition(b"END OF HEADER\n")
    return header + end + re.sub(rb"(?m)^([A-Z].{7}).", rb"\1x", data)
