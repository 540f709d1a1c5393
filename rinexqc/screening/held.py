"""Resubmissions that wait for a person."""

import shlex
from collections.abc import Iterable
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import visible
from rinexqc.screening.storage import disk, writers
from rinexqc.screening.storage.places import REASON_SUFFIX, companion


def note_on(path: Path, reason: str) -> str:
    lines = (
        f"This file passed its check, and was held: {reason}.",
        "",
        "To let it replace that file, run screen as usual, and add:",
        f"  --release {shlex.quote(str(path))}",
        "To refuse it, remove it with its report and this note.",
    )
    return "".join(f"{visible(line)}\n" for line in lines)


def waiting_in(folder: Path) -> list[Path]:
    paths = (*folder.glob("*"), *folder.glob("version-*/*"))
    return [p for p in paths if disk.signature(p) and disk.signature(companion(p, REASON_SUFFIX))]


def originals_in(folder: Path) -> list[Path]:
    """What remains for a day of files that were released to another file system."""
    return list(folder.rglob(f"{writers.KEPT_PREFIX}*"))


def named(paths: Iterable[Path], folder: Path) -> tuple[Path, ...]:
    """Each as `waiting_in` spells it. Raises UsageError for one that is not held."""
    waiting = {path.resolve(): path for path in waiting_in(folder)}
    for path in (paths := list(paths)):
        if path.resolve() not in waiting:
            raise UsageError(f"--release {path}: no file that is held in {folder}")
    return tuple(waiting[path.resolve()] for path in paths)
