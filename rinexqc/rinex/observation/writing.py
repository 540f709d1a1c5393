"""Writing RINEX text in the containers that a name promises."""

import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import BinaryIO

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.rinex.input.containers import SUFFIXES
from rinexqc.rinex.input.lzw import write_lzw
from rinexqc.rinex.input.source import Source, as_stream
from rinexqc.rinex.input.text import TextForm
from rinexqc.rinex.names import says_compact, split_packing
from rinexqc.rinex.observation.compact.compacting import compacted
from rinexqc.rinex.observation.reader import Reader

_KIND_OF_SUFFIX = {suffix.lower()[1:]: kind for kind, suffix in SUFFIXES.items()}
_GZIP_LEVEL = 5  # within 2 % of the default's size, in half its time


def containers_named(name: str) -> list[str]:
    """From the outside in, as the reader lists them."""
    suffixes = re.findall(r"[a-z0-9]+", split_packing(name)[1].lower())
    return [_KIND_OF_SUFFIX[suffix] for suffix in reversed(suffixes)]


def require_usable(source: str, target: Path) -> None:
    """Refuse to write over the input, or under a name that cannot be lived up to."""
    if target.exists() and Path(source).exists() and target.samefile(source):
        raise RefusalError(f"{target} is the input itself, which is never changed")
    if str(target) == "-" or target.suffix.lower() in (
        ".xz",
        ".zst",
        ".7z",
        ".tar",
        ".tgz",
        ".rar",
    ):
        raise UsageError(f"{target}: OUT must be a file, plain or ending in .gz, .Z, .bz2 or .zip")
    if target.is_dir():
        raise RefusalError(f"{target} is a folder")
    if len(containers_named(target.name)) > 1:
        raise RefusalError(f"{target}: only one packing can be written")


def in_form(text: Iterable[bytes], form: TextForm) -> Iterator[bytes]:
    """Save text the way that `form` describes. `form` is complete only once the text is read."""

    def encoded(chunk: bytes) -> bytes:
        chunk = chunk.replace(b"\n", b"\r") if form.bare_cr else chunk
        return chunk if form.encoding == "utf-8" else chunk.decode().encode(form.encoding)

    yield form.byte_order_mark
    held = b""
    for chunk in filter(None, text):
        yield encoded(held)
        held = chunk
    yield encoded((held if form.final_newline else held[:-1]) + form.ending)


def is_packed_as_named(is_compact: bool, containers: list[str], name: str) -> bool:
    return (is_compact, containers) == (bool(says_compact(name)), containers_named(name))


def copy_if_packed_as_named(source: Source, reader: Reader, target: Path) -> bool:
    """Copy byte for byte, unless the target's name calls for another packing."""
    is_compact = bool(reader.opening and reader.opening.compact_lines)
    if not is_packed_as_named(is_compact, reader.containers, target.name):
        return False
    target.parent.mkdir(parents=True, exist_ok=True)
    with source.open() as original, atomic_output(target) as copy:
        shutil.copyfileobj(original, copy)
    return True


def write_observations(path: Path, text: Iterable[bytes], is_compact: bool = False) -> None:
    """Write atomically; packed, and Hatanaka-compressed unless it is, as the name says."""
    needs_compacting = says_compact(path.name) and not is_compact
    with compacted(text) if needs_compacting else nullcontext(text) as chunks:
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_output(path) as stream:
            _pack(chunks, containers_named(path.name), path.name, stream)


def _pack(chunks: Iterable[bytes], containers: list[str], name: str, stream: BinaryIO) -> None:
    import bz2
    import gzip
    import zipfile

    match containers:
        case ["gzip"]:
            with gzip.GzipFile("", "wb", _GZIP_LEVEL, stream, mtime=0) as gzipped:
                gzipped.writelines(chunks)
        case ["bzip2"]:
            with bz2.BZ2File(stream, "wb") as bzipped:
                bzipped.writelines(chunks)
        case ["zip"]:
            with (
                zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive,
                archive.open(split_packing(name)[0], "w", force_zip64=True) as member,
            ):
                member.writelines(chunks)
        case ["compress"]:
            write_lzw(as_stream(chunks), stream)
        case _:
            stream.writelines(chunks)
