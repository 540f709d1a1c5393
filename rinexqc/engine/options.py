"""What the user asked for, as plain values that can be sent to a worker."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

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
    biases: Path | tuple[Path, ...] | None = None
    site_logs: Path | None = None
    for_pages: bool = False  # also gather what only HTML pages show
    jobs: int | None = None  # None is every core, where that pays
    timeout: float | None = None  # seconds for each file
    scheduler: str | None = None

    def with_absolute_paths(self) -> "Options":
        """For a process with another working folder."""
        values = {field.name: _absolute(getattr(self, field.name)) for field in fields(self)}
        return replace(self, **values)


def _absolute(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_absolute, value))
    return value.absolute() if isinstance(value, Path) and value.exists() else value
