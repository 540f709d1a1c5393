"""On real files: the two tests on the data, multipath beside Anubis, and the built-in biases."""

from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import rinexqc
from benchmarks.processes import CORPUS
from rinexqc.analysis.cc.bias_regression import against_published
from rinexqc.engine.check import examine
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.facts.pseudoranges import Pseudoranges

FOLDERS = ("stations", "network-2020-001", "excerpts", "cc2noncc")
# GPS multipath as G-Nut/Anubis 3.10 gives it.
ANUBIS_M = {
    "ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz": {"C1C": 0.239, "C2W": 0.249},
    "york0440.15d": {"C1": 0.374, "P2": 0.480},
}
DAY_EPOCHS = 2500
# Files in which P1 is a copy of C1, as their columns show.
COPIED = ("holb0610.04o.out1", "osn31700.16o")


def wrong_answers(report: rinexqc.FileReport) -> list[str]:
    evidence, name = report.cc.evidence, Path(report.path).name
    # Every CC model has been in the database for decades, so any other receiver is non-CC.
    p2 = "cross-correlated" if report.receiver.style == "cc" else "independent"
    truths = ((evidence.p2, p2), (evidence.p1_c1, "flat" if name in COPIED else "matches"))
    return [
        f"{name}: {answer}" for answer, truth in truths if answer not in (truth, "inconclusive")
    ]


def print_evidence(reports: list[rinexqc.FileReport]) -> None:
    dual = [r for r in reports if r.epochs and r.cc.verdict not in ("not-ready", "not-applicable")]
    by_size = sorted(dual, key=lambda report: (report.epochs, ".out" not in report.path))
    days = {(r.station.code, (r.first_epoch or "")[:10]): r for r in by_size}.values()
    print("| Station-day | Receiver | Epochs | P2 | Slope | P1-C1 | Slope |\n" + "|---" * 7 + "|")
    for report in reversed(list(days)):
        found = report.cc.evidence
        slopes = [
            f"{t.slope:.2f} ± {t.sigma:.2f}" if t else "" for t in (found.p2_test, found.p1_c1_test)
        ]
        cells = [Path(report.path).name[:23], report.receiver.reported, report.epochs]
        print("|", " | ".join(map(str, [*cells, found.p2, slopes[0], found.p1_c1, slopes[1]])), "|")
    for title, least in (("full days", DAY_EPOCHS), ("an hour or more", 115), ("all", 0)):
        firm = Counter(r.cc.evidence.p2 != "inconclusive" for r in days if (r.epochs or 0) >= least)
        print(
            f"Firm on P2, {title}: {firm[True]} of {firm.total()} ({firm[True] / firm.total():.0%})"
        )
    wrong = [answer for report in reports for answer in wrong_answers(report)]
    print(f"Wrong answers in {len(reports)} files: {wrong or 'none'}")


def print_multipath(reports: list[rinexqc.FileReport]) -> None:
    print("\n| File | Code | rinexqc (m) | Anubis (m) | Ratio |\n" + "|---" * 5 + "|")
    for report in reports:
        for code, theirs_m in ANUBIS_M.get(name := Path(report.path).name, {}).items():
            assert report.quality
            ours_m = report.quality.systems["G"].signals[code].multipath_m or 0
            print(f"| {name[:9]} | {code} | {ours_m} | {theirs_m} | {ours_m / theirs_m:.2f} |")


def conversion_to_non_cc(path: Path) -> str:
    with TemporaryDirectory() as folder:
        try:
            conversion = rinexqc.convert(path, Path(folder) / "converted.rnx", to="non-cc")
        except rinexqc.RefusalError as refusal:
            return f"refused: {refusal}"
    if conversion.method == "copy":
        return "already non-CC"
    return f"{conversion.table}; without a bias: {conversion.satellites_without_bias or 'none'}"


def bias_agreement(path: Path) -> tuple[str, str, str]:
    """Satellites, days to the nearest solution, and RMS of P1 - C1 against it, less the mean."""
    file = examine(*Target(str(path)).open_twice(), Policy(Options()))
    biases = Pseudoranges(file).published_biases()
    if not (pairs_m := against_published(file.data.code_differences, biases)):
        return "", "", ""
    rms_m = np.std([measured_m - published_m for measured_m, published_m in pairs_m.values()])
    return str(len(pairs_m)), str(biases.days_away), f"{rms_m:.3f}"


def print_recent_biases() -> None:
    print("\n| File | To non-CC | Satellites | Days away | RMS (m) |\n" + "|---" * 5 + "|")
    for path in sorted((CORPUS.parent / "recent").iterdir()):
        if path.suffix != ".tsv":
            cells = [path.name[:19], conversion_to_non_cc(path), *bias_agreement(path)]
            print("|", " | ".join(cells), "|")


if __name__ == "__main__":
    all_reports = rinexqc.check([CORPUS / folder for folder in FOLDERS]).files
    print_evidence(all_reports)
    print_multipath(all_reports)
    print_recent_biases()
