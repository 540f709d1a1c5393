"""From a history to the result of `monitor`."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import counted, listed
from rinexqc.history.database import connect
from rinexqc.history.deliveries import Deliveries, Delivery
from rinexqc.history.rows import FileRow
from rinexqc.monitoring.attendance.habit import SILENCE_DAYS, Calendar, enter_dues
from rinexqc.monitoring.attendance.late import late_alarms
from rinexqc.monitoring.attendance.ledger import (
    Ledger,
    day_of,
    days_with_files,
    ledger_of,
    midnight_s,
)
from rinexqc.monitoring.attendance.missing import EMPTY_DAYS_CAUSE, empty_days, missing_alarms
from rinexqc.monitoring.changes import declared_changes, unexplained
from rinexqc.monitoring.expected import Expected
from rinexqc.monitoring.model import Alarm, AlarmKind, Overview
from rinexqc.monitoring.station import describe, enter_days, failures
from rinexqc.monitoring.trends.judge import trends

_HABIT = timedelta(days=45)  # read before the span, so that its length changes no alarm
_STALE = timedelta(days=2)


def survey_history(
    path: Path,
    until: date | None = None,
    days: int = 45,
    expected: Expected | None = None,
    now: datetime | None = None,
) -> Overview:
    now = now or datetime.now(UTC)
    with closing(connect(path, create=False)) as connection:
        connection.execute("BEGIN")  # one state of the history, though `screen` may be at work
        history = Deliveries(path, connection)
        overview, calendar = _span(history, until, days, now)
        ledgers = _read_stations(history, overview, calendar, expected)
        _enter_attendance(overview, ledgers)
        found = trends(history, overview.first, overview.until)
    overview.notes += found.notes
    for station in overview.stations:
        station.series[:0] = found.series.get(station.code, [])
        station.alarms += found.alarms.get(station.code, [])
        station.alarms = _shown(station.alarms, overview.first)
        station.changes = unexplained(station.changes, station.alarms)
    overview.network_alarms = _shown(overview.network_alarms, overview.first)
    return overview


def _span(
    history: Deliveries, until: date | None, days: int, now: datetime
) -> tuple[Overview, Calendar]:
    newest, oldest, today, notes = history.newest_day(), history.oldest_day(), now.date(), []
    if newest is None or oldest is None:
        raise UsageError(f"{history.path}: holds no observation file of a known station and day")
    if oldest <= today < newest and (until or today) <= today:
        notes.append(f"Files dated after today, up to {newest}, are left out")
        past = history.last_before(today + timedelta(days=1))
        newest = max((file.day for file in past.values()), default=today)
    if until is None and today - newest > _STALE:
        is_missed = (today - newest).days <= SILENCE_DAYS
        advice = "; `--until today` shows what is missing since" * is_missed
        notes.append(f"The history ends on {newest}{advice}")
    elif until and until - newest > _STALE:
        notes.append(f"The history ends on {newest}")
    if until and until < oldest:
        raise UsageError(f"--until {until}: the history begins on {oldest}")
    if unplaced := history.unplaced():
        notes.append(f"Left out for lack of a station or a time: {counted(unplaced, 'file')}")
    # For a day of the present that was asked for by name, the clock says what is due.
    is_open = until is None or (until <= newest and today - newest > _STALE)
    until = until or newest
    first = until - timedelta(days - 1)
    # Days to come can only be those of a trial, and are judged as if they were past.
    now_s = now.timestamp() if newest <= today else midnight_s(date.max.toordinal())
    open_day = newest.toordinal() if is_open else None
    calendar = Calendar(max(first, oldest).toordinal(), until.toordinal(), open_day, now_s)
    return Overview(first, until, notes=notes), calendar


def _read_stations(
    history: Deliveries, overview: Overview, calendar: Calendar, expected: Expected | None
) -> dict[str, Ledger]:
    """Adds the stations to the overview, one at a time, so that their files need not be kept."""
    known, before, first = history.stations(), history.last_before(overview.first), overview.first
    entries = expected.named_as(known) if expected else {}
    ledgers = {}
    for code in sorted({*known, *entries}):
        entry, last = entries.get(code), before.get(code)
        files = history.of_station(code, (last.day if last else first) - _HABIT, overview.until)
        station = describe(code, files, known.get(code), entry)
        station.changes = [change for change in declared_changes(files) if change.date >= first]
        station.failures = failures(history, files, first)
        ledgers[code] = ledger_of(_remembered(files, last, first))
        overview.stations.append(station)
    duties = {code: entry.duty for code, entry in entries.items()} if expected else None
    # A list makes no file due before the history has one: it may have been begun, or taken up
    # again, on that day. A true outage shows against the stations' habits.
    covered = [day for day in days_with_files(*ledgers.values()) if day >= calendar.start]
    calendar = replace(calendar, start=min(covered, default=calendar.start))
    if awaited := enter_dues(ledgers, duties, calendar):
        overview.notes.append(
            f"The newest day seems in progress: {counted(awaited, 'file')} to come"
        )
    for station in overview.stations:
        enter_days(station, ledgers[station.code], overview.dates)
    idle = {s.code for s in overview.stations if not any(d.files or d.expected for d in s.days)}
    overview.stations = [station for station in overview.stations if station.code not in idle]
    overview.notes += expected.notes if expected else []
    _note(
        overview, "Not shown, with no file in these days and none due", idle & {*before, *entries}
    )
    _note(
        overview,
        "Not in --expect, so never missing" if expected else "No habit yet, so never missing",
        (
            station.code
            for station in overview.stations
            if station.code not in entries
            and not any(t.due for days in ledgers[station.code].values() for t in days.values())
        ),
    )
    return ledgers


def _remembered(files: list[Delivery], last: FileRow | None, first: date) -> list[Delivery]:
    """A station that is back after a long silence begins a new habit."""
    if last and (first - last.day).days > SILENCE_DAYS:
        return [file for file in files if day_of(file) >= first.toordinal()]
    return files


def _enter_attendance(overview: Overview, ledgers: dict[str, Ledger]) -> None:
    for own, general in (missing_alarms(ledgers), late_alarms(ledgers, overview.until.toordinal())):
        overview.network_alarms += general
        for station in overview.stations:
            station.alarms += own.get(station.code, [])
    # Where the stations are too few for an alarm of the network, each has got the blame.
    unexplained_days = [
        day
        for day in map(date.fromordinal, sorted(empty_days(ledgers)))
        if day >= overview.first
        and not any(
            alarm.kind is AlarmKind.MISSING and alarm.date <= day <= (alarm.last_date or day)
            for alarm in overview.network_alarms
        )
    ]
    if unexplained_days and len(overview.stations) > 1:
        days = listed(map(str, unexplained_days), at_most=3)
        overview.notes.append(f"The history has no file at all of {days}: {EMPTY_DAYS_CAUSE}")


def _shown(alarms: list[Alarm], first: date) -> list[Alarm]:
    within = (alarm for alarm in alarms if alarm.last_date is None or alarm.last_date >= first)
    return sorted(within, key=lambda alarm: alarm.gravity)


def _note(overview: Overview, lead: str, codes: Iterable[str]) -> None:
    if named := listed(sorted(codes), at_most=5):
        overview.notes.append(f"{lead}: {named}")
