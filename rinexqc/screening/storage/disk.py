"""File operations that never replace a file and that survive a loss of power."""

import errno
import hashlib
import os
import shutil
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rinexqc.common.atomic import draft_beside

Signature = tuple[int, int, int]


def signature(path: Path) -> Signature | None:
    """What changes when a file is written to or replaced. None if it is no regular file."""
    try:
        status = path.lstat()
    except OSError as error:
        if error.errno in (errno.ENOENT, errno.ENOTDIR, errno.ENAMETOOLONG):
            return None
        raise
    return (
        (status.st_ino, status.st_size, status.st_mtime_ns)
        if stat.S_ISREG(status.st_mode)
        else None
    )


def checksum(path: Path) -> str | None:
    if signature(path) is None:
        return None
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def sync(path: Path) -> None:
    """Put a file's content, or a folder's list of names, on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def make_folder(folder: Path) -> None:
    if not folder.is_dir():
        make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync(folder.parent)


@contextmanager
def writing_to(place: Path) -> Iterator[None]:
    """Let an error name the place that could not be written, and not a draft or a source."""
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(place)) from error


def add_name(existing: Path, new: Path) -> None:
    """Make `new` another name for a file, or a verified copy of it. Raises if `new` exists."""
    try:
        os.link(existing, new, follow_symlinks=False)
        sync(new)
    except FileExistsError:
        raise
    except OSError:  # another file system, or one without hard links
        _copy(existing, new)
    sync(new.parent)


def _copy(existing: Path, new: Path) -> None:
    draft = draft_beside(new)
    try:
        shutil.copy2(existing, draft, follow_symlinks=False)
        sync(draft)
        if checksum(draft) != checksum(existing):
            raise OSError(errno.EIO, "the copy differs from the original", str(new))
        if os.path.lexists(new):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(new))
        draft.rename(new)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def locked(path: Path, on_waiting: Callable[[], None]) -> Iterator[None]:
    """Hold a file or folder against other runs. The lock dies with its process."""
    import fcntl

    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR | os.O_CREAT, 0o666)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            on_waiting()
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError:
            if not path.is_dir():  # NFS locks no folders; the journal's lock still holds
                raise
        yield
    finally:
        os.close(descriptor)
