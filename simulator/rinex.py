"""Writes simulated measurements as RINEX text."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from simulator.signals import Session, Signals

CODES_3 = {
    "C1": "C1C",
    "P1": "C1W",
    "P2": "C2W",
    "L1": "L1C",
    "L2": "L2W",
    "S1": "S1C",
    "S2": "S2W",
}
_CC_CODES_3 = CODES_3 | {"P2": "C2D", "L2": "L2D", "S2": "S2D"}


@dataclass(frozen=True)
class Station:
    """What the header says, which need not be the truth."""

    version: str = "2.11"
    marker: str = "SYNT"
    receiver: str = "ASHTECH Z-XII3"
    antenna: str = "AOAD/M_T        NONE"
    types: tuple[str, ...] = ("L1", "L2", "C1", "P1", "P2", "S1", "S2")
    comments: tuple[str, ...] = ()


def header_line(content: str, label: str) -> str:
    return f"{content:60}{label}\n"


def rinex_text(station: Station, signals: Signals) -> str:
    return "".join([*_header(station, signals.session), *_epochs(station, signals)])


def _header(station: Station, session: Session) -> Iterator[str]:
    start, is_old = session.start, station.version < "3"
    written = start + timedelta(days=1)
    lines = [
        (f"{station.version:>9}{'':11}{'OBSERVATION DATA':20}G", "RINEX VERSION / TYPE"),
        (
            f"{'rinexqc simulator':20}{'rinexqc':20}{written:%Y%m%d %H%M%S} UTC",
            "PGM / RUN BY / DATE",
        ),
        *((text, "COMMENT") for text in ("SYNTHETIC DATA, NOT A REAL STATION", *station.comments)),
        (station.marker, "MARKER NAME"),
        ("99999M001", "MARKER NUMBER"),
        *([] if is_old else [("GEODETIC", "MARKER TYPE")]),
        (f"{'gnss@example.org':20}SYNTHETIC", "OBSERVER / AGENCY"),
        (f"{'1001':20}{station.receiver:20}1.2.3", "REC # / TYPE / VERS"),
        (f"{'2002':20}{station.antenna}", "ANT # / TYPE"),
        ("".join(f"{axis_m:14.4f}" for axis_m in session.position_m), "APPROX POSITION XYZ"),
        (f"{0.05:14.4f}{0:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N"),
    ]
    if is_old:
        lines.append(("     1     1", "WAVELENGTH FACT L1/2"))
        listed = "".join(f"{code:>6}" for code in station.types)
        lines.append((f"{len(station.types):6}{listed}", "# / TYPES OF OBSERV"))
    else:
        codes = [
            (_CC_CODES_3 if session.style == "cc" else CODES_3)[name] for name in station.types
        ]
        lines.append((f"G{len(codes):5} {' '.join(codes)}", "SYS / # / OBS TYPES"))
        if "3.00" < station.version < "4":
            lines += [
                (f"G {code}  0.00000", "SYS / PHASE SHIFT") for code in codes if code[0] == "L"
            ]
    date = "".join(f"{part:6}" for part in start.timetuple()[:5])
    lines.append((f"{session.interval_s:10.3f}", "INTERVAL"))
    lines.append((f"{date}{start.second:13.7f}     GPS", "TIME OF FIRST OBS"))
    return (header_line(*line) for line in [*lines, ("", "END OF HEADER")])


def _epochs(station: Station, signals: Signals) -> Iterator[str]:
    session, is_old = signals.session, station.version < "3"
    values = np.stack([signals.values[name] for name in station.types], axis=-1)
    for epoch, in_view in enumerate(signals.visible()):
        if not in_view.any():
            continue
        columns = np.flatnonzero(in_view)
        names = [f"G{signals.prns[column]:02d}" for column in columns]
        time = session.start + timedelta(seconds=epoch * session.interval_s)
        yield from _epoch_lines(time, names, is_old)
        for name, column in zip(names, columns, strict=True):
            lli = "1" if signals.lost_lock[epoch, column] else " "
            fields = [
                " " * 16 if value != value else f"{value:14.3f}{lli if code[0] == 'L' else ' '} "
                for code, value in zip(station.types, values[epoch, column].tolist(), strict=True)
            ]
            rows = [fields[at : at + 5] for at in range(0, len(fields), 5)]
            yield from (
                "".join(row).rstrip() + "\n" for row in (rows if is_old else [[name, *fields]])
            )


def _epoch_lines(time: datetime, names: list[str], is_old: bool) -> Iterator[str]:
    rest = f"{time.second + time.microsecond / 1e6:11.7f}  0{len(names):3}"
    if not is_old:
        yield f"> {time:%Y %m %d %H %M}{rest}\n"
        return
    date = "".join(f"{part:3}" for part in time.timetuple()[1:5])
    for at in range(0, len(names), 12):
        yield f"{'' if at else f' {time:%y}{date}{rest}':32}{''.join(names[at : at + 12])}\n"
