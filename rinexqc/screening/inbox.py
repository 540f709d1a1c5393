"""What is in the inbox, and where each file can go."""

import hashlib
import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from rinexqc.screening import disk
from rinexqc.screening.move import CLAIM_PREFIX

REPORT_SUFFIX, NOTICE_SUFFIX = ".json", ".notice.txt"
_LONGEST_NAME_BYTES = 240  # leaves room for a suffix within the usual 255


@dataclass(slots=True)
class Inbox:
    """The files that are ready, each as it was found, and the others with the reason."""

    ready: dict[Path, disk.Signature] = field(default_factory=dict)
    left: dict[Path, str] = field(default_factory=dict)


def look_into(folder: Path, settle_s: float, own_paths: set[Path]) -> Inbox:
    """`own_paths` are resolved paths to stay out of: the destinations and the journal."""
    inbox = Inbox()
    for path in _walk(folder, own_paths):
        if (found := disk.signature(path)) is None:
            inbox.left[path] = "links and special files are not followed"
        elif abs(time.time() - found[2] / 1e9) < settle_s:
            inbox.left[path] = "it may still be arriving"
        else:
            inbox.ready[path] = found
    return inbox


def _walk(folder: Path, own_paths: set[Path]) -> Iterator[Path]:
    # A file that an earlier run could not put back is older than one of its name, so goes first.
    for path in sorted(
        folder.iterdir(), key=lambda p: (not p.name.startswith(CLAIM_PREFIX), p.name)
    ):
        if path.is_symlink():
            yield path
        elif path.resolve() not in own_paths:
            yield from (
                _walk(path, own_paths) if path.is_dir() and os.access(path, os.R_OK) else [path]
            )


def companion_name(name: str, suffix: str) -> str:
    if len(encoded := os.fsencode(name)) > _LONGEST_NAME_BYTES:
        name = f"{name[:40]}-{hashlib.sha256(encoded).hexdigest()[:16]}"
    return name + suffix


def find_place(side: Path, name: str, sha256: str) -> tuple[Path, bool]:
    """The first version of a name that is free or identical, and whether it is identical."""
    for version in count(1):
        folder = side if version == 1 else side / f"version-{version}"
        if version > 1 and (folder.is_symlink() or folder.is_file()):
            continue
        if disk.checksum(folder / name) == sha256:
            return folder / name, True
        names = (name, companion_name(name, REPORT_SUFFIX), companion_name(name, NOTICE_SUFFIX))
        is_ours = version == 1 and (name.startswith(".rinexqc-") or name.endswith(".pending"))
        if not is_ours and not any(os.path.lexists(folder / taken) for taken in names):
            return folder / name, False
    raise AssertionError("versions do not run out")
