"""One header line: which record it is, and what its fields hold."""

import re
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.header.labels import OBSERVATION_LABELS, Labels
from rinexqc.rinex.header.numbers import DECIMAL_COMMA, NumberReading, Numbers, read_numbers
from rinexqc.rinex.header.overflow import Overflow, in_columns, pushing_label
from rinexqc.rinex.header.records import CONTENT_WIDTH as CONTENT_WIDTH
from rinexqc.rinex.header.records import Record
from rinexqc.rinex.input.text import TAB_READINGS

_NOT_ASCII = re.compile(r"[^\t -~]")
_IS_PLAIN = re.compile(r"[ -+\--~]*").fullmatch  # printable ASCII without a comma


class HeaderLine(NamedTuple):
    """A line of the header or of an event. `content` is what stands before the label."""

    number: int
    raw: bytes
    text: str
    content: str
    record: Record | None
    pushing: Overflow | None = None  # the text or list that has pushed the label along
    has_moved: bool = False  # the label starts in another column than 61

    @property
    def overflow(self) -> Overflow | None:
        """What is too wide for its columns."""
        return self.reading().overflow or self.pushing

    def value(self, name: str = "text") -> str:
        assert self.record
        if self.pushing and self.pushing.field is self.record.field(name):
            return self.pushing.text.strip()
        return self.record.field(name).cut(self.content)

    def place(self, name: str | None = None) -> Place:
        """Where a field is; without a name, where the line's content is."""
        if name is None or self.record is None:
            return self.span(1, len(self.content.rstrip()) or CONTENT_WIDTH)
        field = self.record.field(name)
        pushing = self.pushing
        shift = pushing.excess if pushing and pushing.field and pushing.column < field.column else 0
        return self.span(field.column + shift, field.width)

    def span(self, column: int, width: int, detail: str = "") -> Place:
        return Place(self.number, column, width, self.text, detail)

    def numbers(self) -> Numbers:
        """The numeric fields as they were meant; None for each that is blank or unreadable."""
        return self.reading().values

    def reading(self) -> NumberReading:
        return read_numbers(self.record, self.content)


def read_header_line(
    raw: bytes, number: int, flaws: Flaws, labels: Labels = OBSERVATION_LABELS
) -> HeaderLine:
    """Read a line as the record that it was meant to be, and note how it departs from it."""
    if len(raw) < 90 and (sound := _sound_line(raw, labels)):
        return HeaderLine(number, raw, *sound)
    body = raw.rstrip(b"\r\n")
    if b"\t" in body:
        flaws.add(Flaw.TAB, Place(number, body.index(b"\t") + 1, 1, body.decode("latin-1")))
        readings = [reading(body) for reading in TAB_READINGS]
        body = next((text for text in readings if labels.exact(_decode(text, labels))), readings[0])
    text = _decode(body, labels)

    def note(flaw: Flaw, column: int, width: int, detail: str = "") -> None:
        flaws.add(flaw, Place(number, column, width, text, detail))

    if odd := _NOT_ASCII.search(text):
        note(Flaw.NON_ASCII, odd.start() + 1, 1, f"The character '{odd[0]}' (0x{ord(odd[0]):02X})")
    record, label_at = labels.exact(text), CONTENT_WIDTH
    if record and len(text) > 80:
        flaw = Flaw.TEXT_PAST_80 if text[80:].strip() else Flaw.BLANKS_PAST_80
        note(flaw, 81, len(text) - 80, text[80:].strip())
    elif not text.strip():
        note(Flaw.EMPTY_LINE, 1, 1)
    elif record is None:
        record, label_at = labels.guess(text[:200])
        label = text[label_at:].strip()
        if record is None:
            note(Flaw.UNKNOWN_LABEL, 61, 20, label[:40])
        elif label_at == CONTENT_WIDTH:
            note(Flaw.MISSPELT_LABEL, 61, len(label), f"'{label}' should be '{record.label}'")
    content = text[:label_at].ljust(CONTENT_WIDTH)
    line = HeaderLine(number, raw, text, content, record)
    if record and label_at != CONTENT_WIDTH:
        line = line._replace(
            content=_realigned(content, label_at - CONTENT_WIDTH, record), has_moved=True
        )
        if not odd:  # else the letter that is not ASCII is the cause
            if len(line.content) > CONTENT_WIDTH and (pushing := pushing_label(record, content)):
                line = line._replace(content=in_columns(content, pushing), pushing=pushing)
            if not line.overflow:
                detail = f"'{record.label}' starts in column {label_at + 1}, not 61"
                note(Flaw.MISSPELT_LABEL, label_at + 1, len(text[label_at:].strip()), detail)
    if (
        "," in text
        and record
        and record.numeric_fields
        and (comma := DECIMAL_COMMA.search(text[:43]))
    ):
        note(Flaw.DECIMAL_COMMA, comma.start() + 1, 1)
    return line


@lru_cache(maxsize=8192)  # most of a station's header is the same from day to day
def _sound_line(raw: bytes, labels: Labels) -> tuple[str, str, Record] | None:
    """The text, content and record of a line that has nothing to note, as nearly all do."""
    text = raw.rstrip(b"\r\n").decode("latin-1")
    record = labels.exact(text)
    return (
        (text, text[:CONTENT_WIDTH], record)
        if record and len(text) <= 80 and _IS_PLAIN(text)
        else None
    )


def format_header_line(content: str, record: Record) -> str:
    return content.ljust(CONTENT_WIDTH) + record.label


def _realigned(content: str, shift: int, record: Record) -> str:
    """Move the content back with its label, if that puts more of its fields into their columns."""
    if abs(shift) > 8 or (shift > 0 and content[:shift].strip()):
        return content
    moved = (content[shift:] if shift > 0 else " " * -shift + content.rstrip()).ljust(CONTENT_WIDTH)
    starts = [field.column for field in record.fields if field.kind == "A"]
    ends = [field.column + field.width - 1 for field in record.numeric_fields]
    ends += (
        [column + record.items.width - 1 for column in record.items.columns] if record.items else []
    )

    def fit(text: str) -> int:
        words = list(re.finditer(r"\S+", text))
        return sum((word.start() + 1 in starts) + (word.end() in ends) for word in words)

    return moved if fit(moved) > fit(content) else content


def _decode(body: bytes, labels: Labels) -> str:
    """Decode so that a character is a column, whether its writer counted bytes or letters."""
    try:
        text = body.decode()
    except UnicodeDecodeError:
        return body.decode("latin-1")
    if len(text) == len(body) or labels.exact(text) or not labels.exact(body.decode("latin-1")):
        return text
    thirds = (body[at : at + 20].decode(errors="replace").ljust(20) for at in (0, 20, 40))
    return "".join(thirds) + body[60:].decode("latin-1")
