"""Containers with members: zip, of which one member is read, and tar, which is only named."""

import io
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from typing import BinaryIO

from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import counted, listed
from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.identify import sought_data
from rinexqc.rinex.input.source import as_stream, growing_reads
from rinexqc.rinex.input.streams import note_trailing_bytes
from rinexqc.rinex.names import named_kind

TAR_HEADER_BYTES = 512
_ZIP_END, _ZIP_END_RECORD = b"PK\x05\x06", struct.Struct("<10xH8xH")
_ZIP_COMMENT_BYTES = _COUNT_IS_IN_ZIP64 = 0xFFFF
_ENCRYPTED = 0x1
_FINDER_FILE = re.compile(r"(^|/)(\._[^/]*|\.DS_Store)$")
_FINDER_MAGIC = (b"\0\5\x16\7", b"\0\0\0\1Bud1")

# Whether a member's bytes are of a kind that is sought; None if that cannot be told.
# It reads the others to their end.
Probe = Callable[[Iterator[bytes]], bool | None]


def is_tar(start: bytes) -> bool:
    """By the checksum of the first header, since the oldest kind has no signature."""
    if start[257:262] == b"ustar" and b"\0" in start[:TAR_HEADER_BYTES]:
        return True
    written = re.fullmatch(rb" *([0-7]+)[ \0]+", start[148:156])
    total = sum(start[:148]) + sum(b" " * 8) + sum(start[156:TAR_HEADER_BYTES])
    return written is not None and b"\0" in start[:100] and int(written[1], 8) == total


def describe_tar(chunks: Iterator[bytes], probe: Probe, kinds: frozenset[Kind]) -> str:
    """Complete the sentence 'The file is ...'."""
    import tarfile

    doubt, with_data = "", f"with {sought_data(kinds)} in it"
    try:
        with tarfile.open(fileobj=as_stream(chunks), mode="r|") as archive:
            for number, member in enumerate(archive):
                if number == limits.ARCHIVE_MEMBERS:
                    doubt = "it has too many members to tell"
                    break
                content = archive.extractfile(member) if member.isfile() else None
                if content is None or _FINDER_FILE.search(member.name):
                    continue
                is_named = named_kind(member.name) in kinds
                if found := is_named or probe(growing_reads(content.read)):
                    return f"a tar archive {with_data} ({member.name})"
                if found is None:
                    doubt = member.name
    except tarfile.TarError:
        doubt = "it is damaged"
    return f"a tar archive, perhaps {with_data} ({doubt})" if doubt else "a tar archive"


def zip_member(
    stream: BinaryIO, probe: Probe, kinds: frozenset[Kind], flaws: Flaws
) -> Iterator[bytes]:
    """The first member of one of `kinds`. The others are accounted for in `flaws`."""
    import lzma
    import zipfile

    def content(member: zipfile.ZipInfo) -> Iterator[bytes]:
        if member.flag_bits & _ENCRYPTED:
            raise StreamError(Flaw.CONTAINER_DAMAGED, f"zip: {member.filename} needs a password")
        with archive.open(member) as opened:
            yield from growing_reads(opened.read)

    def is_sought(member: zipfile.ZipInfo) -> bool | None:
        try:
            found = probe(content(member))
        except damage:
            return None
        return None if not found and named_kind(member.filename) in kinds else found

    damage = (
        *(zipfile.BadZipFile, struct.error, zlib.error, lzma.LZMAError),
        *(EOFError, OSError, RuntimeError, ValueError, OverflowError),
    )
    try:
        with zipfile.ZipFile(stream) as archive:
            everything = archive.infolist()
            if len(everything) > limits.ARCHIVE_MEMBERS:
                detail = f"an archive of more than {limits.ARCHIVE_MEMBERS:,} members"
                raise StreamError(Flaw.OVER_LIMIT, detail)
            members = [
                member
                for member in everything
                if (member.file_size or not member.is_dir())
                and not (
                    _FINDER_FILE.search(member.filename)
                    and next(content(member), _FINDER_MAGIC[0]).startswith(_FINDER_MAGIC)
                )
            ]
            if not members:
                raise StreamError(Flaw.NOT_OBSERVATIONS, "an empty zip archive")
            chosen = 0
            if len(members) > 1:
                names = [member.filename for member in members]
                chosen = _choose(names, list(map(is_sought, members)), sought_data(kinds), flaws)
            yield from content(members[chosen])
            if min(member.header_offset for member in everything) > 0:
                detail = "zip: its directory leaves out the start, as when two archives are joined"
                raise StreamError(Flaw.CONTAINER_DAMAGED, detail)
        _check_end(stream, len(everything), flaws)
    except damage as error:
        cause = str(error).replace("File is not a zip file", "its directory is missing")
        raise StreamError(Flaw.CONTAINER_DAMAGED, f"zip: {cause or 'cut short'}") from None


def _choose(names: list[str], are_sought: list[bool | None], data: str, flaws: Flaws) -> int:
    chosen = next(are_sought.index(kind) for kind in (True, None, False) if kind in are_sought)
    others = [at for at in range(len(names)) if at != chosen]
    detail = f"only {names[chosen]} was checked"
    if unjudged := [names[at] for at in others if are_sought[at] is not False]:
        is_certain = None not in (are_sought[at] for at in others)
        why = f"with {data} too" if is_certain else f"which may be damaged or hold {data}"
        detail += f", not {listed(unjudged, 'or', at_most=5)}, {why}"
    else:
        verb = "holds" if len(others) == 1 else "hold"
        detail += f"; {listed((names[at] for at in others), at_most=5)} {verb} no {data}"
    flaws.add_once(Flaw.UNREAD_MEMBERS, detail)
    return chosen


def _check_end(stream: BinaryIO, members_found: int, flaws: Flaws) -> None:
    """`zipfile` heeds neither the count in the end record, nor what follows that record."""
    size = stream.seek(0, io.SEEK_END)
    stream.seek(max(0, size - _ZIP_END_RECORD.size - _ZIP_COMMENT_BYTES - 1))
    tail = stream.read()
    members, comment_bytes = _ZIP_END_RECORD.unpack_from(tail, at := tail.rfind(_ZIP_END))
    if members not in (members_found, _COUNT_IS_IN_ZIP64):
        detail = f"zip: its directory lists {members_found} of {counted(members, 'member')}"
        raise StreamError(Flaw.CONTAINER_DAMAGED, detail)
    note_trailing_bytes("zip", tail[at + _ZIP_END_RECORD.size + comment_bytes :], flaws)
