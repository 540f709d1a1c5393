"""One file as it was read, and the way in which each subject's facts are drawn from it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, TypeVar

from rinexqc.analysis.kinds import READERS
from rinexqc.analysis.survey import DataSurvey, Survey
from rinexqc.facts.demands import Demands
from rinexqc.reference.references import References
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.records import Record
from rinexqc.rinex.observation.blocks import Event
from rinexqc.rinex.observation.reader import GRAMMAR

Value = TypeVar("Value")


class File:
    """Whoever uses `header` or `data` must know that the survey has them."""

    def __init__(
        self, name: str | None, survey: Survey, references: References, demands: Demands
    ) -> None:
        self.name = name  # without folders; None for standard input
        self.survey = survey
        self.kind = survey.kind
        self.flaws = survey.flaws
        self.references = references
        self.database = references.database
        self.demands = demands
        self.failures: list[str] = []  # of rinexqc itself
        self.known: dict[object, Any] = {}  # the facts that have been worked out

    @property
    def header(self) -> Header:
        assert self.survey.header
        return self.survey.header

    @property
    def data(self) -> DataSurvey:
        assert self.survey.data
        return self.survey.data

    @property
    def records(self) -> tuple[Record, ...]:
        """The header records that its kind knows."""
        return (READERS[self.kind].grammar if self.kind in READERS else GRAMMAR).labels.records

    @property
    def has_epochs(self) -> bool:
        return bool(self.survey.data and len(self.survey.data.timeline))

    @property
    def events(self) -> list[Event]:
        """None are known if the data were not read."""
        return self.data.events if self.survey.data else []

    @cached_property
    def headers(self) -> list[Header]:
        """The header, and the header lines of each event."""
        return [self.header, *(event.header for event in self.events)]

    def all_lines(self, record: Record) -> list[HeaderLine]:
        """The lines of a record, in the header and in events."""
        return [line for header in self.headers for line in header.all(record)]

    def later_lines(self, record: Record) -> list[HeaderLine]:
        """The lines of a record after its first, in the header or in events."""
        return self.all_lines(record)[bool(self.header.first(record)) :]


class Subject:
    """A view of a file. It costs nothing to make, since the file keeps what has been worked out."""

    def __init__(self, file: File) -> None:
        self.file = file


class fact(Generic[Value]):  # noqa: N801 - it is used as `property` is
    """A subject's property, worked out once for each file.

    The file keeps values, never subjects: a cycle would hold it in memory until a collection.
    """

    def __init__(self, work_out: Callable[[Any], Value]) -> None:
        self._work_out = work_out

    def __get__(self, subject: Subject, owner: type[Subject]) -> Value:
        known = subject.file.known
        if self not in known:
            known[self] = self._work_out(subject)
        value: Value = known[self]
        return value
