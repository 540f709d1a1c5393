"""Dates as people write them in site logs."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from rinexqc.rinex.times import full_year

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
_FORMS = (
    r"(?P<y>\d{4})[-/. ]+(?P<m>\d\d?|[A-Z]{3,9})[-/. ]+(?P<d>\d\d?)(?!\d)",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?!\d)",
    r"(?P<d>\d\d?)(?:ST|ND|RD|TH)?[-/. ]*(?P<m>[A-Z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)(?!\d)",
    r"(?P<m>[A-Z]{3,9})[-/. ]+(?P<d>\d\d?)(?:ST|ND|RD|TH)?[-/., ]+(?P<y>\d{4})",
    r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4})",
)
_PARTIAL_FORMS = (
    r"(?P<y>\d{4})(?:[-/. ]+(?:MM|DD|XX|00|\?\?)){0,2}",
    r"(?P<y>\d{4})[-/. ]+(?P<m>\d\d?|[A-Z]{3,9})(?:[-/. ]+(?:DD|XX|00|\?\?))?",
    r"(?:(?:DD|XX|00|\?\?)[-/. ]+)?(?P<m>\d\d?|[A-Z]{3,9})[-/., ]+(?P<y>\d{4})",
)
_TIME = re.compile(r"\d(?:T| +)([01]?\d|2[0-3]):([0-5]\d)(?::\d\d)? *(?:Z|UTC?|GMT)?\)?$")
_DAY = timedelta(days=1)
_MINUTE = timedelta(minutes=1)  # a log's resolution, and more than GPS time is ahead of UTC


@dataclass(frozen=True, slots=True, order=True)
class When:
    """A moment of which a log says only that it lies from `earliest` to just before `latest`."""

    earliest: datetime
    latest: datetime
    text: str

    @classmethod
    def on(cls, day: date, at: time = time.min) -> "When":
        """Midnight is what forms fill in when nobody knows the time, so it means the whole day."""
        moment = datetime.combine(day, at)
        if at == time.min:
            return cls(moment, moment + _DAY, str(day))
        return cls(moment - _MINUTE, moment + _MINUTE, f"{day} {at:%H:%M} UTC")

    @property
    def is_partial(self) -> bool:
        return self.latest - self.earliest > _DAY

    def overlaps(self, first: datetime, last: datetime) -> bool:
        return self.earliest <= last and first < self.latest


ALWAYS = When(datetime.min, datetime.min, "the start")
NEVER = When(datetime.max, datetime.max, "now")


def read_when(text: str) -> When | None:
    """Like `read_day`, but it keeps a time of day, and takes a month or a year alone."""
    written = _plain(text)
    try:
        if partial := _read_partial(re.sub(r"(T(HH|00):(MM|00)Z?)?[)? ]*$", "", written)):
            return partial
        day, at = read_day(text), _TIME.search(written)
        return When.on(day, time(int(at[1]), int(at[2])) if at else time.min) if day else None
    except OverflowError:
        raise ValueError(f"'{text}' is no date") from None


def _read_partial(written: str) -> When | None:
    def years(first: int, last: int) -> When:
        return When(datetime(first, 1, 1), datetime(last + 1, 1, 1), written)

    # 2011/12 is a December or a winter, so it is taken for both years.
    if match := re.fullmatch(r"((?:19|20)\d\d)/(?:19|20)?(\d\d)", written, re.A):
        year = int(match[1])
        if int(match[2]) == (year + 1) % 100:
            return years(year, year + 1)
    parts = next(filter(None, (re.fullmatch(form, written, re.A) for form in _PARTIAL_FORMS)), None)
    if parts is None or not 1900 < (year := int(parts["y"])) < 2200:
        return None
    if "m" not in parts.groupdict():
        return years(year, year)
    try:
        start = datetime(year, _month(parts["m"]), 1)
    except ValueError:
        return None
    return When(start, (start + 31 * _DAY).replace(day=1), f"{start:%Y-%m}")


def _plain(text: str) -> str:
    return re.sub("[\u2010-\u2015\u2212]", "-", text).upper().strip("( ")


def _month(written: str) -> int:
    return int(written) if written.isdigit() else _MONTHS.index(written[:3]) + 1


def read_day(text: str) -> date | None:
    """None for a blank or a template's hint. Raises ValueError rather than guess."""
    written = _plain(text)
    if not re.search(r"[1-9]", written):
        return None
    if match := re.match(r"(\d\d?)[-/](\d\d?)[-/](\d{4})", written, re.A):
        month, day = sorted(map(int, match.groups()[:2]))
        if day <= 12 and day != month:
            raise ValueError(f"'{text}' may have the day or the month first")
        written = f"{match[3]}-{month}-{day}"
    try:
        parts = next(filter(None, (re.match(form, written, re.A) for form in _FORMS)))
        return date(full_year(int(parts["y"])), _month(parts["m"]), int(parts["d"]))
    except (StopIteration, ValueError):
        raise ValueError(f"'{text}' is no date") from None
