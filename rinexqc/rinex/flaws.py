"""What the reader found wrong with a file, and where."""

from bisect import insort
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from rinexqc.rinex.limits import PLACES_KEPT


class Flaw(Enum):
    """A kind of fault. The rules decide what each means for the file."""

    # The file as a whole
    NOT_OBSERVATIONS = auto()
    OVER_LIMIT = auto()
    TRUNCATED = auto()
    CONTAINER_DAMAGED = auto()
    COMPACT_DAMAGED = auto()
    UNREAD_MEMBERS = auto()
    TRAILING_BYTES = auto()
    JOINED_FILES = auto()
    # How it was saved
    ENCODING = auto()
    LINE_ENDS = auto()
    END_MARK = auto()
    NO_FINAL_NEWLINE = auto()
    FINAL_LINES_DROPPED = auto()
    PREAMBLE = auto()
    EMPTY_LINE = auto()
    FINAL_EMPTY_LINE = auto()
    TAB = auto()
    NON_ASCII = auto()
    BLANKS_PAST_80 = auto()
    TEXT_PAST_80 = auto()
    DECIMAL_COMMA = auto()
    # Header lines
    MISSPELT_LABEL = auto()
    UNKNOWN_LABEL = auto()
    NO_END_OF_HEADER = auto()
    # Epochs
    UNREADABLE_EPOCH = auto()
    MISALIGNED_EPOCH = auto()
    IMPOSSIBLE_TIME = auto()
    SECOND_60 = auto()
    UNKNOWN_FLAG = auto()
    UNREADABLE_CLOCK = auto()
    CLOCK_OVERFLOW = auto()
    TEXT_BESIDE_LIST = auto()
    SATELLITE_COUNT = auto()
    EVENT_COUNT = auto()
    IDENTICAL_EPOCH = auto()
    CONFLICTING_EPOCH = auto()
    EPOCH_ORDER = auto()
    SHORT_WEATHER_RECORD = auto()
    # Records
    UNREADABLE_SATELLITE = auto()
    EMPTY_NAMELESS_RECORD = auto()
    LOOSE_SATELLITE = auto()
    UNDECLARED_SYSTEM = auto()
    REPEATED_SATELLITE = auto()
    CONFLICTING_SATELLITE = auto()  # those of the repeated whose values differ
    UNREADABLE_VALUE = auto()
    MISPLACED_VALUE = auto()
    LOOSE_VALUE = auto()
    EXTRA_VALUES = auto()
    INVALID_LLI = auto()
    INVALID_SSI = auto()
    LLI_OFF_PHASE = auto()
    IMPOSSIBLE_RANGE = auto()
    IMPOSSIBLE_STRENGTH = auto()
    # Navigation records
    RECORD_LENGTH = auto()
    GLONASS_LINES = auto()
    UNKNOWN_MESSAGE = auto()
    BLANK_VALUE = auto()


@dataclass(frozen=True, slots=True)
class Place:
    """A span of the unpacked text, counted from 1, with the whole line and what is there."""

    line: int | None = None
    column: int | None = None
    width: int = 1
    text: str | None = None
    detail: str = ""


class Fault(NamedTuple):
    """A flaw within a line, found by a reader that does not know which line it has."""

    flaw: Flaw
    column: int
    width: int


@dataclass(slots=True)
class Occurrences:
    """How often a flaw occurs, and its first places."""

    count: int = 0
    places: list[Place] = field(default_factory=list)


class Flaws(dict[Flaw, Occurrences]):
    """The flaws of one file. Memory does not grow with their number."""

    @property
    def stopped_reading(self) -> bool:
        """Whether damage or a limit has kept part of the file from being read."""
        stopping = (Flaw.TRUNCATED, Flaw.CONTAINER_DAMAGED, Flaw.COMPACT_DAMAGED, Flaw.OVER_LIMIT)
        return any(flaw in self for flaw in stopping)

    def count(self, flaw: Flaw) -> int:
        return self[flaw].count if flaw in self else 0

    def add(self, flaw: Flaw, place: Place) -> None:
        self.add_many(flaw, 1, [place])

    def add_once(self, flaw: Flaw, detail: str = "") -> None:
        """Note a flaw of the whole file, however often it is met."""
        if flaw not in self:
            self.add(flaw, Place(detail=detail))

    def add_many(self, flaw: Flaw, count: int, first_places: Iterable[Place]) -> None:
        if count:
            found = self.setdefault(flaw, Occurrences())
            found.count += count
            for place in first_places:
                insort(found.places, place, key=lambda at: (at.line or 0, at.column or 0))
            del found.places[PLACES_KEPT:]


class StreamError(Exception):
    """Nothing more of the file can be read."""

    def __init__(self, flaw: Flaw, detail: str) -> None:
        super().__init__(detail)
        self.flaw = flaw
        self.detail = detail
