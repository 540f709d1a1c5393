"""What the user asked for, as plain values that can be sent to a worker."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rinexqc.common.vocabulary import FailOn, Profile, Verdict

if TYPE_CHECKING:
    from rinexqc.engine.settings.config import Config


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
    kinds: tuple[str, ...] = ()
    receivers: Path | None = None
    equipment: Path | None = None
    biases: Path | tuple[Path, ...] | None = None
    built_in_data: bool = False  # pass over what `update` downloaded
    site_logs: Path | None = None
    antex: Path | None = None
    orbits: tuple[Path, ...] = ()
    mask: float | None = None  # degrees
    for_pages: bool = False  # also gather what only HTML pages show
    jobs: int | None = None  # None is every core, where that pays
    timeout: float | None = None  # seconds for each file
    scheduler: str | None = None

    def with_absolute_paths(self) -> "Options":
        """For a process with another working folder."""
        values = {field.name: _absolute(getattr(self, field.name)) for field in fields(self)}
        return replace(self, **values)


def find_config(start: Path) -> Path | None:
    """The nearest configuration in `start` or above it."""
    for folder in (start, *start.parents):
        if (own := folder / "rinexqc.toml").is_file():
            return own
        shared = folder / "pyproject.toml"
        # Another tool's broken pyproject.toml is not ours to complain of, so look before parsing.
        if shared.is_file() and b"tool.rinexqc" in shared.read_bytes().replace(b"\0", b""):
            return shared
    return None


def with_configured_files(options: Options, config: "Config | None" = None) -> Options:
    """Take each reference file that the options leave open from the configuration."""
    if options.config is None:
        return options
    from rinexqc.engine.settings.config import read_config  # it loads every rule, which takes time

    config = config or read_config(options.config)
    keys = ("receivers", "equipment", "biases", "site_logs", "antex", "orbits", "built_in_data")
    return replace(options, **{key: getattr(options, key) or getattr(config, key) for key in keys})


def _absolute(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_absolute, value))
    return value.absolute() if isinstance(value, Path) and value.exists() else value
