"""The configuration file: `rinexqc.toml`, or `[tool.rinexqc]` in `pyproject.toml`."""

from datetime import date
from fnmatch import fnmatch, fnmatchcase
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, StrictBool, field_validator, model_validator

from rinexqc.common.errors import UsageError
from rinexqc.common.paths import at_home
from rinexqc.common.toml import StrictModel, read_toml, validated
from rinexqc.common.vocabulary import FailOn, Profile, Verdict
from rinexqc.engine.registry import rules_named
from rinexqc.engine.settings.kinds import kinds_named
from rinexqc.facts.demands import DEFAULT_MASK_DEG, Thresholds
from rinexqc.reference.biases.catalogue import APPENDIX

_SINGLE_PATHS = ("receivers", "equipment", "site_logs", "antex", "history")


class Waiver(StrictModel):
    """An excuse for some rules, for some stations or paths."""

    rules: list[str] = Field(min_length=1)
    reason: str = Field(min_length=1)
    stations: list[str] = Field(default_factory=list)
    paths: list[str] = Field(default_factory=list)
    until: date | None = None

    @model_validator(mode="after")
    def _has_a_scope(self) -> Self:
        if not (self.stations or self.paths):
            raise ValueError("a waiver needs stations or paths; use ignore for every file")
        return self

    def covers(self, station: str, path: str, day: date | None) -> bool:
        """Every condition that the waiver has must hold."""
        at_station = any(_is_station(station, pattern.upper()) for pattern in self.stations)
        at_path = any(_is_at(Path(path), glob) for glob in self.paths)
        in_time = self.until is None or (day is not None and day <= self.until)
        return (at_station or not self.stations) and (at_path or not self.paths) and in_time


def _is_at(path: Path, glob: str) -> bool:
    if (expanded := at_home(glob)) != glob:
        return fnmatch(path.absolute().as_posix(), Path(expanded).as_posix())
    return fnmatch(path.as_posix(), glob) or fnmatch(path.as_posix(), f"*/{glob}")


def _is_station(station: str, pattern: str) -> bool:
    """A four-character code and a nine-character one that starts with it are the same station."""
    by_four = 4 in (len(station), len(pattern)) and station[:4] == pattern[:4]
    return by_four or fnmatchcase(station, pattern)


class Config(StrictModel):
    """Paths are relative to the file. `docs/configuration.md` explains the keys."""

    format_version: Literal[1] = 1
    profile: Profile = Profile.IGS
    select: list[str] = Field(default_factory=list)
    ignore: list[str] = Field(default_factory=list)
    fail_on: FailOn = FailOn.ERROR
    require_cc: Verdict | None = None
    kinds: list[str] = Field(default_factory=list)
    receivers: Path | None = None
    equipment: Path | None = None
    biases: tuple[Path, ...] = ()
    built_in_data: StrictBool = False
    site_logs: Path | None = None
    antex: Path | None = None
    history: Path | None = None
    orbits: tuple[Path, ...] = ()
    mask: float = Field(default=DEFAULT_MASK_DEG, ge=0, lt=90, strict=True)
    severity: dict[str, Literal["error", "warning", "note", "off"]] = Field(default_factory=dict)
    thresholds: Thresholds = Field(default_factory=Thresholds)
    waivers: list[Waiver] = Field(default_factory=list)

    @field_validator("biases", "orbits", mode="before")
    @classmethod
    def _one_or_several(cls, value: object) -> object:
        paths = value if isinstance(value, list) else [value]
        if not all(isinstance(path, str) and path for path in paths):
            raise ValueError("it must be a path, or a list of paths")
        return paths

    @field_validator("antex", "history", mode="before")
    @classmethod
    def _not_empty(cls, value: object) -> object:
        if value == "":
            raise ValueError("it must name a file; leave the key out to have none")
        return value

    @field_validator("kinds", mode="before")
    @classmethod
    def _one_word_or_several(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value


def read_config(path: Path | None) -> Config:
    if path is None:
        return Config()
    table = read_toml(path)
    if path.name == "pyproject.toml" or list(table) == ["tool"]:
        tools = table.get("tool")
        table = tools.get("rinexqc", {}) if isinstance(tools, dict) else {}
    if isinstance(table, dict):  # fail-on, as on the command line, is as good as fail_on
        table = {key.replace("-", "_"): value for key, value in table.items()}
    config = validated(Config, table, path)
    waived = [name for waiver in config.waivers for name in waiver.rules]
    try:
        for selector in (*config.select, *config.ignore, *config.severity, *waived):
            rules_named(selector)
        kinds_named(config.kinds)
    except UsageError as error:
        raise UsageError(f"{path}: {error}") from None
    paths = {
        key: path.parent / at_home(value)
        for key in _SINGLE_PATHS
        if (value := getattr(config, key))
    }
    biases = (p if str(p) == APPENDIX else path.parent / at_home(p) for p in config.biases)
    orbits = tuple(path.parent / at_home(value) for value in config.orbits)
    return config.model_copy(update={**paths, "biases": tuple(biases), "orbits": orbits})
