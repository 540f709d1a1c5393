"""`--layout`: the folder of the archive that a file belongs in."""

import re
from datetime import datetime, timedelta
from string import Formatter

from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed, visible
from rinexqc.model import FileReport
from rinexqc.rinex.names import parse_name
from rinexqc.rinex.times import DAY_S, Span
from rinexqc.screening.storage.places import is_reserved

FIELDS = ("year", "day", "hour", "station", "kind")
UNKNOWN = "unknown"
_STATION = re.compile(r"[A-Z0-9]{4}(?:[A-Z0-9]{5})?")
_EARLY_START = timedelta(minutes=1)  # an epoch or two, or the leap seconds between UTC and GPS time
_CLOCK_ERROR = timedelta(seconds=0.5)


class Layout:
    """Raises UsageError for a template that could lead anywhere but into the archive."""

    def __init__(self, template: str) -> None:
        self._template = template.rstrip("/")
        if fault := _fault_of(template):
            raise UsageError(f"--layout '{visible(template)}': {fault}")

    def folder_of(self, name: str, report: FileReport) -> str:
        """Relative to the archive. No text of a file gets into it but a plain station code."""
        values = dict.fromkeys(FIELDS, UNKNOWN) | {"kind": report.kind.value}
        if start := nominal_start(name, report):
            values |= {"year": f"{start:%Y}", "day": f"{start:%j}", "hour": f"{start:%H}"}
        if _STATION.fullmatch(code := report.station.code or ""):
            values["station"] = code
        return self._template.format_map(values)


def span_of(report: FileReport) -> Span | None:
    if not (report.first_epoch and report.last_epoch):
        return None
    first, last = sorted(map(datetime.fromisoformat, (report.first_epoch, report.last_epoch)))
    return first, last


def nominal_start(name: str, report: FileReport) -> datetime | None:
    """The start of the period that a file is meant to cover: the name's, if the data agree."""
    named = parse_name(name, report.kind)
    if (span := span_of(report)) is None:
        return named.start if named else None
    first, last = span
    start = min(first + _EARLY_START, first + (last - first) / 2) + _CLOCK_ERROR
    if named and named.start:
        end = named.start + timedelta(seconds=named.period_s or DAY_S)
        if start < end and named.start < max(start, last):
            return named.start
    return start


def _fault_of(template: str) -> str | None:
    fields = listed(f"{{{field}}}" for field in FIELDS)
    try:
        pieces = list(Formatter().parse(template))
    except ValueError:
        return f"a brace has no partner; the fields are {fields}"
    for literal, field, specification, conversion in pieces:
        if field is not None and field not in FIELDS:
            return f"{{{visible(field)}}} is no field; they are {fields}"
        if specification or conversion or {"{", "}"} & set(literal):
            return f"a field is written plainly, as one of {fields}"
    if template.startswith(("/", "~")):
        return "it must be relative to --accepted"
    if not template.isprintable() or "\\" in template:
        return "it has a control character or a backslash; / parts the folders"
    for folder in template.rstrip("/").split("/"):
        if not folder or folder.startswith("."):
            return "a folder's name may not be empty or start with a full stop"
        if is_reserved(folder) or folder.startswith("version-"):
            return f"screen keeps the name '{folder}' for itself"
    return None
