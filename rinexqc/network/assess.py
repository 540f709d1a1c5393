"""From the samples of many files to the report on their network."""

import shlex
from collections.abc import Iterable
from datetime import date

from rinexqc.common.errors import RefusalError
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import nothing_to_check
from rinexqc.network.commands import output_subfolders
from rinexqc.network.mix import ConvertOptions, commands_for_all, conflicts_among, groups_of
from rinexqc.network.model import NetworkReport
from rinexqc.network.sample import Sample
from rinexqc.network.signal_mix import signal_mix
from rinexqc.network.solution import solve


def assess(
    results: Iterable[Sample | None], policy: Policy, reference: str | None
) -> tuple[NetworkReport, int]:
    """The report, and the exit code: 1 if a file was damaged, 2 if rinexqc failed on one."""
    found = list(results)
    samples = [sample for sample in found if sample]
    if not samples:
        raise nothing_to_check(len(found))
    day = max((sample.day for sample in samples if sample.day), default=None)
    files = [sample.file for sample in samples]
    option_by_day = {day: _biases_option(policy, day) for day in {s.day for s in samples}}
    options = ConvertOptions(
        _reference_options(policy),
        {s.file.path: option_by_day[s.day] for s in samples},
        output_subfolders(file.path for file in files if file.pair != "unusable"),
    )
    groups = groups_of(files, options)
    report = NetworkReport(
        tool=policy.run_info,
        convention=policy.database.history.convention_on(day) if day else None,
        files=files,
        passed_over=len(found) - len(samples),
        groups=groups,
        conflicts=conflicts_among(groups, policy.biases, day),
        solution=solve(samples, policy.biases, reference),
        signals=signal_mix(files),
        commands=commands_for_all(files, options),
    )
    return report, max(2 if sample.tool_failed else int(sample.is_damaged) for sample in samples)


def _biases_option(policy: Policy, day: date | None) -> str:
    try:
        if day:
            policy.biases.to_apply(day)
    except RefusalError:
        return f" --biases TABLE_OF_{day:%Y_%m}"
    return ""


def _reference_options(policy: Policy) -> str:
    """The user's own files, without which `convert` might judge otherwise."""
    options = policy.options
    given = [
        ("config", options.config),
        ("receivers", options.receivers),
        ("equipment", options.equipment),
        *(("biases", path) for path in policy.biases.choices),
    ]
    return "".join(f" --{name} {shlex.quote(str(path))}" for name, path in given if path)
