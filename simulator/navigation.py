"""Writes the orbits of a simulated session, as a RINEX navigation file or as SP3.

Both take the settings of `synthetic_file`, and fit what it writes with `true_ranges=True`.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from rinexqc.rinex.times import leap_seconds
from simulator import session_for
from simulator.constellation import EARTH_RATE_RAD_S, ORIGIN, Constellation
from simulator.rinex import Station, header_line, program_record
from simulator.signals import GLONASS_CHANNELS, Session, constellation_of

_WEEK_S, _ORIGIN_WEEK = 604_800, 1043
_HOUR = timedelta(hours=1)
# The time between records, and the first one's time after midnight.
_SCHEDULES = {"G": (2 * _HOUR, 0 * _HOUR), "E": (_HOUR, 0 * _HOUR), "R": (_HOUR / 2, _HOUR / 4)}
_TYPES_2 = {"G": "N: GPS NAV DATA", "R": "G: GLONASS NAV DATA"}
_GALILEO_INAV = 517


def navigation_file(unhealthy: Collection[str] = (), **settings: Any) -> str:
    """Records for the time of the session. RINEX 2 holds one system, GPS or GLONASS."""
    version, session = settings.get("version", Station.version), _session(settings)
    system = session.systems if len(session.systems) == 1 else "M"
    if version < "3" and system not in _TYPES_2:
        raise ValueError(f"no RINEX 2 navigation file holds the systems {session.systems}")
    kind = _TYPES_2[system] if version < "3" else f"{'N: GNSS NAV DATA':20}{system}"

    header = [
        (f"{version:>9}{'':11}{kind}", "RINEX VERSION / TYPE"),
        program_record(session),
        ("SYNTHETIC DATA, NOT THE REAL ORBITS", "COMMENT"),
        (f"{leap_seconds(session.start.date()):6}", "LEAP SECONDS"),
        ("", "END OF HEADER"),
    ]
    lines = [header_line(*line) for line in header]
    for system in session.systems:
        satellites = constellation_of(session, system)
        for epoch in _epochs(session, *_SCHEDULES[system]):
            health = [float(f"{system}{prn:02d}" in unhealthy) for prn in satellites.prns]
            if system == "R":
                values = _state_values(satellites, epoch, health, has_status=version >= "3.05")
            else:
                values = _kepler_values(satellites, epoch, health)
            table = np.column_stack(np.broadcast_arrays(*values)).tolist()
            for prn, row in zip(satellites.prns, table, strict=True):
                lines += _record(version, system, prn, epoch, row)
    return "".join(lines)


def sp3_file(**settings: Any) -> str:
    """SP3-d, every 15 minutes of the days of the session."""
    session, step = _session(settings), _HOUR / 4
    first = _midnight(session.start)
    count = (_midnight(_end(session)) + 24 * _HOUR - first) // step
    groups = [constellation_of(session, system) for system in session.systems]
    names = [f"{group.system}{prn:02d}" for group in groups for prn in group.prns]
    time_s = _seconds(first) + step.seconds * np.arange(count, dtype=np.float64)[:, None]
    positions_km = np.concatenate([group.position_m(time_s) for group in groups], axis=1) / 1e3
    clocks_us = np.hstack([group.clock_s(time_s) for group in groups]) * 1e6
    lines = list(_sp3_header(first, count, step.seconds, names))
    for epoch, rows in enumerate(np.dstack([positions_km, clocks_us]).tolist()):
        lines.append(f"*  {_sp3_time(first + epoch * step)}")
        lines += (
            f"P{name}{x:14.6f}{y:14.6f}{z:14.6f}{clock:14.6f}"
            for name, (x, y, z, clock) in zip(names, rows, strict=True)
        )
    return "\n".join([*lines, "EOF\n"])


def _session(settings: dict[str, Any]) -> Session:
    of_station = {field.name for field in fields(Station)}
    return session_for(**{key: value for key, value in settings.items() if key not in of_station})


def _seconds(time: datetime) -> float:
    return (time - ORIGIN).total_seconds()


def _midnight(time: datetime) -> datetime:
    return datetime(time.year, time.month, time.day)


def _end(session: Session) -> datetime:
    return session.start + timedelta(seconds=session.interval_s * (session.epochs - 1))


def _epochs(session: Session, step: timedelta, offset: timedelta) -> list[datetime]:
    """Those of the schedule that are nearest to some moment of the session."""
    base = _midnight(session.start) + offset
    first, last = ((time - base + step / 2) // step for time in (session.start, _end(session)))
    return [base + number * step for number in range(first, last + 1)]


def _clock(satellites: Constellation, time_s: float) -> list[Any]:
    before_s, now_s, after_s = satellites.clock_s(time_s + np.array([[-50.0], [0], [50]]))
    return [now_s, (after_s - before_s) / 100]


def _kepler_values(satellites: Constellation, epoch: datetime, health: list[float]) -> list[Any]:
    time_s = np.array(_seconds(epoch))
    week, toe_s = divmod(float(time_s), _WEEK_S)
    issue, is_gps = toe_s // 3600, satellites.system == "G"
    mean, node = satellites.mean_anomaly_rad(time_s), satellites.node_rad(time_s)
    mean, node = (np.angle(np.exp(1j * at)) for at in (mean, node + EARTH_RATE_RAD_S * toe_s))
    return [
        *(*_clock(satellites, float(time_s)), 0),
        *(issue, 0, 0, mean),
        *(0, satellites.eccentricity, 0, np.sqrt(satellites.axis_m)),
        *(toe_s, 0, node, 0),
        *(satellites.inclination_rad, 0, satellites.perigee_rad, satellites.node_rate_rad_s),
        *(0, 1 if is_gps else _GALILEO_INAV, week + _ORIGIN_WEEK, 0),
        *(2.0 if is_gps else 3.12, health, 0, issue * is_gps),
        *([toe_s - 7182, 4] if is_gps else [toe_s + 660]),
    ]


def _state_values(
    satellites: Constellation, epoch_utc: datetime, health: list[float], has_status: bool
) -> list[Any]:
    time_s = _seconds(epoch_utc) + leap_seconds(epoch_utc.date())
    steps_s = np.array([[-8.0], [-4], [0], [4], [8]])
    positions_km = satellites.position_m(time_s + steps_s) / 1e3
    x, y, z = positions_km[2].T
    vx, vy, vz = np.tensordot([1, -8, 0, 8, -1], positions_km, 1).T / 48
    channels = [GLONASS_CHANNELS[f"R{prn:02d}"] for prn in satellites.prns]
    return [
        *(*_clock(satellites, time_s), _seconds(epoch_utc) % _WEEK_S),
        *(x, vx, 0, health, y, vy, 0, channels, z, vz, 0, 0),
        *([0, 0, 2, 0] * has_status),
    ]


def _record(version: str, system: str, prn: int, epoch: datetime, values: list[float]) -> list[str]:
    if version < "3":
        date = "".join(f"{part:3}" for part in epoch.timetuple()[1:5])
        lead, indent = f"{prn:2} {epoch:%y}{date}{epoch.second:5.1f}", 3
        if system == "R":  # the frame's time is of the day here
            values = [*values[:2], values[2] % 86_400, *values[3:]]
    else:
        lead, indent = f"{system}{prn:02d} {epoch:%Y %m %d %H %M %S}", 4
    texts = [f"{value:19.12E}" for value in values]
    lines = [lead + "".join(texts[:3])]
    lines += (" " * indent + "".join(texts[at : at + 4]) for at in range(3, len(texts), 4))
    if version >= "4":
        message = {"G": "LNAV", "R": "FDMA", "E": "INAV"}[system]
        lines.insert(0, f"> EPH {system}{prn:02d} {message}")
    return [line + "\n" for line in lines]


def _sp3_time(time: datetime) -> str:
    return f"{time.year}{''.join(f'{part:3}' for part in time.timetuple()[1:5])}{time.second:12.8f}"


def _sp3_header(first: datetime, count: int, step_s: int, names: Sequence[str]) -> Iterator[str]:
    week, second = divmod(_seconds(first), _WEEK_S)
    modified_julian_day = (first - datetime(1858, 11, 17)).days
    yield f"#dP{_sp3_time(first)} {count:7} ORBIT IGS14 FIT SYNT"
    week += _ORIGIN_WEEK
    yield f"## {week:4.0f} {second:15.8f} {step_s:14.8f} {modified_julian_day} {0:.13f}"
    rows = range(0, max(len(names), 85), 17)
    for at in rows:
        yield f"+  {'' if at else len(names):3}   " + "".join([*names[at:], *["  0"] * 17][:17])
    yield from ["++       " + "  0" * 17] * len(rows)
    yield "%c M  cc GPS ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc"
    yield "%c cc cc ccc ccc cccc cccc cccc cccc ccccc ccccc ccccc ccccc"
    yield from ["%f  0.0000000  0.000000000  0.00000000000  0.000000000000000"] * 2
    yield from ["%i    0    0    0    0      0      0      0      0         0"] * 2
    yield from ["/* SYNTHETIC DATA, NOT THE REAL ORBITS", *["/*"] * 3]
