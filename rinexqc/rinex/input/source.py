"""The bytes of an input, which may be a file or a pipe."""

import hashlib
import io
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Protocol

from rinexqc.rinex.limits import MIB

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_PIPE_KEPT_BYTES = 16 * MIB
_FIRST_READ_BYTES = 8192  # small, so that reading a header unpacks little else


class Source(Protocol):
    """Bytes to be read from their start."""

    repeatable: bool

    def open(self) -> BinaryIO: ...

    def sha256(self) -> str | None:
        """The checksum, or None for a pipe that was not read to its end."""


class FileSource:
    """A regular file."""

    repeatable = True

    def __init__(self, path: Path) -> None:
        self._path = path

    def open(self) -> BinaryIO:
        return self._path.open("rb")

    def sha256(self) -> str:
        with self._path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()


class PipeSource:
    """A stream that cannot be rewound. A short one is kept, so that it can be read twice."""

    def __init__(self, pipe: BinaryIO) -> None:
        self._pipe = pipe
        self._start = pipe.read(_PIPE_KEPT_BYTES)
        self._digest = hashlib.sha256(self._start)
        self.repeatable = self._ended = len(self._start) < _PIPE_KEPT_BYTES

    def open(self) -> BinaryIO:
        return io.BytesIO(self._start) if self.repeatable else as_stream(self._chunks())

    def sha256(self) -> str | None:
        return self._digest.hexdigest() if self._ended else None

    def _chunks(self) -> Iterator[bytes]:
        yield self._start
        while chunk := self._pipe.read(MIB):
            self._digest.update(chunk)
            yield chunk
        self._ended = True


class _ChunkStream(io.RawIOBase):
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        self._rest = self._rest or memoryview(next(self._chunks, b""))
        target = memoryview(buffer)
        size = min(len(target), len(self._rest))
        target[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def as_stream(chunks: Iterable[bytes]) -> BinaryIO:
    """Present chunks as a file, for the libraries that want one."""
    return io.BufferedReader(_ChunkStream(chunks))


def growing_reads(read: Callable[[int], bytes]) -> Iterator[bytes]:
    size = _FIRST_READ_BYTES
    while chunk := read(size):
        yield chunk
        size = min(size * 4, MIB)


def remembering_errors(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """A generator that has raised seems to have ended well. This raises its error again."""
    errors: list[Exception] = []

    def next_chunk() -> bytes | None:
        if errors:
            raise errors[0]
        try:
            return next(chunks, None)
        except Exception as error:
            errors.append(error)
            raise

    return iter(next_chunk, None)


def peek(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """The first `size` bytes or more, and all the chunks, with any error still in its place."""
    chunks = remembering_errors(chunks)
    start = next(batched(chunks, size), b"")
    return start, chain([start], chunks)


def batched(chunks: Iterable[bytes], size: int) -> Iterator[bytes]:
    """Join chunks until each has at least `size` bytes. What precedes an error is not lost."""
    pending: list[bytes] = []
    pending_bytes = 0
    try:
        for chunk in chunks:
            pending.append(chunk)
            pending_bytes += len(chunk)
            if pending_bytes >= size:
                batch, pending, pending_bytes = b"".join(pending), [], 0
                yield batch
    except Exception:
        if pending_bytes:
            yield b"".join(pending)
        raise
    if pending_bytes:
        yield b"".join(pending)
