"""Bernese's station information file (.STA), formats 1.01 and 1.03. Rulers show the columns."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise

from rinexqc.reference.stations.dates import ALWAYS, NEVER, When, read_day
from rinexqc.reference.stations.history import AXES, Form, Period, StationHistory, Value
from rinexqc.reference.stations.periods import in_turn, maybe_cut, with_rows

_EQUIPMENT_BLOCK = re.compile(r"^TYPE 002: STATION INFORMATION", re.M | re.I)
_RULER_MARK = re.compile(r"YYYY MM DD HH MM SS|[*.]+", re.I)
_NAME = re.compile(r"([A-Z0-9]{4}(?:\d\d[A-Z]{3})?)(?:[ ?_*]+(\d{5}[MS]\d{3})?.*)?")
_RENAMING = ("name", "flag", "from", "to", "old name")
_EQUIPMENT = (
    *("name", "flag", "from", "to", "receiver", "receiver serial", "receiver number"),
    *("antenna", "antenna serial", "antenna number", "north", "east", "up"),
)
_SINCE_1_03 = ("azimuth", "long name")
_Cells = dict[str, str]
_Station = tuple[str, str]  # code and DOMES number


def is_bernese(text: str) -> bool:
    return _EQUIPMENT_BLOCK.search(text) is not None


def read_bernese(text: str, file_name: str) -> list[StationHistory]:
    """A row that cannot be read costs only its own station. Raises ValueError for the rest."""
    version = re.search(r"^FORMAT VERSION:\s*(\S+)", text, re.M | re.I)
    if version is None or version[1] not in ("1.01", "1.03"):
        raise ValueError(
            f"its FORMAT VERSION is {version[1] if version else 'missing'}, not 1.01 or 1.03"
        )
    lines = text.expandtabs().split("\n")
    titles = _EQUIPMENT + _SINCE_1_03 * (version[1] == "1.03")
    rows: dict[_Station, list[tuple[int, _Cells]]] = {}
    for number, cells in _rows(lines, "TYPE 002", titles):
        # A name such as ???? gives a default for processing, and says nothing of any station.
        if station := _station(cells["name"]):
            rows.setdefault(station, []).append((number, cells))
    for code, domes in list(rows):
        if domes:  # 'ABCD*' means every station of that code
            rows[code, domes] += rows.get((code, ""), [])
    numbered = {code for code, domes in rows if domes}
    blank = StationHistory("", file_name, _day_written(lines), form=Form.BERNESE)
    stations = {
        (code, domes): _history(replace(blank, code=code), domes, own)
        for (code, domes), own in rows.items()
        if domes or code not in numbered
    }
    old_names = [
        renamed
        for number, cells in _rows(lines, "TYPE 001", _RENAMING)
        if (renamed := _under_old_name(stations, cells, number))
    ]
    return [*stations.values(), *old_names]


def _day_written(lines: list[str]) -> date | None:
    title = next(line for line in lines if line.strip())
    with suppress(ValueError):
        if written := re.search(r"(\d\d-\w{3}-\d{2,4}|\d{4}-\d\d-\d\d) \d\d:\d\d", title):
            return read_day(written[1])
    return None


def _rows(lines: list[str], block: str, titles: tuple[str, ...]) -> Iterator[tuple[int, _Cells]]:
    is_inside, spans = False, list[tuple[int, int]]()
    for number, line in enumerate(lines, start=1):
        if re.match(r"TYPE \d{3}:", line, re.I):
            is_inside, spans = line.upper().startswith(block), []
        elif is_inside and line.startswith("****"):
            spans = [mark.span() for mark in _RULER_MARK.finditer(line)][: len(titles)]
            if len(spans) < len(titles):
                raise ValueError(f"line {number}: the ruler of {block} has too few columns")
        elif spans and line.strip():
            cells = {title: line[a:b].strip() for title, (a, b) in zip(titles, spans, strict=True)}
            gaps = (line[end:start] for (_, end), (start, _) in pairwise(spans[:13]))
            yield number, cells | {"between columns": "".join(gaps).strip()}


def _station(name: str) -> _Station | None:
    match = _NAME.fullmatch(name.upper())
    return (match[1], match[2] or "") if match else None


def _history(blank: StationHistory, domes: str, rows: list[tuple[int, _Cells]]) -> StationHistory:
    periods, code = [], blank.code
    for number, cells in rows:
        try:
            periods.append(Period(*_interval(cells), _values(cells, number)))
        except ValueError as error:
            return replace(blank, fault=f"line {number}: {error}")
        if re.fullmatch(rf"{code[:4]}\d\d[A-Z]{{3}}", long := cells.get("long name", "").upper()):
            code = long
    history = replace(blank, code=code, domes=Value(domes, rows[0][0]) if domes else None)
    return with_rows(history, in_turn(periods))


def _values(cells: _Cells, number: int) -> dict[str, Value]:
    def defined(title: str) -> str:
        text = cells[title]
        return "" if re.search(r"[*?]|UNDEFINED|^999999$|^-+$|^999\.9", text, re.I) else text

    if cells["between columns"]:
        raise ValueError("the fields do not stand under the ruler")
    # The offsets of an undefined antenna are fillers too.
    offsets = {axis: Value(defined("antenna") and defined(axis), number) for axis in AXES}
    return offsets | {
        "receiver type": Value(defined("receiver"), number),
        "receiver serial": maybe_cut("serial", defined("receiver serial"), number),
        "receiver firmware": Value("", number),
        "antenna type": Value(defined("antenna"), number),
        "antenna radome": Value("", number),
        "antenna serial": maybe_cut("serial", defined("antenna serial"), number),
    }


def _interval(cells: _Cells) -> tuple[When, When]:
    return _when(cells["from"]) or ALWAYS, _when(cells["to"]) or NEVER


def _when(written: str) -> When | None:
    if not written:
        return None
    try:
        year, month, day, hour, minute, second = map(int, written.split())
        if year >= 2099:
            return None
        moment = datetime(year, month, day) + timedelta(hours=hour, minutes=minute, seconds=second)
        return When.on(moment.date(), moment.time())
    except (ValueError, OverflowError):
        raise ValueError(f"'{written}' is no time of the form yyyy mm dd hh mm ss") from None


def _under_old_name(
    stations: dict[_Station, StationHistory], cells: _Cells, number: int
) -> StationHistory | None:
    """A station as files with another code know it, for the time that the renaming holds."""
    new, old = _station(cells["name"]), _station(cells["old name"])
    if not (new in stations and new and old) or old[0][:4] == new[0][:4]:
        return None
    station = stations[new]
    station.other_codes += (old[0][:4],)
    # A file under the old name may have the old DOMES number too.
    renamed = replace(station, code=old[0], domes=None, other_codes=(new[0][:4],), is_renamed=True)
    try:
        first, last = _interval(cells)
    except ValueError as error:
        return replace(renamed, fault=f"line {number}: {error}")

    def within(periods: list[Period]) -> list[Period]:
        cut = (replace(p, first=max(p.first, first), last=min(p.last, last)) for p in periods)
        return [period for period in cut if period.first < period.last]

    return replace(
        renamed,
        receivers=within(station.receivers),
        antennas=within(station.antennas),
        eccentricities=within(station.eccentricities),
    )
