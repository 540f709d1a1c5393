"""Which files were due: those of a station's habit, or those that a list expects."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_high
from typing import NamedTuple

from rinexqc.monitoring.attendance.ledger import Cadence, Ledger, Tally, midnight_s, usual_delay_s
from rinexqc.rinex.times import DAY_S

SILENCE_DAYS = 90
"""For so long after its last file, a station is still missed."""
_DROPPED_KIND_DAYS = 30  # and for so long one kind of file, if others keep coming
_REGULAR_SHARE = 0.6
_HABIT_DAYS = 3
_SECOND_HABIT_DAYS = 7  # a few days of hourly files are sent after an outage or an earthquake
_UNKNOWN_DELAY_S = {Cadence.DAILY: 6 * 3600, Cadence.HOURLY: 3600, Cadence.HIGH_RATE: 3600}


class Duty(NamedTuple):
    """What `--expect` asks of a station. Without cadences, its habit says which."""

    cadences: tuple[Cadence, ...] = ()
    first: int = 0
    last: int = 10**7


@dataclass(frozen=True, slots=True)
class Calendar:
    start: int
    """The first day shown that the history covers."""
    until: int
    open_day: int | None
    """The newest day of the history, if only the files can tell how far it has got."""
    now_s: float


def enter_dues(
    ledgers: Mapping[str, Ledger], duties: Mapping[str, Duty] | None, calendar: Calendar
) -> int:
    """Mark in each ledger what was due. If there are `duties`, nothing else is.

    Return how many files are overdue by the clock, but awaited since most others are too.
    """
    active = {day for ledger in ledgers.values() for days in ledger.values() for day in days}
    least_days = min(_HABIT_DAYS, (len(active) + 1) // 2)
    for code, ledger in ledgers.items():
        if duties is None or code in duties:
            spans = _habits(ledger, least_days)
            if duties is not None:
                spans = _demands(ledger, spans, duties[code], calendar)
            for cadence, (first, last) in spans.items():
                _enter(ledger.setdefault(cadence, {}), cadence, first, last, calendar)
                if duties is None:
                    _forget_long_silences(ledger[cadence])
    in_progress = _in_progress(ledgers, calendar.open_day) if calendar.open_day else []
    return sum(_wait_for_the_network(ledgers, cadence, day) for cadence, day in in_progress)


def _habits(ledger: Ledger, least_days: int) -> dict[Cadence, tuple[int, int]]:
    """The first and last day on which each regular kind of file is due."""
    active = {day for days in ledger.values() for day in days}
    habits = {}
    for cadence, tallies in ledger.items():
        days = sorted(tallies)
        is_second = len(days) < len(active)
        while is_second and len(days) > 1 and days[1] - days[0] > _SECOND_HABIT_DAYS:
            del days[0]  # a stray file long before the habit began
        if len(days) < max(least_days, min(_SECOND_HABIT_DAYS, len(active) / 2)):
            continue
        running = sum(later - day == 1 for day, later in pairwise(days)) / max(len(days) - 1, 1)
        if max(running, len(days) / (days[-1] - days[0] + 1)) > _REGULAR_SHARE:
            is_dropped = max(active) > days[-1] + 1
            habits[cadence] = (
                days[0],
                days[-1] + (_DROPPED_KIND_DAYS if is_dropped else SILENCE_DAYS),
            )
    return habits


def _demands(
    ledger: Ledger, habits: dict[Cadence, tuple[int, int]], duty: Duty, calendar: Calendar
) -> dict[Cadence, tuple[int, int]]:
    """A listed station owes its main kind of file throughout, and others by its habit."""
    others = {kind: (first, min(last, duty.last)) for kind, (first, last) in habits.items()}
    kinds = [cadence for cadence in Cadence if cadence in (habits or ledger)]
    main = max(kinds, key=lambda kind: max(ledger[kind]) + (kind is Cadence.DAILY), default=None)
    start = max(duty.first, calendar.start)
    owed = {
        kind: (min(habits[kind][0], start) if kind in habits else start, duty.last)
        for kind in duty.cadences or [main or Cadence.DAILY]
    }
    return owed if duty.cadences else others | owed


def _enter(
    tallies: dict[int, Tally], cadence: Cadence, first: int, last: int, calendar: Calendar
) -> None:
    usual_s = usual_delay_s(tallies)
    patience_s = _UNKNOWN_DELAY_S[cadence] if usual_s is None else max(2 * usual_s, 3600)
    ripe_s = calendar.now_s - min(patience_s, 2 * DAY_S)
    opening_day = min(tallies, default=None)
    # Some stations sleep at night. The first day and the last are seldom whole, and say nothing.
    counts = sorted(tallies[day].came.bit_count() for day in sorted(tallies)[1:-1])
    usual_count = counts[len(counts) * 3 // 4] if len(counts) >= _HABIT_DAYS else cadence.per_day
    spared = cadence.per_day - usual_count
    for day in range(first, min(last, calendar.until) + 1):
        periods = min(int(ripe_s - midnight_s(day)) // cadence.period_s, cadence.per_day)
        if periods <= 0:
            break
        tally = tallies.get(day) or tallies.setdefault(day, Tally())
        tally.is_last_due = day == last < calendar.until
        tally.due = (1 << periods) - 1
        if day == opening_day == first:  # nothing before the very first file
            tally.due &= -(tally.came & -tally.came)
        tally.needed = max(tally.due.bit_count() - spared, 0)


def _forget_long_silences(tallies: dict[int, Tally]) -> None:
    last_sent = 0
    for day in sorted(tallies):
        if tallies[day].files:
            last_sent = day
        elif day > last_sent + SILENCE_DAYS:
            del tallies[day]


def _in_progress(ledgers: Mapping[str, Ledger], open_day: int) -> list[tuple[Cadence, int]]:
    """Each cadence on the open day; in its small hours, yesterday's daily files too."""
    reached_s = (
        tallies[open_day].came.bit_length() * cadence.period_s
        for ledger in ledgers.values()
        for cadence, tallies in ledger.items()
        if open_day in tallies
    )
    is_early = max(reached_s, default=0) <= _UNKNOWN_DELAY_S[Cadence.DAILY]
    return [(cadence, open_day) for cadence in Cadence] + [(Cadence.DAILY, open_day - 1)] * is_early


def _wait_for_the_network(ledgers: Mapping[str, Ledger], cadence: Cadence, day: int) -> int:
    """A period is due once half of the live stations have got that far. Return how many wait."""
    owing = [
        tallies
        for ledger in ledgers.values()
        if day in (tallies := ledger.get(cadence, {})) and tallies[day].needed
    ]
    live = [own for own in owing if own[day].files or own.get(day - 1, Tally()).files]
    reached = (1 << median_high([own[day].came.bit_length() for own in live] or [0])) - 1
    awaited = 0
    for tally in (own[day] for own in owing):
        absent = tally.absent
        tally.needed = max(tally.needed - (tally.due & ~reached).bit_count(), 0)
        tally.due &= reached
        awaited += absent - tally.absent
    return awaited
