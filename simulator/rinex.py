"""Writes simulated measurements as RINEX text."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from simulator.signals import GLONASS_CHANNELS, Session, Signals

CODES_3 = {
    "C1": "C1C",
    "P1": "C1W",
    "P2": "C2W",
    "L1": "L1C",
    "L2": "L2W",
    "S1": "S1C",
    "S2": "S2W",
    "D1": "D1C",
    "D2": "D2W",
} | {f"{kind}5": f"{kind}5Q" for kind in "CLDS"}
_CC_CODES_3 = CODES_3 | {"P2": "C2D", "L2": "L2D", "S2": "S2D", "D2": "D2D"}
_OTHER_CODES_3 = {
    "R": {name: code.replace("W", "P") for name, code in CODES_3.items() if name[1] != "5"},
    "E": {name: code for name, code in CODES_3.items() if code[2] != "W"},
}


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


def _codes_3(station: Station, session: Session, system: str) -> dict[str, str]:
    """The RINEX 3 codes of those of the station's types that a system has."""
    codes = _OTHER_CODES_3.get(system, _CC_CODES_3 if session.style == "cc" else CODES_3)
    return {name: codes[name] for name in station.types if name in codes}


def _listed(lead: str, entries: list[str], per_line: int, label: str) -> Iterator[tuple[str, str]]:
    for at in range(0, len(entries) or 1, per_line):
        yield (" " * len(lead) if at else lead) + "".join(entries[at : at + per_line]), label


def _signal_records_3(station: Station, session: Session) -> Iterator[tuple[str, str]]:
    codes = {system: _codes_3(station, session, system).values() for system in session.systems}
    for system, own in codes.items():
        entries = [f" {code}" for code in own]
        yield from _listed(f"{system}{len(own):5}", entries, 13, "SYS / # / OBS TYPES")
    if "3.00" < station.version < "4":
        for system, own in codes.items():
            phases = (code for code in own if code[0] == "L")
            yield from ((f"{system} {code}  0.00000", "SYS / PHASE SHIFT") for code in phases)
    if "R" in codes and station.version > "3.00":
        slots = [f"{slot} {channel:2} " for slot, channel in GLONASS_CHANNELS.items()]
        yield from _listed(f"{len(slots):3} ", slots, 8, "GLONASS SLOT / FRQ #")
        if "3.01" < station.version < "4":
            biases = (f" {code} {0:8.3f}" for code in ("C1C", "C1P", "C2C", "C2P"))
            yield "".join(biases), "GLONASS COD/PHS/BIS"


def _header(station: Station, session: Session) -> Iterator[str]:
    start, is_old = session.start, station.version < "3"

    system = session.systems if len(session.systems) == 1 else "M"
    lines = [
        (f"{station.version:>9}{'':11}{'OBSERVATION DATA':20}{system}", "RINEX VERSION / TYPE"),
        program_record(session),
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
        entries = [f"{code:>6}" for code in station.types]
        lines += _listed(f"{len(entries):6}", entries, 9, "# / TYPES OF OBSERV")
    else:
        lines += _signal_records_3(station, session)
    date = "".join(f"{part:6}" for part in start.timetuple()[:5])
    lines.append((f"{session.interval_s:10.3f}", "INTERVAL"))
    lines.append((f"{date}{start.second:13.7f}     GPS", "TIME OF FIRST OBS"))
    return (header_line(*line) for line in [*lines, ("", "END OF HEADER")])


def _epochs(station: Station, signals: Signals) -> Iterator[str]:
    session, is_old = signals.session, station.version < "3"
    values = np.stack([signals.values[name] for name in station.types], axis=-1)
    written = {
        system: station.types if is_old else tuple(_codes_3(station, session, system))
        for system in session.systems
    }
    for epoch, in_view in enumerate(signals.visible()):
        if not in_view.any():
            continue
        columns = np.flatnonzero(in_view)
        names = [signals.satellites[column] for column in columns]
        time = session.start + timedelta(seconds=epoch * session.interval_s)
        yield from _epoch_lines(time, names, is_old)
        for name, column in zip(names, columns, strict=True):
            lli = "1" if signals.lost_lock[epoch, column] else " "
            fields = [
                " " * 16 if value != value else f"{value:14.3f}{lli if code[0] == 'L' else ' '} "
                for code, value in zip(station.types, values[epoch, column].tolist(), strict=True)
                if code in written[name[0]]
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


def program_record(session: Session) -> tuple[str, str]:
    written = session.start + timedelta(days=1)
    return (
        f"{'rinexqc simulator':20}{'rinexqc':20}{written:%Y%m%d %H%M%S} UTC",
        "PGM / RUN BY / DATE",
    )
