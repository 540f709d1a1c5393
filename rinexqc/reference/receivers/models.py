"""The formats of the files in `receiver_db/`, and of a user's receiver file."""

from datetime import date, datetime
from typing import Literal, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from rinexqc.common.toml import StrictModel
from rinexqc.common.vocabulary import Style

AntiSpoofing = Literal["on", "off", "unknown"]


class ReceiverEntry(StrictModel):
    """What is known of one model. None means that no source says."""

    style: Style = "unknown"
    gives_c1: StrictBool | None = None
    gives_p1: StrictBool | None = None
    single_frequency: StrictBool | None = None
    only_under_anti_spoofing: StrictBool = False
    claims: dict[str, str] = Field(default_factory=dict)  # source: what it says
    disagreement: str | None = None
    advice: str | None = None  # a key of the advice table, or the advice itself

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.style == "cc" and self.gives_p1:
            raise ValueError("a cross-correlation receiver gives no P1")
        if self.only_under_anti_spoofing and self.style != "cc":
            raise ValueError("only_under_anti_spoofing needs style = 'cc'")
        return self


class RetiredName(StrictModel):
    """A name that was once official."""

    successors: list[str]
    retired_on: date | None = None


class ReceiverFile(StrictModel):
    """`receivers.toml`, or a file given with `--receivers`."""

    format_version: Literal[1]
    edition: date | None = None
    sources: dict[str, str] = Field(default_factory=dict)
    advice: dict[str, str] = Field(default_factory=dict)
    patterns: dict[str, ReceiverEntry] = Field(default_factory=dict)
    retired: dict[str, RetiredName] = Field(default_factory=dict)
    receivers: dict[str, ReceiverEntry] = Field(default_factory=dict)

    @field_validator("receivers")
    @classmethod
    def _names_fit_header(cls, receivers: dict[str, ReceiverEntry]) -> dict[str, ReceiverEntry]:
        for name in receivers:
            if not 0 < len(name.strip()) <= 20:
                raise ValueError(f"'{name}' does not have 1 to 20 characters")
        return {name.strip(): entry for name, entry in receivers.items()}


class AntennaFile(StrictModel):
    """`antennas.toml`."""

    format_version: Literal[1]
    antennas: frozenset[str]
    radomes: frozenset[str]
    retired_antennas: dict[str, RetiredName]
    retired_radomes: dict[str, RetiredName]


class SpokenFile(StrictModel):
    """`spoken.toml`."""

    format_version: Literal[1]
    makers: dict[str, list[str]]
    models: dict[str, list[str]]


class AntiSpoofingPeriod(StrictModel):
    """A state that holds until the next period starts."""

    start: datetime
    state: AntiSpoofing


class History(StrictModel):
    """`history.toml`."""

    format_version: Literal[1]
    non_cc_convention_since: date
    present_names_since: date
    anti_spoofing: list[AntiSpoofingPeriod]

    def anti_spoofing_during(self, first: datetime, last: datetime) -> AntiSpoofing:
        """The state from `first` to `last`; unknown if it changed in between."""
        earlier = [period.state for period in self.anti_spoofing if period.start <= first]
        changed = any(first < period.start <= last for period in self.anti_spoofing)
        return earlier[-1] if earlier and not changed else "unknown"

    def convention_on(self, day: date) -> Literal["cc", "non-cc"]:
        return "non-cc" if day >= self.non_cc_convention_since else "cc"


class Receiver(StrictModel):
    """An official receiver name, and what is known of the model. None means unknown."""

    name: str
    style: Style
    gives_c1: bool | None
    gives_p1: bool | None
    single_frequency: bool | None
    only_under_anti_spoofing: bool
    claims: dict[str, str]
    disagreement: str | None
    advice: str | None

    @property
    def may_lack_c1(self) -> bool:
        """Whether any source says that the model has no C1."""
        return self.gives_c1 is False or any("without C1" in said for said in self.claims.values())

    def style_under(self, anti_spoofing: AntiSpoofing) -> Style:
        """What the receiver does, given that some cross-correlate only when they must."""
        if not self.only_under_anti_spoofing or anti_spoofing == "on":
            return self.style
        return "non-cc" if anti_spoofing == "off" else "unknown"
