"""The files to time: from the corpus where it is there, and otherwise simulated."""

import gzip
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import hatanaka

from benchmarks.processes import CORPUS
from simulator import synthetic_file

SMALL_FILES = 20_000


@dataclass(frozen=True)
class Inputs:
    packed: dict[str, Path]  # a day of each major version, as .crx.gz
    plain: dict[str, Path]
    packed_batch: Path
    plain_batch: Path
    tenfold: Path
    faulty: Path
    small_batch: Path
    header_batch: Path


def prepare(folder: Path) -> Inputs:
    """Files are kept in `folder` from one run to the next."""

    def saved(name: str, content: bytes) -> Path:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.write_bytes(content)
        return path

    if CORPUS.is_dir():
        day_3 = (CORPUS / "stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz").read_bytes()
        day_2 = gzip.compress((CORPUS / "stations/york0440.15d").read_bytes())
        network = [path.read_bytes() for path in sorted(CORPUS.glob("network-2020-001/*"))]
    else:
        day_3, day_2 = _simulated("3.05", interval_s=5), _simulated("2.11", interval_s=30)
        network = [day_3] * 10
    days = {"RINEX 3": day_3, "RINEX 2": day_2}
    text = hatanaka.decompress(day_3)
    for number, packed in enumerate(network):
        saved(f"packed/{number}.crx.gz", packed)
        saved(f"plain/{number}.rnx", hatanaka.decompress(packed))
    small = synthetic_file(version="3.05", epochs=10).encode()
    for number in range(SMALL_FILES):
        saved(f"small/{number // 500}/{number}.rnx", small)
    for number in range(2000):
        if not (link := folder / f"headers/{number}.crx.gz").exists():
            link.parent.mkdir(exist_ok=True)
            link.hardlink_to(folder / f"packed/{number % len(network)}.crx.gz")
    return Inputs(
        {name: saved(f"{name[-1]}.crx.gz", packed) for name, packed in days.items()},
        {
            name: saved(f"{name[-1]}.rnx", hatanaka.decompress(packed))
            for name, packed in days.items()
        },
        folder / "packed",
        folder / "plain",
        saved("tenfold.rnx", _ten_days(text)),
        saved("faulty.rnx", _with_a_fault_on_every_line(text)),
        folder / "small",
        folder / "headers",
    )


def _simulated(version: str, interval_s: int) -> bytes:
    text = synthetic_file(version=version, epochs=86_400 // interval_s, interval_s=interval_s)
    return gzip.compress(hatanaka.rnx2crx(text.encode()))


def _ten_days(text: bytes) -> bytes:
    header, end, data = text.partition(b"END OF HEADER\n")
    first = datetime.strptime(data[2:12].decode(), "%Y %m %d")
    days = (f"> {first + timedelta(days=number):%Y %m %d}".encode() for number in range(10))
    return header + end + b"".join(data.replace(data[:12], day) for day in days)


def _with_a_fault_on_every_line(text: bytes) -> bytes:
    header, end, data = text.partition(b"END OF HEADER\n")
    return header + end + re.sub(rb"(?m)^([A-Z].{7}).", rb"\1x", data)
