"""Which kind a file is of, and the readers of the kinds other than observations.

A kind needs an entry in `READERS`, a subject in `facts/` that takes its `Body.content` from the
survey, and rules that name it in `kinds=`.
"""

from collections.abc import Callable
from dataclasses import dataclass

from rinexqc.analysis.navigation import survey_navigation
from rinexqc.analysis.weather import series_of
from rinexqc.common.vocabulary import Kind
from rinexqc.rinex.flaws import Flaw, StreamError
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.opening import Grammar
from rinexqc.rinex.input.identify import describe_rinex_type, kind_of_rinex_type
from rinexqc.rinex.names import named_kind
from rinexqc.rinex.navigation.reader import GRAMMAR as NAVIGATION_GRAMMAR
from rinexqc.rinex.observation.reader import GRAMMAR as OBSERVATION_GRAMMAR
from rinexqc.rinex.opened import OpenedFile
from rinexqc.rinex.weather import reader as weather


@dataclass(frozen=True, slots=True)
class Body:
    """What follows the header, with the figures that every report gives."""

    content: object
    epochs: int
    span_ns: tuple[int, int] | None
    interval_ns: int | None = None


@dataclass(frozen=True, slots=True)
class KindReader:
    """`read` gets a file whose header has been read, and notes damage in its `flaws`."""

    grammar: Grammar
    read: Callable[[OpenedFile], Body]


def _weather(file: OpenedFile) -> Body:
    series = series_of(weather.read_weather(file))
    return Body(series, len(series.records.lines), series.span_ns, series.interval_ns)


def _navigation(file: OpenedFile) -> Body:
    found = survey_navigation(file)
    epochs_ns = found.epochs_ns
    span_ns = (int(epochs_ns[0]), int(epochs_ns[-1])) if len(epochs_ns) else None
    return Body(found, found.navigation.orbit_count + found.navigation.passed_over.total(), span_ns)


READERS: dict[Kind, KindReader] = {
    Kind.NAVIGATION: KindReader(NAVIGATION_GRAMMAR, _navigation),
    Kind.WEATHER: KindReader(weather.GRAMMAR, _weather),
}


class KindChoice:
    """Chooses the grammar by a header's first line, and refuses a kind that was not asked for."""

    def __init__(self, asked: frozenset[Kind], name: str | None) -> None:
        self._asked = asked
        self.found: Kind | None = None  # by the content
        named = named_kind(name) if name else None
        # The kind whose rules apply. The name decides only while the content says nothing.
        self.judged = named if named and named in asked else Kind.OBSERVATION

    def __call__(self, first_line: HeaderLine) -> Grammar:
        description = None
        if first_line.record is records.VERSION:
            self.found = kind_of_rinex_type(first_line.content)
            description = describe_rinex_type(first_line.content)
        else:
            self.found = self.judged
        if self.found is None or self.found not in self._asked:
            self.judged = Kind.OBSERVATION  # nothing was read, whatever the name says
            raise StreamError(Flaw.NOT_OBSERVATIONS, description or "a RINEX observation file")
        self.judged = self.found
        return READERS[self.found].grammar if self.found in READERS else OBSERVATION_GRAMMAR
