"""GAMIT's station.info. The line that begins with *SITE names the columns, which vary."""

import re
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise

from rinexqc.reference.stations.dates import ALWAYS, NEVER, When
from rinexqc.reference.stations.history import Form, Period, StationHistory, Value
from rinexqc.reference.stations.periods import in_turn, maybe_cut, with_rows

Columns = dict[str, int]  # where each begins, by its title in capitals
_Row = tuple[int, str, Columns]
_TITLES = re.compile(r"^\*SITE[ \t].*", re.M | re.I)
_SITE = re.compile(r"[ \t]+(\w{4})\s", re.A)
_WIDEST = 20
_BRIDGED = timedelta(hours=6)  # as GAMIT does


def is_station_info(text: str) -> bool:
    return any("SESSION" in titles.upper() for titles in _TITLES.findall(text))


def index_station_info(text: str, file_name: str) -> dict[str, Callable[[], StationHistory]]:
    """A reader for each station, since a table may have 100,000 rows. Raises ValueError."""
    rows: dict[str, list[_Row]] = {}
    columns: Columns = {}
    for number, line in enumerate(text.split("\n"), start=1):
        if _TITLES.match(line) and "SESSION" in line.upper():
            titles = re.finditer(r"[^\s*]+(?: \S+)*", _spread(line))
            columns = {title[0].upper(): title.start() for title in titles}
            if not {"SESSION START", "SESSION STOP"} <= columns.keys():
                raise ValueError(f"line {number} has no columns Session Start and Session Stop")
        elif columns and (site := _SITE.match(line)):
            rows.setdefault(site[1].upper(), []).append((number, line, columns))
    return {code: partial(_history, code, file_name, own) for code, own in rows.items()}


def _history(code: str, file_name: str, rows: list[_Row]) -> StationHistory:
    history, periods = StationHistory(code, file_name, form=Form.GAMIT), []
    for number, line, columns in rows:
        try:
            periods.append(_period(_cells(line, columns), number))
        except (ValueError, OverflowError) as error:
            return replace(history, fault=f"line {number}: {error}")
    return with_rows(history, _bridged(in_turn(periods)))


def _cells(line: str, columns: Columns) -> dict[str, str]:
    """By position, or else by the separators if those give every column."""
    starts = list(columns.values())
    between_tabs = re.split(r" *\t\s*", line.strip())
    # Fortran pads a name with accents by its bytes.
    for written in (line, line.encode(errors="replace").decode("latin-1")):
        row = written.expandtabs().ljust(starts[-1] + _WIDEST)
        # A value that is too long may run into the two blanks before the next column.
        cuts = [0, *(row.find(" ", start - 2, start + 1) for start in starts[1:])]
        if -1 not in cuts and len(between_tabs) != len(columns):
            cells = [row[a:b].strip() for a, b in pairwise([*cuts, starts[-1] + _WIDEST])]
            return dict(zip(columns, cells, strict=True))
    for cells in (between_tabs, re.split(r"\s{2,}|\t", line.strip())):
        if len(cells) == len(columns):
            return dict(zip(columns, cells, strict=True))
    raise ValueError("the fields do not stand under the titles of the *SITE line")


def _period(cells: dict[str, str], number: int) -> Period:
    def text(title: str) -> str:
        written = cells.get(title, "")
        return written if written.strip("-") else ""

    def model(title: str, code_title: str) -> Value:
        code = "" if text(title) else text(code_title)
        return Value(text(title), number, instead=code and f"only GAMIT's code {code}")

    height, height_code = Value(text("ANT HT"), number), text("HTCOD").upper()
    if height_code != "DHARP":  # any other is measured to another point than RINEX's
        instead = f"a height of type {height_code}" if height_code else "a height without HtCod"
        height = Value("", number, instead=f"{instead}, not DHARP")
    values = {
        "receiver type": model("RECEIVER TYPE", "RCVCOD"),
        "receiver serial": maybe_cut("serial", text("RECEIVER SN"), number),
        "receiver firmware": maybe_cut("firmware", text("VERS"), number),
        "antenna type": model("ANTENNA TYPE", "ANTCOD"),
        "antenna radome": Value(text("DOME"), number),
        "antenna serial": maybe_cut("serial", text("ANTENNA SN"), number),
        "up": height,
        "north": Value(text("ANT N"), number),
        "east": Value(text("ANT E"), number),
    }
    first, last = _when(cells["SESSION START"]), _when(cells["SESSION STOP"])
    return Period(first or ALWAYS, last or NEVER, values)


def _when(written: str) -> When | None:
    if not re.fullmatch(r"\d{1,4} +\d{1,3}(?: +\d\d?){3}", written, re.A):
        raise ValueError(f"'{written}' is no time of the form yyyy ddd hh mm ss")
    year, day, hour, minute, second = map(int, written.split())
    if year == 0 or year >= 2099:
        return None
    if year < 1900 or day > 366 or hour > 24 or max(minute, second) > 60:
        raise ValueError(f"'{written}' is no time")
    moment = datetime(year, 1, 1) + timedelta(day - 1, second, minutes=minute, hours=hour)
    return When.on(moment.date(), moment.time())


def _bridged(rows: list[Period]) -> list[Period]:
    """In a short gap between two rows, either may hold."""
    rows = list(rows)
    for at in range(1, len(rows)):
        removed, installed = rows[at - 1].last, rows[at].first
        if timedelta(0) < installed.earliest - removed.latest <= _BRIDGED:
            rows[at - 1] = replace(rows[at - 1], last=replace(removed, latest=installed.earliest))
            rows[at] = replace(rows[at], first=replace(installed, earliest=removed.latest))
    return rows


def _spread(titles: str) -> str:
    """With blanks for tabs. If nothing but tabs parts the titles, the rows have no columns."""
    return titles.expandtabs() if "  " in titles else titles.replace("\t", "  ")
