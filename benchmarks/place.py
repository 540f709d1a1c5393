"""Solved positions against RTKLIB's, and how often planted wrong places and times are named.

A trial is right if the place/ rules give the expected finding, with its amount, and no other.
"""

import argparse
import csv
import io
import math
import random
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.excerpts import Excerpt
from benchmarks.processes import CORPUS
from rinexqc.engine.check import build_report, examine
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.model import FileReport
from rinexqc.rinex.input.source import PipeSource
from simulator.misplacing import lengthened, renumbered, retagged, with_position

ORBITS = CORPUS.parent / "orbits"
_DAY_S = 86_400
_ESBC = "corpus/stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"
PAIRS = (
    (Excerpt(_ESBC, 48, 1800, 60), "ESBC00DNK_R_20201770000_01D_MN.rnx.gz"),
    (Excerpt(_ESBC, 10, 30), "GRG0MGXFIN_20201770000_01D_15M_ORB.SP3.gz"),
    (Excerpt("corpus/stations/s081213a.99o", 96, 900, 30), "s081213a.99n.gz"),  # dithered
    (Excerpt("corpus/stations/s081213a.99o", 120, 30), "s081213a.99n.gz"),
    (Excerpt("corpus/stations/ebre0300.02o", 96, 900, 30), "brdc0300.02n.gz"),
    (Excerpt("corpus/stations/onsa2240.05o", 120, 30), "igs13355.sp3.gz"),
    (Excerpt("corpus/excerpts/07590920.05o", 120, 30), "07590920.05n.gz"),
    (Excerpt("corpus/excerpts/SEPT078M1.21O", 30, 1), "SEPT078M.21P.gz"),
)
_SHIFTS = {
    "seconds": {1: "1 s", 2: "2 s", 13: "13 s", 18: "18 s"},
    "hours": {3600: "1 hour", 10_800: "3 hours", 19_800: "5 hours 30 minutes", 43_200: "12 hours"},
    "days": {_DAY_S: "1 day", 2 * _DAY_S: "2 days", 5 * _DAY_S: "5 days"},
    "weeks": {7 * _DAY_S: "1 week", 14 * _DAY_S: "2 weeks"},
}


@dataclass(frozen=True)
class Trial:
    fault: str
    text: str
    expected: str  # a pattern for 'rule: message'; empty for no finding


def report_on(content: bytes, policy: Policy) -> FileReport:
    file = examine(PipeSource(io.BytesIO(content)), None, policy, policy.kinds)
    return build_report("-", None, file, policy)


def print_positions() -> None:
    print("| Pair | Epochs | From RTKLIB's ionosphere-free mean, m |\n|---|---|---|")
    for row in csv.DictReader((ORBITS / "reference.tsv").read_text().splitlines(), delimiter="\t"):
        if row["solution"] == "gps-IF":
            folder = CORPUS.parent if row["observation"].startswith("corpus") else ORBITS
            policy = Policy(Options(orbits=(ORBITS / row["orbits"],)))
            sky = report_on((folder / row["observation"]).read_bytes(), policy).sky
            theirs_m = [float(row[axis]) for axis in ("x_m", "y_m", "z_m")]
            apart = (
                f"{math.dist(sky.position_m, theirs_m):.2f}" if sky and sky.position_m else "none"
            )
            print(f"| {row['pair']} | {row['epochs']} | {apart} |")


def trials(excerpt: Excerpt, true_m: tuple[float, ...], rng: random.Random) -> Iterator[Trial]:
    text, layout = excerpt.text, excerpt.layout
    yield Trial("none", text, "")
    for off_m in (100, 1_000, 100_000):
        way = [rng.gauss(0, 1) for _ in true_m]
        moved_m = [m + off_m * step / math.hypot(*way) for m, step in zip(true_m, way, strict=True)]
        if off_m > 10_000:  # along the ground
            moved_m = [m * math.hypot(*true_m) / math.hypot(*moved_m) for m in moved_m]
        yield Trial(f"header {off_m:,} m off", with_position(text, moved_m), "header-position")
    for unit, shifts in _SHIFTS.items():
        for size_s, words in shifts.items():
            sign, side = rng.choice([(1, "late"), (-1, "early")])
            expected = f"time-tags: The time tags are {words} {side}:"
            yield Trial(f"tags off by {unit}", retagged(text, sign * size_s), expected)
    counts = Counter(name for epoch in layout.epochs for name in epoch.records if name[0] == "G")
    often = sorted(name for name, count in counts.items() if 2 * count > max(counts.values()))
    for _ in range(3):
        one, other = sorted(rng.sample(often, 2))
        exchanged = renumbered(text, {one: other, other: one})
        yield Trial("satellites exchanged", exchanged, f"wrong-satellite: {one} and {other} are")
    for by_m in (1_000, 299_792.458):
        name = rng.choice(often)
        yield Trial("one satellite's ranges off", lengthened(text, name, by_m), f"stray.* {name} ")


def print_trials(seed: int) -> None:
    rng, tried, right = random.Random(seed), Counter[str](), Counter[str]()
    for excerpt, orbits in PAIRS:
        policy = Policy(Options(orbits=(ORBITS / "days" / orbits,)))
        written = next(line for line in excerpt.layout.header if "APPROX POSITION" in line)
        for trial in trials(excerpt, tuple(map(float, written[:42].split())), rng):
            findings = report_on(trial.text.encode("latin-1"), policy).findings
            found = [
                f"{f.rule}: {f.message}" for f in findings if f.rule.startswith(("place/", "tool/"))
            ]
            is_right = len(found) == bool(trial.expected) and all(
                re.search(trial.expected, finding) for finding in found
            )
            tried[trial.fault] += 1
            right[trial.fault] += is_right
            if not is_right:
                print(f"{excerpt.name}, {trial.fault}: expected '{trial.expected}', found {found}")
    print("\n| Planted fault | Trials | Named rightly |\n|---|---|---|")
    for fault, count in tried.items():
        print(f"| {fault} | {count} | {right[fault]} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    seed = parser.parse_args().seed
    if not ORBITS.is_dir():
        print(f"Place and time were not measured: {ORBITS} is absent.")
        return
    print_positions()
    print_trials(seed)


if __name__ == "__main__":
    main()
