"""Header fields that are wider than their columns, and push the rest of the line along."""

import re
from typing import NamedTuple

from rinexqc.rinex.header.records import CONTENT_WIDTH, Field, Record

_TOO_MANY_DECIMALS = re.compile(r" +\d+\.\d{8,}")  # no record has more than seven
_NARROWEST = 4  # single letters and codes have other text beside them in sound files


class Overflow(NamedTuple):
    """What stands from `column` on. Without a field, it is the line's list or its whole content."""

    field: Field | None
    column: int
    text: str

    @property
    def excess(self) -> int:
        return len(self.text) - (
            self.field.width if self.field else CONTENT_WIDTH - self.column + 1
        )


def pushing_label(record: Record, content: str) -> Overflow | None:
    """What has pushed the label to the right. `content` is all that stands before the label."""
    shift = len(content) - CONTENT_WIDTH
    for field in record.fields:
        text = content[field.column - 1 :][: field.width + shift]
        if field.width >= _NARROWEST and _fills(record, field, text):
            return Overflow(field, field.column, text)
    if not content[CONTENT_WIDTH:].strip():
        return None
    last = record.fields[-1] if record.fields and not record.items else None
    if last and last.column + last.width > CONTENT_WIDTH:
        return Overflow(last, last.column, content[last.column - 1 :].rstrip())
    column = record.items.column if record.items else 1
    return Overflow(None, column, content[column - 1 :].rstrip())


def in_columns(content: str, overflow: Overflow) -> str:
    """The content with every field in its columns, and what does not fit after column 60."""
    if overflow.field is None:
        return content
    end = overflow.column - 1 + overflow.field.width
    return content[:end] + content[end + overflow.excess :] + content[end : end + overflow.excess]


def _fills(record: Record, field: Field, text: str) -> bool:
    if field.kind == "A":
        return text == text.strip() and "  " not in text
    # Only decimals can be set aside. Several wide numbers are read as words instead.
    is_number = re.fullmatch(r"[+-]?\d*\.\d+", text) and "." in text[: field.width]
    if record.items:
        return bool(is_number)
    return field is record.numeric_fields[-1] and bool(_TOO_MANY_DECIMALS.fullmatch(text))
