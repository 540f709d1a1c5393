"""The numbers of a header record, read by column or, failing that, as a person would."""

import re
from functools import lru_cache
from typing import NamedTuple

from rinexqc.rinex.records import Field, Record

Numbers = tuple[float | None, ...]
DECIMAL_COMMA = re.compile(r"(?<=[\d ]),(?=\d)")
_NUMBER = {"I": re.compile(r"[+-]?\d+", re.A), "F": re.compile(r"[+-]?(\d+\.?\d*|\.\d+)", re.A)}


class NumberReading(NamedTuple):
    values: Numbers
    in_columns: bool = True
    unreadable: Field | None = None  # the first such field, if the line makes no sense either way


@lru_cache(maxsize=4096)  # several rules ask for the same line
def read_numbers(record: Record | None, content: str) -> NumberReading:
    if record is None or not (fields := record.numeric_fields):
        return NumberReading(())
    content = DECIMAL_COMMA.sub(".", content)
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
    words = [word for word in content.split() if _NUMBER["F"].fullmatch(word)][: len(fields)]
    required = max(sum(not field.optional for field in fields), 1)
    fit = (_NUMBER[field.kind].fullmatch(word) for field, word in zip(fields, words, strict=False))
    if len(words) < required or not all(fit):
        return None
    return (*map(float, words), *[None] * (len(fields) - len(words)))
