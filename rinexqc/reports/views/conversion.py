"""What a conversion did: in the terminal, as JSON and as CSV."""

from typing import TextIO

from rinexqc.common.wording import counted, listed
from rinexqc.conversion.model import Attempt, Conversion, ConversionReport
from rinexqc.model import RunInfo
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.formats.table import Table
from rinexqc.reports.phrases import STYLE_NAMES
from rinexqc.reports.screen_text import ScreenText

_COLUMNS = (
    "source status refusal target to method reason formula table bias_days_away changed_records "
    "blanked_records satellites_without_bias remarks"
)


def write_conversion(stream: TextIO, conversion: Conversion) -> None:
    out = ScreenText(stream)
    out.line((conversion.source, "bold"), " -> ", (conversion.target, "bold"))
    for remark in conversion.remarks:
        out.paragraph(remark, "  ", "yellow")
    if conversion.method == "copy":
        out.paragraph(f"Copied unchanged. {conversion.reason}", "  ")
        return
    how = f"Converted to {STYLE_NAMES[conversion.to]} with --method {conversion.method}."
    out.paragraph(f"{how} {conversion.reason}", "  ")
    out.paragraph(
        f"{counted(conversion.changed_records, 'GPS record')}: {conversion.formula}.", "  "
    )
    if conversion.table:
        out.paragraph(f"Table: {conversion.table}.", "  ")
    if conversion.satellites_without_bias:
        names = listed(conversion.satellites_without_bias, at_most=99)
        out.paragraph(f"No bias, so left unchanged: {names}.", "  ", "yellow")
    if conversion.method == "synthesize":
        blanked = counted(conversion.blanked_records, "record")
        out.paragraph(f"P2 was blanked in {blanked} that lacked C1 or P1.", "  ")
        rows = (
            [row.satellite, f"{row.mean_m:+.3f}", f"{row.scatter_m:.3f}", f"{row.count:,}"]
            for row in conversion.c1_minus_p1
        )
        out.table(["PRN", ">Mean C1 - P1 (m)", ">Scatter (m)", ">Count"], rows, indent=2)


def write_conversions_json(stream: TextIO, attempts: list[Attempt], tool: RunInfo) -> None:
    stream.write(as_json(ConversionReport(tool=tool, files=attempts), indent=2) + "\n")


def write_conversions_csv(stream: TextIO, attempts: list[Attempt]) -> None:
    """A row for each input. The differences by satellite are in the JSON alone."""
    table = Table(stream, _COLUMNS.split())
    for attempt in attempts:
        row = attempt.model_dump(exclude={"conversion"})
        if attempt.conversion:
            row |= attempt.conversion.model_dump()
            row["satellites_without_bias"] = " ".join(attempt.conversion.satellites_without_bias)
            row["remarks"] = " ".join(attempt.conversion.remarks)
        table.add(row)
