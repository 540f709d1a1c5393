"""Values that are well formed but cannot be what their type says."""

import numpy as np

from rinexqc.rinex import records
from rinexqc.rinex.blocks import Block, Observations
from rinexqc.rinex.codes import is_pseudorange
from rinexqc.rinex.fields import VALUE_WIDTH
from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header import Header
from rinexqc.rinex.lines import Integers, Mask

# From a satellite overhead as seen from low orbit, to QZSS at apogee on the horizon.
_RANGE_M = (15e6, 50e6)
_SPREAD_M = 30e6  # between the satellites of one epoch, whatever the receiver's clock does
_LEAST_CLOCK_SHIFTED_M = 1e5
_STRENGTH_DBHZ = (0.0, 100.0)
_STRENGTH_OTHER = (-200.0, 20_000.0)  # receivers' own units run to a few thousand


class Plausibility:
    """Notes pseudoranges and signal strengths out of bounds, and lost-lock flags off a phase."""

    def __init__(self, header: Header, flaws: Flaws) -> None:
        self._flaws = flaws
        in_dbhz = header.value(records.STRENGTH_UNIT).upper() == "DBHZ"
        self._strength_bounds = _STRENGTH_DBHZ if in_dbhz else _STRENGTH_OTHER

    def add(self, block: Block) -> None:
        for part in block.observations:
            ranges = [
                i for i, code in enumerate(part.types) if is_pseudorange(code) and code != "CH"
            ]
            strengths = [i for i, code in enumerate(part.types) if code[0] == "S"]
            if (outside := self._outside(block, part, ranges, _RANGE_M)).any():
                outside &= ~self._shifted_by_clock(part, ranges)
                self._note(Flaw.IMPOSSIBLE_RANGE, block, part, ranges, outside)
            if (outside := self._outside(block, part, strengths, self._strength_bounds)).any():
                self._note(Flaw.IMPOSSIBLE_STRENGTH, block, part, strengths, outside)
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

    @staticmethod
    def _shifted_by_clock(part: Observations, columns: list[int]) -> Mask:
        """A free-running clock moves all ranges of an epoch together, by 300 km a millisecond."""
        values_m = part.thousandths[:, columns] / 1000
        rows, _ = np.nonzero(values_m)
        filled_m, epoch = values_m[values_m != 0], part.epoch[rows]
        counts = np.bincount(epoch, minlength=part.epoch[-1] + 1)
        middle = np.minimum(np.cumsum(counts) - counts + (counts - 1) // 2, len(filled_m) - 1)
        median_m = filled_m[np.lexsort((filled_m, epoch))][middle][part.epoch][:, None]
        clock_is_off = (median_m < _RANGE_M[0] + 4e6) | (median_m > _RANGE_M[1] - 10e6)
        # Small numbers throughout are another type's values, not a clock.
        clock_is_off &= abs(median_m) > _LEAST_CLOCK_SHIFTED_M
        shifted: Mask = clock_is_off & (abs(values_m - median_m) < _SPREAD_M)
        return shifted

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
