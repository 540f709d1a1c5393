"""The stations of `--site-logs`: one file or a folder, in any of the forms of `history.Form`."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, cached_property, partial
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.reference.stations.bernese import is_bernese, read_bernese
from rinexqc.reference.stations.dates import read_day
from rinexqc.reference.stations.gamit import index_station_info, is_station_info
from rinexqc.reference.stations.geodesyml import identify_geodesyml, is_geodesyml, read_geodesyml
from rinexqc.reference.stations.history import Form, StationHistory
from rinexqc.reference.stations.sinex import read_sinex
from rinexqc.reference.stations.site_log import identify_log, read_site_log
from rinexqc.rinex.input.containers import read_packed_text
from rinexqc.rinex.names import may_be_one_station
from rinexqc.rinex.times import Span

_LOG_NAME = re.compile(r"([a-z0-9]{9}|[a-z0-9]{4})(?:_(\d{8}))?\.(log|xml)(\.\w+)?", re.I)
_TABLE_NAME = re.compile(r"(station\.info.*|.*\.(sta|snx))(\.\w+)?", re.I)
_UNDATED = date(1980, 1, 1)


@dataclass(frozen=True, slots=True)
class _Source:
    code: str
    form: Form
    precedence: tuple[date, date]  # the date in the name, then the date prepared
    history: Callable[[], StationHistory]  # a log is read whole only when a file needs it
    is_renamed: bool = False

    def outranks(self, other: "_Source") -> bool:
        return may_be_one_station(self.code, other.code) and self.form.rank < other.form.rank


class StationCatalogue:
    """Raises UsageError if the path holds no station at all."""

    def __init__(self, path: Path) -> None:
        self._by_four: dict[str, list[_Source]] = {}
        self.unread: dict[str, str] = {}  # why, for each bad file whose stations are not known
        if path.is_dir():
            for member in sorted(filter(Path.is_file, path.rglob("*"))):
                try:
                    self._add(member, read_packed_text(member))
                except UsageError as error:
                    self._add(member, "", str(error).rpartition(": ")[2])
        else:
            self._add(path, read_packed_text(path))
        if not self._by_four:
            reasons = "".join(f". {name}: {why}" for name, why in list(self.unread.items())[:3])
            raise UsageError(
                f"{path}: holds no site log and no SINEX station, "
                f"nor any in GeodesyML, station.info or .STA{reasons}"
            )

    def __len__(self) -> int:
        return len(self._by_four)

    @property
    def codes(self) -> list[str]:
        return sorted({source.code for sources in self._by_four.values() for source in sources})

    @cached_property
    def forms(self) -> set[Form]:
        return {source.form for sources in self._by_four.values() for source in sources}

    def find(self, code: str, domes: str = "", span: Span | None = None) -> list[StationHistory]:
        """The best history of each station that a code can mean. More than one is ambiguous."""
        near = self._by_four.get(code[:4], [])
        named = [source for source in near if code.startswith(source.code) or len(code) == 4]
        sources = [source for source in named if not any(s.outranks(source) for s in named)]
        sources.sort(key=lambda source: (source.precedence, len(source.code)))
        renamed = [source.history() for source in sources if source.is_renamed]
        if renamed_then := [history for history in renamed if span and history.covers(*span)]:
            return renamed_then[-1:]
        sources = [source for source in sources if not source.is_renamed] or sources[-1:]
        newest = list({s.code: s for s in sources if len(s.code) == 9}.values())
        if len(newest) <= 1:
            newest = [s for s in sources if s.precedence == sources[-1].precedence]
            newest = newest if sources and sources[-1].precedence[0] == date.min else newest[-1:]
        histories = [source.history() for source in newest]
        return [h for h in histories if h.domes and h.domes.text == domes][-1:] or histories

    def newer_geodesyml(self, log: StationHistory) -> StationHistory | None:
        """What a text log outranks, although it may know more."""
        if log.form is not Form.SITE_LOG:
            return None
        own = [s for s in self._by_four[log.code[:4]] if may_be_one_station(log.code, s.code)]
        newest = max(own, key=lambda source: (source.precedence[0], -source.form.rank))
        return newest.history() if newest.form is Form.GEODESYML else None

    def _add(self, path: Path, text: str, fault: str | None = None) -> None:
        try:
            for source in _sources(path.name, text, fault):
                self._by_four.setdefault(source.code[:4], []).append(source)
        except ValueError as error:
            self.unread[path.name] = str(error)


def _sources(name: str, text: str, fault: str | None) -> list[_Source]:
    """By content. The name only says whose file it is, and whether it was meant to be read."""
    if text.lstrip().upper().startswith("%=SNX"):
        return [_listed(history, date.min) for history in read_sinex(text, name)]
    if is_geodesyml(text):
        sources = list(_logs(name, text, Form.GEODESYML, None))
    elif identify_log(text)[0]:
        return list(_logs(name, text, Form.SITE_LOG, None))
    elif is_bernese(text):
        sources = [_listed(history, history.prepared) for history in read_bernese(text, name)]
    elif is_station_info(text):
        readers = index_station_info(text, name).items()
        sources = [_Source(c, Form.GAMIT, (date.min, date.min), cache(read)) for c, read in readers]
    elif named := _LOG_NAME.fullmatch(name):
        if named[3].lower() == "xml":
            return list(_logs(name, text, Form.GEODESYML, fault or "it is not GeodesyML"))
        return list(_logs(name, text, Form.SITE_LOG, fault))
    elif _TABLE_NAME.fullmatch(name) or (fault and ".xml" in name.lower()):
        raise ValueError(
            fault or "it lacks the line that marks its format (*SITE, TYPE 002, %=SNX)"
        )
    else:
        return []
    if not sources:
        raise ValueError("it names no station")
    return sources


def _listed(history: StationHistory, day: date | None) -> _Source:
    precedence = (date.min, day or date.min)
    return _Source(history.code, history.form, precedence, lambda: history, history.is_renamed)


def _logs(name: str, text: str, form: Form, fault: str | None) -> Iterator[_Source]:
    if form is Form.GEODESYML:
        codes, prepared = identify_geodesyml(text)
    else:
        own_code, prepared = identify_log(text)
        codes = [own_code] if own_code else []
    named, named_day = _LOG_NAME.fullmatch(name), None
    with suppress(ValueError):
        named_day = read_day(named[2] or "") if named else None
    day = named_day or prepared or _UNDATED
    reader = read_geodesyml if form is Form.GEODESYML else read_site_log
    for code in codes or ([named[1].upper()] if named else []):
        read = partial(reader, text, code, name, prepared or named_day)
        unread = partial(StationHistory, code, name, fault=fault, form=form)
        yield _Source(code, form, (day, prepared or day), unread if fault else cache(read))
