"""Options and configuration, resolved into the rules to run and the data to run them with."""

import hashlib
from datetime import date
from functools import cached_property
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.version import VERSION
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, FailOn, Kind, Severity, Verdict
from rinexqc.engine.registry import all_rules, rules_named
from rinexqc.engine.settings.config import read_config
from rinexqc.engine.settings.data import RunData
from rinexqc.engine.settings.kinds import kinds_named
from rinexqc.engine.settings.options import Options, with_configured_files
from rinexqc.facts.demands import Demands
from rinexqc.model import TOOL_FAILURE, RunInfo
from rinexqc.reference.biases.catalogue import APPENDIX
from rinexqc.reference.downloads.newer import Downloads
from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.reference.receivers.antex import read_antex
from rinexqc.reference.references import References
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.rules.cc import REQUIRED_VERDICT

_BEST_FIRST = (Verdict.READY, Verdict.SYNTHESIZABLE, Verdict.NEEDS_BIAS_TABLE)
_FAILING = {
    FailOn.ERROR: {Severity.ERROR},
    FailOn.WARNING: {Severity.ERROR, Severity.WARNING},
    FailOn.NEVER: set[Severity](),
}


class Policy:
    """Everything that is the same for all files of a run. Raises UsageError if it cannot be."""

    def __init__(self, options: Options, downloads: Downloads | None = None) -> None:
        self.options = options
        self.config = config = read_config(options.config)
        files = with_configured_files(options, config)
        keys = ("receivers", "equipment", "site_logs", "antex")
        given = {key: getattr(files, key) for key in keys}
        self.reference_paths: dict[str, Path] = {key: path for key, path in given.items() if path}
        self.data = RunData(files, downloads)
        self.database, self.biases = self.data.database, self.data.biases
        stations = StationCatalogue(files.site_logs) if files.site_logs else None
        orbits = OrbitCatalogue(files.orbits) if files.orbits else None
        antex = read_antex(files.antex) if files.antex else None
        self.references = References(self.database, self.biases, stations, orbits, antex)
        self.kinds = kinds_named(options.kinds or config.kinds)
        self.demands = Demands(
            options.profile or config.profile,
            config.thresholds,
            _at_least(options.require_cc or config.require_cc),
            frozenset(config.severity),
            kinds=self.kinds,
            mask_deg=_valid_mask(config.mask if options.mask is None else options.mask),
        )
        self.failing = _FAILING[options.fail_on or config.fail_on]
        self.severities = self._severities()
        self._waivers = [
            (waiver, _names(waiver.rules) - {TOOL_FAILURE}) for waiver in config.waivers
        ]

    def __reduce__(self) -> tuple[type["Policy"], tuple[Options, Downloads]]:
        """A worker that is not forked loads the data for itself, but for what may change."""
        return Policy, (self.options, self.data.downloads)

    @property
    def run_info(self) -> RunInfo:
        return RunInfo(
            version=VERSION,
            database_edition=self.database.edition,
            profile=self.demands.profile,
            kinds=[kind for kind in Kind if kind in self.kinds],
            configuration_sha256=self.fingerprint,
            configuration_file=str(self.options.config) if self.options.config else None,
            bias_files=[str(path) for path in self.biases.choices],
            bias_remarks=self.biases.remarks,
            editions=self.data.editions,
        )

    @cached_property
    def fingerprint(self) -> str:
        """Of the settings, and of the receiver, equipment, bias, ANTEX and downloaded files."""
        options, config = self.options, self.config
        settings = (self.severities, sorted(self.failing), sorted(self.demands.required_verdicts))
        digest = hashlib.sha256(repr((settings, options.header_only)).encode())
        digest.update(config.model_dump_json(include={"thresholds", "waivers"}).encode())
        named = [path for path in self.biases.choices if str(path) == APPENDIX]
        biases: list[Path | None] = [*self.biases.files, *named]
        others = map(self.reference_paths.get, ("receivers", "equipment"))
        for path in (*others, *(biases or [None])):
            digest.update(path.read_bytes() if path and path.is_file() else repr(path).encode())
        digest.update(repr("site_logs" in self.reference_paths).encode())  # logs change daily
        if self.references.orbits:  # and so does a folder of orbits
            digest.update(f"orbits above {self.demands.mask_deg}".encode())
        if self.kinds != ONLY_OBSERVATIONS:
            digest.update(repr(sorted(self.kinds)).encode())
        if antex := self.references.antex:
            digest.update(antex.checksum.encode())
        digest.update(self.data.downloads.checksum.encode())
        return digest.hexdigest()

    def waiver_reason(
        self, rule_name: str, station: str, path: str, day: date | None
    ) -> str | None:
        for waiver, rule_names in self._waivers:
            if rule_name in rule_names and waiver.covers(station, path, day):
                return waiver.reason
        return None

    def _severities(self) -> dict[str, Severity]:
        """The rules that run, each with its severity."""
        rules, profile = all_rules(), self.demands.profile
        severities = {n: r.severities[profile] for n, r in rules.items() if profile in r.severities}
        if selected := _names(self.options.select or self.config.select):
            severities = {name: rules[name].severity_if_selected(profile) for name in selected}
        # Wide selectors go first, so that a single rule overrides its family.
        for selector in sorted(self.config.severity, key=lambda name: -len(rules_named(name))):
            level = self.config.severity[selector]
            for name in _names([selector]):
                if level == "off":
                    severities.pop(name, None)
                elif name in severities or (name == selector and not selected):
                    severities[name] = Severity(level)
        ignored = _names([*self.config.ignore, *self.options.ignore]) | {TOOL_FAILURE}
        severities = {name: severities[name] for name in sorted(severities) if name not in ignored}
        return severities | {REQUIRED_VERDICT: Severity.ERROR, TOOL_FAILURE: Severity.ERROR}


def _names(selectors: tuple[str, ...] | list[str]) -> set[str]:
    parts = (part for selector in selectors for part in selector.split(",") if part.strip())
    return {rule.name for part in parts for rule in rules_named(part)}


def _valid_mask(mask_deg: float) -> float:
    if not 0 <= mask_deg < 90:
        raise UsageError(f"the mask must be at least 0 and under 90 degrees, not {mask_deg:g}")
    return float(mask_deg)


def _at_least(verdict: Verdict | None) -> frozenset[Verdict]:
    """The verdicts that satisfy --require-cc."""
    if verdict in _BEST_FIRST:
        return frozenset(_BEST_FIRST[: _BEST_FIRST.index(verdict) + 1])
    return frozenset([verdict] if verdict else [])
