"""rinexqc beside sidereon: whole processes, interleaved, medians. Run it with `make bench`.

Usage: python -m benchmarks.speed [PART...], for some of the parts that `PARTS` names.
"""

import sys
from collections.abc import Iterator

from benchmarks.inputs import LONG_BATCH_FILES, SMALL_FILES, Inputs, prepare
from benchmarks.processes import CORPUS, RINEXQC, ROOT, Command, medians, run_once

CHECK = [*RINEXQC, "check"]
LINT, QC = ([sys.executable, str(ROOT / "benchmarks/peer.py"), job] for job in ("lint", "qc"))
FOLDER = ROOT / "build/bench" / ("corpus" if CORPUS.is_dir() else "simulated")


def row(work: str, figures: str, value: float, target: float | None, least: bool = False) -> str:
    verdict = "" if target is None else "met" if (value >= target) == least else "**missed**"
    bound = "" if target is None else f"{'≥' if least else '≤'} {target:g}"
    return f"| {work} | {figures} | {value:,.{2 if value < 20 else 0}f} | {bound} | {verdict} |"


def ratio(
    work: str, ours_s: float, theirs_s: float, target: float | None, least: bool = False
) -> str:
    return row(work, f"{ours_s:.2f} s / {theirs_s:.2f} s", ours_s / theirs_s, target, least)


def one_file(inputs: Inputs) -> Iterator[str]:
    for version in inputs.plain:
        for form, path in (("plain", inputs.plain[version]), ("`.crx.gz`", inputs.packed[version])):
            out = FOLDER / f"converted{''.join(path.suffixes)}"
            cost = medians(
                {
                    "check": [*CHECK, path],
                    "lint": [*LINT, path],
                    "qc": [*QC, path],
                    "convert": [*RINEXQC, "convert", path, out, "--to", "cc", "--force"],
                }
            )
            check_s, lint_s, qc_s, convert_s = (cost[name].wall_s for name in cost)
            name, has_target = f"{version}, {form}", version == "RINEX 3"
            yield ratio(f"{name}: against lint", check_s, lint_s, 1 if has_target else None)
            yield ratio(
                f"{name}: against lint + QC", check_s, lint_s + qc_s, 0.4 if has_target else None
            )
            if has_target:
                yield ratio(f"{name}: `convert` against `check`", convert_s, check_s, 3)
                yield row(
                    f"{name}: peak MB",
                    f"lint: {cost['lint'].peak_mb:.0f} MB",
                    cost["check"].peak_mb,
                    120,
                )


def compact(inputs: Inputs) -> Iterator[str]:
    paths = {"packed": inputs.packed["RINEX 3"], "plain": inputs.plain["RINEX 3"]}
    packed, plain = medians({name: [*CHECK, p] for name, p in paths.items()}, rounds=11).values()
    yield ratio("RINEX 3: `.crx.gz` against plain", packed.wall_s, plain.wall_s, 1.2)


def scaling(inputs: Inputs) -> Iterator[str]:
    paths = {"sound": inputs.plain["RINEX 3"], "tenfold": inputs.tenfold, "faulty": inputs.faulty}
    sound, tenfold, faulty = medians(
        {name: [*CHECK, path] for name, path in paths.items()}
    ).values()
    yield ratio("Ten times the size: time", tenfold.wall_s, sound.wall_s, 11)
    megabytes = f"{tenfold.peak_mb:.0f} MB / {sound.peak_mb:.0f} MB"
    yield row("Ten times the size: memory", megabytes, tenfold.peak_mb / sound.peak_mb, 1.2)
    yield ratio("A fault on every line", faulty.wall_s, sound.wall_s, 3)


def batches(inputs: Inputs) -> Iterator[str]:
    one_job: Command = [*CHECK, inputs.packed_batch, "--jobs", "1"]
    ours, with_orbits, theirs = medians(
        {
            "ours": one_job,
            "orbits": [*one_job, *(f"--orbits={path}" for path in inputs.batch_orbits)],
            "theirs": [*LINT, *sorted(inputs.packed_batch.iterdir())],
        }
    ).values()
    yield ratio("Ten `.crx.gz`, one job: CPU against lint", ours.cpu_s, theirs.cpu_s, 0.6)
    yield ratio("The same with orbits", with_orbits.cpu_s, theirs.cpu_s, 1)
    one, two = medians(
        {jobs: [*CHECK, inputs.long_batch, "--jobs", jobs] for jobs in "12"}
    ).values()
    work = f"{LONG_BATCH_FILES} `.crx.gz`: one job against two"
    yield ratio(work, one.wall_s, two.wall_s, 1.8, least=True)


def high_rate(inputs: Inputs) -> Iterator[str]:
    """The time of a file of ten epochs is taken off, or start-up would flatter 1 Hz."""
    paths = {str(step_s): path for step_s, path in inputs.by_interval_s.items()}
    paths["start-up"] = inputs.few_epochs
    fast, slow, start = medians(
        {name: [*CHECK, path, "--orbits", inputs.synthetic_orbits] for name, path in paths.items()}
    ).values()
    figures = f"{fast.wall_s:.1f} s; at 30 s: {slow.peak_mb:.0f} MB"
    yield row("A day at 1 Hz with orbits: peak MB", figures, fast.peak_mb, 200)
    work = "Its time for as many records as at 30 s, without start-up"
    yield ratio(work, (fast.wall_s - start.wall_s) / 30, slow.wall_s - start.wall_s, 1)


def many_files(inputs: Inputs) -> Iterator[str]:
    command: Command = [*CHECK, inputs.header_batch, "--header-only", "--format", "jsonl"]
    (headers,) = medians({"headers": command}).values()
    figures = f"2,000 `.crx.gz` in {headers.wall_s:.1f} s"
    yield row("`--header-only`: files a second", figures, 2000 / headers.wall_s, 500, least=True)
    small = run_once([*CHECK, inputs.small_batch, "--format", "jsonl"])
    figures = f"one run: {small.wall_s:.0f} s, peak {small.peak_mb:.0f} MB"
    yield row(
        f"{SMALL_FILES:,} small files: files a second", figures, SMALL_FILES / small.wall_s, None
    )


def start_up(_: Inputs) -> Iterator[str]:
    commands: dict[str, Command] = {
        "imports": [sys.executable, "-c", "import typer; from pydantic import BaseModel"],
        "--version": [*RINEXQC, "--version"],
        "--help": [*RINEXQC, "--help"],
        "receiver NAME": [*RINEXQC, "receiver", "ROGUE SNR-8000"],
    }
    cost = medians(commands, rounds=11)
    imports = cost.pop("imports")
    for name, own in cost.items():
        yield ratio(f"`{name}` against importing typer and pydantic", own.wall_s, imports.wall_s, 2)


PARTS = {
    part.__name__: part
    for part in (batches, compact, high_rate, one_file, scaling, many_files, start_up)
}

if __name__ == "__main__":
    prepared = prepare(FOLDER)
    print(f"Inputs: {FOLDER.name}\n\n| Work | Measured | Figure | Target | |\n" + "|---" * 5 + "|")
    for name in sys.argv[1:] or PARTS:
        for line in PARTS[name](prepared):
            print(line, flush=True)
