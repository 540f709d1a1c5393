"""The fixed words of the interface. They are apart so that `--help` needs no other import."""

from enum import StrEnum
from typing import Literal


class Severity(StrEnum):
    """How much a finding matters."""

    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"

    @property
    def rank(self) -> int:
        """0 for the gravest."""
        return list(Severity).index(self)


class Verdict(StrEnum):
    """How a file's GPS pseudoranges can be brought to the cross-correlation pair."""

    READY = "ready"
    SYNTHESIZABLE = "synthesizable"
    NEEDS_BIAS_TABLE = "needs-bias-table"
    NOT_READY = "not-ready"
    UNDETERMINED = "undetermined"
    NOT_APPLICABLE = "not-applicable"


class Kind(StrEnum):
    """What a RINEX file holds."""

    OBSERVATION = "observation"
    NAVIGATION = "navigation"
    WEATHER = "weather"


ALL_KINDS = frozenset(Kind)
ONLY_OBSERVATIONS = frozenset([Kind.OBSERVATION])


class Profile(StrEnum):
    """A set of rules with their severities."""

    IGS = "igs"
    RINEX = "rinex"


class Format(StrEnum):
    """A kind of report."""

    TERMINAL = "terminal"
    CONCISE = "concise"
    JSON = "json"
    JSONL = "jsonl"
    HTML = "html"
    JUNIT = "junit"
    SARIF = "sarif"
    GITHUB = "github"
    CSV = "csv"
    QUALITY = "quality"


class DataFormat(StrEnum):
    """How `biases` and `convert` give their results."""

    TERMINAL = "terminal"
    JSON = "json"
    CSV = "csv"


class Convention(StrEnum):
    """The pair of pseudoranges that is the reference: (C1, P2') or (P1, P2)."""

    CC = "cc"
    NON_CC = "non-cc"


Style = Literal["cc", "non-cc", "unknown"]  # the class of a receiver

# A convention, or the class of a receiver, in running text.
CC_WORDS = {"cc": "CC", "non-cc": "non-CC"}


class Method(StrEnum):
    """The two ways of converting that IGS Mail 2320 gives."""

    SYNTHESIZE = "synthesize"
    TABLE = "table"


class FailOn(StrEnum):
    """The mildest severity that fails a file."""

    ERROR = "error"
    WARNING = "warning"
    NEVER = "never"
