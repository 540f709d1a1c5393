"""What the user asks of every file."""

from dataclasses import dataclass

from pydantic import Field

from rinexqc.common.toml import StrictModel
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind, Profile, Verdict

DEFAULT_MASK_DEG = 10.0  # as in teqc and Anubis


class Thresholds(StrictModel):
    """The figures that rules compare with. The defaults are the IGS targets."""

    completeness_percent: float = Field(default=99, ge=0, le=100, strict=True)
    observations_per_slip: float = Field(default=1000, ge=0, strict=True)
    multipath_m: float = Field(default=0.3, gt=0, strict=True)


@dataclass(frozen=True, slots=True)
class Demands:
    profile: Profile
    thresholds: Thresholds
    required_verdicts: frozenset[Verdict]
    own_severities: frozenset[str] = frozenset()  # the rules that the user has given one by name
    kinds: frozenset[Kind] = ONLY_OBSERVATIONS
    mask_deg: float = DEFAULT_MASK_DEG
