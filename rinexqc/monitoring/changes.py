"""What a station's headers declare to have changed, by the time of the data.

A station's daily and hourly files, or its RINEX 2 and 3 files, may spell the same equipment in two
ways for years. So a file is held against the one before it of its own sort.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from rinexqc.common.vocabulary import CC_WORDS, Verdict
from rinexqc.history.deliveries import Delivery
from rinexqc.history.rows import Equipment
from rinexqc.monitoring.attendance.ledger import day_of
from rinexqc.monitoring.model import Alarm, AlarmKind, Change

_ECHO_DAYS = 2  # within which the other sorts of file show the same change
_TELLING = (Verdict.READY, Verdict.SYNTHESIZABLE, Verdict.NEEDS_BIAS_TABLE, Verdict.NOT_READY)
Sort = tuple[str, str | None, str]
_RATE_AND_SYSTEM = slice(28, 33)  # of a long name, as in 30S_M


def _metres(length_m: float | None) -> str | None:
    return None if length_m is None else f"{round(length_m, 4) + 0.0:.4f} m"


def _antenna(equipment: Equipment) -> str | None:
    """RINEX 2 files often leave out the radome NONE."""
    return " ".join((equipment.antenna or "").split()).removesuffix(" NONE")


_FIELDS: dict[str, Callable[[Equipment], str | None]] = {
    "receiver": lambda equipment: equipment.official_name or equipment.receiver,
    "receiver number": attrgetter("receiver_serial"),
    "firmware": attrgetter("firmware"),
    "class": lambda equipment: CC_WORDS.get(equipment.style),
    "antenna": _antenna,
    "antenna number": attrgetter("antenna_serial"),
    "height": lambda equipment: _metres(equipment.up_m),
    "offset east": lambda equipment: _metres(equipment.east_m),
    "offset north": lambda equipment: _metres(equipment.north_m),
}


class _Step(NamedTuple):
    day: int
    old: str
    new: str
    sort: Sort
    old_day: int


def declared_changes(files: list[Delivery]) -> list[Change]:
    """One for each day on which anything changed. `files` are in the order of their data."""
    periods: dict[Sort, dict[int, Delivery]] = defaultdict(dict)
    for file in files:
        if file.equipment:  # a resubmission takes the place of the file that it corrects
            periods[file.span, file.rinex_major, file.name[_RATE_AND_SYSTEM].upper()][
                file.start_s
            ] = file
    sorts = {sort: list(own.values()) for sort, own in periods.items()}
    headers = {sort: _headers(own) for sort, own in sorts.items()}
    steps: dict[str, list[_Step]] = {}
    for name, read in _FIELDS.items():
        values = {
            sort: [(day, value) for day, equipment in own if (value := read(equipment))]
            for sort, own in headers.items()
        }
        steps[name] = [*_steps(values), *_handovers(values)]
    steps["verdict"] = list(_steps({sort: _verdicts(own) for sort, own in sorts.items()}))
    by_day: dict[int, list[tuple[str, _Step]]] = defaultdict(list)
    for name, own_steps in steps.items():
        for step in _without_echoes(own_steps):
            by_day[step.day].append((name, step))
    return [_change(day, by_day[day]) for day in sorted(by_day)]


def unexplained(changes: list[Change], alarms: list[Alarm]) -> list[Change]:
    """A verdict that changes alone, with a hidden swap, is its effect and no declaration."""
    swaps = {alarm.date for alarm in alarms if alarm.kind is AlarmKind.UNDECLARED_CHANGE}
    return [
        change
        for change in changes
        if not (change.date in swaps and change.message.startswith("Changed verdict"))
    ]


def _change(day: int, steps: list[tuple[str, _Step]]) -> Change:
    parts = dict.fromkeys(f"{name} from {step.old} to {step.new}" for name, step in steps)
    old_day = max(step.old_day for _, step in steps)
    since = f" (some time after {date.fromordinal(old_day)})" * (day - old_day > 1)
    return Change(date.fromordinal(day), f"Changed {'; '.join(parts)}{since}")


def _headers(files: list[Delivery]) -> list[tuple[int, Equipment]]:
    """Of each run of equal headers, the first and the last."""
    ends = []
    for equipment, run in groupby(files, attrgetter("equipment")):
        alike = list(run)
        ends += [(day_of(alike[0]), equipment), (day_of(alike[-1]), equipment)]
    return ends


def _verdicts(files: list[Delivery]) -> list[tuple[int, str]]:
    """Most of a day's files decide, for one bad hour changes nothing. Headers alone do not."""
    telling = (file for file in files if file.verdict in _TELLING and file.epochs)
    verdicts = []
    for day, own in groupby(telling, day_of):
        said = [file.verdict for file in own]
        verdicts.append((day, Counter(said).most_common(1)[0][0] if len(said) > 1 else said[0]))
    return verdicts


def _is_same(one: str, other: str) -> bool:
    return one == other or one.upper().split() == other.upper().split()


def _steps(values: dict[Sort, list[tuple[int, str]]]) -> Iterator[_Step]:
    for sort, own in values.items():
        for (old_day, old), (day, new) in pairwise(own):
            if not _is_same(old, new):
                yield _Step(day, old, new, sort, old_day)


def _handovers(values: dict[Sort, list[tuple[int, str]]]) -> Iterator[_Step]:
    """A new receiver often brings a new sort of file: all others ended before this one began."""
    for sort, own in values.items():
        if own:
            day, new = own[0]
            earlier = [other for other in values.values() if other and other[0][0] < day]
            if earlier and all(other[-1][0] < day for other in earlier):
                old_day, old = max(other[-1] for other in earlier)
                if not any(_is_same(other[-1][1], new) for other in earlier):
                    yield _Step(day, old, new, sort, old_day)


def _without_echoes(steps: list[_Step]) -> list[_Step]:
    """The first sort of file to show a change dates it."""
    kept: list[_Step] = []
    shown_by: set[Sort] = set()
    for step in sorted(steps, key=attrgetter("day")):
        is_new = not kept or step.sort in shown_by
        if is_new or not (
            _is_same(step.new, kept[-1].new) or step.day - kept[-1].day <= _ECHO_DAYS
        ):
            kept.append(step)
            shown_by = set()
        shown_by.add(step.sort)
    return kept
