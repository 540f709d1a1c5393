"""Unix compress (.Z), pulled chunk by chunk from a library that pushes its output."""

import queue
import threading
from collections.abc import Generator
from typing import BinaryIO

from rinexqc.rinex.flaws import Flaw, StreamError


class _Exchange:
    """Both ends of `ncompress`. It may abort on an exception, so neither end raises one."""

    def __init__(self, packed: BinaryIO) -> None:
        self.chunks: queue.Queue[bytes | None] = queue.Queue(maxsize=16)
        self.abandoned = False
        self.error: Exception | None = None
        self._packed = packed

    def read(self, size: int) -> bytes:
        try:
            return b"" if self.abandoned else self._packed.read(size)
        except Exception as error:
            self.error = error
            return b""

    def write(self, chunk: bytes) -> int:
        if not self.abandoned:
            self.chunks.put(bytes(chunk))
        return len(chunk)

    def flush(self) -> None:
        """Nothing is buffered."""

    def run(self) -> None:
        import ncompress

        try:
            ncompress.decompress(self, self)
        except Exception as error:
            self.error = self.error or StreamError(Flaw.CONTAINER_DAMAGED, f"compress: {error}")
        finally:
            self.chunks.put(None)


def write_lzw(plain: BinaryIO, packed: BinaryIO) -> None:
    import ncompress

    ncompress.compress(plain, packed)


def lzw_chunks(packed: BinaryIO) -> Generator[bytes, None, None]:
    """Unpack in a thread that stays a few chunks ahead, and ends with this generator."""
    exchange = _Exchange(packed)
    thread = threading.Thread(target=exchange.run, daemon=True)
    thread.start()
    chunk: bytes | None = b""
    try:
        while (chunk := exchange.chunks.get()) is not None:
            yield chunk
    finally:
        exchange.abandoned = True
        while chunk is not None:
            chunk = exchange.chunks.get()
        thread.join()
    if exchange.error:
        raise exchange.error
