"""Which files can be combined as they stand, and what it costs to combine the others."""

import math
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations
from pathlib import Path
from typing import Literal

import numpy as np

from rinexqc.common.errors import RefusalError
from rinexqc.network.commands import LINE_COLUMNS, convert_commands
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


@dataclass(frozen=True, slots=True)
class ConvertOptions:
    """What a conversion needs on its command line."""

    common: str
    for_table: dict[str, str]  # by path, where no biases are at hand for the file's date
    subfolders: dict[str, Path] = field(default_factory=dict)  # by path, of the output folder

    def commands(self, files: list[NetworkFile], to: str, columns: float) -> list[str]:
        return convert_commands(self.by_path(files, to), to, columns, self.subfolders)

    def by_path(self, files: list[NetworkFile], to: str) -> dict[str, str]:
        return {
            file.path: self.common
            if file.pair == to or file.verdict == "synthesizable"
            else self.common + self.for_table[file.path]
            for file in files
        }


def groups_of(files: list[NetworkFile], options: ConvertOptions) -> list[Group]:
    groups = []
    for pair, description in _DESCRIPTIONS.items():
        if members := [file for file in files if file.pair == pair]:
            commands = {
                to: " && ".join(options.commands(members, to, math.inf)) or None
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


def commands_for_all(
    files: list[NetworkFile], options: ConvertOptions
) -> dict[Literal["cc", "non-cc"], list[str]]:
    """`convert` copies what needs no change, so a whole folder can be named as it is."""
    usable = [file for file in files if file.pair != "unusable"]
    conventions: tuple[Literal["cc", "non-cc"], ...] = ("non-cc", "cc")
    return {
        to: commands
        for to in conventions
        if any(file.pair != to for file in usable)
        and (commands := options.commands(usable, to, LINE_COLUMNS))
    }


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
