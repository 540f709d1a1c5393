"""In the terminal: what a conversion did, and the biases that it would apply."""

from pathlib import Path
from typing import TextIO

from rinexqc.common.physics import METRES_PER_NS
from rinexqc.common.wording import counted, listed
from rinexqc.conversion.model import Conversion
from rinexqc.reference.biases.table import Biases
from rinexqc.reports.phrases import STYLE_NAMES
from rinexqc.reports.screen_text import ScreenText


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


def write_biases(stream: TextIO, biases: Biases, config: Path | None) -> None:
    out = ScreenText(stream)
    out.paragraph(f"P1-C1 biases for {biases.day}, from {biases.source}", style="bold")
    out.paragraph(
        "b = P1 - C1. To reach non-CC, b is added to C1 and P2'. To reach CC, it is subtracted "
        "from P1 and P2. The f(i) of IGS Mail 2320 is -b."
    )
    rows = (
        [
            f"G{prn:02d}",
            str(biases.svn_by_prn.get(prn, "")),
            f"{ns * METRES_PER_NS:+.3f}",
            f"{ns:+.3f}",
        ]
        for prn, ns in biases.ns_by_prn.items()
    )
    out.table(["PRN", ">SVN", ">b (m)", ">b (ns)"], rows)
    lacking = [prn for prn in biases.svn_by_prn if prn not in biases.ns_by_prn]
    if lacking:
        names = listed((f"G{prn:02d}" for prn in lacking), at_most=32)
        out.paragraph(f"No value for the vehicle that had {names} on that day.")
    for remark in biases.remarks:
        out.paragraph(remark, style="yellow")
    if config:
        out.paragraph(f"Configuration: {config}.", style="dim")
