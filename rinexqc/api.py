"""The functions of the public interface. Import them from `rinexqc`."""

import os
from collections.abc import Iterable
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TypedDict, TypeVar, Unpack

from rinexqc.biases.catalogue import BiasCatalogue
from rinexqc.common.errors import UsageError, unknown_name
from rinexqc.common.vocabulary import Convention, FailOn, Method, Profile, Verdict
from rinexqc.conversion.convert import convert_file
from rinexqc.conversion.model import Conversion
from rinexqc.conversion.plan import Request
from rinexqc.engine.batch import run_batch
from rinexqc.engine.options import Options
from rinexqc.engine.policy import Policy
from rinexqc.engine.targets import Target, find_targets, require_reports
from rinexqc.engine.work import CHECK
from rinexqc.model import FileReport, Report, Tally
from rinexqc.network.assess import assess
from rinexqc.network.model import NetworkReport
from rinexqc.network.sample import SAMPLE
from rinexqc.receivers.database import Database
from rinexqc.receivers.models import Receiver

AnyPath = str | os.PathLike[str]
Choice = TypeVar("Choice", bound=StrEnum)


class CheckOptions(TypedDict, total=False):
    """The options of `rinexqc check`, under the same names."""

    profile: str
    config: AnyPath
    select: Iterable[str]
    ignore: Iterable[str]
    fail_on: str
    require_cc: str
    header_only: bool
    receivers: AnyPath
    equipment: AnyPath
    biases: AnyPath
    site_logs: AnyPath
    jobs: int  # 1 by default, since a library must not start processes unasked


def check(paths: AnyPath | Iterable[AnyPath], **options: Unpack[CheckOptions]) -> Report:
    """Check files, folders and globs. A bad file is reported; a bad argument raises UsageError."""
    policy, tally, files = Policy(_options(options)), Tally(), []
    for report in run_batch(CHECK, find_targets(_path_list(paths)), policy):
        tally.add(report)
        files += [report] if report else []
    return Report(tool=policy.run_info, files=files, summary=require_reports(tally.summary()))


def check_file(path: AnyPath, **options: Unpack[CheckOptions]) -> FileReport:
    """Check one file."""
    report = CHECK(Target(_existing_file(path)), Policy(_options(options)))
    assert report  # a named file is never passed over
    return report


def find_receiver(name: str, *, receivers: AnyPath | None = None) -> Receiver | None:
    """The receiver that `name` means, in any letter case and spacing; None if there is doubt."""
    return Database(_path(receivers)).find(name)


def convert(
    source: AnyPath,
    target: AnyPath,
    *,
    to: str,
    method: str | None = None,
    biases: AnyPath | None = None,
    assume: str | None = None,
    receivers: AnyPath | None = None,
    force: bool = False,
) -> Conversion:
    """Bring one file to the 'cc' or 'non-cc' convention. Raises RefusalError if it cannot be."""
    convention = _choice(Convention, "convention", str(to))
    assert convention
    stated = _choice(Convention, "class", assume)
    request = Request(convention, _choice(Method, "method", method), stated, force)
    policy = Policy(Options(biases=_path(biases), receivers=_path(receivers), jobs=1))
    return convert_file(_existing_file(source), Path(target), request, policy)


def check_network(
    paths: AnyPath | Iterable[AnyPath],
    *,
    reference: str | None = None,
    biases: AnyPath | None = None,
    receivers: AnyPath | None = None,
) -> NetworkReport:
    """The mix of conventions among some files, and the satellites' biases that they show."""
    policy = Policy(Options(biases=_path(biases), receivers=_path(receivers), jobs=1))
    return assess(run_batch(SAMPLE, find_targets(_path_list(paths)), policy), policy, reference)[0]


def biases_on(day: date, *, biases: AnyPath | None = None) -> dict[str, float]:
    """P1 - C1 in nanoseconds by satellite, as `convert` would apply it. Raises RefusalError."""
    day = day.date() if isinstance(day, datetime) else day
    values = BiasCatalogue(_path(biases)).to_apply(day).ns_by_prn
    return {f"G{prn:02d}": value_ns for prn, value_ns in values.items()}


def _existing_file(path: AnyPath) -> str:
    if not Path(path).is_file():
        raise UsageError(f"{os.fspath(path)}: not a file")
    return os.fspath(path)


def _path_list(paths: AnyPath | Iterable[AnyPath]) -> list[str]:
    return [
        os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
    ]


def _path(path: AnyPath | None) -> Path | None:
    return None if path is None else Path(path)


def _names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)


def _choice(choices: type[Choice], kind: str, value: str | None) -> Choice | None:
    if value is not None and value not in list(choices):
        raise UsageError(unknown_name(kind, value, choices))
    return None if value is None else choices(value)


def _options(given: CheckOptions) -> Options:
    for key in given.keys() - CheckOptions.__annotations__.keys():
        raise TypeError(unknown_name("option", key, CheckOptions.__annotations__))
    return Options(
        profile=_choice(Profile, "profile", given.get("profile")),
        config=_path(given.get("config")),
        select=_names(given.get("select", ())),
        ignore=_names(given.get("ignore", ())),
        fail_on=_choice(FailOn, "fail_on", given.get("fail_on")),
        require_cc=_choice(Verdict, "verdict", given.get("require_cc")),
        header_only=given.get("header_only", False),
        receivers=_path(given.get("receivers")),
        equipment=_path(given.get("equipment")),
        biases=_path(given.get("biases")),
        site_logs=_path(given.get("site_logs")),
        jobs=given.get("jobs", 1),
    )
