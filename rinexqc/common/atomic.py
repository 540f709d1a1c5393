"""Output that appears whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

DRAFT_PATTERN = ".rinexqc-*.part"


def draft_beside(path: Path) -> Path:
    return path.with_name(DRAFT_PATTERN.replace("*", os.urandom(6).hex()))


@contextmanager
def atomic_output(path: Path, durable: bool = True) -> Iterator[BinaryIO]:
    """Write beside `path`, and take its place only if the block ends without an error.

    Unless it is `durable`, the file may be empty after a loss of power.
    """
    if path.exists() and not path.is_file():  # a pipe or device must not be replaced
        with path.open("wb") as device:
            yield device
        return
    path = path.resolve()
    draft = draft_beside(path)
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            if durable:
                os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
