"""The geometry of a station's row in the calendar.

A row is one path for each state, not an element for each day: 500 stations of 45 days would
otherwise be slow to open. Each state has a shape of its own as well as a colour.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from rinexqc.common.runs import unbroken_runs
from rinexqc.common.wording import percent_down
from rinexqc.monitoring.model import Alarm, AlarmKind, Day, DayStatus, Station

CELL, HEIGHT = 14, 20  # in pixels; monitor.css cuts a run into days by dashes of this period
MOST_DAYS_TO_SHRINK = 62  # a longer calendar scrolls
LEGEND = {
    "pass": "passed",
    "fail": "failed",
    "partial": "partial",
    "missing": "missing",
    "late": "late",
    "none": "nothing due",
    "changed": "declared change",
    "alarmed": "alarm on the data",
}
_RUN_Y = {"pass": 10, "fail": 10, "late": 10, "none": 10, "alarmed": 18.5}
_SIGNS = {  # from the top left corner of the cell
    "fail": "m4 7l6 6m0-6l-6 6",
    "partial": "m1.5 4.5h11v11h-11zm0 0v11h11z",
    "missing": "m1.75 4.75h10.5v10.5h-10.5z",
    "late": "m4.5 6.5l6 3.5l-6 3.5z",
    "changed": "m7 0l5 5l-5 5l-5-5z",
}
_ON_THE_DATA = (AlarmKind.UNDECLARED_CHANGE, AlarmKind.MOVED, AlarmKind.DEGRADED)


@dataclass(frozen=True, slots=True)
class Strip:
    states: list[str]  # of each day
    paths: list[tuple[str, str]]  # classes and path
    share: str  # of the files that were due
    summary: str


def strip(station: Station) -> Strip:
    late = [alarm for alarm in station.alarms if alarm.kind is AlarmKind.LATE]
    on_the_data = [alarm for alarm in station.alarms if alarm.kind in _ON_THE_DATA]
    changed = {change.date for change in station.changes}
    states = [_state(day, late) for day in station.days]
    columns = defaultdict(list)
    for column, (day, state) in enumerate(zip(station.days, states, strict=True)):
        columns[state].append(column)
        if day.date in changed:
            columns["changed"].append(column)
        if _is_within(day.date, on_the_data):
            columns["alarmed"].append(column)
    paths = [path for state in LEGEND if state in columns for path in drawn(state, columns[state])]
    counts = (f"{word} {len(columns[state])}" for state, word in LEGEND.items() if state in columns)
    return Strip(states, paths, share_present(station.days), "Days: " + ", ".join(counts))


def drawn(state: str, columns: list[int]) -> list[tuple[str, str]]:
    paths = []
    if y := _RUN_Y.get(state):
        runs = unbroken_runs(columns, int)
        path = "".join(f"M{run[0] * CELL + 1} {y}h{len(run) * CELL - 2}" for run in runs)
        paths.append((f"run {state}", path))
    if sign := _SIGNS.get(state):
        paths.append((f"sign {state}", "".join(f"M{column * CELL} 0{sign}" for column in columns)))
    return paths


def _state(day: Day, late: list[Alarm]) -> str:
    if day.status is not DayStatus.PASS:
        return day.status.value
    if day.present < day.expected:
        return "partial"
    return "late" if _is_within(day.date, late) else "pass"


def _is_within(day: date, alarms: list[Alarm]) -> bool:
    return any(alarm.date <= day <= (alarm.last_date or day) for alarm in alarms)


def share_present(days: Iterable[Day]) -> str:
    """In per cent, rounded down so that 100 means all. Empty if nothing was due."""
    present = expected = 0
    for day in days:
        present, expected = present + day.present, expected + day.expected
    return f"{percent_down(present, expected):.1f}" if expected else ""


def ruler(dates: list[date]) -> list[tuple[float, str]]:
    """A date for each week, and fewer where the calendar may have to shrink."""
    weeks = math.ceil(len(dates) / 7)
    return date_ticks(dates, most=min(weeks, 7) if len(dates) <= MOST_DAYS_TO_SHRINK else weeks)


def date_ticks(dates: list[date], most: int) -> list[tuple[float, str]]:
    """Dates, each with the middle of its day in per cent of the span."""
    count = len(dates)
    step = next((n for n in (1, 2, 3) if count <= n * most), 7 * math.ceil(count / (7 * most)))
    clearance = min(round(count / most / 3), (count - 1) // 2)  # keeps a label within the picture
    form = "%d %b" if count <= 366 else "%b %Y" if step > 31 else "%d %b %Y"
    return [
        (round((column + 0.5) / count * 100, 3), f"{dates[column]:{form}}".lstrip("0"))
        for column in reversed(range(count - 1 - clearance, clearance - 1, -step))
    ]
