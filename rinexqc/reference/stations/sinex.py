"""The station blocks of a SINEX file such as igs.snx. Its positions are too coarse to use."""

from contextlib import suppress
from datetime import datetime, timedelta

from rinexqc.reference.stations.dates import ALWAYS, NEVER, When
from rinexqc.reference.stations.history import Form, Period, StationHistory, Value

# The columns of each field, counted from 1. SINEX runs up, north, east.
_FIELDS = {
    "SITE/RECEIVER": {"type": (43, 62), "serial": (64, 68), "firmware": (70, 80)},
    "SITE/ANTENNA": {"type": (43, 57), "radome": (59, 62), "serial": (64, 68)},
    "SITE/ECCENTRICITY": {"up": (47, 54), "north": (56, 63), "east": (65, 72)},
}


def read_sinex(text: str, file_name: str) -> list[StationHistory]:
    """A line that cannot be read costs only its own station."""
    stations: dict[tuple[str, str], StationHistory] = {}
    block, made = "", None
    with suppress(ValueError, OverflowError, IndexError):
        moment = _moment(text.split(maxsplit=4)[3])
        made = moment.date() if moment else None
    for number, line in enumerate(text.upper().split("\n"), start=1):
        if line.startswith(("+", "-")):
            block = line[1:].strip() if line[0] == "+" else ""
        elif line.startswith(" ") and line.strip() and (block in _FIELDS or block == "SITE/ID"):
            code, point = line[1:5], line[6:8].strip()
            station = stations.setdefault(
                (code, point), StationHistory(code, file_name, made, form=Form.SINEX)
            )
            try:
                _add(station, block, line, number)
            except (ValueError, OverflowError):
                station.fault = f"line {number} has no valid period"
    return list(stations.values())


def _add(station: StationHistory, block: str, line: str, number: int) -> None:
    if block == "SITE/ID":
        station.domes = Value(line[9:18].strip("- "), number)
        return
    values = {}
    for name, (first, last) in _FIELDS[block].items():
        written = line[first - 1 : last].strip()
        kept = last - first + 1 if name in ("serial", "firmware") else None
        values[name] = Value(written if written.strip("-") else "", number, kept)
    period = Period(_when(line[16:28]) or ALWAYS, _when(line[29:41]) or NEVER, values)
    if block == "SITE/RECEIVER":
        station.receivers.append(period)
    elif block == "SITE/ANTENNA":
        station.antennas.append(period)
    elif line[42:45] == "UNE":
        station.eccentricities.append(period)


def _when(written: str) -> When | None:
    moment = _moment(written)
    return When.on(moment.date(), moment.time()) if moment else None


def _moment(written: str) -> datetime | None:
    year, day, second = map(int, written.split(":"))
    if year == day == 0:
        return None
    new_year = datetime(year + (2000 if year <= 50 else 1900), 1, 1)
    return new_year + timedelta(days=day - 1, seconds=min(second, 86_399))
