"""The folders of a run, and the names in them."""

import errno
import hashlib
import os
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePath

from rinexqc.screening.storage import disk

JOURNAL_NAME = "rinexqc-journal.jsonl"
REPLACED, HELD = "replaced", "held"  # folders of the accepted side, and of the rejected one
REPORT_SUFFIX, NOTICE_SUFFIX, REASON_SUFFIX = ".json", ".notice.txt", ".reason.txt"
_LONGEST_NAME_BYTES = 240  # leaves room for a suffix within the usual 255


@dataclass(frozen=True, slots=True)
class Places:
    inbox: Path
    accepted: Path
    rejected: Path
    journal: Path

    @property
    def held(self) -> Path:
        return self.rejected / HELD

    def below(self, side: Path, folder: str) -> Path:
        """A folder that need not exist yet. Raises OSError if the way to it leaves the side."""
        own = {path.resolve() for path in (self.inbox, self.accepted, self.rejected, self.journal)}
        path = side
        for part in PurePath(folder).parts:
            path /= part
            if path.is_symlink() or part in ("..", "/"):
                raise OSError(errno.ELOOP, "screen follows no link out of a folder", str(path))
            if path.resolve() in own:
                raise OSError(errno.EEXIST, "screen uses it for something else", str(path))
            if path.exists() and not path.is_dir():
                raise OSError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), str(path))
        return path


def is_reserved(name: str) -> bool:
    return (
        name.lower() in (REPLACED, HELD, JOURNAL_NAME)
        or name.startswith(".rinexqc-")
        or name.endswith(".pending")
    )


def companion_name(name: str, suffix: str) -> str:
    if len(encoded := os.fsencode(name)) > _LONGEST_NAME_BYTES:
        name = f"{name[:40]}-{hashlib.sha256(encoded).hexdigest()[:16]}"
    return name + suffix


def companion(path: Path, suffix: str = REPORT_SUFFIX) -> Path:
    return path.with_name(companion_name(path.name, suffix))


def find_place(side: Path, name: str, sha256: str = "") -> tuple[Path, bool]:
    """The first version of a name that is free or identical, and whether it is identical."""
    for version in count(1):
        folder = side if version == 1 else side / f"version-{version}"
        if version > 1 and (folder.is_symlink() or folder.is_file()):
            continue
        if disk.checksum(path := folder / name) == sha256:
            return path, True
        companions = (companion(path, s) for s in (REPORT_SUFFIX, NOTICE_SUFFIX, REASON_SUFFIX))
        is_ours = version == 1 and is_reserved(name)
        if not is_ours and not any(map(os.path.lexists, (path, *companions))):
            return path, False
    raise AssertionError("versions do not run out")
