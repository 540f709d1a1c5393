"""Dates as people write them in site logs."""

import re
from datetime import date

from rinexqc.rinex.times import full_year

_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split()  # noqa: SIM905
_FORMS = (
    r"(?P<y>\d{4})[-/. ]+(?P<m>\d\d?|[A-Z]{3,9})[-/. ]+(?P<d>\d\d?)(?!\d)",
    r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)(?!\d)",
    r"(?P<d>\d\d?)(?:ST|ND|RD|TH)?[-/. ]*(?P<m>[A-Z]{3,9})[-/., ]*(?P<y>\d{4}|\d\d)(?!\d)",
    r"(?P<m>[A-Z]{3,9})[-/. ]+(?P<d>\d\d?)(?:ST|ND|RD|TH)?[-/., ]+(?P<y>\d{4})",
    r"(?P<d>\d\d?)\.(?P<m>\d\d?)\.(?P<y>\d{4})",
)


def read_day(text: str) -> date | None:
    """None for a blank or a template's hint. Raises ValueError rather than guess."""
    written = re.sub("[\u2010-\u2015\u2212]", "-", text).upper().strip("( ")
    if not re.search(r"[1-9]", written):
        return None
    if match := re.match(r"(\d\d?)[-/](\d\d?)[-/](\d{4})", written, re.A):
        month, day = sorted(map(int, match.groups()[:2]))
        if day <= 12 and day != month:
            raise ValueError(f"'{text}' may have the day or the month first")
        written = f"{match[3]}-{month}-{day}"
    try:
        parts = next(filter(None, (re.match(form, written, re.A) for form in _FORMS)))
        month = int(parts["m"]) if parts["m"].isdigit() else _MONTHS.index(parts["m"][:3]) + 1
        return date(full_year(int(parts["y"])), month, int(parts["d"]))
    except (StopIteration, ValueError):
        raise ValueError(f"'{text}' is no date") from None
