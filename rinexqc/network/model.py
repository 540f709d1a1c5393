"""The report on a network."""

from datetime import date
from typing import Literal

from pydantic import Field

from rinexqc.common.vocabulary import Verdict
from rinexqc.model import ReportModel, RunInfo, SystemSignals, Text

Pair = Literal["cc", "non-cc", "c1-true-p2", "unusable"]


class NetworkFile(ReportModel):
    """One file. `pair` is what its pseudoranges are as they stand."""

    path: Text
    station: Text
    receiver: Text | None
    style: Literal["cc", "non-cc", "unknown"]
    verdict: Verdict
    pair: Pair
    left_out: Text | None = Field(description="Why the bias solution does not use it.")
    signals: dict[str, SystemSignals] = Field(default_factory=dict, description="Empty if damaged.")


class Group(ReportModel):
    """Files that can be combined with one another as they stand."""

    pair: Pair
    description: str
    stations: list[Text]
    to_cc: Text | None = Field(description="The command that converts them, if one is needed.")
    to_non_cc: Text | None


class SignalGroup(ReportModel):
    """The files that hold the same pair of one system."""

    reference: list[str] | None
    held: list[Text]
    needs_biases: bool | None
    stations: list[Text]
    files: int


class Conflict(ReportModel):
    """The error in the ionosphere-free pseudorange if two groups were combined."""

    pairs: tuple[Pair, Pair]
    rms_ns: float | None
    largest_ns: float | None


class SatelliteBias(ReportModel):
    """P1 - C1 of one satellite. All but the weighted mean are over its hourly estimates."""

    satellite: str
    svn: int | None
    part: int = Field(description="Parts of the network that share no satellite have own datums.")
    mean_m: float
    mean_ns: float
    highest_m: float
    lowest_m: float
    spread_m: float
    sigma_m: float
    count: int
    published_ns: float | None = None
    difference_ns: float | None = Field(default=None, description="With both means removed.")
    stands_out: bool = False


class ReceiverBias(ReportModel):
    station: Text
    receiver: Text
    part: int
    bias_m: float


class Solution(ReportModel):
    """The satellites' biases, as the appendix of IGS Mail 2320 estimates them."""

    first_day: date
    last_day: date
    datum: Text
    parts: int
    rejected_station_hours: int
    satellites: list[SatelliteBias]
    receivers: list[ReceiverBias]
    compared_with: Text = Field(description="The published table, or why there is none.")
    rms_difference_ns: float | None


class NetworkReport(ReportModel):
    """The mix of a network, and its solution if any file has a true C1 and P1."""

    schema_version: Literal[1] = 1
    tool: RunInfo
    convention: Literal["cc", "non-cc"] | None = Field(description="On the last day of the data.")
    files: list[NetworkFile]
    passed_over: int
    groups: list[Group]
    conflicts: list[Conflict]
    solution: Solution | None
    signals: dict[str, list[SignalGroup]] = Field(
        default_factory=dict, description="By RINEX letter, the largest group first."
    )
    commands: dict[Literal["cc", "non-cc"], list[Text]] = Field(
        default_factory=dict,
        description="By convention, those that put all usable files into one folder, converted "
        "or copied. A convention that all have already is left out.",
    )
