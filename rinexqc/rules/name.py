"""Rules that hold a file's name against its content."""

import re
from datetime import date, datetime, timedelta

from rinexqc.common.errors import RefusalError
from rinexqc.common.wording import duration, listed
from rinexqc.rinex import records
from rinexqc.rinex.containers import SUFFIXES
from rinexqc.rinex.names import (
    DAY_S,
    FileName,
    format_name,
    is_station_code,
    says_compact,
    split_packing,
)
from rinexqc.rinex.times import SECOND_NS
from rinexqc.rules.base import NOTE, WARNING, Needs, rule
from rinexqc.rules.causes import anywhere
from rinexqc.rules.igs import GUIDELINES_SINCE
from rinexqc.rules.problem import Problem, Problems
from rinexqc.rules.subject import File

_NAMED = (Needs.HEADER, Needs.NAME)
_LONG_NAMES_SINCE = date(2016, 2, 23)  # IGS Mail 7253
_GZIP_SINCE = date(2020, 12, 1)  # IGS Mail 7981
_PERIODS_S = (900, 3600, DAY_S)
_SLACK = timedelta(seconds=1)


def _wants_long_name(file: File) -> bool:
    if file.header.version < 300:
        return False
    is_long = file.standard_name is not None and file.standard_name.long
    return is_long or not file.predates(_LONG_NAMES_SINCE)


def _period_start(moment: datetime, period_s: float) -> datetime:
    midnight = moment.replace(hour=0, minute=0, second=0)
    step = timedelta(seconds=period_s if period_s in _PERIODS_S else 60)
    return midnight + (moment - midnight) // step * step


def _holds(start: datetime, period_s: float | None, span: tuple[datetime, datetime]) -> bool:
    """Whether the data lie in a period. Many writers add the first epoch of the next one."""
    if period_s is None:
        return start <= span[0] < start + timedelta(days=1)
    end = start + timedelta(seconds=period_s)
    if period_s not in _PERIODS_S and period_s < DAY_S:  # a true length, cut to whole units
        end += timedelta(minutes=2 if period_s % 3600 else 61)
    return start - _SLACK <= span[0] < end and span[1] <= end + _SLACK


def _station(file: File) -> str:
    """Nine characters: from the marker if it is a code, then from the name, then Xs."""
    station = file.marker_word if is_station_code(file.marker_word) else ""
    for filler in (file.standard_name.station if file.standard_name else "", "XXXX00XXX"):
        station += filler[len(station) :]
    return station


def _due(file: File) -> FileName:
    """The name that the content calls for, as close to the present one as it can be."""
    given, header = file.standard_name, file.header
    first, last = file.span or (datetime(1980, 1, 6),) * 2
    start, period_s = (given.start, given.period_s) if given else (None, None)
    if start is None or (file.span and not _holds(start, period_s, (first, last))):
        periods = [*([period_s] if period_s else []), *_PERIODS_S[0 if file.has_epochs else 2 :]]
        fitting = (p for p in periods if _holds(_period_start(first, p), p, (first, last)))
        period_s = next(fitting, ((last - first).days + 1) * DAY_S)
        start = _period_start(first, min(period_s, DAY_S))
    interval_s = header.number(records.INTERVAL) or (given.interval_s if given else None)
    if file.has_epochs and len(timeline := file.data.timeline) >= 4 and timeline.interval_ns:
        interval_s = timeline.interval_ns / SECOND_NS
    system = file.systems[0] if len(file.systems) == 1 else "M"
    return FileName(
        long=_wants_long_name(file),
        station=_station(file),
        start=start,
        period_s=period_s,
        compact=file.survey.compact_version is not None,
        interval_s=interval_s,
        source=given.source if given and given.source in "RSU" else "R",
        system="M" if given and given.system == "M" == header.system else system,
    )


def _with_packing(name: FileName, file: File) -> str:
    return format_name(name) + "".join(SUFFIXES[kind] for kind in reversed(file.survey.containers))


def _lacks_station(name: FileName) -> bool:
    return "XXX" in (name.station if name.long else name.station[:4])


def advised_name(file: File) -> str:
    """The standard name of the content. Raises RefusalError, with the cause, if it is in doubt."""
    name = _due(file)
    if _lacks_station(name):
        raise RefusalError("neither its name nor its marker gives the station's whole code")
    return _with_packing(name, file)


def _renaming(file: File) -> str:
    name = _due(file)
    rest = ", with the station's own code for the Xs." if _lacks_station(name) else "."
    return f"Name it {_with_packing(name, file)}{rest}"


@rule("name/misleading-suffix", WARNING, needs=_NAMED)
def misleading_suffix(file: File) -> Problems:
    """The name promises another packing than the file has.

    rinexqc goes by the content, but most scripts choose their unpacker by the name.

    Mend: Give the file the suffix of its packing.
    Source: RINEX 2.11 §4; RINEX 4.00 §8.1
    """
    name, containers = file.name or "", file.survey.containers
    stem, packing = split_packing(name)
    true_packing = "".join(SUFFIXES[kind] for kind in reversed(containers))
    is_compact = file.survey.compact_version is not None
    if len(containers) > 1:
        message = f"The file is packed more than once: {' inside '.join(reversed(containers))}"
        yield Problem(message, help="Unpack it, and pack it only once.")
        return
    faults = []
    if packing.lower().replace("_", ".") != true_packing.lower() and not re.search(
        r"\d[ye]$", stem, re.I
    ):
        packed = f"packed with {listed(reversed(containers))}" if containers else "not packed"
        faults.append(f"it is {packed}")
    # A zip archive's name says nothing of its member's form.
    if says_compact(name) == (not is_compact) and "zip" not in containers:
        faults.append("it is Compact RINEX" if is_compact else "it is not Compact RINEX")
        swap = {"o": "d", "d": "o", "O": "D", "D": "O"}.get(stem[-1])
        stem = stem[:-1] + swap if swap else stem[:-3] + ("crx" if is_compact else "rnx")
    if faults:
        yield Problem(f"The name misleads: {listed(faults)}", help=f"Name it {stem}{true_packing}.")


@rule("name/not-standard", igs=WARNING, needs=_NAMED)
def not_standard(file: File) -> Problems:
    """The name is not written as the IGS wants it.

    Data centres file data by name. RINEX 2 takes short names in either case. RINEX 3 and 4 have
    needed long ones since February 2016: an upper-case body and lower-case extensions.

    Mend: Rename the file.
    Source: IGS CORS guidelines, File Naming Conventions; IGS Mail 7253
    """
    given, (stem, packing) = file.standard_name, split_packing(file.name or "")
    if given is None:
        fault = "follows neither the short nor the long scheme"
    elif given.long != _wants_long_name(file):
        version = "RINEX 2 takes short names" if given.long else "RINEX 3 and 4 take long names"
        fault = f"is of the wrong scheme: {version}"
    elif given.start is None:
        fault = "has no valid date"
    elif given.long and (stem != format_name(given) or packing not in (packing.lower(), ".Z")):
        fault = "is not spelt as the standard wants: see its letter case and units"
    elif given.long and given.source not in "RSU":
        fault = f"has the unknown source {given.source}"
    else:
        return
    yield Problem(f"The name {fault}", help=_renaming(file))


@rule(
    "name/mismatch",
    igs=WARNING,
    needs=_NAMED,
    explained_by=[
        anywhere("name/not-standard", "promise/first-epoch", "epoch/out-of-order", "file/joined")
    ],
)
def mismatch(file: File) -> Problems:
    """The name says another station, time, rate or system than the file holds.

    The data would be filed where nobody looks for them.

    Mend: Rename the file, or correct the header if that is what is wrong.
    Source: RINEX 4.00 §8.1; IGS CORS guidelines, File Naming Conventions
    """
    given, due = file.standard_name, _due(file)
    if given is None:
        return
    faults = []
    if not due.station.startswith(given.station):
        faults.append(f"the marker is {file.header.value(records.MARKER_NAME).split()[0]}")
    if (given.start, given.period_s) != (due.start, due.period_s) and file.span:
        first, last = file.span
        faults.append(f"the data run from {first}" + (f" to {last}" if last > first else ""))
    if given.interval_s and due.interval_s and abs(given.interval_s / due.interval_s - 1) > 0.01:
        faults.append(f"the interval is {duration(due.interval_s)}")
    if given.long and given.system != due.system:
        faults.append(f"the systems are {', '.join(file.systems)}")
    if faults:
        yield Problem(f"The name does not fit the content: {listed(faults)}", help=_renaming(file))


@rule(
    "name/not-an-igs-product", igs=NOTE, needs=_NAMED, explained_by=[anywhere("name/not-standard")]
)
def not_an_igs_product(file: File) -> Problems:
    """A long name is legal, but is not of a kind that the IGS collects.

    The guidelines of 2023 list monument and receiver 00, the sources R and S, and the periods
    01D, 01H and 15M.

    Mend: Send daily, hourly or 15-minute files under the station's registered code.
    Source: IGS CORS guidelines, File Naming Conventions
    """
    given = file.standard_name
    if given and given.long and not file.predates(GUIDELINES_SINCE):
        faults = [
            *(["monument and receiver 00"] if given.station[4:6] != "00" else []),
            *(["the source R or S"] if given.source == "U" else []),
            *(["a period of 01D, 01H or 15M"] if given.period_s not in _PERIODS_S else []),
        ]
        if faults:
            yield Problem(f"The IGS collects only names with {listed(faults)}")


@rule("name/compression", igs=NOTE, needs=_NAMED)
def compression(file: File) -> Problems:
    """The file is not packed as data centres want it.

    Since December 2020 that is Hatanaka compression and gzip. It is a note, since files are often
    checked before they are packed.

    Mend: Run rnx2crx and gzip before the upload.
    Source: IGS CORS guidelines, File Naming Conventions; IGS Mail 7981
    """
    survey = file.survey
    is_packed_well = survey.compact_version and survey.containers == ["gzip"]
    if file.standard_name and not is_packed_well and not file.predates(_GZIP_SINCE):
        yield Problem("Data centres want Hatanaka compression and gzip")
