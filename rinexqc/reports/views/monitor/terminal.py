"""The morning's questions on one screen, however many stations there are."""

from collections.abc import Sequence
from typing import NamedTuple, TextIO

from rinexqc.common.wording import counted, listed
from rinexqc.monitoring.model import Alarm, AlarmKind, Overview, Station
from rinexqc.reports.screen_text import ScreenText
from rinexqc.reports.views.monitor.digests import operators, recent_failures

_ROWS = 18  # shared by the sections; the rest is counted
_LEAST_ROWS = 2
_CODES_NAMED = 5
_SECTIONS = {
    AlarmKind.UNDECLARED_CHANGE: ("Changed without saying so", "bold red"),
    AlarmKind.MOVED: ("Moved", "bold red"),
    AlarmKind.MISSING: ("Missing", "bold red"),
    AlarmKind.DEGRADED: ("Got worse", "bold yellow"),
    AlarmKind.LATE: ("Late", "bold yellow"),
}


class _Row(NamedTuple):
    code: str
    when: str
    text: str


class _Section(NamedTuple):
    title: str
    style: str
    rows: list[_Row]


def write_terminal(stream: TextIO, overview: Overview, is_complete: bool = False) -> None:
    screen = ScreenText(stream)
    screen.paragraph(_headline(overview), style="bold")
    screen.paragraph(_attendance(overview))
    sections = [section for section in _sections(overview) if section.rows]
    most = None if is_complete else _rows_each([len(section.rows) for section in sections])
    for title, style, rows in sections:
        screen.line()
        screen.line((f"{title} ({len(rows):,})", style))
        for code, when, text in rows[:most]:
            screen.paragraph(text, f"  {code:9}  {when}  ")
        if most and rows[most:]:
            codes = dict.fromkeys(row.code for row in rows[most:])
            screen.paragraph(f"also {listed(codes, at_most=_CODES_NAMED)}", "  ", "dim")
    _mail(screen, overview, is_complete)
    is_cut = any(most and section.rows[most:] for section in sections)
    if notes := overview.notes + ["`--all` lists everything"] * is_cut:
        screen.line()
        for note in notes:
            screen.paragraph(f"{note.rstrip('.')}.", style="dim", hang=2)


def _rows_each(lengths: Sequence[int]) -> int:
    fitting = (most for most in range(_ROWS, 0, -1) if sum(min(n, most) for n in lengths) <= _ROWS)
    return max(next(fitting, 0), _LEAST_ROWS)


def _headline(overview: Overview) -> str:
    standing = len(overview.standing) + sum(alarm.stands for alarm in overview.network_alarms)
    alarms = {0: "no alarm stands", 1: "1 alarm stands"}.get(standing, f"{standing:,} alarms stand")
    stations = counted(len(overview.stations), "station")
    return f"{stations}, {overview.first} to {overview.until}: {alarms}"


def _attendance(overview: Overview) -> str:
    days = [station.days[-1] for station in overview.stations]
    due, present = sum(day.expected for day in days), sum(day.present for day in days)
    if not due:
        return f"{overview.until}: no file is due so far; {sum(day.files for day in days):,} came."
    return f"{overview.until}: {present:,} of {counted(due, 'file')} due came and passed."


def _sections(overview: Overview) -> list[_Section]:
    def standing(code: str, alarm: Alarm) -> _Row:
        return _Row(code, f"since {alarm.date}", alarm.message)

    general = [standing("network", alarm) for alarm in overview.network_alarms if alarm.stands]
    sections, alarms = [_Section("The whole network", "bold red", general)], overview.standing
    for kind, (title, style) in _SECTIONS.items():
        rows = [standing(station.code, alarm) for station, alarm in alarms if alarm.kind is kind]
        sections.append(_Section(title, style, rows))
    failed = [
        _Row(station.code, str(failure.date), f"{failure.name}: {failure.reason}")
        for station in overview.stations
        for failure in recent_failures(station, overview.until)[:1]
    ]
    changes = [_Row(s.code, str(c.date), c.message) for s in overview.stations for c in s.changes]
    past = [
        *(("network", alarm) for alarm in overview.network_alarms),
        *((station.code, alarm) for station in overview.stations for alarm in station.alarms),
    ]
    ended = [
        _Row(code, f"{alarm.date} to {alarm.last_date}", f"{alarm.kind}: {alarm.message}")
        for code, alarm in past
        if alarm.last_date
    ]
    return sections + [
        _Section(title, "bold", sorted(rows, key=lambda row: row.when, reverse=True))
        for title, rows in (
            ("Failed lately", failed),
            ("Declared changes", changes),
            ("Ended", ended),
        )
    ]


def _mail(screen: ScreenText, overview: Overview, is_complete: bool) -> None:
    groups = operators(overview)
    if not groups:
        return
    screen.line()
    screen.line((f"Whom to mail ({len(groups):,})", "bold"))
    nobody = groups.pop((), None)
    shown = list(groups.items())[: None if is_complete else _CODES_NAMED]
    for addresses, stations in shown:
        screen.paragraph(f"{', '.join(addresses)}: {_codes(stations, is_complete)}", "  ", hang=4)
    if more := len(groups) - len(shown):
        screen.paragraph(f"and {more:,} more; `--digests FOLDER` writes to each", "  ", "dim")
    if nobody:
        screen.paragraph(f"no address known: {_codes(nobody, is_complete)}", "  ", hang=4)


def _codes(stations: list[Station], is_complete: bool) -> str:
    most = len(stations) if is_complete else _CODES_NAMED
    return listed((station.code for station in stations), at_most=most)
