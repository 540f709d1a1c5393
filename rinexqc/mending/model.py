"""What a fix did."""

from pydantic import Field

from rinexqc.model import Finding, ReportModel, Text


class Fix(ReportModel):
    """The summary of one mended file; after a dry run, of what a real run would do."""

    source: Text
    target: Text | None
    written: bool = False
    refusal: Text | None = Field(
        default=None, description="After a dry run: why `target` would not be written."
    )
    diff: list[Text] = Field(description="Of the header; empty if there was nothing to mend.")
    mended: list[Finding]
    left: list[Finding] = Field(description="What `check` finds in the output, notes included.")
    remarks: list[Text]
