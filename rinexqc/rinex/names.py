"""Short and long RINEX file names."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import PurePath

from rinexqc.common.vocabulary import Kind
from rinexqc.rinex.times import DAY_S, GPS_ORIGIN, YEARS, full_year

_UNITS_S = {"Y": 365 * DAY_S, "D": DAY_S, "H": 3600, "M": 60, "S": 1}
_PACKING = re.compile(r"(?:\.(?:gz|z|bz2|zip)|(?<=\d\d[od])_z)+$", re.I)
_SHORT = re.compile(r"(\w{4})(\d{3})([0-9a-x])(\d\d)?\.(\d\d)([a-z])", re.I | re.A)
_LONG = re.compile(
    r"(\w{9})_([a-z])_(\d{4})(\d{3})(\d\d)(\d\d)_(\d\d[a-z])(?:_(\d\d[a-z]))?"
    r"_([a-z])([a-z])\.(rnx|crx)",
    re.I | re.A,
)
# The letters that end a short name. The first also stands for the kind in a long one.
_LETTERS = {Kind.OBSERVATION: "ODYE", Kind.NAVIGATION: "NGLHPQFI", Kind.WEATHER: "M"}
_OBSERVATION_ENDING = re.compile(r"(\.\d\d[od]|\.obs|\.crx|_[a-z]O(\.rnx)?)$", re.I)
# Narrow, since a file of another kind fails under them: data_in.rnx says nothing of NavIC.
_OTHER_ENDINGS = {
    Kind.NAVIGATION: re.compile(
        r"(\.\d\d[nglhpqfi]|\.nav|(_\d\d[a-z]_[a-z]N|(?-i:_[GRECJISM]N))\.rnx)$", re.I
    ),
    Kind.WEATHER: re.compile(r"(\.\d\dm|\.met|(_\d\d[a-z]_[a-z]M|(?-i:_MM))\.rnx)$", re.I),
}


@dataclass(frozen=True, slots=True)
class FileName:
    """What a standard name promises. A promise that it does not make is None."""

    long: bool
    station: str
    start: datetime | None
    period_s: float | None
    compact: bool
    interval_s: float | None = None
    source: str = "R"
    system: str | None = None
    letter: str = "O"  # of the kind


def split_packing(name: str) -> tuple[str, str]:
    """('algo0010.20d', '.gz')."""
    stem = _PACKING.sub("", name)
    return stem, name[len(stem) :]


def says_observations(path: str) -> bool:
    return bool(_OBSERVATION_ENDING.search(split_packing(PurePath(path).name)[0]))


def named_kind(path: str) -> Kind | None:
    """The kind that a name promises, whether or not the rest of it is standard."""
    if says_observations(path):
        return Kind.OBSERVATION
    stem = split_packing(PurePath(path).name)[0]
    return next((kind for kind, ending in _OTHER_ENDINGS.items() if ending.search(stem)), None)


def says_compact(name: str) -> bool | None:
    """Whether the extension promises Compact RINEX; None if it says neither."""
    match = re.search(r"\.(?:(crx|\d\dd)|rnx|\d\do)$", split_packing(name)[0], re.I)
    return bool(match[1]) if match else None


def parse_name(name: str, kind: Kind = Kind.OBSERVATION) -> FileName | None:
    """Read a standard name of that kind of file, in either letter case."""
    stem, letters = split_packing(name)[0].upper(), _LETTERS[kind]
    if match := _LONG.fullmatch(stem):
        station, source, year, day, hour, minute, period, rate, system, letter, form = (
            match.groups()
        )
        if letter != letters[0] or not (rate or kind is Kind.NAVIGATION):
            return None
        start = _start(int(year), int(day), int(hour), int(minute))
        period_s, interval_s = _span_s(period), _span_s(rate or "00U")
        is_compact = form == "CRX"
        return FileName(
            True, station, start, period_s, is_compact, interval_s, source, system, letter
        )
    if (match := _SHORT.fullmatch(stem)) and match[6] in letters:
        station, day, session, minute, year, form = match.groups()
        hours = ord(session) - ord("A") if session.isalpha() else 0
        start = _start(full_year(int(year)), int(day), hours, int(minute or 0))
        # Sessions 1 to 9 are numbered files of a day, of no particular length.
        period_s = (900 if minute else 3600) if session.isalpha() else {"0": DAY_S}.get(session)
        letter = "O" if kind is Kind.OBSERVATION else form
        return FileName(False, station, start, period_s, form in "DE", letter=letter)
    return None


def format_name(name: FileName) -> str:
    """Write a name as the standard spells it, without a packing suffix."""
    start = name.start or GPS_ORIGIN
    if name.long:
        spans = [name.period_s] if name.letter == "N" else [name.period_s, name.interval_s]
        parts = (name.station, name.source, f"{start:%Y%j%H%M}", *map(_span_code, spans))
        body = f"{'_'.join(parts)}_{name.system}{name.letter}"
        return body.upper() + (".crx" if name.compact else ".rnx")
    hour = chr(ord("a") + start.hour)
    sessions: dict[float | None, str] = {DAY_S: "0", 3600: hour, 900: f"{hour}{start:%M}"}
    session = sessions.get(name.period_s, "1")
    letter = "D" if name.compact else name.letter
    return f"{name.station[:4]}{start:%j}{session}.{start:%y}{letter}".lower()


def _start(year: int, day_of_year: int, hour: int, minute: int) -> datetime | None:
    if not (year in YEARS and hour < 24 and minute < 60):
        return None
    start = datetime(year, 1, 1, hour, minute) + timedelta(days=day_of_year - 1)
    return start if start.year == year else None


def _span_s(code: str) -> float | None:
    number, unit = int(code[:2]), code[2]
    if number and unit in "ZC":
        return 1 / (number if unit == "Z" else 100 * number)
    return number * _UNITS_S.get(unit, 0) or None


def _span_code(span_s: float | None) -> str:
    if span_s and span_s < 1:
        hertz = round(1 / span_s)
        return f"{hertz:02d}Z" if hertz < 100 else f"{hertz // 100:02d}C"
    for unit, length_s in _UNITS_S.items():
        if span_s and span_s % length_s == 0 and span_s < 100 * length_s:
            return f"{int(span_s // length_s):02d}{unit}"
    return "00U"


def is_station_code(text: str) -> bool:
    """Four or nine characters, in upper case."""
    return bool(re.fullmatch(r"[A-Z0-9]{4}(\d\d[A-Z]{3})?", text))


def may_be_one_station(code: str, other: str) -> bool:
    """Whether one code begins the other, as BRUX does BRUX00BEL."""
    return code.startswith(other) or other.startswith(code)


def marker_word(marker: str | None) -> str:
    """The first word of MARKER NAME in upper case, which is often the station's code."""
    return (marker or "").upper().partition(" ")[0]
