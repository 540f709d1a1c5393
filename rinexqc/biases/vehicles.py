"""Which space vehicle had which PRN. A bias belongs to the vehicle, and PRNs change hands."""

from datetime import date
from functools import cache
from pathlib import Path

DATA = Path(__file__).parent / "data"


def data_rows(name: str) -> list[list[str]]:
    """The rows of a built-in table, without its comments and its line of titles."""
    lines = (DATA / name).read_text(encoding="ascii").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")][1:]


@cache
def _assignments() -> dict[int, list[tuple[int, date, date]]]:
    by_prn: dict[int, list[tuple[int, date, date]]] = {}
    for prn, svn, first, last in data_rows("vehicles.tsv"):
        end = date.max if last == "-" else date.fromisoformat(last)
        by_prn.setdefault(int(prn), []).append((int(svn), date.fromisoformat(first), end))
    return by_prn


def vehicle_of(prn: int, first: date, last: date | None = None) -> int | None:
    """The SVN of the vehicle that had the PRN on a day, or for longest within a period."""
    days_held = [
        ((min(end, last or first) - max(start, first)).days + 1, svn)
        for svn, start, end in _assignments().get(prn, [])
    ]
    days, svn = max(days_held, default=(0, None))
    return svn if days > 0 else None
