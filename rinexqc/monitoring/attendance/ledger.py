"""A station's files, counted by cadence and day."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from enum import Enum
from statistics import median

from rinexqc.history.deliveries import Delivery
from rinexqc.rinex.times import DAY_S

_EPOCH = date(1970, 1, 1).toordinal()
_BACKFILL_S = 7 * DAY_S
_ONE_UPLOAD_S = 3600


class Cadence(Enum):
    """The kinds of file that the IGS guidelines know, with the delay that they allow."""

    __hash__ = object.__hash__  # Enum's own is slow, and each file is looked up by its cadence

    DAILY = ("daily", DAY_S, 1800)
    HOURLY = ("hourly", 3600, 300)
    HIGH_RATE = ("high-rate", 900, 300)

    def __init__(self, label: str, period_s: int, limit_s: int) -> None:
        self.label = label
        self.period_s = period_s
        self.limit_s = limit_s
        self.per_day = DAY_S // period_s


_CADENCES = {cadence.label: cadence for cadence in Cadence}


@dataclass(slots=True)
class Tally:
    """One day of one cadence. Bit n of a mask stands for the day's n-th period.

    So a period counts once, though it came as RINEX 2 and as RINEX 3, or was sent again.
    """

    files: int = 0
    came: int = 0
    passed: int = 0
    kept: int = 0
    due: int = 0
    """Which periods to look for; `needed` says how many of them must be there."""
    needed: int = 0
    is_last_due: bool = False
    """Whether such files are given up after this day."""
    delays_s: list[float] = field(default_factory=list)

    @property
    def absent(self) -> int:
        return max(self.needed - (self.came & self.due).bit_count(), 0)

    @property
    def lacking(self) -> int:
        """Those absent, and those that were rejected or hold no data."""
        return max(self.needed - (self.kept & self.due).bit_count(), 0)

    @property
    def delay_s(self) -> float | None:
        return median(self.delays_s) if self.delays_s else None


Ledger = dict[Cadence, dict[int, Tally]]


def midnight_s(day: int) -> int:
    return (day - _EPOCH) * DAY_S


def day_of(file: Delivery) -> int:
    return file.start_s // DAY_S + _EPOCH


def ledger_of(deliveries: Iterable[Delivery]) -> Ledger:
    ledger: Ledger = {}
    arrivals: dict[tuple[Cadence, int, int], float] = {}
    for file in deliveries:
        cadence = _CADENCES.get(file.span, Cadence.DAILY)  # any other file stands for its day
        day, period = day_of(file), file.start_s % DAY_S // cadence.period_s
        tallies = ledger.setdefault(cadence, {})
        tally = tallies.get(day) or tallies.setdefault(day, Tally())
        tally.files += 1
        tally.came |= 1 << period
        tally.passed |= file.passed << period
        tally.kept |= (file.passed or _is_kept_anyway(file)) << period
        if file.arrival_s is not None and file.span in _CADENCES:
            key = cadence, day, period  # a resubmission does not make the first file late
            arrivals[key] = min(file.arrival_s, arrivals.get(key, file.arrival_s))
    _enter_delays(ledger, arrivals)
    return ledger


def _is_kept_anyway(failed: Delivery) -> bool:
    """`screen` turns such a file away. One that `check` met stays, and counts if it has data."""
    return failed.arrival_s is None and failed.equipment is not None and failed.epochs != 0


def _enter_delays(ledger: Ledger, arrivals: dict[tuple[Cadence, int, int], float]) -> None:
    """Old files have no delay to speak of, nor has the stock with which a station begins."""
    opening_s = min(arrivals.values(), default=0) + _ONE_UPLOAD_S
    stock = {day for (_, day, _), arrival_s in arrivals.items() if arrival_s <= opening_s}
    for (cadence, day, period), arrival_s in arrivals.items():
        delay_s = arrival_s - midnight_s(day) - (period + 1) * cadence.period_s
        if delay_s <= _BACKFILL_S and (arrival_s > opening_s or len(stock) <= 2):
            ledger[cadence][day].delays_s.append(max(delay_s, 0))


def days_with_files(*ledgers: Ledger) -> set[int]:
    return {
        day
        for ledger in ledgers
        for tallies in ledger.values()
        for day, tally in tallies.items()
        if tally.files
    }


def usual_delay_s(tallies: dict[int, Tally]) -> float | None:
    delays_s = [median(tally.delays_s) for tally in tallies.values() if tally.delays_s]
    return median(delays_s) if delays_s else None
