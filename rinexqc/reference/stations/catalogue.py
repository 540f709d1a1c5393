"""The stations of `--site-logs`: one log, a folder of logs, or a SINEX file."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from pathlib import Path

from rinexqc.common.errors import UsageError
from rinexqc.reference.stations.dates import read_day
from rinexqc.reference.stations.history import StationHistory
from rinexqc.reference.stations.sinex import read_sinex
from rinexqc.reference.stations.site_log import identify_log, read_site_log
from rinexqc.rinex.input.containers import read_packed_text

_LOG_NAME = re.compile(r"([a-z0-9]{9}|[a-z0-9]{4})(?:_(\d{8}))?\.log(\.\w+)?", re.I)


@dataclass(frozen=True, slots=True)
class _Source:
    code: str
    precedence: tuple[date, date]  # the date in the name, then the date prepared
    history: Callable[[], StationHistory]  # a log is read whole only when a file needs it


class StationCatalogue:
    """Raises UsageError if the path holds no station at all."""

    def __init__(self, path: Path) -> None:
        self._by_four: dict[str, list[_Source]] = {}
        if path.is_dir():
            for member in sorted(filter(Path.is_file, path.rglob("*"))):
                try:
                    self._add(member, read_packed_text(member))
                except UsageError as error:
                    self._add(member, "", str(error).rpartition(": ")[2])
        else:
            self._add(path, read_packed_text(path))
        if not self._by_four:
            raise UsageError(f"{path}: holds no site log and no SINEX station")

    def __len__(self) -> int:
        return len(self._by_four)

    def find(self, code: str, domes: str = "") -> list[StationHistory]:
        """The newest history of each station that a code can mean. More than one is ambiguous."""
        near = self._by_four.get(code[:4], [])
        sources = [source for source in near if code.startswith(source.code) or len(code) == 4]
        sources.sort(key=lambda source: (source.precedence, len(source.code)))
        newest = list({s.code: s for s in sources if len(s.code) == 9}.values())
        if len(newest) <= 1:
            newest = [s for s in sources if s.precedence == sources[-1].precedence]
            newest = newest if sources and sources[-1].precedence[0] == date.min else newest[-1:]
        histories = [source.history() for source in newest]
        return [h for h in histories if h.domes and h.domes.text == domes][-1:] or histories

    def _add(self, path: Path, text: str, fault: str | None = None) -> None:
        if text.lstrip().upper().startswith("%=SNX"):
            # Any log of the same station takes precedence, since it holds more.
            for history in read_sinex(text, path.name):
                self._append(_Source(history.code, (date.min, date.min), partial(_same, history)))
            return
        code, prepared = identify_log(text)
        name, named_day = _LOG_NAME.fullmatch(path.name), None
        if code is None and name is None:
            return
        with suppress(ValueError):
            named_day = read_day(name[2] or "") if name else None
        code = code or (name[1].upper() if name else "")
        day = named_day or prepared or date(1980, 1, 1)
        read = partial(read_site_log, text, code, path.name, named_day)
        unread = partial(StationHistory, code, path.name, fault=fault)
        self._append(_Source(code, (day, prepared or day), unread if fault else cache(read)))

    def _append(self, source: _Source) -> None:
        self._by_four.setdefault(source.code[:4], []).append(source)


def _same(history: StationHistory) -> StationHistory:
    return history
