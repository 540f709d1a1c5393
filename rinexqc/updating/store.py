"""Writing to the data folder."""

import gzip
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from rinexqc.common.atomic import DRAFT_PATTERN, atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.reference.downloads.folder import FORMAT_VERSION, DamagedError, DataFolder


@contextmanager
def sole_use(folder: DataFolder, wait_s: float, say: Callable[[str], None]) -> Iterator[None]:
    """Wait for any other update, and make the folder ready. A killed update's lock ends with it."""
    _has_sound_version(folder)  # so that a newer release's folder is not touched at all
    lock = FileLock(folder.path / ".lock")
    with _writing_to(folder.path):
        folder.path.mkdir(parents=True, exist_ok=True)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            say(f"Waiting for another update of {folder.path}.")
            try:
                lock.acquire(timeout=wait_s)
            except Timeout:
                raise UsageError(f"{folder.path}: another update is still running") from None
    try:
        with _writing_to(folder.path):
            for place in (folder.path, folder.path / "biases", folder.orbits):
                for draft in place.glob(DRAFT_PATTERN):
                    draft.unlink()
        if not _has_sound_version(folder):
            _write(folder.version_file, f"{FORMAT_VERSION}\n".encode())
        yield
    finally:
        lock.release()


def store(path: Path, content: bytes) -> None:
    _write(path, gzip.compress(content, compresslevel=6, mtime=0))


def set_aside(path: Path) -> Path:
    """Hidden, so that no command takes it for data."""
    with _writing_to(path):
        return path.replace(path.with_name(f".{path.name}.damaged"))


def _has_sound_version(folder: DataFolder) -> bool:
    try:
        folder.has_data()
    except DamagedError:
        return False
    return folder.version_file.exists()


def _write(path: Path, content: bytes) -> None:
    with _writing_to(path):
        path.parent.mkdir(exist_ok=True)
        with atomic_output(path) as stream:
            stream.write(content)


@contextmanager
def _writing_to(place: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"{place} cannot be written: {error.strerror or error}"
        raise UsageError(f"{cause}; RINEXQC_DATA names another data folder") from None
