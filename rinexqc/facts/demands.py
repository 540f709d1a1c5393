"""What a rule is given."""

from dataclasses import dataclass
from functools import cached_property

from pydantic import Field

from rinexqc.analysis.survey import Survey
from rinexqc.common.toml import StrictModel
from rinexqc.common.vocabulary import Profile, Verdict
from rinexqc.facts.file import Facts
from rinexqc.facts.verdict import Decision, decide
from rinexqc.reference.references import References


class Thresholds(StrictModel):
    """The figures that rules compare with. The defaults are the IGS targets."""

    completeness_percent: float = Field(default=99, ge=0, le=100, strict=True)
    observations_per_slip: float = Field(default=1000, ge=0, strict=True)
    multipath_m: float = Field(default=0.3, gt=0, strict=True)


@dataclass(frozen=True, slots=True)
class Demands:
    """What the user asks of every file."""

    profile: Profile
    thresholds: Thresholds
    required_verdicts: frozenset[Verdict]
    own_severities: frozenset[str] = frozenset()  # the rules that the user has given one by name


class File(Facts):
    """The facts of a file, with the demands on it."""

    def __init__(
        self, name: str | None, survey: Survey, references: References, demands: Demands
    ) -> None:
        super().__init__(name, survey, references)
        self.demands = demands
        self.failures: list[str] = []  # of rinexqc itself

    @cached_property
    def decision(self) -> Decision:
        return decide(self)
