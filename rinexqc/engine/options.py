"""What the user asked for, as plain values that can be sent to a worker."""

from dataclasses import dataclass
from pathlib import Path

from rinexqc.common.vocabulary import FailOn, Profile, Verdict


@dataclass(frozen=True, slots=True)
class Options:
    """None leaves the choice to the configuration file, and then to the default."""

    profile: Profile | None = None
    config: Path | None = None
    select: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    fail_on: FailOn | None = None
    require_cc: Verdict | None = None
    header_only: bool = False
    receivers: Path | None = None
    equipment: Path | None = None
    biases: Path | None = None
    site_logs: Path | None = None
    for_pages: bool = False  # also gather what only HTML pages show
