"""Which files can be combined as they stand, and what it costs to combine the others."""

import shlex
from datetime import date
from itertools import combinations

import numpy as np

from rinexqc.common.errors import RefusalError
from rinexqc.network.model import Conflict, Group, NetworkFile, Pair
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.rinex.codes import BAND_MHZ

_DESCRIPTIONS: dict[Pair, str] = {
    "cc": "CC (C1, P2')",
    "non-cc": "non-CC (P1, P2)",
    "c1-true-p2": "half-way (C1, true P2)",
    "unusable": "no usable pair",
}
_ALPHA = (BAND_MHZ["1"] / BAND_MHZ["2"]) ** 2
# How many times b lies in each pair's ionosphere-free combination, against that of (P1, P2).
_BIAS_MULTIPLES: dict[Pair, float] = {"non-cc": 0, "cc": -1, "c1-true-p2": -_ALPHA / (_ALPHA - 1)}


def groups_of(files: list[NetworkFile], biases_options: dict[str, str]) -> list[Group]:
    """`biases_options` has, by path, what a table conversion needs on its command line."""
    groups = []
    for pair, description in _DESCRIPTIONS.items():
        if members := [file for file in files if file.pair == pair]:
            commands = {
                to: _commands(members, to, biases_options)
                for to in ("cc", "non-cc")
                if pair not in (to, "unusable")
            }
            groups.append(
                Group(
                    pair=pair,
                    description=description,
                    stations=sorted({file.station for file in members}),
                    to_cc=commands.get("cc"),
                    to_non_cc=commands.get("non-cc"),
                )
            )
    return groups


def _commands(files: list[NetworkFile], to: str, biases_options: dict[str, str]) -> str:
    paths_by_option: dict[str, list[str]] = {}
    for file in files:
        option = "" if file.verdict == "synthesizable" else biases_options[file.path]
        paths_by_option.setdefault(option, []).append(file.path)
    return " && ".join(
        f"rinexqc convert {shlex.join(paths)} {to}/ --to {to}{option}"
        for option, paths in paths_by_option.items()
    )


def conflicts_among(
    groups: list[Group], catalogue: BiasCatalogue, day: date | None
) -> list[Conflict]:
    try:
        biases_ns = np.array(list(catalogue.to_compare(day).ns_by_prn.values()) if day else [])
    except RefusalError:
        biases_ns = np.empty(0)
    conflicts = []
    for one, other in combinations((g.pair for g in groups if g.pair != "unusable"), 2):
        rms_ns = largest_ns = None
        if len(biases_ns):
            # The mean over satellites goes into the receiver's clock, and does no harm.
            errors_ns = (biases_ns - biases_ns.mean()) * (
                _BIAS_MULTIPLES[one] - _BIAS_MULTIPLES[other]
            )
            rms_ns, largest_ns = round(errors_ns.std(), 2), round(abs(errors_ns).max(), 2)
        conflicts.append(Conflict(pairs=(one, other), rms_ns=rms_ns, largest_ns=largest_ns))
    return conflicts
