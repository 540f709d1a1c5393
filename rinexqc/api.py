"""The functions of the public interface. Import them from `rinexqc`."""

import os
import reprlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime
from enum import StrEnum
from numbers import Integral, Real
from pathlib import Path
from typing import TypedDict, TypeVar, Unpack

from rinexqc.common.errors import UsageError, unknown_name
from rinexqc.common.paths import at_home
from rinexqc.common.vocabulary import Convention, FailOn, Method, Profile, Verdict
from rinexqc.common.wording import listed
from rinexqc.conversion.convert import convert_file
from rinexqc.conversion.model import Conversion
from rinexqc.conversion.plan import Request
from rinexqc.engine.batch.run import run_batch
from rinexqc.engine.batch.work import CHECK
from rinexqc.engine.settings.data import RunData
from rinexqc.engine.settings.options import Options, with_configured_files
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.tally import Tally
from rinexqc.engine.targets import Target, find_targets, require_reports
from rinexqc.history.recording import opened, recorded
from rinexqc.mending.fix import Mending, permissions
from rinexqc.mending.model import Fix
from rinexqc.model import FileReport, Report
from rinexqc.network.assess import assess
from rinexqc.network.model import NetworkReport
from rinexqc.network.sample import SAMPLE
from rinexqc.reference.receivers.models import Receiver

AnyPath = str | os.PathLike[str]
Choice = TypeVar("Choice", bound=StrEnum)
Value = TypeVar("Value")


class CheckOptions(TypedDict, total=False):
    """The options of `rinexqc check`, under the same names."""

    profile: str
    config: AnyPath
    select: Iterable[str]
    ignore: Iterable[str]
    fail_on: str
    require_cc: str
    header_only: bool
    kinds: str | Iterable[str]
    receivers: AnyPath
    equipment: AnyPath
    biases: AnyPath | Iterable[AnyPath]
    built_in_data: bool
    site_logs: AnyPath
    antex: AnyPath
    orbits: AnyPath | Iterable[AnyPath]
    mask: float  # degrees
    history: AnyPath
    jobs: int  # 1 by default, since a library must not start processes unasked


def check(paths: AnyPath | Iterable[AnyPath], **options: Unpack[CheckOptions]) -> Report:
    """Check files, folders and globs. A bad file is reported; a bad argument raises UsageError."""
    policy, tally, files = Policy(_options(options)), Tally(), []
    targets = find_targets(_path_list("paths", paths))
    with opened(_history(options, policy), (target.path for target in targets)) as history:
        for report in recorded(run_batch(CHECK, targets, policy), history):
            tally.add(report)
            files += [report] if isinstance(report, FileReport) else []
    return Report(
        tool=policy.run_info, files=files, summary=require_reports(tally.summary(), policy.kinds)
    )


def check_file(path: AnyPath, **options: Unpack[CheckOptions]) -> FileReport:
    """Check one file."""
    target, policy = Target(_existing_file("path", path)), Policy(_options(options))
    with opened(_history(options, policy), [target.path]) as history:
        (report,) = recorded([CHECK(target, policy)], history)
    assert isinstance(report, FileReport)  # a named file is never passed over
    return report


def find_receiver(
    name: str,
    *,
    receivers: AnyPath | None = None,
    config: AnyPath | None = None,
    built_in_data: bool = False,
) -> Receiver | None:
    """The receiver that `name` means, in any letter case and spacing; None if there is doubt."""
    files = with_configured_files(_files(config, built_in_data, receivers=receivers))
    return RunData(files).database.find(_of_type("name", name, str, "a text"))


def convert(
    source: AnyPath,
    target: AnyPath,
    *,
    to: str,
    method: str | None = None,
    biases: AnyPath | Iterable[AnyPath] | None = None,
    assume: str | None = None,
    receivers: AnyPath | None = None,
    force: bool = False,
    config: AnyPath | None = None,
    built_in_data: bool = False,
) -> Conversion:
    """Bring one file to the 'cc' or 'non-cc' convention. Raises RefusalError if it cannot be."""
    convention = _choice(Convention, "convention", str(to))
    assert convention
    stated = _choice(Convention, "class", assume)
    request = Request(convention, _choice(Method, "method", method), stated, _flag("force", force))
    policy = Policy(_files(config, built_in_data, biases, receivers))
    source, target = _existing_file("source", source), _path_text("target", target)
    return convert_file(source, Path(target), request, policy)


def fix(
    source: AnyPath,
    target: AnyPath | None = None,
    *,
    dry_run: bool = False,
    site_logs: AnyPath | None = None,
    trust_log: bool = False,
    take_receiver_from_log: bool = False,
    move_last_epoch_earlier: bool = False,
    receivers: AnyPath | None = None,
    equipment: AnyPath | None = None,
    force: bool = False,
    config: AnyPath | None = None,
    built_in_data: bool = False,
) -> Fix:
    """Mend what has exactly one right answer, in a new file. Raises RefusalError if it cannot be.

    A dry run writes nothing, and needs no `target`.
    """
    dry_run, force = _flag("dry_run", dry_run), _flag("force", force)
    if target is None and not dry_run:
        raise UsageError("give a target, or dry_run=True")
    out = None if target is None else _path_text("target", target)
    if out and out.endswith(("/", os.sep)):
        raise _wrong("target", out, "the path of a file")
    flags = permissions(
        trust_log=_flag("trust_log", trust_log),
        take_receiver_from_log=_flag("take_receiver_from_log", take_receiver_from_log),
        move_last_epoch_earlier=_flag("move_last_epoch_earlier", move_last_epoch_earlier),
    )
    options = replace(
        _files(config, built_in_data, receivers=receivers),
        equipment=_path("equipment", equipment),
        site_logs=_path("site_logs", site_logs),
    )
    mending = Mending(_existing_file("source", source), Policy(options), flags)
    return mending.outcome(None) if out is None else mending.deliver(Path(out), force, dry_run)


def check_network(
    paths: AnyPath | Iterable[AnyPath],
    *,
    reference: str | None = None,
    biases: AnyPath | Iterable[AnyPath] | None = None,
    receivers: AnyPath | None = None,
    config: AnyPath | None = None,
    built_in_data: bool = False,
) -> NetworkReport:
    """The mix of conventions among some files, and the satellites' biases that they show."""
    if reference is not None:
        _of_type("reference", reference, str, "a station's name")
    policy = Policy(_files(config, built_in_data, biases, receivers))
    samples = run_batch(SAMPLE, find_targets(_path_list("paths", paths)), policy)
    return assess(samples, policy, reference)[0]


def biases_on(
    day: date,
    *,
    biases: AnyPath | Iterable[AnyPath] | None = None,
    config: AnyPath | None = None,
    built_in_data: bool = False,
) -> dict[str, float]:
    """P1 - C1 in nanoseconds by satellite, as `convert` would apply it. Raises RefusalError."""
    _of_type("day", day, date, "a datetime.date")
    day = day.date() if isinstance(day, datetime) else day
    catalogue = RunData(with_configured_files(_files(config, built_in_data, biases))).biases
    return {f"G{prn:02d}": value_ns for prn, value_ns in catalogue.to_apply(day).ns_by_prn.items()}


def _wrong(argument: str, value: object, expected: str) -> UsageError:
    return UsageError(f"{argument} must be {expected}, not {reprlib.repr(value)}")


def _of_type(argument: str, value: object, kind: type[Value], expected: str) -> Value:
    if not isinstance(value, kind):
        raise _wrong(argument, value, expected)
    return value


def _flag(argument: str, value: object) -> bool:
    """A text is refused, since 'no' would count as true."""
    if value not in (True, False, None):
        raise _wrong(argument, value, "True or False")
    return bool(value)


def _jobs(value: object) -> int | None:
    """None and 0 mean every core."""
    if value is not None and not (isinstance(value, Integral) and int(value) >= 0):
        raise _wrong("jobs", value, "a number of processes")
    return None if value is None else int(value)


def _mask(value: object) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real):
        raise _wrong("mask", value, "a number of degrees")
    return float(value)


def _several(value: object) -> list[object]:
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | os.PathLike):
        return list(value)
    return [value]


def _path_text(argument: str, path: object) -> str:
    text = os.fspath(path) if isinstance(path, os.PathLike) else path
    if not isinstance(text, str) or "\0" in text:
        raise _wrong(argument, path, "a path")
    return text if os.path.lexists(text) else at_home(text)


def _existing_file(argument: str, path: object) -> str:
    if not Path(text := _path_text(argument, path)).is_file():
        raise UsageError(f"{text}: not a file")
    return text


def _path_list(argument: str, paths: object) -> list[str]:
    return [_path_text(argument, path) for path in _several(paths)]


def _path(argument: str, path: object) -> Path | None:
    return None if path is None else Path(_path_text(argument, path))


def _paths(argument: str, paths: object) -> tuple[Path, ...]:
    return () if paths is None else tuple(map(Path, _path_list(argument, paths)))


def _names(argument: str, names: object, expected: str = "names of rules") -> tuple[str, ...]:
    given = () if names is None else _several(names)
    return tuple(_of_type(argument, name, str, expected) for name in given)


def _choice(choices: type[Choice], kind: str, value: object) -> Choice | None:
    if value is None:
        return None
    name = _of_type(kind, value, str, listed((f"'{choice}'" for choice in choices), "or"))
    if name not in list(choices):
        raise UsageError(unknown_name(kind, name, choices))
    return choices(name)


def _files(
    config: object, built_in_data: object, biases: object = None, receivers: object = None
) -> Options:
    """The options that all functions share."""
    return Options(
        config=_path("config", config),
        biases=None if biases is None else tuple(map(Path, _path_list("biases", biases))),
        receivers=_path("receivers", receivers),
        built_in_data=_flag("built_in_data", built_in_data),
        jobs=1,
    )


def _history(given: CheckOptions, policy: Policy) -> Path | None:
    return _path("history", given.get("history")) or policy.config.history


def _options(given: CheckOptions) -> Options:
    for key in given.keys() - CheckOptions.__annotations__.keys():
        raise TypeError(unknown_name("option", key, CheckOptions.__annotations__))
    return replace(
        _files(
            given.get("config"),
            given.get("built_in_data"),
            given.get("biases"),
            given.get("receivers"),
        ),
        profile=_choice(Profile, "profile", given.get("profile")),
        select=_names("select", given.get("select")),
        ignore=_names("ignore", given.get("ignore")),
        fail_on=_choice(FailOn, "fail_on", given.get("fail_on")),
        require_cc=_choice(Verdict, "verdict", given.get("require_cc")),
        header_only=_flag("header_only", given.get("header_only")),
        kinds=_names("kinds", given.get("kinds"), "names of kinds"),
        equipment=_path("equipment", given.get("equipment")),
        site_logs=_path("site_logs", given.get("site_logs")),
        antex=_path("antex", given.get("antex")),
        orbits=_paths("orbits", given.get("orbits")),
        mask=_mask(given.get("mask")),
        jobs=_jobs(given.get("jobs", 1)),
    )
