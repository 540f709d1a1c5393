"""Time tags, as integer nanoseconds since 1980-01-06 in the file's own time system."""

from datetime import date, datetime, timedelta

DAY_S, WEEK_S = 86_400, 604_800
SECOND_NS = 1_000_000_000
DAY_NS = DAY_S * SECOND_NS
ROLLOVER_WEEKS = 1024  # the GPS week is broadcast in ten bits
BEIDOU_BEHIND_GPS_S = 14
TIME_SYSTEMS = {"G": "GPS", "S": "GPS", "R": "GLO", "E": "GAL", "J": "QZS", "C": "BDT", "I": "IRN"}

GPS_ORIGIN = datetime(1980, 1, 6)
YEARS = range(1980, 2200)  # 64-bit nanoseconds reach a little further
Span = tuple[datetime, datetime]  # a first and a last epoch
# The days from which GPS time was one more second ahead of UTC (IERS).
_LEAP_DAYS = tuple(
    date(year, month, 1)
    for month, years in (
        (1, (1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)),
        (7, (1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)),
    )
    for year in years
)


def full_year(year: int) -> int:
    """Expand a two-digit year as RINEX 2 does."""
    return year if year >= 100 else year + (1900 if year >= 80 else 2000)


def minute_ns(year: int, month: int, day: int, hour: int, minute: int) -> int | None:
    """The start of a minute, or None if no calendar has it."""
    try:
        return from_datetime(datetime(year, month, day, hour, minute)) if year in YEARS else None
    except (ValueError, OverflowError):
        return None


def from_datetime(moment: datetime) -> int:
    return (moment - GPS_ORIGIN) // timedelta(microseconds=1) * 1000


def to_datetime(time_ns: int) -> datetime:
    return GPS_ORIGIN + timedelta(microseconds=time_ns // 1000)


def nearest_second(time_ns: int) -> datetime:
    """A tag of 23:59:59.997 belongs to the next day: receiver clocks sit off the grid."""
    return to_datetime((time_ns + SECOND_NS // 2) // SECOND_NS * SECOND_NS)


def format_time(time_ns: int) -> str:
    """'2020-06-25 00:00:30', with decimals only where there are some."""
    whole = f"{to_datetime(time_ns):%Y-%m-%d %H:%M:%S}"
    return whole + f".{time_ns % SECOND_NS:09d}".rstrip("0").rstrip(".")


def leap_seconds(day: date) -> int:
    """GPS time minus UTC."""
    return sum(day >= leap_day for leap_day in _LEAP_DAYS)


def is_same_interval(found_s: float, stated_s: float) -> bool:
    """Within a hundredth, and the millisecond to which a header gives it."""
    return abs(found_s - stated_s) <= 0.01 * stated_s + 0.001


def format_span(first_ns: int, last_ns: int) -> str:
    """'from 2020-06-25 01:00:00 to 02:00:00', or 'at' one time."""
    first, last = format_time(first_ns), format_time(last_ns)
    return f"at {first}" if first == last else f"from {first} to {last.removeprefix(first[:11])}"
