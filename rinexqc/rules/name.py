"""Rules that hold a file's name against its content."""

import re
from datetime import date, datetime, timedelta

from rinexqc.common.vocabulary import ALL_KINDS, Kind
from rinexqc.common.wording import duration, listed
from rinexqc.facts.content import Content
from rinexqc.facts.dating import (
    STANDARD_PERIODS_S,
    find_rollover,
    holds,
    is_of_period,
    overlap,
    overruns,
    promised_start,
)
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.losses import end_is_damaged, start_is_damaged
from rinexqc.facts.naming import due_name, renaming_advice, wants_long_name
from rinexqc.facts.period import Period
from rinexqc.rinex.header import records
from rinexqc.rinex.input.containers import SUFFIXES
from rinexqc.rinex.names import (
    FileName,
    format_name,
    is_station_code,
    named_kind,
    says_compact,
    split_packing,
)
from rinexqc.rinex.times import DAY_S, SECOND_NS, Span, is_same_interval, leap_seconds
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    A_NAME,
    EPOCHS,
    HEADER,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.date import by_wrong_date
from rinexqc.rules.epoch import EPOCHS_LOST
from rinexqc.rules.igs import GUIDELINES_SINCE
from rinexqc.rules.shared.placeholders import is_placeholder

_NAMED = (*HEADER, A_NAME)
_GZIP_SINCE = date(2020, 12, 1)  # IGS Mail 7981
_UNITS = re.compile(r"_(\d\d[MHDY]|00U)_(\d\d[CZSMHD]|00U)_")
_PERIOD_ALONE = re.compile(r"_(\d\d[MHDY]|00U)_[A-Z]N$")  # navigation data have no rate
_LEAST_SHARE_OF_NAMED_DAY = 0.1
_PERIOD_WORDS: dict[float | None, str] = {DAY_S: "day", 3600: "hour"}


@rule("name/misleading-suffix", WARNING, needs=_NAMED, kinds=ALL_KINDS)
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
    if (
        says_compact(name) == (not is_compact)
        and "zip" not in containers
        and file.kind is Kind.OBSERVATION
    ):
        faults.append("it is Compact RINEX" if is_compact else "it is not Compact RINEX")
        swap = {"o": "d", "d": "o", "O": "D", "D": "O"}.get(stem[-1])
        stem = stem[:-1] + swap if swap else stem[:-3] + ("crx" if is_compact else "rnx")
    if faults:
        yield Problem(f"The name misleads: {listed(faults)}", help=f"Name it {stem}{true_packing}.")


@rule("name/other-kind", ERROR, needs=_NAMED, kinds=ALL_KINDS)
def other_kind(file: File) -> Problems:
    """The name is that of another kind of file than the content.

    An archive would file it as what it is not, and may overwrite the true file of that name.

    Mend: Rename the file, or send the one that was meant.
    Source: RINEX 2.11 §4; RINEX 4.00 §8.1
    """
    named = named_kind(file.name or "")
    if named and named is not file.kind:
        line = file.header.first(records.VERSION)
        message = f"The name says {named} data, but the file holds {file.kind} data"
        yield Problem(message, line.place("type") if line else None)


def _is_well_spelt(stem: str) -> bool:
    """The standard allows any number of any unit, so 60M is as legal as 01H."""
    body, _, form = stem.rpartition(".")
    return (
        body.isupper()
        and form.islower()
        and bool(_UNITS.search(body) or _PERIOD_ALONE.search(body))
    )


@rule(
    "name/not-standard",
    igs=WARNING,
    needs=_NAMED,
    explained_by=[anywhere("name/other-kind")],
    kinds=ALL_KINDS,
)
def not_standard(file: File, identity: Identity) -> Problems:
    """The name is not written as the IGS wants it.

    Data centres file data by name. RINEX 2 takes short names in either case. RINEX 3 and 4 have
    needed long ones since February 2016: an upper-case body and lower-case extensions.

    Mend: Rename the file.
    Source: IGS CORS guidelines, File Naming Conventions; IGS Mail 7253
    """
    given, (stem, packing) = identity.standard_name, split_packing(file.name or "")
    if given is None:
        fault = "follows neither the short nor the long scheme"
    elif given.long != wants_long_name(file):
        version = "RINEX 2 takes short names" if given.long else "RINEX 3 and 4 take long names"
        fault = f"is of the wrong scheme: {version}"
    elif given.start is None:
        fault = "has no valid date"
    elif given.long and not (_is_well_spelt(stem) and packing in (packing.lower(), ".Z")):
        fault = "is not spelt as the standard wants: see its letter case and units"
    elif given.long and given.source not in "RSU":
        fault = f"has the unknown source {given.source}"
    else:
        return
    yield Problem(f"The name {fault}", help=renaming_advice(file))


def _is_other_station(file: File, named: str) -> bool:
    """Whether the marker is plainly another code, not a place such as 'Graz' or 'Mt Cook'."""
    identity = Identity(file)
    marker = file.header.value(records.MARKER_NAME)
    is_code = len(identity.marker_word) == 9 or marker in (
        identity.marker_word,
        identity.marker_word.lower(),
    )
    is_code &= not identity.marker_word.isdigit()  # translators put in the receiver's serial number
    is_code &= not re.fullmatch(
        rf"{named[:3]}\d", identity.marker_word
    )  # or number the site's receivers
    return is_code and not is_placeholder(marker) and identity.marker_word[:4] != named[:4]


def _is_other_day(name: FileName, span: Span) -> bool:
    assert name.start
    midnight = datetime.combine(name.start, datetime.min.time())
    end = max(midnight + timedelta(days=1), name.start + timedelta(seconds=name.period_s or 0))
    if span[0] == span[1]:
        return not midnight <= span[0] < end
    return overlap(midnight, end, span) < _LEAST_SHARE_OF_NAMED_DAY * (span[1] - span[0])


def _stands_alone(file: File, name: FileName) -> bool:
    """A date that neither the header nor a rollover backs is wrong, whatever the epochs are."""
    promised = promised_start(file)
    return bool(promised and _is_other_day(name, (promised, promised)) and not find_rollover(file))


@rule(
    "name/mismatch",
    igs=ERROR,
    needs=_NAMED,
    explained_by=[by_wrong_date(about="time"), anywhere("site-log/other-station", about="station")],
    kinds=(Kind.OBSERVATION, Kind.WEATHER),
)
def mismatch(file: File, identity: Identity, period: Period, content: Content) -> Problems:
    """The name says another station, time, rate or system than the file holds.

    The data would be filed where nobody looks for them. It is an error if the day is plainly
    another, or the marker is another station's code. An hour, a country code, a rate or a system
    that differs is a warning.

    Mend: Rename the file, or correct the header if that is what is wrong.
    Source: RINEX 4.00 §8.1; IGS CORS guidelines, File Naming Conventions
    """
    if (given := identity.standard_name) is None:
        return
    due, faults, is_grave = due_name(file), {}, False
    is_code = is_station_code(identity.marker_word) and not is_placeholder(identity.marker_word)
    if is_code and not due.station.startswith(given.station):
        faults["station"] = f"the marker is {file.header.value(records.MARKER_NAME).split()[0]}"
        is_grave = _is_other_station(file, given.station)
    if given.start and period.span and (given.start, given.period_s) != (due.start, due.period_s):
        first, last = period.span
        faults["time"] = f"the data run from {first}" + (f" to {last}" if last > first else "")
        is_grave |= _is_other_day(given, period.span)
    if (
        given.interval_s
        and due.interval_s
        and not is_same_interval(due.interval_s, given.interval_s)
    ):
        faults["rate"] = f"the interval is {duration(due.interval_s)}"
    if given.long and content.systems and given.system != due.system:
        faults["systems"] = f"the systems are {', '.join(content.systems)}"
    if faults:
        help = renaming_advice(file)
        if "station" in faults:
            help += " If the name is the right one, correct MARKER NAME."
        yield Problem(
            f"The name does not fit the content: {listed(faults.values())}",
            help=help,
            at_most=ERROR if is_grave else WARNING,
            about="" if "time" in faults and _stands_alone(file, given) else listed(faults),
        )


@rule(
    "name/overrun",
    igs=WARNING,
    needs=(*EPOCHS, A_NAME),
    explained_by=[anywhere(*EPOCHS_LOST, about="damage")],
)
def overrun(file: File, identity: Identity, period: Period) -> Problems:
    """The data are those of the named period, but go on before or after it.

    The neighbouring file holds the same epochs, or lacks them. One epoch at the very end of the
    period is let pass, since many writers add it.

    Mend: Cut the file to its period, in GPS time, or split it. Do not rename it.
    Source: IGS CORS guidelines, File Naming Conventions; RINEX 4.00 §8.1
    """
    given, span = identity.standard_name, period.span
    if not (given and given.start and given.period_s and span and overruns(given, span)):
        return
    named = f"the {_PERIOD_WORDS.get(given.period_s, 'period')} that the name gives"
    early_s = (given.start - span[0]).total_seconds()
    over_s = (span[1] - given.start).total_seconds() - given.period_s
    faults = [f"start {duration(early_s)} before {named}"] * (early_s > 1)
    if runs_over := not holds(given.start, given.period_s, (given.start, span[1])):
        step_s = (file.data.timeline.interval_ns or 0) / SECOND_NS
        end = "its end" if faults else f"the end of {named}"
        faults.append(f"run {duration(over_s + step_s)} past {end}, to {span[1]}")
    message = f"The data {listed(faults)}"
    if abs(early_s) == leap_seconds(span[0].date()):
        message += ": the file was cut in UTC, not in GPS time"
    is_damaged = end_is_damaged(file) if runs_over else start_is_damaged(file)
    is_damaged &= not file.flaws.stopped_reading  # a cut adds no epochs
    place = file.data.timeline.place_of(-1 if runs_over else 0)
    yield Problem(message, place, about="damage" if is_damaged else "")


@rule(
    "name/late-start",
    igs=NOTE,
    needs=(*EPOCHS, A_NAME),
    explained_by=[
        anywhere("igs/completeness"),
        anywhere(*EPOCHS_LOST, about="damage"),
        anywhere("promise/first-epoch", about="promised"),
    ],
)
def late_start(file: File, identity: Identity, period: Period) -> Problems:
    """The first epochs of the named day, hour or quarter of an hour are missing.

    If it happens in every file, the receiver loses data when it starts a new one.

    Mend: If the receiver logged them, make the file again from its memory.
    Source: IGS CORS guidelines, Signal Tracking and Data Recording
    """
    given, span, step_ns = identity.standard_name, period.span, file.data.timeline.interval_ns
    if not (given and given.start and given.period_s in STANDARD_PERIODS_S and span and step_ns):
        return
    late_s = (span[0] - given.start).total_seconds()
    if is_of_period(given, span) and late_s >= max(step_ns / SECOND_NS, 2):
        about = "promised" if promised_start(file) == given.start else ""
        yield Problem(
            f"The data start {duration(late_s)} late, at {span[0]}",
            file.data.timeline.place_of(0),
            about="damage" if start_is_damaged(file) else about,
        )


@rule("name/not-an-igs-product", igs=NOTE, needs=_NAMED)
def not_an_igs_product(file: File, identity: Identity, period: Period) -> Problems:
    """A long name is legal, but is not of a kind that the IGS collects.

    The guidelines of 2023 list monument and receiver 00, the sources R and S, and the periods
    01D, 01H and 15M.

    Mend: Send daily, hourly or 15-minute files under the station's registered code.
    Source: IGS CORS guidelines, File Naming Conventions
    """
    given = identity.standard_name
    if (
        given
        and given.long
        and not period.predates(GUIDELINES_SINCE)
        and _UNITS.search(file.name or "")
    ):
        usual = format_name(given)[24:27]
        is_usual = (
            given.period_s in STANDARD_PERIODS_S and (file.name or "")[24:27].upper() == usual
        )
        faults = [
            *(["monument and receiver 00"] if given.station[4:6] != "00" else []),
            *(["the source R or S"] if given.source == "U" else []),
            *(["a period of 01D, 01H or 15M"] if not is_usual else []),
        ]
        if faults:
            yield Problem(f"The IGS collects only names with {listed(faults)}")


@rule("name/compression", igs=NOTE, needs=_NAMED, kinds=ALL_KINDS)
def compression(file: File, identity: Identity, period: Period) -> Problems:
    """The file is not packed as data centres want it.

    Since December 2020 that is gzip, after Hatanaka compression for observations. It is a note,
    since files are often checked before they are packed.

    Mend: Run rnx2crx and gzip before the upload.
    Source: IGS CORS guidelines, File Naming Conventions; IGS Mail 7981
    """
    survey = file.survey
    can_be_compact = file.kind is Kind.OBSERVATION
    is_packed_well = survey.containers == ["gzip"] and (
        survey.compact_version or not can_be_compact
    )
    if identity.standard_name and not is_packed_well and not period.predates(_GZIP_SINCE):
        if can_be_compact:
            yield Problem("Data centres want Hatanaka compression and gzip")
        else:
            yield Problem("Data centres want gzip", help="Run gzip before the upload.")
