"""One header line: which record it is, and what its fields hold."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.records import RECORDS, Field, Record
from rinexqc.rinex.text import TAB_READINGS

CONTENT_WIDTH = 60
_NUMBER = {"I": re.compile(r"[+-]?\d+", re.A), "F": re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.A)}
_DECIMAL_COMMA = re.compile(r"(?<=[\d ]),(?=\d)")
_NOT_ASCII = re.compile(r"[^\t -~]")
_BY_LABEL = {label: record for record in RECORDS for label in (record.label, *record.also_spelt)}
_BY_LETTERS = {re.sub("[^A-Z0-9]", "", label): record for label, record in _BY_LABEL.items()}


@dataclass(frozen=True, slots=True)
class HeaderLine:
    """A line of the header or of an event. `content` is what stands before the label."""

    number: int
    raw: bytes
    text: str
    content: str
    record: Record | None

    def written(self, field: Field) -> str:
        return self.content[field.column - 1 : field.column - 1 + field.width]

    def value(self, name: str = "text") -> str:
        assert self.record
        return self.written(self.record.field(name)).strip()

    def place(self, name: str | None = None) -> Place:
        """Where a field is; without a name, where the line's content is."""
        if name is None or self.record is None:
            return self.span(1, len(self.content.rstrip()) or CONTENT_WIDTH)
        field = self.record.field(name)
        return self.span(field.column, field.width)

    def span(self, column: int, width: int, detail: str = "") -> Place:
        return Place(self.number, column, width, self.text, detail)

    def is_readable(self, field: Field) -> bool:
        written = self._with_points(field)
        return not written or bool(_NUMBER[field.kind].fullmatch(written))

    def _with_points(self, field: Field) -> str:
        return _DECIMAL_COMMA.sub(".", self.written(field)).strip()

    def numbers_in_columns(self) -> list[float | None] | None:
        """The numeric fields (None where blank), or None if one of them holds something else."""
        fields = self.numeric_fields()
        if not all(map(self.is_readable, fields)):
            return None
        return [float(written) if written else None for written in map(self._with_points, fields)]

    def numbers_as_words(self) -> list[float | None] | None:
        """The numeric fields of a line typed without regard to columns, if they are all there."""
        fields = self.numeric_fields()
        words = _DECIMAL_COMMA.sub(".", self.content).split()
        numbers = [word for word in words if _NUMBER["F"].fullmatch(word)][: len(fields)]
        required = sum(not field.optional for field in fields)
        fit = (_NUMBER[f.kind].fullmatch(word) for f, word in zip(fields, numbers, strict=False))
        if len(numbers) < max(required, 1) or not all(fit):
            return None
        return [*map(float, numbers), *[None] * (len(fields) - len(numbers))]

    def numbers(self) -> list[float | None]:
        """The numeric fields as they were meant; None for each that is blank or unreadable."""
        fields = self.numeric_fields()
        in_columns = self.numbers_in_columns()
        if in_columns is not None and not self._strays_from_columns(in_columns):
            return in_columns
        return self.numbers_as_words() or [None] * len(fields)

    def _strays_from_columns(self, in_columns: list[float | None]) -> bool:
        """Whether cutting at the columns gives other numbers than a person reads."""
        fields = self.numeric_fields()
        if self.record is None or self.record.items or any(field.optional for field in fields):
            return False
        as_words = self.numbers_as_words()
        return as_words is not None and any(
            cut is None or word is None or abs(cut - word) > 1e-3
            for cut, word in zip(in_columns, as_words, strict=True)
        )

    def numeric_fields(self) -> list[Field]:
        return self.record.numeric_fields if self.record else []


def read_header_line(raw: bytes, number: int, flaws: Flaws) -> HeaderLine:
    """Read a line as the record that it was meant to be, and note how it departs from it."""
    body = raw.rstrip(b"\r\n")
    if b"\t" in body:
        flaws.add(Flaw.TAB, Place(number, body.index(b"\t") + 1, 1, body.decode("latin-1")))
        readings = [reading(body) for reading in TAB_READINGS]
        body = next((text for text in readings if _has_label(_decode(text))), readings[0])
    text = _decode(body)

    def note(flaw: Flaw, column: int, width: int, detail: str = "") -> None:
        flaws.add(flaw, Place(number, column, width, text, detail))

    if odd := _NOT_ASCII.search(text):
        byte = next(byte for byte in body if not 32 <= byte < 127)
        note(Flaw.NON_ASCII, odd.start() + 1, 1, f"0x{byte:02X}")
    record, label_at = _BY_LABEL.get(text[60:80].rstrip()), CONTENT_WIDTH
    if record and len(text) > 80:
        flaw = Flaw.TEXT_PAST_80 if text[80:].strip() else Flaw.BLANKS_PAST_80
        note(flaw, 81, len(text) - 80, text[80:].strip())
    elif not text.strip():
        note(Flaw.EMPTY_LINE, 1, 1)
    elif record is None:
        record, label_at = _guess_record(text[:200])
        label = text[label_at:].strip()
        if record is None:
            note(Flaw.UNKNOWN_LABEL, 61, 20, label[:40])
        elif label_at == CONTENT_WIDTH:
            note(Flaw.MISSPELT_LABEL, 61, len(label), f"'{label}' should be '{record.label}'")
        elif not odd:  # else the letter that is not ASCII is the cause
            detail = f"'{record.label}' starts in column {label_at + 1}, not 61"
            note(Flaw.MISSPELT_LABEL, label_at + 1, len(label), detail)
    line = HeaderLine(number, raw, text, text[:label_at].ljust(CONTENT_WIDTH), record)
    if "," in text and line.numeric_fields() and (comma := _DECIMAL_COMMA.search(text[:43])):
        note(Flaw.DECIMAL_COMMA, comma.start() + 1, 1)
    return line


def format_header_line(content: str, record: Record) -> str:
    return content.ljust(CONTENT_WIDTH) + record.label


def _has_label(text: str) -> bool:
    return text[60:80].rstrip() in _BY_LABEL


def _decode(body: bytes) -> str:
    """Decode so that a character is a column, whether its writer counted bytes or letters."""
    try:
        text = body.decode()
    except UnicodeDecodeError:
        return body.decode("latin-1")
    if len(text) == len(body) or _has_label(text) or not _has_label(body.decode("latin-1")):
        return text
    thirds = (body[at : at + 20].decode(errors="replace").ljust(20) for at in (0, 20, 40))
    return "".join(thirds) + body[60:].decode("latin-1")


def _guess_record(text: str) -> tuple[Record | None, int]:
    """The record whose label ends the line, whatever its case and spacing, and where it starts."""
    letters = [(at, char.upper()) for at, char in enumerate(text) if char.isalnum()]
    squeezed = "".join(char[0] for _, char in letters)
    for key, record in _BY_LETTERS.items():
        if squeezed.endswith(key):
            start = letters[-len(key)][0]
            if record.label.startswith("#"):
                start = len(text[:start].rstrip("#/ "))
                start += len(text[start:]) - len(text[start:].lstrip())
            if len(key) > 8 or abs(start - CONTENT_WIDTH) < 8 or text[start:] == record.label:
                return record, start
    return _nearest_record(text[CONTENT_WIDTH:].strip().upper()), CONTENT_WIDTH


@lru_cache(maxsize=256)
def _nearest_record(label: str) -> Record | None:
    nearest = difflib.get_close_matches(label, _BY_LABEL, n=1, cutoff=0.85)
    return _BY_LABEL[nearest[0]] if nearest else None
