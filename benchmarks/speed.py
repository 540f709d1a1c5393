"""rinexqc beside sidereon's lint on the ESBC file."""

import sys

from benchmarks.processes import CORPUS, RINEXQC, ROOT, medians

if __name__ == "__main__":
    path = CORPUS / "stations/ESBC00DNK_R_20201770000_01D_30S_MO.crx.gz"
    peer = [sys.executable, str(ROOT / "benchmarks/peer.py"), "lint"]
    for name, cost in medians(
        {"rinexqc": [*RINEXQC, "check", path], "lint": [*peer, path]}
    ).items():
        print(name, cost)
