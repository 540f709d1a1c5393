"""What is in the inbox, and which of it is ready."""

import os
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rinexqc.common.wording import duration
from rinexqc.screening.move import CLAIM_PREFIX
from rinexqc.screening.storage import disk, writers
from rinexqc.screening.uploads import is_upload, is_upload_folder

_STALLED_AFTER_S = 3600
_OWN_FOLDERS = (CLAIM_PREFIX, writers.KEPT_PREFIX)


@dataclass(slots=True)
class Inbox:
    """The files that are ready, each as it was found, and the others with the reason."""

    ready: dict[Path, disk.Signature] = field(default_factory=dict)
    left: dict[Path, str] = field(default_factory=dict)
    uploads: int = 0  # in progress, and too young to be worth a line each
    kept: list[Path] = field(default_factory=list)  # folders of originals that were copied


def look_into(folder: Path, settle_s: float, own_paths: set[Path]) -> Inbox:
    """`own_paths` are resolved paths to stay out of: the destinations and the journal."""
    inbox, being_written = Inbox(), writers.open_for_writing()
    for path, in_upload_folder, names_beside in _walk(folder, own_paths, inbox.kept):
        if (found := disk.signature(path)) is None:
            if os.path.lexists(path):  # or else an upload that has just been renamed
                inbox.left[path] = "links and special files are not followed"
            continue
        age_s = time.time() - found[2] / 1e9
        if in_upload_folder or is_upload(path, found[1], names_beside):
            if age_s < max(settle_s, _STALLED_AFTER_S):
                inbox.uploads += 1
            else:
                inbox.left[path] = (
                    f"it looks like an upload in progress, but is {duration(round(age_s))} old; "
                    "have it sent again, or rename it if it is whole"
                )
        elif abs(age_s) < settle_s:
            inbox.left[path] = "it may still be arriving"
        elif str(path.resolve()) in being_written:
            inbox.left[path] = "a program still has it open for writing"
        else:
            inbox.ready[path] = found
    return inbox


def _walk(
    folder: Path, own_paths: set[Path], kept: list[Path], in_upload_folder: bool = False
) -> Iterator[tuple[Path, bool, set[str]]]:
    """Each file, whether a folder above it is one for uploads, and the names beside it."""
    try:
        names = {path.name for path in folder.iterdir()}
    except FileNotFoundError:  # an upload's folder goes when the upload is done
        return
    # A file that an earlier run could not put back is older than one of its name, so goes first.
    for name in sorted(names, key=lambda name: (not name.startswith(_OWN_FOLDERS), name)):
        path = folder / name
        if not path.is_symlink() and path.resolve() in own_paths:
            continue
        if path.is_symlink() or not (path.is_dir() and os.access(path, os.R_OK)):
            yield path, in_upload_folder, names
        elif name.startswith(writers.KEPT_PREFIX) and not writers.was_written_to(path):
            kept.append(path)
        else:
            is_for_uploads = is_upload_folder(name) and not name.startswith(_OWN_FOLDERS)
            yield from _walk(path, own_paths, kept, in_upload_folder or is_for_uploads)
