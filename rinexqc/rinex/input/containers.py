"""Unpacking of gzip, bzip2, Unix compress and zip, told apart by content."""

import io
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import BinaryIO

from rinexqc.common.encoding import decode_text
from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind
from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.archives import TAR_HEADER_BYTES, describe_tar, is_tar, zip_member
from rinexqc.rinex.input.identify import is_closed_archive, sought_data, starts_kind
from rinexqc.rinex.input.lzw import lzw_chunks
from rinexqc.rinex.input.source import as_stream, growing_reads, peek, remembering_errors
from rinexqc.rinex.input.streams import MAGIC, unpacked_streams, unpacked_xz

SUFFIXES = {"gzip": ".gz", "compress": ".Z", "bzip2": ".bz2", "zip": ".zip"}
_XZ_MAGIC = b"\xfd7zXZ\0"
_PROBE_BYTES = 32_768  # a header's first line, under the longest preamble


class Unpacker:
    """Takes the containers off a stream, and remembers them from the outside in."""

    def __init__(
        self, flaws: Flaws, resources: ExitStack, kinds: frozenset[Kind] = ONLY_OBSERVATIONS
    ) -> None:
        self._kinds = kinds
        self.containers: list[str] = []
        self._flaws = flaws
        self._resources = resources
        self._packed_bytes = self._probed_bytes = 0

    def unpack(self, stream: BinaryIO) -> Iterator[bytes]:
        chunks = self._counted(growing_reads(stream.read))
        while True:
            start, chunks = peek(chunks, TAR_HEADER_BYTES)
            if is_tar(start) or start.startswith(_XZ_MAGIC):
                raise StreamError(Flaw.NOT_OBSERVATIONS, self._describe_archive(start, chunks))
            if (kind := _kind_of(start)) is None:
                return remembering_errors(chunks)
            if len(self.containers) == limits.NESTED_CONTAINERS:
                detail = f"more than {limits.NESTED_CONTAINERS} containers inside one another"
                raise StreamError(Flaw.OVER_LIMIT, detail)
            if kind != "zip":
                inner = _opened(kind, chunks, self._flaws, self._resources)
            elif not self.containers and stream.seekable():
                self._packed_bytes = stream.seek(0, io.SEEK_END)
                inner = zip_member(stream, self._is_sought, self._kinds, self._flaws)
            else:  # it is read from its end, so it must be held whole
                held = _in_memory(chunks, "a piped or nested zip archive")
                inner = zip_member(held, self._is_sought, self._kinds, self._flaws)
            self.containers.append(kind)
            chunks = self._bounded(inner)

    def _describe_archive(self, start: bytes, chunks: Iterator[bytes]) -> str:
        if not is_tar(start):
            start, chunks = peek(self._bounded(unpacked_xz(chunks)), _PROBE_BYTES)
        if is_tar(start):
            return describe_tar(chunks, self._is_sought, self._kinds)
        is_sought = starts_kind(start) in self._kinds
        return "an xz archive" + f" with {sought_data(self._kinds)} in it" * is_sought

    def _is_sought(self, chunks: Iterator[bytes]) -> bool | None:
        """Look into a member. None if it is damaged, or an archive in its turn."""
        with suppress(StreamError), ExitStack() as resources:
            for _ in range(limits.NESTED_CONTAINERS):
                start, chunks = peek(self._probed(chunks), _PROBE_BYTES)
                if (kind := _kind_of(start)) == "zip" or is_tar(start) or is_closed_archive(start):
                    break
                if kind:
                    chunks = _opened(kind, chunks, Flaws(), resources)
                elif starts_kind(start) in self._kinds:
                    return True
                else:
                    for _chunk in chunks:  # to its checksum
                        pass
                    return False
        return None

    def _counted(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._packed_bytes += len(chunk)
            yield chunk

    def _probed(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """All the members that are only looked into share one allowance."""
        for chunk in chunks:
            self._probed_bytes += len(chunk)
            self._require_within_limits(self._probed_bytes)
            yield chunk

    def _bounded(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        size = 0
        for chunk in filter(None, chunks):
            size += len(chunk)
            self._require_within_limits(size)
            yield chunk

    def _require_within_limits(self, unpacked_bytes: int) -> None:
        if unpacked_bytes > limits.UNPACKED_BYTES:
            detail = f"more than {limits.UNPACKED_BYTES >> 30} GiB when unpacked"
            raise StreamError(Flaw.OVER_LIMIT, detail)
        allowed = limits.UNPACKING_RATIO * self._packed_bytes
        if unpacked_bytes > max(allowed, limits.RATIO_APPLIES_FROM_BYTES):
            detail = f"it unpacks to more than {limits.UNPACKING_RATIO} times its size"
            raise StreamError(Flaw.OVER_LIMIT, detail)


def _kind_of(start: bytes) -> str | None:
    return next((kind for kind, magic in MAGIC.items() if start.startswith(magic)), None)


def _opened(
    kind: str, chunks: Iterator[bytes], flaws: Flaws, resources: ExitStack
) -> Iterator[bytes]:
    if kind == "compress":
        return resources.enter_context(closing(lzw_chunks(as_stream(chunks))))
    return unpacked_streams(kind, chunks, flaws)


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


def _in_memory(chunks: Iterator[bytes], what: str) -> io.BytesIO:
    held = io.BytesIO()
    for chunk in chunks:
        held.write(chunk)
        if held.tell() > limits.HELD_BYTES:
            raise StreamError(Flaw.OVER_LIMIT, f"{what} of more than {limits.HELD_BYTES >> 20} MiB")
    return held
