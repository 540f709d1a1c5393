"""What the reader yields: epochs and their observations, as numpy columns."""

from dataclasses import dataclass, field, replace

import numpy as np

from rinexqc.rinex.flaws import Flaw, Place, StreamError
from rinexqc.rinex.header.header import ALL_SYSTEMS, Header
from rinexqc.rinex.input.lines import Bytes, Integers, Lines, Mask
from rinexqc.rinex.limits import TYPES_PER_SYSTEM
from rinexqc.rinex.observation.fields import FIELD_WIDTH

FIELDS_PER_LINE_2 = 5


@dataclass(frozen=True, slots=True)
class Layout:
    """How observation records are laid out. Events can change it."""

    version: int
    types: dict[str, tuple[str, ...]]
    scale_factors: dict[tuple[str, str | None], int] = field(default_factory=dict)

    @property
    def major(self) -> int:
        """2 or 3; RINEX 4 lays out its data as RINEX 3 does."""
        return 2 if self.version < 300 else 3

    @property
    def lines_per_record(self) -> int:
        return -(-len(self.types_of("G")) // FIELDS_PER_LINE_2) if self.major == 2 else 1

    def types_of(self, system: str) -> tuple[str, ...]:
        return self.types.get(system) or self.types.get(ALL_SYSTEMS, ())

    def scale_factor(self, system: str, code: str) -> int:
        return self.scale_factors.get((system, code)) or self.scale_factors.get((system, None), 1)

    def locate(
        self, first_lines: Integers, type_index: Integers | int
    ) -> tuple[Integers, Integers]:
        """The line index and the column (from 1) of a type's field in each record."""
        position = np.broadcast_to(type_index, first_lines.shape)
        if self.major == 3:
            return first_lines, 4 + FIELD_WIDTH * position
        line_offset, position = divmod(position, FIELDS_PER_LINE_2)
        return first_lines + line_offset, 1 + FIELD_WIDTH * position

    def within_limits(self) -> "Layout":
        if any(len(types) > TYPES_PER_SYSTEM for types in self.types.values()):
            detail = f"more than {TYPES_PER_SYSTEM} observation types for one system"
            raise StreamError(Flaw.OVER_LIMIT, detail)
        return self

    def updated_by(self, event: Header) -> "Layout":
        types, factors = self.types | event.types, self.scale_factors | event.scale_factors
        return replace(self, types=types, scale_factors=factors)


@dataclass(slots=True)
class Observations:
    """The records of one satellite system: a row for each satellite of each epoch."""

    system: str
    types: tuple[str, ...]
    epoch: Integers  # index into the block's epochs
    prn: Integers
    line: Integers  # index into the block's lines
    thousandths: Integers  # [record, type], as stored; 0 is missing
    lli: Bytes  # [record, type]
    ssi: Bytes  # [record, type]

    def select(self, rows: Mask | slice) -> "Observations":
        return Observations(
            self.system,
            self.types,
            self.epoch[rows],
            self.prn[rows],
            self.line[rows],
            self.thousandths[rows],
            self.lli[rows],
            self.ssi[rows],
        )


@dataclass(frozen=True, slots=True)
class Event:
    """An event record (flags 2 to 5), or the header of a second file within the first."""

    flag: int
    line: int
    text: str
    dated: bool
    header: Header
    time_ns: int | None = None


@dataclass(frozen=True, slots=True)
class ClockOffset:
    """The receiver clock offset on an epoch line, without its sign."""

    size_s: float = 0
    place: Place | None = None

    def or_larger(self, other: "ClockOffset") -> "ClockOffset":
        return other if other.size_s > self.size_s else self


@dataclass(slots=True)
class Block:
    """Consecutive data epochs of one layout. Blocks cover every line of the data, in order."""

    layout: Layout
    lines: Lines
    first_line: int  # index into `lines`
    end_line: int
    time_ns: Integers
    epoch_line: Integers  # index into `lines`
    observations: list[Observations]
    events: list[Event]
    largest_clock: ClockOffset
