"""Where the epochs of a block lie in its text, before any observation is decoded."""

from dataclasses import dataclass, field

from rinexqc.rinex.blocks import Event, Layout
from rinexqc.rinex.lines import Lines

SATELLITES_PER_LINE_2 = 12
SATELLITE_COLUMN_2 = 33


@dataclass(slots=True)
class Frames:
    """One entry in each list for each data epoch. Lines are indices into `lines`."""

    layout: Layout
    lines: Lines
    first_line: int
    end_line: int = 0
    time_ns: list[int] = field(default_factory=list)
    epoch_line: list[int] = field(default_factory=list)
    first_record_line: list[int] = field(default_factory=list)
    record_count: list[int] = field(default_factory=list)
    list_shifts: dict[int, int] = field(default_factory=dict)  # by epoch, in columns
    events: list[Event] = field(default_factory=list)
    first_clock_line: int | None = None
