"""A history, to add to and to read."""

import time
from collections import Counter
from collections.abc import Iterable
from contextlib import closing
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Self

from rinexqc.history.database import connect, explained, transaction
from rinexqc.history.reading import Reader
from rinexqc.history.writing import Outcome, Writer
from rinexqc.model import FileReport

_FILES_PER_TRANSACTION = 500  # few enough for another writer to get its turn
_COMMIT_EVERY_S = 0.25  # a commit waits for the disk, which takes longer than a small file's check


class History(Reader):
    """Raises UsageError if `path` is something else, or is missing and not to be created."""

    def __init__(self, path: Path | str, create: bool = True) -> None:
        super().__init__(Path(path), connect(Path(path), create))
        self._waiting: list[tuple[FileReport, None]] = []
        self._next_commit_s = 0.0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with closing(self._connection):
            self._add_waiting()

    def add(self, report: FileReport, arrival: datetime | None = None) -> Outcome:
        """The result is on the disk when this returns. A file that is known keeps its one row."""
        return next(iter(self.add_many([(report, arrival)])))

    def add_soon(self, report: FileReport) -> None:
        """For a stream of reports: those in quick succession share a commit. `close` ends it."""
        self._waiting.append((report, None))
        if time.monotonic() >= self._next_commit_s:
            self._add_waiting()

    def _add_waiting(self) -> None:
        batch, self._waiting = self._waiting, []
        self.add_many(batch)
        self._next_commit_s = time.monotonic() + _COMMIT_EVERY_S

    def add_many(self, reports: Iterable[tuple[FileReport, datetime | None]]) -> Counter[Outcome]:
        """Reports with their arrivals, much quicker than one by one."""
        outcomes: Counter[Outcome] = Counter()
        remaining = iter(reports)
        while batch := list(islice(remaining, _FILES_PER_TRANSACTION)):
            with explained(self.path), transaction(self._connection):
                writer = Writer(self._connection)
                outcomes.update([writer.add(report, arrival) for report, arrival in batch])
                writer.finish()
        return outcomes
