"""The grammar of Compact RINEX 1.0 (for RINEX 2) and 3.x (for RINEX 3 and 4)."""

import re
from dataclasses import dataclass
from functools import lru_cache

ORDER = 3  # of the differences that every known writer takes
SECOND_HEADER = b"CRINEX VERS"
Arc = list[int]  # its order, then the value and its differences
_KEEPS = bytes(0xFF * (byte == ord(" ")) for byte in range(256))
_WRITES = bytes.maketrans(b" &", b"\0 ")
_NUMBER = re.compile(rb"(?:([0-5])&)?(-?\d{1,18})")


class UnusualTextError(Exception):
    """The text needs the careful decoder."""


class DamageError(Exception):
    def __init__(self, detail: str, field: int = 0) -> None:
        self.detail, self.field = detail, field


@dataclass(slots=True)
class Track:
    """What a satellite's next record is a difference from."""

    arcs: list[Arc | None]
    flags: bytes = b""


@dataclass(frozen=True, slots=True)
class Dialect:
    """Offsets count from 0 in the epoch line."""

    restart: bytes
    opening: bytes  # what that sign stands for
    flag_at: int
    satellites_at: int

    def flag(self, epoch_line: bytes) -> bytes:
        return epoch_line[self.flag_at : self.flag_at + 1]

    def count(self, epoch_line: bytes) -> int | None:
        return _count(epoch_line[self.flag_at : self.flag_at + 4])

    def plain_count(self, patch: bytes, epoch_line: bytes) -> int | None:
        """The count, if the line and the patch that made it have nothing unusual about them."""
        count = _aligned_count(epoch_line[self.flag_at - 2 : self.flag_at + 4])
        if count is None or epoch_line[:1] != self.opening:
            return None
        if not patch.strip() or patch.find(SECOND_HEADER) >= 0:
            return None
        if self.is_event(epoch_line):
            return count if patch.startswith(self.restart) else None
        return count if len(epoch_line) >= self.satellites_at + 3 * count or not count else None

    def is_event(self, epoch_line: bytes) -> bool:
        return epoch_line[self.flag_at : self.flag_at + 1] not in (b"0", b"1")

    def names(self, epoch_line: bytes, count: int) -> bytes:
        return epoch_line[self.satellites_at : self.satellites_at + 3 * count]

    def is_escape(self, patch: bytes) -> bool:
        """Version 3 reserves such lines for later use."""
        return patch.startswith(b"&") and not patch.startswith(self.restart)


DIALECTS = {2: Dialect(b"&", b" ", 28, 32), 3: Dialect(b">", b">", 31, 41)}


def _count(flag_and_count: bytes) -> int | None:
    count = flag_and_count[1:].strip() or b"0"
    return int(count) if count.isdigit() and flag_and_count[:1].isdigit() else None


@lru_cache(maxsize=256)
def _aligned_count(text: bytes) -> int | None:
    """Of the flag and the count, with the two blanks that stand before them."""
    return _count(text[2:]) if text.startswith(b"  ") else None


def patched(previous: bytes, patch: bytes) -> bytes:
    """Apply a text difference: a blank keeps a column, and '&' blanks it."""
    size = len(patch)
    # As long integers, all columns are worked on at once.
    kept = int.from_bytes(previous[:size].ljust(size)) & int.from_bytes(patch.translate(_KEEPS))
    return (kept | int.from_bytes(patch.translate(_WRITES))).to_bytes(size) + previous[size:]


def advanced(arc: Arc | None, token: bytes, field: int) -> Arc | None:
    """Take one token into an arc of differences."""
    if not token:
        return None
    if not (number := _NUMBER.fullmatch(token)):
        raise DamageError(f"has '{token[:30].decode('latin-1')}' where a number belongs", field)
    if number[1]:
        return [int(number[1]), int(number[2])]
    if arc is None:
        raise DamageError("has a difference with no value to add it to", field)
    if len(arc) - 1 <= arc[0]:
        arc.append(int(token))
    else:
        arc[-1] = int(token)
    for order in range(len(arc) - 2, 0, -1):
        arc[order] += arc[order + 1]
    return arc


def decimal(value: int, decimals: int, width: int) -> bytes:
    """Write as `crx2rnx` does, with no zero ahead of the point."""
    digits = b"%0*d" % (decimals, abs(value))
    return (b"-" * (value < 0) + digits[:-decimals] + b"." + digits[-decimals:]).rjust(width)
