"""Where damage to the text has cost epochs, so that their absence is not the station's fault."""

import numpy as np

from rinexqc.analysis.timeline import Gap
from rinexqc.facts.file import File
from rinexqc.rinex.flaws import Flaw

_COSTING_EPOCHS = (
    Flaw.UNREADABLE_EPOCH,
    Flaw.IMPOSSIBLE_TIME,
    Flaw.UNKNOWN_FLAG,
    Flaw.SATELLITE_COUNT,
    Flaw.EVENT_COUNT,
    Flaw.CONFLICTING_EPOCH,
    Flaw.EPOCH_ORDER,
    Flaw.COMPACT_DAMAGED,
    Flaw.JOINED_FILES,
)
_COSTING_RECORDS = (
    Flaw.UNREADABLE_SATELLITE,
    Flaw.REPEATED_SATELLITE,
    Flaw.UNREADABLE_VALUE,
    Flaw.MISPLACED_VALUE,
)


def is_damaged_between(file: File, first_line: float, last_line: float) -> bool:
    """Only a flaw's first places are kept, so the others may be anywhere below them."""
    found = [file.flaws[flaw] for flaw in _COSTING_EPOCHS if flaw in file.flaws]
    places = [place for occurrences in found for place in occurrences.places]
    places += [place for _, place in file.data.timeline.strays]
    unplaced_from = [o.places[-1].line or 0 for o in found if o.count > len(o.places)]
    return any(first_line <= (place.line or 0) <= last_line for place in places) or any(
        line <= last_line for line in unplaced_from
    )


def line_of_epoch(file: File, index: int) -> int:
    return file.data.timeline.place_of(index).line or 0


def start_is_damaged(file: File) -> bool:
    return is_damaged_between(file, 0, line_of_epoch(file, 0))


def end_is_damaged(file: File) -> bool:
    is_joined = Flaw.JOINED_FILES in file.flaws  # the first header knows only its own end
    is_cut = file.flaws.stopped_reading
    return is_cut or is_joined or is_damaged_between(file, line_of_epoch(file, -1), np.inf)


def gaps_by_damage(file: File) -> list[Gap]:
    """The gaps whose epochs stand in the file, but could not be read or have a wrong time."""
    if not is_damaged_between(file, 0, np.inf):
        return []
    gaps = file.data.timeline.gaps
    return [gap for gap in gaps if is_damaged_between(file, *sorted((gap.opening_line, gap.line)))]


def records_lost(file: File) -> float:
    """The most values of one satellite and type that damage can have cost, or added."""
    flaws = file.flaws
    is_unbounded = flaws.keys() & {Flaw.JOINED_FILES, Flaw.UNDECLARED_SYSTEM}
    is_misread = any(
        e.announced() != len(file.header.type_items[e.system]) for e in file.header.type_lists
    )
    if flaws.stopped_reading or is_unbounded or is_misread:
        return np.inf
    in_gaps = epochs_lost_in_gaps(file)
    epochs = sum(map(flaws.count, _COSTING_EPOCHS)) + len(file.data.timeline.strays)
    return max(in_gaps, epochs) + sum(map(flaws.count, _COSTING_RECORDS))


def epochs_lost_in_gaps(file: File) -> int:
    return sum(gap.missing_epochs for gap in gaps_by_damage(file))
