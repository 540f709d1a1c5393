"""The report of a check. Every output format is drawn from these models."""

from datetime import date, datetime
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, InstanceOf

from rinexqc.common.vocabulary import Kind, Severity, Style, Verdict
from rinexqc.common.wording import counted, visible
from rinexqc.page_model import PageData
from rinexqc.rinex.periods import SpanName

# Text that may quote a file. Control characters are spelt out once, here, for every format.
Text = Annotated[
    str, BeforeValidator(lambda text: visible(text) if isinstance(text, str) else text)
]
SCHEMA_VERSION: Literal[1] = 1
TOOL_FAILURE = "tool/failure"


class ReportModel(BaseModel):
    model_config = ConfigDict(
        frozen=True, defer_build=True, json_schema_serialization_defaults_required=True
    )


class Finding(ReportModel):
    """One cause. Lines and columns count from 1 in the unpacked RINEX text."""

    rule: str
    severity: Severity
    message: Text
    help: Text
    fixable: bool = Field(default=False, description="Whether `rinexqc fix` mends it.")
    line: int | None = None
    column: int | None = None
    width: int | None = Field(default=None, description="How many columns are at fault.")
    source_line: Text | None = Field(default=None, description="The text of `line`.")
    count: int = Field(default=1, description="How often the fault occurs.")
    more_lines: list[int] = Field(default_factory=list, description="Its next few lines.")


class WaivedFinding(ReportModel):
    """A finding that the configuration excuses."""

    finding: Finding
    reason: Text


class SkippedRules(ReportModel):
    """Rules that did not run."""

    reason: str
    rules: list[str]


class ReceiverOffset(ReportModel):
    """The receiver's own P1 - C1: the mean over satellites, each less its published bias."""

    offset_m: float
    sigma_m: float = Field(description="The standard error of that mean.")
    satellites: int


class ReportedReceiver(ReportModel):
    """The receiver that the header names. `style` is the model's class, whatever the date."""

    reported: Text | None = None
    official_name: Text | None = None
    style: Style = "unknown"
    serial: Text | None = None
    firmware: Text | None = None
    p1_c1: ReceiverOffset | None = Field(default=None, description="Null without both codes.")


class Station(ReportModel):
    """The site, as the header describes it."""

    code: Text | None = Field(
        default=None, description="From the file's name, or else the marker's."
    )
    marker: Text | None = None
    antenna: Text | None = None
    position_m: tuple[float, float, float] | None = None
    marker_number: Text | None = None
    antenna_serial: Text | None = None
    eccentricity_m: tuple[float, float, float] | None = Field(
        default=None, description="The antenna's height, and its offsets east and north."
    )
    contacts: list[Text] = Field(
        default_factory=list, description="E-mail addresses from the site log, or else the header."
    )


class NominalPeriod(ReportModel):
    """The period that a file stands for: by its name, or else by its epochs."""

    start: datetime
    length_s: float | None
    span: SpanName = Field(description="A high-rate file is one of 15 minutes.")


class Basis(StrEnum):
    """What a verdict rests on."""

    DATABASE = "database"
    CODES = "observation codes"
    DATA = "data"
    MARK = "conversion mark"


class P2Test(ReportModel):
    """The regression of MP2 steps on MP1 steps: near 0 for a true P2, and 0.45 or more for P2'."""

    slope: float
    sigma: float
    steps: int
    lag_s: float
    c1_step_m: float = Field(description="The RMS step of MP1.")
    noise_ratio: float = Field(description="The RMS step of MP2 over that of MP1.")


class P1C1Test(ReportModel):
    """The regression of each satellite's P1 - C1 on its published bias: 1, -1 or 0."""

    slope: float
    sigma: float
    correlation: float
    satellites: int
    table: Text


class Evidence(ReportModel):
    """What the observations themselves show."""

    p2: Literal["cross-correlated", "independent", "inconclusive"] = "inconclusive"
    p1_c1: Literal["matches", "swapped", "flat", "inconclusive"] = "inconclusive"
    p2_test: P2Test | None = None
    p1_c1_test: P1C1Test | None = None
    p2_explanation: Text | None = None
    p1_c1_explanation: Text | None = None


class Readiness(ReportModel):
    """How the GPS pseudoranges can be brought to the cross-correlation pair (C1, P2')."""

    verdict: Verdict
    reason: Text
    basis: Basis | None = None
    declared_types_only: bool = Field(default=False, description="No values were read.")
    convention: Literal["cc", "non-cc"] | None = Field(
        default=None, description="The IGS convention on the file's date."
    )
    to_cc: str | None = Field(
        default=None, description="The way to the CC convention, if there is one."
    )
    to_non_cc: str | None = None
    evidence: Evidence = Field(default_factory=Evidence)


class SystemSignals(ReportModel):
    """One system's pair of pseudoranges, beside the pair that the IGS clocks refer to."""

    reference: list[str] | None = Field(description="On the file's date; null if none is named.")
    held: list[Text] = Field(
        description="By RINEX 3 name. One code if there is no pair; two letters if the tracking "
        "mode is not known."
    )
    needs_biases: bool | None = Field(
        description="To bring `held` to `reference`. Null if that cannot be told; see `remark`."
    )
    codes: list[Text] = Field(default_factory=list, description="`held`, as the file writes it.")
    satellites: int | None = Field(default=None, description="With `held`; null without data.")
    satellites_tracked: int | None = Field(default=None, description="With any pseudorange.")
    remark: Text | None = None
    reference_source: str | None = None


class SlipCounts(ReportModel):
    """Satellite-epochs with a cycle slip. One that several tests see counts once in `total`."""

    flagged: int = Field(default=0, description="Loss-of-lock flags, with a jump or without.")
    geometry_free: int = 0
    melbourne_wubbena: int = 0
    total: int = Field(default=0, description="The jumps, and `flagged_untested`.")
    code_minus_phase: int = Field(default=0, description="Jumps of satellites with one phase.")
    flagged_without_jump: int = Field(default=0, description="Not in `total`.")
    flagged_untested: int = Field(default=0, description="No second phase could test the flag.")


class SignalQuality(ReportModel):
    """One observation type of one system."""

    count: int
    completeness: float = Field(description="Filled share, among satellites that ever have it.")
    multipath_m: float | None
    mean_strength: float | None


class SatelliteQuality(ReportModel):
    records: int
    completeness: dict[Text, float] = Field(description="Filled share of its records, by type.")
    slips: int = Field(default=0, description="Its part of the system's `slips.total`.")


class SystemQuality(ReportModel):
    records: int
    slips: SlipCounts
    observations_per_slip: int | None = Field(description="Null if there is no slip.")
    frequencies_known: bool = Field(description="If not, some slips and multipath are unmeasured.")
    signals: dict[Text, SignalQuality]
    satellites: dict[str, SatelliteQuality]


class Quality(ReportModel):
    """Figures that need no orbits. `systems` is keyed by RINEX letter."""

    epochs_expected: int
    epochs_present: int
    gaps: int
    longest_gap_s: float
    clock_jumps: int
    code_jumps: int = Field(default=0, description="The clock jumps that part code from phase.")
    phase_breaks: int = Field(default=0, description="Epochs at which all phases break.")
    systems: dict[str, SystemQuality]


class SystemSky(ReportModel):
    """One system's healthy satellites above the mask. Counts are of satellite-epochs."""

    expected: int = Field(description="Tracked or not, from the first epoch to the last.")
    present: int = Field(description="Those of `expected` that have a code or a phase.")
    no_orbit: int = Field(description="Observations, at any elevation, that no orbit covers.")
    slips: int
    multipath_m: dict[Text, float] = Field(description="By code.")
    observations_per_slip: int | None = Field(default=None, description="Null without a slip.")
    lowest_elevation_deg: float | None = Field(
        default=None, description="Of all that was tracked, but for a few strays."
    )
    unhealthy: list[str] = Field(default_factory=list, description="Left out while unhealthy.")
    never_tracked: list[str] = Field(
        default_factory=list, description="Expected, but without any observation in the file."
    )


class Sky(ReportModel):
    """Figures that rest on orbits. `systems` has those that the file holds, by RINEX letter."""

    mask_deg: float
    position_m: tuple[float, float, float] | None = Field(
        default=None, description="The antenna's, solved from the codes; null if they give none."
    )
    systems: dict[str, SystemSky] = Field(default_factory=dict)
    lowest_elevation_deg: float | None = Field(default=None, description="Of any system.")
    orbit_files: list[Text] = Field(default_factory=list, description="Those that served.")
    remarks: list[Text] = Field(default_factory=list, description="What was left out or assumed.")


class FileReport(ReportModel):
    """The result for one file."""

    path: Text
    kind: Kind = Field(
        default=Kind.OBSERVATION, description="By the content; if that shows none, by the name."
    )
    sha256: str | None = Field(
        default=None, description="Null if the file was not read to its end."
    )
    status: Literal["pass", "fail"]
    rinex_version: str | None = None
    epochs: int | None = Field(
        default=0, description="Data epochs; null if only the header was read."
    )
    first_epoch: str | None = None
    last_epoch: str | None = None
    interval_s: float | None = None
    period: NominalPeriod | None = None
    containers: list[str] = Field(default_factory=list, description="From the outside in.")
    station: Station = Field(default_factory=Station)
    receiver: ReportedReceiver = Field(default_factory=ReportedReceiver)
    cc: Readiness
    signals: dict[str, SystemSignals] = Field(
        default_factory=dict, description="By RINEX letter, for the systems with pseudoranges."
    )
    findings: list[Finding]
    quality: Quality | None = None
    sky: Sky | None = Field(default=None, description="Null without orbits.")
    waived: list[WaivedFinding] = Field(default_factory=list)
    skipped: list[SkippedRules] = Field(default_factory=list)
    page: InstanceOf[PageData] | None = Field(default=None, exclude=True, repr=False)

    @property
    def tool_failed(self) -> bool:
        """Whether rinexqc could not finish, so that the status says nothing about the file."""
        return any(finding.rule == TOOL_FAILURE for finding in self.findings)


class Summary(ReportModel):
    """Counts over a whole run."""

    passed: int = 0
    failed: int = 0
    tool_failures: int = Field(default=0, description="Counted among the failed too.")
    passed_over: int = Field(default=0, description="Files in folders, of no kind asked for.")
    passed_over_kinds: dict[Kind, int] = Field(
        default_factory=dict, description="Those of them that --kinds could bring in."
    )
    verdicts: dict[Verdict, int] = Field(default_factory=dict)

    @property
    def exit_code(self) -> int:
        return 2 if self.tool_failures else 1 if self.failed else 0


class Editions(ReportModel):
    """How recent the reference data were."""

    names: date = Field(description="Of the IGS list of receivers, antennas and radomes.")
    satellites: date = Field(description="Of the IGS satellite metadata.")
    biases: date | None = Field(description="The last day measured; null with the user's files.")
    downloaded: list[str] = Field(description="Those of the three that `rinexqc update` renewed.")
    downloaded_months: int = Field(description="Of biases.")

    def __str__(self) -> str:
        notes = dict.fromkeys(self.downloaded, " (downloaded)")
        parts = [
            f"{kind} of {getattr(self, kind)}{notes.get(kind, '')}"
            for kind in ("names", "satellites")
        ]
        if self.biases:
            months = f" ({counted(self.downloaded_months, 'month')} downloaded)"
            parts.append(f"biases to {self.biases}" + months * bool(self.downloaded_months))
        return ", ".join(parts)


class RunInfo(ReportModel):
    """What the files were judged by."""

    version: str
    database_edition: date
    profile: str
    kinds: list[Kind] = Field(default_factory=lambda: [Kind.OBSERVATION])
    configuration_sha256: str = Field(description="Of the settings, and of the reference files.")
    configuration_file: Text | None = None
    bias_files: list[Text] = Field(
        default_factory=list, description="Files and folders as given; none for the built-in table."
    )
    bias_remarks: list[Text] = Field(default_factory=list, description="What was left out of them.")
    editions: Editions | None = None


class Report(ReportModel):
    """The result of a run. Later versions may add keys, which readers should ignore."""

    schema_version: Literal[1] = SCHEMA_VERSION
    tool: RunInfo
    files: list[FileReport]
    summary: Summary
