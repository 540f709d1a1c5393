"""From the paths on a command line to the files to check."""

import glob
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import counted
from rinexqc.engine.check import STANDARD_INPUT, Target
from rinexqc.model import Summary
from rinexqc.rinex.names import says_observations


def find_targets(arguments: Iterable[str]) -> list[Target]:
    """Expand folders and globs, in the order of the arguments. A file counts once."""
    targets: dict[str, Target] = {}
    for argument in arguments:
        for target in _expand(argument):
            if target.named or target.path not in targets:
                targets[target.path] = target
    return list(targets.values())


def _expand(argument: str) -> Iterator[Target]:
    exists = argument == STANDARD_INPUT or os.path.exists(argument)  # noqa: PTH110 - '' must not
    # Windows shells leave globs to the program.
    paths = [argument] if exists else sorted(glob.glob(argument, recursive=True))  # noqa: PTH207
    if not paths:
        raise UsageError(f"{argument}: no such file or folder")
    for path in paths:
        if path != STANDARD_INPUT and Path(path).is_dir():
            yield from _walk(path)
        else:
            yield Target(path)


def _walk(folder: str) -> Iterator[Target]:
    try:
        entries = sorted(os.scandir(folder), key=lambda entry: entry.name)
    except OSError:
        yield Target(folder)  # so that the report says what could not be read
        return
    for entry in entries:
        path = entry.path.removeprefix(f".{os.sep}")
        if entry.is_dir(follow_symlinks=False):
            if entry.name not in (".git", ".venv"):
                yield from _walk(path)
        elif entry.is_file():
            yield Target(path, named=False)
        elif says_observations(entry.name) and not Path(path).exists():  # a dangling link
            yield Target(path)


def nothing_to_check(passed_over: int) -> UsageError:
    """A run that judged nothing must not look like one that passed."""
    others = f", only {counted(passed_over, 'other file')}" if passed_over else ""
    return UsageError(f"nothing to check: found no observation files{others}")


def require_reports(summary: Summary) -> Summary:
    if not summary.passed and not summary.failed:
        raise nothing_to_check(summary.passed_over)
    return summary
