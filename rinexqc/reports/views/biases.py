"""The biases that a conversion would apply: in the terminal, as JSON and as CSV."""

from datetime import date
from pathlib import Path
from typing import Literal, TextIO

from pydantic import Field

from rinexqc.common.errors import RefusalError
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.common.wording import listed
from rinexqc.model import Editions, ReportModel, Text
from rinexqc.reference.biases.table import Biases
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.formats.table import Table
from rinexqc.reports.screen_text import ScreenText

_DECIMALS = 6  # finer than any product, and free of the noise of binary fractions


class SatelliteBias(ReportModel):
    """The values are null for a vehicle that has none."""

    satellite: str
    svn: int | None
    p1_minus_c1_ns: float | None
    p1_minus_c1_m: float | None
    days_away: int | None = Field(description="From the day to the period of the value's solution.")


class BiasReport(ReportModel):
    """The values for one day, or why there are none. Later versions may add keys."""

    schema_version: Literal[1] = 1
    day: date
    refusal: Text | None = None
    table: Text | None = None
    configuration_file: Text | None = None
    editions: Editions | None = None
    remarks: list[Text] = Field(default_factory=list)
    satellites: list[SatelliteBias] = Field(default_factory=list)


def bias_report(
    day: date, found: Biases | RefusalError, config: Path | None, editions: Editions
) -> BiasReport:
    configuration_file = str(config) if config else None
    if isinstance(found, RefusalError):
        return BiasReport(
            day=day, refusal=str(found), configuration_file=configuration_file, editions=editions
        )
    return BiasReport(
        day=day,
        table=found.source,
        configuration_file=configuration_file,
        editions=editions,
        remarks=list(found.remarks),
        satellites=[
            _satellite(found, prn) for prn in sorted({*found.ns_by_prn, *found.svn_by_prn})
        ],
    )


def _satellite(biases: Biases, prn: int) -> SatelliteBias:
    value_ns = biases.ns_by_prn.get(prn)
    return SatelliteBias(
        satellite=f"G{prn:02d}",
        svn=biases.svn_by_prn.get(prn),
        p1_minus_c1_ns=None if value_ns is None else round(value_ns, _DECIMALS),
        p1_minus_c1_m=None if value_ns is None else round(value_ns * METRES_PER_NS, _DECIMALS),
        days_away=biases.days_away_by_prn.get(prn),
    )


def write_biases_json(stream: TextIO, report: BiasReport) -> None:
    stream.write(as_json(report, indent=2) + "\n")


def write_biases_csv(stream: TextIO, report: BiasReport) -> None:
    """A row for each satellite, or a single one with the refusal."""
    table = Table(stream, ["day", *SatelliteBias.model_fields, "table", "remarks", "refusal"])
    common = report.model_dump(exclude={"satellites"}) | {"remarks": " ".join(report.remarks)}
    for row in [satellite.model_dump() for satellite in report.satellites] or [{}]:
        table.add(common | row)


def write_biases(stream: TextIO, biases: Biases, config: Path | None, editions: Editions) -> None:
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
    out.paragraph(f"Data: {editions}.", style="dim")
    if config:
        out.paragraph(f"Configuration: {config}.", style="dim")
