"""What differs between Compact RINEX 1.0 (for RINEX 2) and 3.x (for RINEX 3 and 4)."""

import re
from dataclasses import dataclass

_CHANGED = re.compile(rb"[^ ]+")


@dataclass(frozen=True, slots=True)
class Dialect:
    """Offsets count from 0 in the epoch line."""

    restart: bytes
    flag_at: int
    satellites_at: int

    def flag(self, epoch_line: bytes) -> bytes:
        return epoch_line[self.flag_at : self.flag_at + 1]

    def count(self, epoch_line: bytes) -> int | None:
        count = epoch_line[self.flag_at + 1 : self.flag_at + 4].strip() or b"0"
        return int(count) if count.isdigit() and self.flag(epoch_line).isdigit() else None

    def is_event(self, epoch_line: bytes) -> bool:
        return self.flag(epoch_line) not in (b"0", b"1")

    def satellite(self, epoch_line: bytes, rank: int) -> bytes:
        return epoch_line[self.satellites_at + 3 * rank :][:3]


DIALECTS = {2: Dialect(b"&", 28, 32), 3: Dialect(b">", 31, 41)}
NUMBER = re.compile(rb"(?:([0-5])&)?(-?\d{1,18})")


def patched(previous: bytes, patch: bytes) -> bytes:
    """Apply a text difference: a blank keeps a column, and '&' blanks it."""
    text = bytearray(previous.ljust(len(patch)))
    for change in _CHANGED.finditer(patch):
        text[change.start() : change.end()] = change[0].replace(b"&", b" ")
    return bytes(text)
