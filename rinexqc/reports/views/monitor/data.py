"""The result of `monitor` for programs: JSON, CSV and Prometheus text."""

import csv
import json
from collections.abc import Iterable, Iterator
from datetime import date
from typing import TextIO

from rinexqc.common.spreadsheet import inert
from rinexqc.common.wording import visible
from rinexqc.monitoring.attendance.ledger import midnight_s
from rinexqc.monitoring.model import Alarm, AlarmKind, Day, Overview, Station

_SCHEMA_VERSION = 1
_COLUMNS = ("station", "date", "status", "files", "expected", "present", "delay_s")
Sample = tuple[dict[str, str], float]


def write_json(stream: TextIO, overview: Overview) -> None:
    document = {
        "schema_version": _SCHEMA_VERSION,
        "first": overview.first,
        "until": overview.until,
        "stations": list(map(_station, overview.stations)),
        "network_alarms": list(map(_alarm, overview.network_alarms)),
        "notes": overview.notes,
    }
    stream.write(json.dumps(document, default=date.isoformat) + "\n")


def _station(station: Station) -> dict[str, object]:
    return {
        "code": station.code,
        "days": [
            {"date": day.date, "files": day.files, "status": day.status, "delay_s": day.delay_s}
            for day in station.days
            if day.files
        ],
        "missing": station.missing,
        "changes": [change._asdict() for change in station.changes],
        "alarms": list(map(_alarm, station.alarms)),
        "failures": [failure._asdict() for failure in station.failures],
    }


def _alarm(alarm: Alarm) -> dict[str, object]:
    return alarm._asdict() | {"stands": alarm.stands}


def write_csv(stream: TextIO, overview: Overview) -> None:
    """A row for each station and day."""
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow((*_COLUMNS, "change", "alarms", "messages"))
    for station in overview.stations:
        changes = dict(station.changes)
        for day in station.days:
            alarms = [a for a in station.alarms if a.date <= day.date <= (a.last_date or day.date)]
            figures = (day.date, day.status, day.files, day.expected, day.present, day.delay_s)
            texts = (
                changes.get(day.date, ""),
                " ".join(alarm.kind for alarm in alarms),
                " | ".join(alarm.message for alarm in alarms),
            )
            writer.writerow((inert(station.code), *figures, *map(inert, texts)))


def write_prometheus(stream: TextIO, overview: Overview) -> None:
    """Gauges in the text exposition format, for the textfile collector of node_exporter."""
    for name, meaning, samples in _gauges(overview):
        stream.write(f"# HELP rinexqc_{name} {meaning}\n# TYPE rinexqc_{name} gauge\n")
        for labels, value in samples:
            pairs = ",".join(f'{key}="{_escaped(text)}"' for key, text in labels.items())
            stream.write(f"rinexqc_{name}{f'{{{pairs}}}' if pairs else ''} {value:.15g}\n")


def _escaped(text: str) -> str:
    return visible(text).replace("\\", "\\\\").replace('"', '\\"')


def _gauges(overview: Overview) -> Iterator[tuple[str, str, Iterable[Sample]]]:
    stations = [({"station": station.code}, station) for station in overview.stations]
    yield "until_timestamp_seconds", "The last day shown.", [({}, _midnight(overview.until))]
    yield "stations", "Stations shown.", [({}, len(stations))]
    yield (
        "alarms",
        "Alarms that stand.",
        (sample for labels, s in stations for sample in _standing(labels, s.alarms)),
    )
    yield (
        "network_alarms",
        "Alarms that stand and blame no station.",
        _standing({}, overview.network_alarms),
    )
    yield (
        "files_expected",
        "Files due in the days shown.",
        ((labels, sum(day.expected for day in s.days)) for labels, s in stations),
    )
    yield (
        "files_present",
        "Files due in the days shown that came and passed.",
        ((labels, sum(day.present for day in s.days)) for labels, s in stations),
    )
    newest: list[tuple[dict[str, str], Day]] = [
        (labels, sent[-1]) for labels, s in stations if (sent := [d for d in s.days if d.files])
    ]
    yield (
        "last_file_timestamp_seconds",
        "The newest day shown that has a file.",
        ((labels, _midnight(day.date)) for labels, day in newest),
    )
    yield (
        "delay_seconds",
        "From the end of that day's data to their arrival.",
        ((labels, day.delay_s) for labels, day in newest if day.delay_s is not None),
    )
    yield (
        "station_info",
        "The equipment in the newest header.",
        ((labels | _equipment(s), 1) for labels, s in stations),
    )


def _standing(labels: dict[str, str], alarms: list[Alarm]) -> Iterator[Sample]:
    for kind in AlarmKind:
        yield labels | {"kind": kind}, sum(alarm.stands for alarm in alarms if alarm.kind is kind)


def _equipment(station: Station) -> dict[str, str]:
    names = ("receiver", "firmware", "antenna")
    return {name: getattr(station.equipment, name) or "" for name in names}


def _midnight(day: date) -> int:
    return midnight_s(day.toordinal())
