"""What the readers of several formats do to the periods that they have read."""

from dataclasses import replace

from rinexqc.reference.stations.dates import NEVER
from rinexqc.reference.stations.history import AXES, Period, StationHistory, Value

_SINEX_KEEPS = {"serial": 5, "firmware": 11}


def in_turn(periods: list[Period]) -> list[Period]:
    """In order, each ended by the next: the removal of equipment is often left open."""
    periods = sorted(periods, key=lambda period: period.first.earliest)
    next_starts = [period.first for period in periods[1:]] + [NEVER]
    return [
        replace(period, last=min(period.last, start, key=lambda when: when.latest))
        for period, start in zip(periods, next_starts, strict=False)
    ]


def with_radome_apart(antenna: Period) -> Period:
    """The radome may follow the antenna's name, have a field of its own, or both."""
    written = antenna.values["type"]
    name, _, radome = written.text.rpartition(" ")
    if name and len(radome) == 4 and (" " not in name.strip() or len(written.text) == 20):
        apart = {
            "type": replace(written, text=name.strip()),
            "radome": replace(written, text=radome),
        }
        return replace(antenna, values=antenna.values | apart)
    return antenna


def maybe_cut(field: str, text: str, line: int) -> Value:
    """Tables are often made from SINEX, so a value as long as SINEX allows may have been longer."""
    return Value(text, line, len(text) if len(text) == _SINEX_KEEPS[field] else None)


def with_rows(history: StationHistory, rows: list[Period]) -> StationHistory:
    """A row of a table holds all equipment, under keys such as 'receiver type' and 'up'."""

    def part(keys: dict[str, str]) -> list[Period]:
        return [
            replace(row, values={field: row.values[key] for field, key in keys.items()})
            for row in rows
        ]

    antennas = part({field: f"antenna {field}" for field in ("type", "radome", "serial")})
    return replace(
        history,
        receivers=part({field: f"receiver {field}" for field in ("type", "serial", "firmware")}),
        antennas=list(map(with_radome_apart, antennas)),
        eccentricities=part({axis: axis for axis in AXES}),
    )
