"""The numbers of a header record, read by column or, failing that, as a person would."""

import re
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex.header.overflow import Overflow
from rinexqc.rinex.header.records import CONTENT_WIDTH, Field, Record

Numbers = tuple[float | None, ...]
DECIMAL_COMMA = re.compile(r"(?<=[\d ]),(?=\d)")
_RUN = re.compile(r"[\d.+-]{15,}", re.A)
_NUMBER = {"I": re.compile(r"[+-]?\d+", re.A), "F": re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.A)}


class NumberReading(NamedTuple):
    values: Numbers
    in_columns: bool = True
    unreadable: Field | None = None  # the first such field, if the line makes no sense either way
    overflow: Overflow | None = None  # the first number that is too wide, if that does harm


@lru_cache(maxsize=4096)  # several rules ask for the same line
def read_numbers(record: Record | None, content: str) -> NumberReading:
    if record is None or not (fields := record.numeric_fields):
        return NumberReading(())
    content = DECIMAL_COMMA.sub(".", content)
    parted = _parted(fields, content)
    if parted is None or "**" in content:
        starred = next((field for field in fields if "**" in field.cut(content)), None)
        if faulty := starred or (fields[0] if parted is None else None):
            overflow = Overflow(faulty, faulty.column, faulty.cut(content))
            return NumberReading((None,) * len(fields), False, faulty, overflow)
    if parted and parted != content and (values := _as_words(fields, parted)):
        return NumberReading(values, False, None, _too_wide(fields, parted, content))
    reading = _read(record, content)
    is_harmful = not reading.in_columns or len(content) > CONTENT_WIDTH
    if is_harmful and not reading.unreadable and not record.items:
        return reading._replace(overflow=_too_wide(fields, content, content))
    return reading


def _parted(fields: list[Field], content: str) -> str | None:
    """The content with blanks between numbers that are too wide and have run together.

    A writer gives them all as many decimals as the last. None if they cannot be parted so.
    """
    width = max(field.width for field in fields)
    for run in _RUN.findall(content):
        if (count := run.count(".")) > 1 and len(run) > count * width:
            decimals = len(run.rpartition(".")[2])
            numbers = re.findall(rf"[+-]?\d*\.\d{{{decimals}}}", run)
            if "".join(numbers) != run:
                return None
            content = content.replace(run, " ".join(numbers))
    return content


def _too_wide(fields: list[Field], parted: str, content: str) -> Overflow | None:
    for field, word in zip(fields, _number_words(parted), strict=False):
        if len(word) > field.width:
            return Overflow(field, content.index(word) + 1, word)
    return None


def _number_words(content: str) -> list[str]:
    return [word for word in content.split() if _NUMBER["F"].fullmatch(word)]


def _read(record: Record, content: str) -> NumberReading:
    fields = record.numeric_fields
    texts = [field.cut(content) for field in fields]
    pairs = zip(fields, texts, strict=True)
    if faulty := next(
        (f for f, text in pairs if text and not _NUMBER[f.kind].fullmatch(text)), None
    ):
        as_words = _as_words(fields, content)
        return NumberReading(as_words or (None,) * len(fields), False, None if as_words else faulty)
    in_columns = tuple(float(text) if text else None for text in texts)
    # Cut at the columns, shifted numbers can still look like numbers. Without blanks among the
    # fields, words tell.
    if not record.items and not any(field.optional for field in fields):
        as_words = _as_words(fields, content)
        if as_words and any(map(_differ, in_columns, as_words)):
            return NumberReading(as_words, in_columns=False)
    return NumberReading(in_columns)


def _differ(one: float | None, other: float | None) -> bool:
    return one is None or other is None or abs(one - other) > 1e-3


def _as_words(fields: list[Field], content: str) -> Numbers | None:
    words = _number_words(content)[: len(fields)]
    required = max(sum(not field.optional for field in fields), 1)
    fit = (_NUMBER[field.kind].fullmatch(word) for field, word in zip(fields, words, strict=False))
    if len(words) < required or not all(fit):
        return None
    return (*map(float, words), *[None] * (len(fields) - len(words)))
