"""The epochs' date beside its other witnesses: name, header, creation date and the signals."""

import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.rinex import times
from rinexqc.rinex.header import records
from rinexqc.rinex.names import FileName
from rinexqc.rinex.times import DAY_S, Span

ROLLOVER = timedelta(weeks=times.ROLLOVER_WEEKS)
_DAY, _WEEK, _SLACK = timedelta(days=1), timedelta(weeks=1), timedelta(seconds=1)
STANDARD_PERIODS_S = (900, 3600, DAY_S)
# The launch of the first satellite, test satellites included, that could send each. A pattern
# matches a system's letter and an observation code.
_FIRST_LAUNCHES = (
    ("Galileo", "E", date(2005, 12, 28)),  # GIOVE-A
    ("BeiDou", "C", date(2007, 4, 13)),  # Compass-M1
    ("QZSS", "J", date(2010, 9, 11)),  # QZS-1
    ("NavIC", "I", date(2013, 7, 1)),  # IRNSS-1A
    ("SBAS", "S", date(1996, 4, 3)),  # Inmarsat-3 F1
    ("GPS L2C", "GC2[SLX]?$", date(2005, 9, 26)),  # IIR-14M
    ("GPS L5", "G[CL]5", date(2009, 3, 24)),  # IIR-20M
    ("GPS L1C", "G[CL]1[SLX]", date(2018, 12, 23)),  # GPS III-1
    ("GLONASS L3", "R[CL]3", date(2011, 2, 26)),  # GLONASS-K1
    ("BeiDou B1C or B2a", "C[CL](1[DP]|5)", date(2015, 3, 30)),  # BeiDou-3 I1-S
)
_WRITING = "the date on which the file was written"
_LEAST_SHARE_OF_EPOCHS = 0.1  # a stray record under a wrong letter is no signal


@dataclass(frozen=True, slots=True)
class Rollover:
    """Witnesses that put the data a whole number of GPS eras away from their epochs."""

    true_day: date
    weeks_early: int
    witnesses: list[str]

    @property
    def is_stated(self) -> bool:
        """Whether the name or the header gives the other date, which no chance explains."""
        return self.witnesses != [_WRITING]

    def __str__(self) -> str:
        way = "early" if self.weeks_early > 0 else "late"
        return (
            f"the epochs are {abs(self.weeks_early)} weeks {way}, a rollover of the GPS week; "
            f"by {listed(self.witnesses)}, the data are of {self.true_day}"
        )


def period_end(start: datetime, period_s: float) -> datetime:
    """The latest that a named period can mean: an odd one is a true length, cut to whole units."""
    end = start + timedelta(seconds=period_s)
    if period_s not in STANDARD_PERIODS_S and period_s < DAY_S:
        end += timedelta(minutes=2 if period_s % 3600 else 61)
    return end


def holds(start: datetime, period_s: float | None, span: Span) -> bool:
    """Whether the data lie in a period. Many writers add the first epoch of the next one."""
    if period_s is None:
        return start <= span[0] < start + _DAY
    end = period_end(start, period_s)
    return start - _SLACK <= span[0] < end and span[1] <= end + _SLACK


def overlap(start: datetime, end: datetime, span: Span) -> timedelta:
    return max(min(end, span[1]) - max(start, span[0]), timedelta())


def overruns(name: FileName, span: Span) -> bool:
    """Whether the data are those of the named period, and go on beyond it."""
    if not (name.start and name.period_s) or holds(name.start, name.period_s, span):
        return False
    period = timedelta(seconds=name.period_s)
    shared = overlap(name.start, name.start + period, span)
    return bool(shared) and shared >= min(period, span[1] - span[0]) / 2


def promised_start(file: File) -> datetime | None:
    first_ns = file.header.time_ns(records.FIRST_EPOCH)
    return None if first_ns is None else times.nearest_second(first_ns)


def signals_before_launch(file: File) -> dict[str, date]:
    """The systems and signals in the data that nothing sent yet, each with its first launch."""
    period = Period(file)
    if not (file.has_epochs and period.span):
        return {}
    later = [launch for launch in _FIRST_LAUNCHES if period.span[1].date() < launch[2]]
    coverage, least = file.data.coverage, _LEAST_SHARE_OF_EPOCHS * len(file.data.timeline)
    filled = [
        system + code
        for system, codes in (coverage.filled if later else {}).items()
        for code in codes
        if coverage.total(system, code) > max(least, 1)
    ]
    return {name: day for name, pattern, day in later if any(re.match(pattern, c) for c in filled)}


def find_rollover(file: File) -> Rollover | None:
    period = Period(file)
    if not (file.has_epochs and period.span):
        return None
    first, name = period.span[0], Identity(file).standard_name
    written_at = file.header.written_at
    for eras in (1, -1, 2):
        moved = first + eras * ROLLOVER
        named = name.start if name else None
        witnesses = [
            title
            for title, moment in (
                ("TIME OF FIRST OBS", promised_start(file)),
                ("the file's name", named),
            )
            if moment and abs(moment - moved) <= _DAY
        ]
        if written_at and -_DAY <= written_at - moved <= _WEEK:
            witnesses.append(_WRITING)
        # A lone witness of an earlier era is itself the one that has rolled over.
        if len(witnesses) > (eras < 0) and not _only_one_is_off(file, witnesses):
            return Rollover(moved.date(), times.ROLLOVER_WEEKS * eras, witnesses)
    return None


def _only_one_is_off(file: File, witnesses: list[str]) -> bool:
    """A file that was written within days of its epochs outweighs one other witness."""
    period = Period(file)
    assert period.span
    return len(witnesses) == 1 and _written_soon_after(file, period.span[0])


def _written_soon_after(file: File, moment: datetime) -> bool:
    written_at = file.header.written_at
    return written_at is not None and -_DAY <= written_at - moment <= 2 * _DAY


def doubt_of_date(file: File) -> str | None:
    """What suggests that the epochs' date is wrong, so that nothing may be mended by it."""
    period = Period(file)
    if not (file.has_epochs and period.span):
        return None
    first, name, promised = period.span[0], Identity(file).standard_name, promised_start(file)
    written_at = file.header.written_at
    if rollover := find_rollover(file):
        return str(rollover)
    if too_early := signals_before_launch(file):
        return f"there was no {listed(too_early, 'or')} on the epochs' date"
    if promised is None or abs(promised - first) <= _SLACK:
        return None
    if written_at and first - written_at > _DAY:
        return f"the epochs are later than {_WRITING}"
    if name and name.start and not is_of_period(name, period.span):
        return "the epochs do not fit the file's name either"
    if _written_soon_after(file, promised) and not _written_soon_after(file, first):
        return f"{_WRITING} agrees with the header"
    is_whole_weeks = (first - promised + _SLACK) % _WEEK <= 2 * _SLACK
    if is_whole_weeks and not ((name and name.start) or _written_soon_after(file, first)):
        return "they are whole GPS weeks apart, and nothing shows which is right"
    return None


def is_of_period(name: FileName, span: Span) -> bool:
    assert name.start
    return holds(name.start, name.period_s, span) or overruns(name, span)
