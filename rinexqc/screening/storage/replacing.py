"""The steps by which a file takes the place of accepted ones. Each can be done twice.

1. Each old file and its report get a second name, where they are kept.
2. One rename gives the new file its name. Before it all can be undone; after it, only finished.
3. The new report follows, and old files of other packings lose their first name.
"""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from rinexqc.common.atomic import draft_beside
from rinexqc.screening.storage import disk
from rinexqc.screening.storage.places import companion


class Predecessor(NamedTuple):
    path: Path
    sha256: str
    kept: Path

    def absolute(self) -> "Predecessor":
        return Predecessor(self.path.absolute(), self.sha256, self.kept.absolute())

    @property
    def is_in_place(self) -> bool:
        return disk.checksum(self.path) == self.sha256

    @property
    def is_kept(self) -> bool:
        return disk.checksum(self.kept) == self.sha256


def take_name(
    new: Path, name: Path, predecessors: Iterable[Predecessor], is_unchanged: Callable[[], bool]
) -> bool:
    """Returns False if any of the files is no longer the one that was judged."""
    is_safe = not os.path.lexists(name)
    for old in predecessors:
        if not (old.is_in_place and _keep(old)):
            return False
        is_safe |= old.path == name
    draft = draft_beside(name)
    try:
        with disk.writing_to(name.parent):
            disk.add_name(new, draft)
            if not (is_safe and is_unchanged()):
                return False
            draft.replace(name)
    finally:
        draft.unlink(missing_ok=True)
    return True


def retire(predecessors: Iterable[Predecessor], name: Path) -> None:
    """Leave the file of `name` as the only current one."""
    disk.sync(name.parent)
    for old in predecessors:
        if old.path != name and old.is_in_place and old.is_kept:
            if disk.signature(companion(old.kept)):
                companion(old.path).unlink(missing_ok=True)
            old.path.unlink()
            disk.sync(old.path.parent)


def undo(predecessors: Iterable[Predecessor]) -> None:
    """Remove the second names of files that have not been replaced after all."""
    for old in predecessors:
        with suppress(OSError):
            if old.is_in_place:
                old.kept.unlink(missing_ok=True)
                if disk.signature(companion(old.path)):
                    companion(old.kept).unlink(missing_ok=True)


def _keep(old: Predecessor) -> bool:
    with disk.writing_to(old.kept.parent):
        disk.make_folder(old.kept.parent)
        for path, kept in ((companion(old.path), companion(old.kept)), (old.path, old.kept)):
            if disk.signature(path) and not os.path.lexists(kept):
                disk.add_name(path, kept)
    return old.is_kept
