"""Unpacking of gzip, bzip2, Unix compress and zip, told apart by content."""

import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import chain
from pathlib import Path
from typing import BinaryIO

from rinexqc.common.encoding import decode_text
from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed
from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.lzw import lzw_chunks
from rinexqc.rinex.names import says_observations
from rinexqc.rinex.source import as_stream, batched

SUFFIXES = {"gzip": ".gz", "compress": ".Z", "bzip2": ".bz2", "zip": ".zip"}
_MAGIC = {b"\x1f\x8b": "gzip", b"\x1f\x9d": "compress", b"BZh": "bzip2", b"PK\x03\x04": "zip"}
_FIRST_READ_BYTES = 8192  # small, so that reading a header unpacks little else


class Unpacker:
    """Takes the containers off a stream, and remembers them from the outside in."""

    def __init__(self, flaws: Flaws, resources: ExitStack) -> None:
        self.containers: list[str] = []
        self._flaws = flaws
        self._resources = resources
        self._packed_bytes = 0

    def unpack(self, stream: BinaryIO) -> Iterator[bytes]:
        chunks = self._counted(_growing_reads(stream.read))
        while True:
            start = next(batched(chunks, 16), b"")
            chunks = chain([start], chunks)
            kind = next((kind for magic, kind in _MAGIC.items() if start.startswith(magic)), None)
            if kind is None:
                return chunks
            if len(self.containers) == limits.NESTED_CONTAINERS:
                detail = f"more than {limits.NESTED_CONTAINERS} containers inside one another"
                raise StreamError(Flaw.OVER_LIMIT, detail)
            if kind == "zip" and not self.containers and stream.seekable():
                self._packed_bytes = stream.seek(0, io.SEEK_END)
                inner = self._unzip(stream)
            elif kind == "zip":  # it is read from its end, so it must be held whole
                inner = self._unzip(_in_memory(chunks, "a piped or nested zip archive"))
            elif kind == "compress":
                inner = self._resources.enter_context(closing(lzw_chunks(as_stream(chunks))))
            else:
                inner = self._decompress(kind, as_stream(chunks))
            self.containers.append(kind)
            chunks = self._bounded(inner)

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._packed_bytes += len(chunk)
            yield chunk

    def _bounded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in chunks:
            size += len(chunk)
            if size > limits.UNPACKED_BYTES:
                detail = f"more than {limits.UNPACKED_BYTES >> 30} GiB when unpacked"
                raise StreamError(Flaw.OVER_LIMIT, detail)
            allowed = limits.UNPACKING_RATIO * self._packed_bytes
            if size > max(allowed, limits.RATIO_APPLIES_FROM_BYTES):
                detail = f"it unpacks to more than {limits.UNPACKING_RATIO} times its size"
                raise StreamError(Flaw.OVER_LIMIT, detail)
            yield chunk

    def _decompress(self, kind: str, stream: BinaryIO) -> Iterator[bytes]:
        import bz2
        import gzip

        unpacked = gzip.GzipFile(fileobj=stream) if kind == "gzip" else bz2.BZ2File(stream)
        try:
            yield from _growing_reads(unpacked.read1)
        except EOFError:
            raise StreamError(Flaw.TRUNCATED, f"the {kind} stream stops before its end") from None
        except (OSError, zlib.error) as error:
            if getattr(error, "errno", None):  # the disk's fault, not the file's
                raise
            if str(error).startswith("Not a gzipped file"):  # after a whole, verified member
                self._flaws.add_once(Flaw.TRAILING_BYTES, kind)
                return
            raise StreamError(Flaw.CONTAINER_DAMAGED, f"{kind}: {error}") from None

    def _unzip(self, stream: BinaryIO) -> Iterator[bytes]:
        import lzma
        import zipfile

        try:
            with zipfile.ZipFile(stream) as archive:
                member = self._choose_member(archive.namelist())
                with archive.open(member) as content:
                    yield from _growing_reads(content.read)
        except (
            *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
            *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
        ) as error:
            cause = str(error).replace("File is not a zip file", "its directory is missing")
            raise StreamError(Flaw.CONTAINER_DAMAGED, f"zip: {cause or 'cut short'}") from None

    def _choose_member(self, names: list[str]) -> str:
        if len(names) > limits.ARCHIVE_MEMBERS:
            detail = f"an archive of more than {limits.ARCHIVE_MEMBERS:,} members"
            raise StreamError(Flaw.OVER_LIMIT, detail)
        files = [name for name in names if not name.endswith("/") and "__MACOSX" not in name]
        if not files:
            raise StreamError(Flaw.NOT_OBSERVATIONS, "an empty zip archive")
        chosen = next(filter(says_observations, files), files[0])
        if others := [name for name in files if name != chosen]:
            detail = f"only {chosen} was checked, not {listed(others, 'or', at_most=5)}"
            self._flaws.add_once(Flaw.UNREAD_MEMBERS, detail)
        return chosen


def read_packed_text(path: Path) -> str:
    """A whole reference file, in any container and encoding. Raises UsageError."""
    try:
        with ExitStack() as resources:
            chunks = Unpacker(Flaws(), resources).unpack(resources.enter_context(path.open("rb")))
            return decode_text(_in_memory(chunks, "a reference file").getvalue())
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except StreamError as error:
        raise UsageError(f"{path}: {error.detail}") from None


def _growing_reads(read: Callable[[int], bytes]) -> Iterator[bytes]:
    size = _FIRST_READ_BYTES
    while chunk := read(size):
        yield chunk
        size = min(size * 4, limits.MIB)


def _in_memory(chunks: Iterator[bytes], what: str) -> io.BytesIO:
    held = io.BytesIO()
    for chunk in chunks:
        held.write(chunk)
        if held.tell() > limits.HELD_BYTES:
            raise StreamError(Flaw.OVER_LIMIT, f"{what} of more than {limits.HELD_BYTES >> 20} MiB")
    return held
