"""Write the files that are generated: the examples, the rule pages and the JSON Schema."""

import json
from datetime import datetime
from pathlib import Path
from typing import Any

from rinexqc.engine.registry import all_rules
from rinexqc.reports.formats.json import report_schema
from rinexqc.reports.views.rule_pages import rules_markdown
from simulator import synthetic_file
from simulator.navigation import navigation_file

ROOT = Path(__file__).resolve().parent.parent
_AUGUST_1999 = {"start": datetime(1999, 8, 1), "version": "2.10"}
_MODERN: dict[str, Any] = {
    "version": "3.05",
    "marker": "MODN00BEL",
    "receiver": "SEPT POLARX5",
    "antenna": "LEIAR25.R4      LEIT",
    "systems": "GRE",
    "types": ("L1", "L2", "L5", "C1", "P1", "P2", "C5", "S1", "S2", "S5"),
    "true_ranges": True,
    "seed": 5,
}


def examples() -> dict[str, str]:
    """An hour of each station: four tell the story of IGS Mail 2320, and one has its orbits."""
    return {
        "rogu213a.99o": synthetic_file(
            **_AUGUST_1999,
            marker="ROGU",
            receiver="ROGUE SNR-8000",
            style="cc",
            types=("L1", "L2", "C1", "P2", "S1", "S2"),
            position_m=(-2493304.0, -4655215.0, 3565497.0),
            seed=1,
        ),
        "zxii213a.99o": synthetic_file(**_AUGUST_1999, marker="ZXII", seed=2),
        "bnch213a.99o": synthetic_file(
            **_AUGUST_1999,
            marker="BNCH",
            receiver="AOA BENCHMARK ACT",
            types=("L1", "L2", "P1", "P2"),
            comments=("OFFLOADED AS CONAN BINARY",),
            position_m=(918129.0, -4346071.0, 4561977.0),
            seed=3,
        ),
        "typo213a.99o": synthetic_file(
            **_AUGUST_1999,
            marker="TYPO",
            receiver="ASHTECH Z-12",
            position_m=(-4460996.0, 2682557.0, -3674443.0),
            seed=4,
        ),
        "MODN00BEL_R_20200010000_01H_30S_MO.rnx": synthetic_file(**_MODERN),
        "orbits/MODN00BEL_R_20200010000_01H_MN.rnx": navigation_file(**_MODERN),
    }


def generated_files() -> dict[Path, str]:
    return {
        **{ROOT / "examples" / name: text for name, text in examples().items()},
        ROOT / "docs/rules.md": rules_markdown(list(all_rules().values())),
        ROOT / "docs/report.schema.json": json.dumps(report_schema(), indent=2) + "\n",
    }


if __name__ == "__main__":
    for path, text in generated_files().items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode())
