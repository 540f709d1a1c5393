"""Plants faults in the signals of real files, and prints how many rinexqc catches and names.

Caught: a new warning or error comes from a `signal/` rule, or from a rule on jumps and breaks.
Named: it is from the right rule and holds the planted codes (for a channel, the satellites), no
other `signal/` rule fires, and no `quality/` warning is new.
"""

import argparse
import re
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import rinexqc
from benchmarks.excerpts import EXCERPTS
from benchmarks.processes import CORPUS
from benchmarks.trials import EXTENTS, SYSTEMS, VERSIONS, Trial, trials
from rinexqc import Finding

CATCHING = ("signal/", "quality/code-jumps", "quality/phase-breaks")


@dataclass(frozen=True)
class Outcome:
    trial: Trial
    new: list[Finding]

    @property
    def caught(self) -> bool:
        return any(_is_alarm(finding, *CATCHING) for finding in self.new)

    @property
    def named(self) -> bool:
        rule = f"signal/{self.trial.fault.rule}"
        right = " ".join(finding.message for finding in self.new if _is_alarm(finding, rule))
        wrong = any(
            finding.rule != rule
            and (finding.rule.startswith("signal/") or _is_alarm(finding, "quality/"))
            for finding in self.new
        )
        return self.trial.is_named_in(right) and not wrong


def _is_alarm(finding: Finding, *rules: str) -> bool:
    return finding.severity != "note" and finding.rule.startswith(rules)


def findings_on(text: str, folder: Path) -> list[Finding]:
    path = folder / "excerpt.rnx"
    path.write_bytes(text.encode("latin-1"))
    return rinexqc.check_file(path, ignore=["name"]).findings


def new_findings(findings: list[Finding], before: list[Finding]) -> list[Finding]:
    """An old finding is not made new by other figures, unless it is one that catches faults."""

    def identity(finding: Finding) -> tuple[str, ...]:
        is_catching = finding.rule.startswith(CATCHING)
        return finding.rule, finding.severity, finding.message if is_catching else ""

    known = set(map(identity, before))
    return [finding for finding in findings if identity(finding) not in known]


def print_shares(title: str, outcomes: list[Outcome], group_of: Callable[[Trial], str]) -> None:
    groups = defaultdict(list)
    for outcome in outcomes:
        groups[group_of(outcome.trial)].append(outcome)
    print(f"\n| {title:32} | Planted | Caught |  Named |\n|{'-' * 34}|--------:|-------:|-------:|")
    for name, group in groups.items():
        caught = sum(outcome.caught for outcome in group) / len(group)
        named = sum(outcome.named for outcome in group) / len(group)
        print(f"| {name:32} | {len(group):7} | {caught:6.1%} | {named:6.1%} |")


def print_findings(heading: str, findings: list[Finding]) -> None:
    print(heading)
    for finding in findings:
        print(f"    {finding.severity} {finding.rule}: {finding.message}")


def report_miss(outcome: Outcome, keep_in: Path | None) -> None:
    trial = outcome.trial
    verdict = "misnamed" if outcome.caught else "not caught"
    print_findings(f"{verdict}, for signal/{trial.fault.rule}: {trial}", outcome.new)
    if keep_in:
        keep_in.mkdir(parents=True, exist_ok=True)
        path = keep_in / (re.sub(r"[ :]", "_", str(trial)) + ".rnx")
        path.write_bytes(trial.planted().encode("latin-1"))
        print(f"    kept as {path}")


def _kind_of(trial: Trial) -> str:
    return f"{trial.fault.rule}: {trial.fault.name}"


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.faults", description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=1)
    add("--rounds", type=int, default=1, help="each draws other files, signals and places")
    add("--kind", default="", help="only the kinds whose name in the table holds this text")
    add("--system", nargs="+", choices=list(SYSTEMS), default=list(SYSTEMS))
    add("--version", nargs="+", type=int, choices=VERSIONS, default=VERSIONS)
    add("--extent", nargs="+", choices=EXTENTS, default=EXTENTS)
    names = [excerpt.name for excerpt in EXCERPTS]
    add("--excerpt", nargs="+", choices=names, default=names, help="plant every fault in these")
    add("--misses", action="store_true", help="print each miss, with the findings that it got")
    add("--keep", type=Path, metavar="FOLDER", help="as --misses, and save their files here")
    return parser.parse_args()


def main() -> None:
    options = _options()
    if not CORPUS.is_dir():
        print(f"No faults planted: the real files are not in {CORPUS}. Set RINEXQC_SHARED.")
        return
    excerpts = [excerpt for excerpt in EXCERPTS if excerpt.name in options.excerpt]
    chosen = [
        trial
        for trial in trials(excerpts, options.seed, options.rounds)
        if options.kind.lower() in _kind_of(trial).lower()
        and trial.system in options.system
        and trial.excerpt.layout.version // 100 in options.version
        and trial.extent in options.extent
    ]
    if not chosen:
        raise SystemExit("No fault fits these options.")
    outcomes = []
    with TemporaryDirectory() as folder:
        sound = {excerpt: findings_on(excerpt.text, Path(folder)) for excerpt in excerpts}
        for trial in chosen:
            findings = findings_on(trial.planted(), Path(folder))
            outcomes.append(outcome := Outcome(trial, new_findings(findings, sound[trial.excerpt])))
            if not outcome.named and (options.misses or options.keep):
                report_miss(outcome, options.keep)
    print_shares("Kind", outcomes, _kind_of)
    print_shares(
        "System", outcomes, lambda t: f"{t.system}, RINEX {t.excerpt.layout.version // 100}"
    )
    print_shares("Extent", outcomes, lambda trial: trial.extent)
    print_shares("Excerpt", outcomes, lambda trial: trial.excerpt.name)
    print_shares("", outcomes, lambda trial: "All")
    alarms = {
        excerpt.name: alarms
        for excerpt, findings in sound.items()
        if (alarms := [finding for finding in findings if _is_alarm(finding, *CATCHING)])
    }
    print(f"\nFalse alarms: on {len(alarms)} of {len(sound)} excerpts without a planted fault")
    for name, findings in alarms.items():
        print_findings(name, findings)
    print(f"Seed {options.seed}; {time.process_time():.0f} CPU seconds")


if __name__ == "__main__":
    main()
