"""gzip and bzip2, stream by stream. The standard library's readers drop what they cannot place."""

import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from itertools import chain
from typing import TYPE_CHECKING

from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.source import as_stream
from rinexqc.rinex.limits import MIB

# zlib-ng unpacks twice as fast. It has the standard library's interface, but poorer type stubs.
if TYPE_CHECKING:
    import zlib
else:
    from zlib_ng import zlib_ng as zlib

MAGIC = {"gzip": b"\x1f\x8b", "compress": b"\x1f\x9d", "bzip2": b"BZh", "zip": b"PK\x03\x04"}
_PIECE_BYTES = 65_536
_GZIP_WINDOW = 16 + zlib.MAX_WBITS
_ZLIB_WORDS = {
    "incorrect data check": "CRC check failed",
    "incorrect length check": "the length is not the recorded one",
}
_SAMPLE_BYTES = 1024
# Packed data use most byte values; padding and stray text use few outside ASCII.
_HIGH_VALUES_IN_PACKED_DATA = 16

# Yields a stream's content, and returns the packed bytes that it took beyond the stream's end.
_OneStream = Generator[bytes, None, bytes]


def unpacked_streams(kind: str, packed: Iterator[bytes], flaws: Flaws) -> Iterator[bytes]:
    """The content of all the streams that follow one another. Raises StreamError on damage."""
    pieces = (c[at : at + _PIECE_BYTES] for c in packed for at in range(0, len(c), _PIECE_BYTES))
    one_stream, rest = _gzip_stream if kind == "gzip" else _bzip2_stream, b""
    while True:
        rest = yield from one_stream(chain([rest], pieces))
        rest = rest.lstrip(b"\0")  # tapes and some transfers pad to a whole block
        while len(rest) < _SAMPLE_BYTES and (piece := next(pieces, b"")):
            rest = (rest + piece).lstrip(b"\0")
        if not rest:
            return
        if not MAGIC[kind].startswith(rest[: len(MAGIC[kind])]):
            break
    for piece in chain([rest], pieces):  # to the end, where an outer container has its checksum
        note_trailing_bytes(kind, piece, flaws)


def note_trailing_bytes(kind: str, rest: bytes, flaws: Flaws) -> None:
    """Raises StreamError if the bytes after a container may be observations."""
    high_values = {value for value in set(rest) if value > 127}
    if rest.startswith(tuple(MAGIC.values())) or len(high_values) >= _HIGH_VALUES_IN_PACKED_DATA:
        detail = f"{kind}: more packed data follow its end, and cannot be read"
        raise StreamError(Flaw.CONTAINER_DAMAGED, detail)
    if re.search(rb"RINEX VERS|\d{5}\.\d{3}", rest):
        raise StreamError(Flaw.CONTAINER_DAMAGED, f"{kind}: unpacked observations follow its end")
    if rest.strip(b"\0"):
        flaws.add_once(Flaw.TRAILING_BYTES, kind)


def unpacked_xz(packed: Iterator[bytes]) -> Iterator[bytes]:
    """Only to say what an xz archive holds."""
    import lzma

    try:
        with lzma.LZMAFile(as_stream(packed)) as unpacked:
            yield from iter(lambda: unpacked.read1(_PIECE_BYTES), b"")
    except (lzma.LZMAError, EOFError) as error:
        raise StreamError(Flaw.CONTAINER_DAMAGED, f"xz: {error}") from None


def _gzip_stream(pieces: Iterator[bytes]) -> _OneStream:
    unpacker = zlib.decompressobj(_GZIP_WINDOW)
    for piece in pieces:
        while piece:
            before = unpacker.copy()
            try:
                yield unpacker.decompress(piece, MIB)
            except zlib.error as error:
                yield from _up_to_damage(before, piece)
                cause = str(error).rpartition(": ")[2]
                detail = f"gzip: {_ZLIB_WORDS.get(cause, cause)}"
                raise StreamError(Flaw.CONTAINER_DAMAGED, detail) from None
            if unpacker.eof:
                return unpacker.unused_data
            piece = unpacker.unconsumed_tail
    raise StreamError(Flaw.TRUNCATED, "the gzip stream stops before its end")


def _up_to_damage(unpacker: "zlib._Decompress", piece: bytes) -> Iterator[bytes]:
    """zlib discards all the output of a call that fails."""
    content = bytearray()
    with suppress(zlib.error):
        for at in range(len(piece)):
            content += unpacker.decompress(piece[at : at + 1])
    yield bytes(content)


def _bzip2_stream(pieces: Iterator[bytes]) -> _OneStream:
    import bz2

    unpacker = bz2.BZ2Decompressor()
    for piece in pieces:
        while piece or not unpacker.needs_input:
            try:
                content, piece = unpacker.decompress(piece, MIB), b""
            except OSError:
                raise StreamError(Flaw.CONTAINER_DAMAGED, "bzip2: a stream is invalid") from None
            yield content
            if unpacker.eof:
                return unpacker.unused_data
    raise StreamError(Flaw.TRUNCATED, "the bzip2 stream stops before its end")
