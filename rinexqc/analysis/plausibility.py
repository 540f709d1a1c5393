"""Values that are well formed but cannot be what their type says."""

from collections import defaultdict

import numpy as np

from rinexqc.analysis.windows import PRN_SLOTS
from rinexqc.rinex.codes import is_pseudorange
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.observation.blocks import Block, Observations
from rinexqc.rinex.observation.fields import VALUE_WIDTH

# From a satellite overhead as seen from low orbit, to QZSS at apogee on the horizon.
_RANGE_M = (15e6, 50e6)
# BeiDou's lies between those of its medium and its geosynchronous orbits.
_USUAL_RANGE_M = {"G": 23e6, "R": 22e6, "E": 26e6, "C": 30e6, "J": 38e6, "I": 38e6, "S": 38e6}
_LEAST_CLOCK_SHIFTED_M = 1e5
_STRENGTH_DBHZ = (0.0, 100.0)
_STRENGTH_OTHER = (-200.0, 20_000.0)  # receivers' own units run to a few thousand


def _range_columns(part: Observations) -> list[int]:
    return [i for i, code in enumerate(part.types) if is_pseudorange(code) and code != "CH"]


def _metres(block: Block, part: Observations, columns: list[int]) -> Floats:
    scales = [1000 * block.layout.scale_factor(part.system, part.types[i]) for i in columns]
    metres: Floats = part.thousandths[:, columns] / np.array(scales, np.float64)
    return metres


def _clock_offsets_m(block: Block) -> Floats:
    """A free-running clock moves all ranges of an epoch together, by 300 km a millisecond."""
    epochs, excesses_m = [], []
    for part in block.observations:
        ranges_m = _metres(block, part, _range_columns(part))
        # Small numbers are another type's values, not a clock.
        usable = abs(ranges_m) > _LEAST_CLOCK_SHIFTED_M
        epochs.append(part.epoch[np.nonzero(usable)[0]])
        excesses_m.append(ranges_m[usable] - _USUAL_RANGE_M[part.system])
    epoch, excess_m = np.concatenate(epochs), np.concatenate(excesses_m)
    counts = np.bincount(epoch, minlength=len(block.time_ns))
    middle = np.cumsum(counts) - counts + (counts - 1) // 2
    medians_m = np.zeros(len(counts))
    medians_m[counts > 0] = excess_m[np.lexsort((excess_m, epoch))][middle[counts > 0]]
    return medians_m


class Plausibility:
    """Notes pseudoranges and signal strengths out of bounds, and lost-lock flags off a phase."""

    def __init__(self, header: Header, flaws: Flaws) -> None:
        self._flaws = flaws
        # Values out of bounds: for each system and type, by PRN.
        self.counts: dict[Flaw, dict[tuple[str, str], Integers]] = defaultdict(dict)
        in_dbhz = header.value(records.STRENGTH_UNIT).upper() == "DBHZ"
        self._strength_bounds = _STRENGTH_DBHZ if in_dbhz else _STRENGTH_OTHER

    def add(self, block: Block) -> None:
        clock_m: Floats | None = None
        for part in block.observations:
            ranges = _range_columns(part)
            strengths = [i for i, code in enumerate(part.types) if code[0] == "S"]
            if (outside := self._outside(block, part, ranges, _RANGE_M)).any():
                clock_m = _clock_offsets_m(block) if clock_m is None else clock_m
                distance_m = _metres(block, part, ranges) - clock_m[part.epoch, None]
                outside &= (distance_m < _RANGE_M[0]) | (distance_m > _RANGE_M[1])
                self._note_wild(Flaw.IMPOSSIBLE_RANGE, block, part, ranges, outside)
            if (outside := self._outside(block, part, strengths, self._strength_bounds)).any():
                self._note_wild(Flaw.IMPOSSIBLE_STRENGTH, block, part, strengths, outside)
            others = [i for i, code in enumerate(part.types) if code[0] != "L"]
            if block.layout.major == 3 and (flagged := part.lli[:, others] & 1 != 0).any():
                self._note(Flaw.LLI_OFF_PHASE, block, part, others, flagged, VALUE_WIDTH, 1)

    @staticmethod
    def _outside(
        block: Block, part: Observations, columns: list[int], bounds: tuple[float, float]
    ) -> Mask:
        values = part.thousandths.T[columns]
        scales = [1000 * block.layout.scale_factor(part.system, part.types[i]) for i in columns]
        low, high = (np.array(scales, np.int64)[:, None] * int(bound) for bound in bounds)
        outside: Mask = ((values < low) | (values > high)) & (values != 0)
        return outside.T

    def _note_wild(
        self, flaw: Flaw, block: Block, part: Observations, columns: list[int], wild: Mask
    ) -> None:
        self._note(flaw, block, part, columns, wild)
        for position in np.flatnonzero(wild.any(axis=0)):
            key = part.system, part.types[columns[position]]
            by_prn = np.bincount(part.prn[wild[:, position]], minlength=PRN_SLOTS)
            self.counts[flaw][key] = self.counts[flaw].get(key, 0) + by_prn

    def _note(
        self,
        flaw: Flaw,
        block: Block,
        part: Observations,
        columns: list[int],
        faulty: Mask,
        offset: int = 0,
        width: int = VALUE_WIDTH,
    ) -> None:
        rows, positions = np.nonzero(faulty)
        type_index: Integers = np.array(columns)[positions]
        lines, first_columns = block.layout.locate(part.line[rows], type_index)
        block.lines.note(self._flaws, flaw, lines, first_columns + offset, width)
