"""What a conversion did."""

from typing import Literal

from pydantic import Field

from rinexqc.common.vocabulary import Convention
from rinexqc.model import ReportModel, RunInfo, Text


class SatelliteDifference(ReportModel):
    """C1 - P1 of one satellite, over the records that were synthesized."""

    satellite: str
    mean_m: float
    scatter_m: float
    count: int


class Conversion(ReportModel):
    """The summary of one converted file. The method 'copy' means that nothing had to change."""

    source: Text
    target: Text
    to: Convention
    method: Literal["synthesize", "table", "copy"]
    reason: Text
    formula: str | None = None
    table: Text | None = None
    bias_days_away: int | None = Field(
        default=None, description="Of the farthest solution that gave a value to its satellites."
    )
    changed_records: int = 0
    blanked_records: int = Field(default=0, description="They had P2, but not both C1 and P1.")
    satellites_without_bias: list[str] = Field(default_factory=list)
    remarks: list[Text] = Field(default_factory=list)
    c1_minus_p1: list[SatelliteDifference] = Field(default_factory=list)


class Attempt(ReportModel):
    """What became of one input. 'refused' goes with exit code 1, and 'failed' with 2."""

    source: Text
    status: Literal["written", "refused", "failed"]
    refusal: Text | None = Field(default=None, description="Why nothing was written.")
    conversion: Conversion | None = None


class ConversionReport(ReportModel):
    """The result of a run. Later versions may add keys, which readers should ignore."""

    schema_version: Literal[1] = 1
    tool: RunInfo
    files: list[Attempt]
