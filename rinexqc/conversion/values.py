"""Changes to GPS pseudoranges, written into a copy of a block's own text."""

import numpy as np

from rinexqc.analysis.windows import PRN_SLOTS
from rinexqc.common.errors import RefusalError
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.conversion.model import SatelliteDifference
from rinexqc.conversion.plan import Plan
from rinexqc.rinex.codes import Gps
from rinexqc.rinex.input.lines import BLANK, Bytes, Floats, Integers, Mask
from rinexqc.rinex.observation.blocks import Block, Observations
from rinexqc.rinex.observation.fields import FIELD_WIDTH, VALUE_WIDTH


def synthesis_column(types: tuple[str, ...]) -> str | None:
    """The type under which P2' is written. In RINEX 3 and 4 it is then renamed to C2D."""
    return next(iter(Gps.P2_PRIME.among(types) or Gps.P2.among(types)), None)


class _BlockEditor:
    """Overwrites fields of one block's GPS records, and no other byte."""

    def __init__(self, block: Block, part: Observations, text: Bytes) -> None:
        self._block, self._part, self._text = block, part, text
        self.prn = part.prn

    def codes(self, *kinds: Gps) -> list[str]:
        return [code for kind in kinds for code in kind.among(self._part.types)]

    def millimetres(self, *codes: str) -> Floats:
        """For each record, the first of the types that is filled; 0 if none is."""
        values = np.zeros(len(self.prn))
        for code in reversed(codes):
            stored = self._part.thousandths[:, self._part.types.index(code)]
            values = np.where(stored != 0, stored / self._scale(code), values)
        return values

    def write(self, code: str, rows: Mask, millimetres: Floats) -> None:
        stored = np.rint(millimetres[rows] * self._scale(code)).astype(np.int64)
        fields = "".join([f"{value / 1000:14.3f}" for value in stored.tolist()]).encode()
        offsets, within_line = self._offsets(code, rows, VALUE_WIDTH)
        if len(fields) != offsets.size or not within_line.all():
            raise RefusalError(f"a converted {code} does not fit into the place of the old one")
        self._text[offsets] = np.frombuffer(fields, np.uint8).reshape(offsets.shape)

    def blank(self, code: str, rows: Mask) -> None:
        offsets, within_line = self._offsets(
            code, rows & (self.millimetres(code) != 0), FIELD_WIDTH
        )
        self._text[offsets[within_line]] = BLANK

    def _scale(self, code: str) -> int:
        return self._block.layout.scale_factor("G", code)

    def _offsets(self, code: str, rows: Mask, width: int) -> tuple[Integers, Mask]:
        lines = self._block.lines
        line, column = self._block.layout.locate(
            self._part.line[rows], self._part.types.index(code)
        )
        columns = (column - 1)[:, None] + np.arange(width)
        return lines.starts[line][:, None] + columns, columns < lines.lengths[line][:, None]


class Converter:
    """Carries out a plan block by block, and keeps the counts for the summary."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.changed_records = self.blanked_records = 0
        self._moments = np.zeros((3, PRN_SLOTS))  # count, sum and sum of squares of C1 - P1
        self._shift_mm = np.full(PRN_SLOTS, np.nan)
        for prn, bias_ns in (plan.biases.ns_by_prn if plan.biases else {}).items():
            # Whole millimetres, so that the way back restores every value exactly.
            self._shift_mm[prn] = round(bias_ns * METRES_PER_NS * 1000) * (
                -1 if plan.to == "cc" else 1
            )

    def convert(self, block: Block, text: Bytes) -> None:
        """Change `text`, a writable copy of the block's lines."""
        for part in block.observations:
            if part.system == "G":
                editor = _BlockEditor(block, part, text)
                if self._plan.method == "table":
                    self._shift(editor)
                else:
                    self._synthesize(editor, synthesis_column(part.types))

    def _shift(self, editor: _BlockEditor) -> None:
        shift_mm = self._shift_mm[editor.prn]
        eligible, changed = np.isfinite(shift_mm), np.zeros(len(shift_mm), np.bool_)
        if self._plan.spares_records_with_p1:
            eligible &= editor.millimetres(*editor.codes(Gps.P1)) == 0
        for code in editor.codes(*self._plan.shifted):
            values_mm = editor.millimetres(code)
            rows = eligible & (values_mm != 0)
            editor.write(code, rows, values_mm + shift_mm)
            changed |= rows
        self.changed_records += int(changed.sum())

    def _synthesize(self, editor: _BlockEditor, target: str | None) -> None:
        c1, p1, p2 = (editor.millimetres(*editor.codes(kind)) for kind in (Gps.C1, Gps.P1, Gps.P2))
        whole = (c1 != 0) & (p1 != 0) & (p2 != 0)
        for code in editor.codes(Gps.P1, Gps.P2):
            editor.blank(code, ~whole if code == target else np.ones_like(whole))
        if target:
            editor.write(target, whole, c1 + (p2 - p1))
        self.changed_records += int(whole.sum())
        self.blanked_records += int((~whole & (p2 != 0)).sum())
        for power in range(3):
            weights = ((c1 - p1)[whole] / 1000) ** power
            self._moments[power] += np.bincount(editor.prn[whole], weights, PRN_SLOTS)

    def differences(self) -> list[SatelliteDifference]:
        return [
            SatelliteDifference(
                satellite=f"G{prn:02d}",
                mean_m=round(total / count, 4),
                scatter_m=round((max(squares - total**2 / count, 0) / max(count - 1, 1)) ** 0.5, 4),
                count=int(count),
            )
            for prn, (count, total, squares) in enumerate(self._moments.T.tolist())
            if count
        ]
