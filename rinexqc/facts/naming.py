"""The standard name that a file's content calls for."""

from dataclasses import replace
from datetime import date, datetime, timedelta

from rinexqc.common.errors import RefusalError
from rinexqc.common.vocabulary import Kind
from rinexqc.facts.content import Content
from rinexqc.facts.dating import STANDARD_PERIODS_S, doubt_of_date, holds, is_of_period
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.rinex.header import records
from rinexqc.rinex.input.containers import SUFFIXES
from rinexqc.rinex.names import FileName, format_name, is_station_code
from rinexqc.rinex.times import DAY_S, GPS_ORIGIN, SECOND_NS, Span

_LONG_NAMES_SINCE = date(2016, 2, 23)  # IGS Mail 7253


def wants_long_name(file: File) -> bool:
    identity = Identity(file)
    if file.header.version < 300:
        return False
    is_long = identity.standard_name is not None and identity.standard_name.long
    return is_long or not Period(file).predates(_LONG_NAMES_SINCE)


def _period_start(moment: datetime, period_s: float) -> datetime:
    midnight = moment.replace(hour=0, minute=0, second=0)
    step = timedelta(seconds=period_s if period_s in STANDARD_PERIODS_S else 60)
    return midnight + (moment - midnight) // step * step


def _station(file: File) -> str:
    """Nine characters: from the marker if it is a code, then from the name, then Xs."""
    identity = Identity(file)
    station = identity.marker_word if is_station_code(identity.marker_word) else ""
    named = identity.named_station
    # Another station's name says nothing of this one's country.
    for filler in (named if named.startswith(station[:4]) else "", "XXXX00XXX"):
        station += filler[len(station) :]
    return station


def _period(file: File, span: Span) -> tuple[datetime, float | None]:
    given = Identity(file).standard_name
    start, period_s = (given.start, given.period_s) if given else (None, None)
    if given and start and (not Period(file).span or is_of_period(given, span)):
        return start, period_s
    periods = [
        *([period_s] if period_s else []),
        *STANDARD_PERIODS_S[0 if file.has_epochs or file.survey.body else 2 :],
    ]
    for period_s in periods:
        if holds(start := _period_start(span[0], min(period_s, DAY_S)), period_s, span):
            return start, period_s
    return _period_start(span[0] + (span[1] - span[0]) / 2, DAY_S), DAY_S


def due_name(file: File) -> FileName:
    """The name that the content calls for, as close to the present one as it can be."""
    content = Content(file)
    given, header = Identity(file).standard_name, file.header
    start, period_s = _period(file, Period(file).span or (GPS_ORIGIN,) * 2)
    interval_s = header.number(records.INTERVAL) or (given.interval_s if given else None)
    if file.has_epochs and len(timeline := file.data.timeline) >= 4 and timeline.interval_ns:
        interval_s = timeline.interval_ns / SECOND_NS
    if (body := file.survey.body) and body.epochs >= 4 and body.interval_ns:
        interval_s = body.interval_ns / SECOND_NS
    system = content.systems[0] if len(content.systems) == 1 else "M"
    name = FileName(
        long=wants_long_name(file),
        station=_station(file),
        start=start,
        period_s=period_s,
        compact=file.survey.compact_version is not None,
        interval_s=interval_s,
        source=given.source if given and given.source in "RSU" else "R",
        system="M" if given and given.system == "M" == header.system else system,
    )
    return replace(name, system="M", letter="M") if file.kind is Kind.WEATHER else name


def _with_packing(name: FileName, file: File) -> str:
    return format_name(name) + "".join(SUFFIXES[kind] for kind in reversed(file.survey.containers))


def _lacks_station(name: FileName) -> bool:
    return name.station.startswith("XXXX") or (name.long and name.station.endswith("XXX"))


def _obstacle(file: File, name: FileName) -> str | None:
    """Why no name would be right for the file as it is."""
    period = Period(file)
    if period.span is None or name.start is None:
        return "the file has no date"
    if doubt := doubt_of_date(file):
        return f"the date is in doubt: {doubt}"
    if not holds(name.start, name.period_s, period.span):
        return "the data overrun the period of any such name: cut or split the file"
    return None


def advised_name(file: File) -> str:
    """The standard name of the content. Raises RefusalError, with the cause, if it is in doubt."""
    name = due_name(file)
    if obstacle := _obstacle(file, name):
        raise RefusalError(obstacle)
    if _lacks_station(name):
        raise RefusalError("neither its name nor its marker gives the station's whole code")
    return _with_packing(name, file)


def renaming_advice(file: File) -> str:
    if file.kind is Kind.NAVIGATION:  # records from other days are normal, and give no period
        form = "SSSS00CCC_R_YYYYDDDHHMM_01D_MN.rnx" if wants_long_name(file) else "ssssdddf.yyn"
        return f"Name it after the pattern {form}, with the letter of its system."
    name = due_name(file)
    if obstacle := _obstacle(file, name):
        return f"No name is advised, since {obstacle}."
    rest = ", with the station's own code for the Xs." if _lacks_station(name) else "."
    return f"Name it {_with_packing(name, file)}{rest}"
