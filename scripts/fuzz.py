"""Feed mutated inputs to every parser, and keep those that crash or stall one.

Usage: python -m scripts.fuzz [MINUTES] [SEED]. Failing inputs go to build/fuzz/.
"""

import bz2
import gzip
import io
import random
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime
from pathlib import Path

import hatanaka
import ncompress
import numpy as np

from benchmarks.processes import CORPUS
from rinexqc.common.errors import RinexqcError
from rinexqc.common.vocabulary import ALL_KINDS
from rinexqc.engine.check import build_report, examine
from rinexqc.engine.settings.config import read_config
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.reference.receivers.antex import read_antex
from rinexqc.reference.receivers.database import Database
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reports.formats.terminal import TerminalWriter
from rinexqc.reports.writer import Run
from rinexqc.rinex.header.records import RECORDS
from rinexqc.rinex.input.source import PipeSource
from rinexqc.rinex.times import DAY_NS, from_datetime
from rinexqc.updating.vetting import (
    Unpacked,
    unpacked,
    vetted_equipment,
    vetted_month,
    vetted_vehicles,
)
from simulator import synthetic_file
from simulator.navigation import navigation_file, sp3_file
from simulator.weather import ALL_TYPES, synthetic_weather

_SLOW_S = 5
_SEED_BYTES = 20_000
_TOKENS = [
    *(b"", b" ", b"\n", b"\r", b"\t", b"\0", b"\x1a", b"\xb2", b"\xc3\x9f", b"\xd9\xa1"),
    *(b">", b"&", b"3&", b"-", b".", b",", b"0", b"9", b"60", b"999", b"9" * 25, b"G", b"R", b"M"),
    *(b"\n" + b" " * 28 + b"4  1\n", b"\n>" + b" " * 30 + b"4  2\n", b"  6", b"[", b'"', b"="),
]
_NAMES = [None, "synt0010.20o", "SYNT00BEL_R_20200010000_01D_30S_MO.crx.gz", "synt366x45.99d.Z"]
_STATIONS = ("BRUX", "HOUZ", "BUDP", "WTZR", "AAA6", "ABMF")
Parser = Callable[[bytes, random.Random], object]


def mutated(content: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 3, 8))):
        # Half of the changes go near the start, where the header is.
        at = rng.randrange(min(len(content), rng.choice((2500, len(content)))) + 1)
        lines = content.splitlines(keepends=True) or [b""]
        line = rng.randrange(min(len(lines), rng.choice((40, len(lines)))))
        match rng.randrange(8):
            case 0 | 1:
                token = rng.choice(_TOKENS)
                content = content[:at] + token + content[at + len(token) :]
            case 2:
                content = content[:at] + rng.choice(_TOKENS) + content[at + rng.randrange(4) :]
            case 3:
                content = content[:at] + rng.randbytes(1) + content[at + 1 :]
            case 4:
                content = content[:at] + content[at + rng.choice((1, 16, 100, len(content))) :]
            case 5:
                content = b"".join([*lines[:line], *lines[line + 1 :]])
            case 6:
                content = b"".join([*lines[:line], rng.choice(lines), *lines[line:]])
            case _:
                relabelled = (
                    rng.choice(lines)[:60].rstrip().ljust(60) + rng.choice(RECORDS).label.encode()
                )
                content = b"".join([*lines[:line], relabelled, b"\n", *lines[line:]])
    return content


def zipped(content: bytes) -> bytes:
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as packer:
        packer.writestr("synt0010.20o", content)
    return archive.getvalue()


def observation_seeds() -> list[bytes]:
    plain = [synthetic_file(version=v, epochs=5).encode() for v in ("2.10", "2.11", "3.04", "4.02")]
    compact = [bytes(hatanaka.rnx2crx(text)) for text in plain]
    packers: list[Callable[[bytes], bytes]] = [
        gzip.compress,
        bz2.compress,
        ncompress.compress,
        zipped,
    ]
    real = [path.read_bytes()[:_SEED_BYTES] for path in sorted(CORPUS.glob("[eo]*/*"))]
    return (
        (plain + compact) * 8 + [pack(text) for pack in packers for text in plain + compact] + real
    )


def navigation_seeds() -> list[bytes]:
    layouts = [("2.11", "G"), ("2.11", "R"), ("3.04", "GR"), ("3.05", "RE"), ("4.02", "RG")]
    plain = [navigation_file(version=v, systems=s, epochs=240).encode() for v, s in layouts]
    packed = sorted(CORPUS.parent.glob("orbits/[no][ad][vd]/*.gz"))
    real = [gzip.decompress(path.read_bytes())[:_SEED_BYTES] for path in packed]
    return (plain + [gzip.compress(text) for text in plain]) * 2 + real


def orbit_seeds() -> list[bytes]:
    few = dict.fromkeys((1, 2), 0.0)
    precise = sp3_file(satellite_biases_m=few).encode()
    return [precise, precise, gzip.compress(precise), navigation_file(epochs=240).encode()]


def follow_orbits(path: Path) -> None:
    time_ns = from_datetime(datetime(2020, 1, 1)) + np.arange(0, DAY_NS, DAY_NS // 50)
    OrbitCatalogue([path]).covering(time_ns[0], time_ns[-1]).track("G", time_ns)


def station_seeds() -> list[bytes]:
    """GeodesyML, station.info and .STA."""
    folder = CORPUS.parent / "current" / "stations"
    patterns = ("geodesyml/*.xml", "station.info", "*.STA")
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


def read_stations(path: Path) -> None:
    catalogue = StationCatalogue(path)
    for code in (*_STATIONS, "ACOR", "AJAC", "ALGO", "DUBO", "MOBS", "ONSA", "TLSE"):
        catalogue.find(code, span=(datetime(2020, 1, 1), datetime(2020, 1, 2)))


def antex_seeds() -> list[bytes]:
    packed = [path.read_bytes() for path in sorted(CORPUS.parent.glob("orbits/antex/*.gz"))]
    return packed + [gzip.decompress(content) for content in packed] * 3


def weather_seeds() -> list[bytes]:
    lists = (ALL_TYPES[:3], ALL_TYPES)
    plain = [synthetic_weather(v, types).encode() for v in ("2.11", "4.02") for types in lists]
    packed = sorted(CORPUS.parent.glob("orbits/met/*.gz"))
    real = [gzip.decompress(path.read_bytes())[:_SEED_BYTES] for path in packed]
    return plain + [gzip.compress(text) for text in plain] + real


def parsers(scratch: Path) -> dict[str, tuple[Parser, list[bytes]]]:
    """Each parser by name, with sound inputs to start from."""
    policy = Policy(Options())

    def check(content: bytes, rng: random.Random) -> None:
        file = examine(PipeSource(io.BytesIO(content)), rng.choice(_NAMES), policy)
        report = build_report("fuzz", None, file, policy)
        assert not file.failures, file.failures
        TerminalWriter(io.StringIO(), Run(policy.run_info, many_files=False)).add(report)

    def check_under(*names: str) -> Parser:
        def parse(content: bytes, rng: random.Random) -> None:
            name = rng.choice((None, *names))
            file = examine(PipeSource(io.BytesIO(content)), name, policy, ALL_KINDS)
            build_report("fuzz", None, file, policy)
            assert not file.failures, file.failures

        return parse

    def from_file(read: Callable[[Path], object]) -> Parser:
        def parse(content: bytes, rng: random.Random) -> None:
            scratch.write_bytes(content)
            with suppress(RinexqcError):
                read(scratch)

        return parse

    def vetting_by(vet: Callable[[Unpacked, date], object]) -> Parser:
        def parse(content: bytes, rng: random.Random) -> None:
            with suppress(ValueError, OverflowError, RinexqcError):  # which `update` reports
                vet(unpacked(content, 1 << 20), date(2020, 1, 1))

        return parse

    def samples(pattern: str) -> list[bytes]:
        return [
            path.read_bytes()[:60_000] for path in sorted(CORPUS.parent.glob(f"data/{pattern}"))
        ]

    receivers = b'format_version = 1\n[receivers."A"]\nstyle = "cc"\nclaims = { a = "cc" }\n'
    metadata = [
        b"%=SNX 2.02 SYN 19:035:25117 SYN\n+SATELLITE/PRN\n G009 1984:165:00000 1994:172:00000 G13"
        b"\n G043 1997:204:00000 0000:000:00000 G13\n-SATELLITE/PRN\n%ENDSNX\n"
    ]
    config = (
        b'[severity]\nname = "off"\n[[waivers]]\nrules = ["igs"]\npaths = ["a"]\nreason = "b"\n'
    )
    return {
        "observations": (check, observation_seeds()),
        "navigation": (
            check_under("synt0010.20g", "SYNT00BEL_R_20200010000_01H_GN.rnx.gz"),
            navigation_seeds(),
        ),
        "weather": (
            check_under("synt0010.20m", "SYNT00BEL_R_20200010000_01D_30M_MM.rnx"),
            weather_seeds(),
        ),
        "orbits": (from_file(follow_orbits), orbit_seeds()),
        "receivers": (from_file(Database), [receivers]),
        "biases": (
            from_file(lambda path: BiasCatalogue(path).to_apply(date(2020, 1, 1))),
            samples("biases/*"),
        ),
        "stations": (
            from_file(lambda path: [StationCatalogue(path).find(code) for code in _STATIONS]),
            samples("stations/*"),
        ),
        "station files": (from_file(read_stations), station_seeds()),
        "antex": (from_file(read_antex), antex_seeds()),
        "satellites": (vetting_by(vetted_vehicles), metadata),
        "new names": (vetting_by(vetted_equipment), samples("rcvr_ant*")),
        "new month": (
            vetting_by(lambda file, month: vetted_month(file, month, {})),
            samples("biases/P1C12001*"),
        ),
        "config": (from_file(read_config), [config]),
        "equipment": (from_file(lambda path: Database(None, path)), samples("rcvr_ant*")),
    }


def fuzz(minutes: float, seed: int) -> int:
    rng, runs, causes = random.Random(seed), 0, set[str]()
    deadline = time.monotonic() + 60 * minutes
    with tempfile.TemporaryDirectory() as folder:
        usable = {name: pair for name, pair in parsers(Path(folder, "input")).items() if pair[1]}
        while (started := time.monotonic()) < deadline:
            name = rng.choice([*usable, *["observations"] * 2 * len(usable)])
            parse, seeds = usable[name]
            content, runs = mutated(rng.choice(seeds), rng), runs + 1
            try:
                parse(content, rng)
                assert time.monotonic() - started < _SLOW_S, "too slow"
            except Exception as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                cause = f"{frame.filename}:{frame.lineno} {error!r:.90}"
                if cause not in causes:
                    causes.add(cause)
                    kept = Path(f"build/fuzz/{name}-{seed}-{runs}")
                    kept.parent.mkdir(parents=True, exist_ok=True)
                    kept.write_bytes(content)
                    print(f"{kept}: {cause}", flush=True)
    print(f"{runs:,} inputs in {minutes:g} min; {len(causes)} kinds of failure")
    return 1 if causes else 0


if __name__ == "__main__":
    minutes, seed = [*sys.argv[1:], *["20", "1"][len(sys.argv) - 1 :]]
    sys.exit(fuzz(float(minutes), int(seed)))
