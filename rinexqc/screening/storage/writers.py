"""Files that a program may still write to, and would go on writing to after their removal."""

import signal
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path

from rinexqc.screening.storage import disk

KEPT_PREFIX = ".rinexqc-kept-"
_KEPT_FOR_S = 86_400


def open_for_writing() -> set[str]:
    """The resolved paths that Linux shows to this user. Others' writers are not among them."""
    paths = set()
    for descriptors in Path("/proc").glob("[0-9]*/fd"):
        with suppress(OSError):
            for link in descriptors.iterdir():
                with suppress(OSError):
                    if link.lstat().st_mode & stat.S_IWUSR:
                        paths.add(str(link.readlink()))
    return paths


def surely_has_no_writer(path: Path) -> bool:
    """Linux grants a read lease only then, and only to the owner or root, on a local disk."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        with path.open("rb") as stream:
            fcntl.fcntl(stream, fcntl.F_SETSIG, signal.SIGURG)  # the default, SIGIO, would kill
            fcntl.fcntl(stream, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError:
        return False
    return True


def keep_for_a_day(folder: Path, identifier: str, signature: disk.Signature) -> None:
    """Set aside the folder of an original that has been copied. Its name records the file."""
    folder.rename(folder.with_name(f"{KEPT_PREFIX}{identifier}{_mark(signature)}"))


def was_written_to(kept: Path) -> bool:
    return any(not kept.name.endswith(_mark(disk.signature(path))) for path in kept.iterdir())


def remove_if_expired(kept: Path) -> None:
    if time.time() - kept.stat().st_mtime > _KEPT_FOR_S and not was_written_to(kept):
        for path in kept.iterdir():
            path.unlink()
        kept.rmdir()


def _mark(signature: disk.Signature | None) -> str:
    return f"-{signature[1]}-{signature[2]}" if signature else "-none"
