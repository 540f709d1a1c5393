"""The two tests on the data, and multipath beside Anubis, on the corpus of real files."""

from collections import Counter
from pathlib import Path

import rinexqc
from benchmarks.processes import CORPUS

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


if __name__ == "__main__":
    all_reports = rinexqc.check([CORPUS / folder for folder in FOLDERS]).files
    print_evidence(all_reports)
    print_multipath(all_reports)
