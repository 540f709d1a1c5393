"""The labels that one kind of file knows, and which of them a line was meant to have."""

import difflib
import re
from collections.abc import Iterable
from functools import lru_cache

from rinexqc.rinex.header.records import CONTENT_WIDTH, RECORDS, Record


class Labels:
    def __init__(self, records: Iterable[Record]) -> None:
        self.records = tuple(records)
        self._by_label = {label: r for r in self.records for label in (r.label, *r.also_spelt)}
        self._by_letters = {re.sub("[^A-Z0-9]", "", k): r for k, r in self._by_label.items()}
        self._nearest = lru_cache(maxsize=256)(self._find_nearest)

    def exact(self, text: str) -> Record | None:
        """The record whose label stands in its columns."""
        return self._by_label.get(text[60:80].rstrip())

    def guess(self, text: str) -> tuple[Record | None, int]:
        """The record whose label ends the line, in any case and spacing, and where it starts."""
        letters = [(at, char.upper()) for at, char in enumerate(text) if char.isalnum()]
        squeezed = "".join(char[0] for _, char in letters)
        for key, record in self._by_letters.items():
            if squeezed.endswith(key):
                start = letters[-len(key)][0]
                if record.label.startswith("#"):
                    start = len(text[:start].rstrip("#/ "))
                    start += len(text[start:]) - len(text[start:].lstrip())
                if len(key) > 8 or abs(start - CONTENT_WIDTH) < 8 or text[start:] == record.label:
                    return record, start
        return self._nearest(text[CONTENT_WIDTH:].strip().upper()), CONTENT_WIDTH

    def _find_nearest(self, label: str) -> Record | None:
        nearest = difflib.get_close_matches(label, self._by_label, n=1, cutoff=0.85)
        return self._by_label[nearest[0]] if nearest else None


OBSERVATION_LABELS = Labels(RECORDS)
