"""Changes of a station's pseudoranges, in the order of the data and not of their arrival."""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from rinexqc.common.vocabulary import Style, Verdict
from rinexqc.model import FileReport
from rinexqc.reports.phrases import STYLE_NAMES
from rinexqc.rinex.names import may_be_one_station, parse_name
from rinexqc.screening.resubmission import plain_name

_P1_CODES = ("P1", "C1P", "C1W", "C1Y")
_UNDATED = "~"  # sorts after every date, so that such files keep the order of their arrival


class Tracking(NamedTuple):
    """What one file shows of its station's receiver."""

    name: str
    station: str
    first_epoch: str | None
    receiver: str | None
    style: Style
    verdict: Verdict
    recorded_p1: bool | None

    @property
    def time(self) -> str:
        if self.first_epoch:
            return self.first_epoch
        named = parse_name(self.name)
        return named.start.isoformat() if named and named.start else _UNDATED

    @property
    def has_p1(self) -> bool | None:
        """Older journals, and checks of the header alone, give only the verdict to go by."""
        if self.recorded_p1 is not None:
            return self.recorded_p1
        return True if self.verdict is Verdict.SYNTHESIZABLE else None

    @property
    def shows_pseudoranges(self) -> bool:
        return self.has_p1 is not None or self.verdict is Verdict.NEEDS_BIAS_TABLE


def p1_is_filled(report: FileReport) -> bool | None:
    """None unless GPS data with a usable pair of pseudoranges were read."""
    gps = report.quality.systems.get("G") if report.quality else None
    if gps is None or report.cc.verdict in (Verdict.NOT_READY, Verdict.UNDETERMINED):
        return None
    # Half of the records have P2, or the verdict would be another.
    return sum(gps.signals[c].count for c in _P1_CODES if c in gps.signals) > gps.records / 4


class StationHistory:
    """The accepted files of each station, by the time of their data."""

    def __init__(self) -> None:
        self._arrivals: dict[str, list[tuple[Tracking, bool]]] = defaultdict(list)
        self._sorted: dict[str, list[Tracking]] = {}  # only of the stations that were asked about

    def add(self, file: Tracking, replaces: bool = False) -> None:
        self._arrivals[station := file.station[:4]].append((file, replaces))
        if replaces:
            self._sorted.pop(station, None)
        elif station in self._sorted:
            insort(self._sorted[station], file, key=lambda other: other.time)

    def change_at(self, file: Tracking, replaces: bool = False) -> str | None:
        """How a file differs from its neighbour in time, in words. None that it replaces counts."""
        own_name = plain_name(file.name) if replaces else None
        if file.style != "unknown" and (
            pair := self._pair(file, own_name, lambda f: f.style != "unknown")
        ):
            old, new = pair
            if old.style != new.style:
                sides = (f"{f.receiver} ({STYLE_NAMES[f.style]}) {_where(f, file)}" for f in pair)
                return f"The receiver has changed class: {', then '.join(sides)}"
        if file.shows_pseudoranges and (
            pair := self._pair(file, own_name, lambda f: f.shows_pseudoranges)
        ):
            old, new = pair
            if None not in (old.has_p1, new.has_p1):
                what = "gained P1" if new.has_p1 else "lost P1"
                has_changed = old.has_p1 != new.has_p1
            else:  # needs-bias-table does not say which of the two a file lacks
                what = (
                    "gained C1 or P1" if new.verdict is Verdict.SYNTHESIZABLE else "lost C1 or P1"
                )
                has_changed = (old.verdict is Verdict.SYNTHESIZABLE) != (
                    new.verdict is Verdict.SYNTHESIZABLE
                )
            if has_changed:
                sides = (f"{f.receiver} ({f.verdict}) {_where(f, file)}" for f in pair)
                return f"The station has {what}: {', then '.join(sides)}"
        return None

    def _current_files(self, station: str) -> list[Tracking]:
        if station not in self._sorted:
            current, replaced = [], set[str]()
            for file, replaces in reversed(self._arrivals[station]):
                if not (replaced and plain_name(file.name) in replaced):
                    current.append(file)
                if replaces:
                    replaced.add(plain_name(file.name))
            current.reverse()  # files of one time keep the order of their arrival
            self._sorted[station] = sorted(current, key=lambda file: file.time)
        return self._sorted[station]

    def _pair(
        self, file: Tracking, own_name: str | None, tells: Callable[[Tracking], bool]
    ) -> tuple[Tracking, Tracking] | None:
        """With the file before it; or, if it is the earliest, with the one that was until now."""
        files = self._current_files(file.station[:4])
        at = bisect_right(files, file.time, key=lambda other: other.time)

        def first(indexes: Iterable[int]) -> Tracking | None:
            others = (files[index] for index in indexes)
            telling = (
                f for f in others if may_be_one_station(f.station, file.station) and tells(f)
            )
            return next((f for f in telling if not _is_version(f, file, own_name)), None)

        if before := first(reversed(range(at))):
            return before, file
        after = first(range(at, len(files)))
        return (file, after) if after and after.time != _UNDATED else None


def _is_version(other: Tracking, file: Tracking, own_name: str | None) -> bool:
    return plain_name(other.name) == own_name and other.time[:10] == file.time[:10]


def _where(file: Tracking, checked: Tracking) -> str:
    return "here" if file is checked else f"in {file.name}"
