"""Rules that hold the header against the station's site log. They run with --site-logs."""

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.place import Whereabouts
from rinexqc.facts.site_log.comparison import Comparison
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.facts.site_log.witnesses import SAME_PLACE_M, Says, is_domes_number
from rinexqc.reference.stations.history import AXES, Form, StationHistory
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.causes import Cause, anywhere, on_same_line
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.antenna import antenna_type
from rinexqc.rules.date import by_wrong_date
from rinexqc.rules.place import BOTH_AGREE
from rinexqc.rules.shared.log_mends import mend
from rinexqc.rules.shared.place_words import distance

OTHER_STATION = "site-log/other-station"
_OTHER_STATION = anywhere(OTHER_STATION)
_RECORDS = {
    "receiver": records.RECEIVER,
    "antenna": records.ANTENNA,
    "eccentricity": records.ECCENTRICITY,
}
_POSITION_M = 1.0
_LABELS = ("serial", "firmware")  # which analysts have no need to keep exact


def _with_weakness(message: str, site_logs: SiteLogs) -> str:
    return f"{message}. {site_logs.weakness}" if site_logs.weakness else message


def _compared(file: File, kind: str, line: HeaderLine) -> Comparison | None:
    site_logs = SiteLogs(file)
    if kind == "receiver":
        return site_logs.receiver_against_log(line)
    if kind == "antenna":
        antenna, serial = antenna_type(file, line), line.value("serial")
        written = {"type": antenna.antenna, "radome": antenna.radome or "", "serial": serial}
    else:
        offsets_m = zip(AXES, line.numbers(), strict=True)
        written = {axis: f"{offset_m:.4f}" for axis, offset_m in offsets_m}
    return site_logs.against_log(kind, written)


def _lines(file: File, kind: str) -> list[HeaderLine]:
    """The readable records of a kind, in the header and in events, without repeats."""
    distinct: dict[str, HeaderLine] = {}
    for header in file.headers:
        line = header.first(_RECORDS[kind])
        if line and (kind != "eccentricity" or header.vector(records.ECCENTRICITY)):
            distinct.setdefault(line.content, line)
    return list(distinct.values())


def _disagreements(file: File, kind: str) -> Problems:
    if (log := SiteLogs(file).log) is None:
        return
    reported = []
    for line in _lines(file, kind):
        comparison = _compared(file, kind, line)
        if comparison and comparison.differences and comparison.differences not in reported:
            reported.append(comparison.differences)
            yield _disagreement(file, log, comparison, line)


def _disagreement(
    file: File, log: StationHistory, comparison: Comparison, line: HeaderLine
) -> Problem:
    site_logs = SiteLogs(file)
    differences = comparison.differences
    both = "; ".join(
        f"{d.field} is '{d.written}' here and '{d.logged.text}' at {log.file_name}:{d.logged.line}"
        for d in differences
    )
    message = f"The {comparison.kind} is not as in {log}, in its entry {comparison.period}: {both}"
    if comparison.earlier:
        message += f". The header matches an earlier period, {comparison.earlier}"
    elif comparison.later:
        message += f". The header matches a later period, {comparison.later}"
    edits, why_left = mend(file, log, comparison, line)
    if newer := site_logs.newer_geodesyml:
        message += f". {newer.file_name} is newer than the log, but a text log outranks it"
    source = "table" if log.form.is_table else "log"
    advice = f"Correct the header or update the {source}, whichever is wrong."
    is_mild = site_logs.weakness or all(
        d.in_spelling_only or (log.form.is_table and d.field in _LABELS) for d in differences
    )
    first = differences[0].field
    return Problem(
        _with_weakness(message, site_logs),
        line.span(37, 4) if first == "radome" else line.place(first),
        f"{advice} `fix` leaves it as it is: {why_left}." if why_left else None,
        at_most=WARNING if is_mild else ERROR,
        edits=edits,
    )


@rule("site-log/not-found", WARNING)
def not_found(file: File, identity: Identity, period: Period, site_logs: SiteLogs) -> Problems:
    """The site logs have no entry for this station, or none for these days.

    The header could not be compared, which must not pass for agreement.

    Mend: Add the station's log, or correct the code in the file's name and MARKER NAME.
    Source: IGS CORS guidelines, RINEX Headers
    """
    if file.references.stations is None:
        return
    logs, code = site_logs.candidates, identity.station_code or "a station without a code"
    is_of_logs = any(form.rank <= Form.GEODESYML.rank for form in file.references.stations.forms)
    if len(logs) > 1:
        yield Problem(
            f"{code} may be any of {listed(f'{log.code} in {log.file_name}' for log in logs)}"
        )
    elif not logs:
        lacking = "site log" if is_of_logs else "entry in the station files"
        yield Problem(f"There is no {lacking} for {code}, so the header was not compared")
    elif not period.span:
        source = logs[0].form.value
        yield Problem(f"The file has no date, so its equipment was not compared with the {source}")


@rule("site-log/unreadable", WARNING)
def unreadable(file: File, site_logs: SiteLogs) -> Problems:
    """The station's newest site log cannot be read.

    An older log is no stand-in, so the header was not compared. A bad file that names no station is
    reported with every file: as a note, if the station was found in another.

    Mend: Correct the log where the message says.
    Source: The IGS site log instructions
    """
    for log in site_logs.candidates:
        if log.fault:
            yield Problem(f"The {log.form.value} {log.file_name} cannot be read: {log.fault}")
    if (stations := file.references.stations) and stations.unread:
        (name, why), *others = stations.unread.items()
        yield Problem(
            f"{name} among the station files cannot be read: {why}"
            + f". Nor can {listed((other for other, _ in others), 'or')}" * bool(others),
            at_most=NOTE if site_logs.log else WARNING,
        )


@rule(OTHER_STATION, ERROR)
def other_station(file: File, site_logs: SiteLogs, where: Whereabouts) -> Problems:
    """The marker, DOMES number or position is that of another station than the site log's.

    The file is misnamed, or two stations share a code. The log then says nothing about its
    equipment, and `fix` takes nothing from it.

    Mend: Name the file after its own station, or give that station's log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, witnesses = site_logs.log, site_logs.witnesses
    if not (log and site_logs.is_of_other_station):
        return
    against = [witness for witness in witnesses if witness.says is not Says.SAME]
    agreeing = [f"the {witness.subject}" for witness in witnesses if witness.says is Says.SAME]
    marker = file.header.value(records.MARKER_NAME)
    message = (
        f"{file.name or 'The file'}, with the marker '{marker}', "
        f"{'may not be' if agreeing else 'is not'} of the station {log.code} in {log.file_name}: "
        + listed(witness.difference for witness in against)
    )
    if site_logs.position_off_m:
        message += f". The ranges were measured {distance(site_logs.position_off_m)} from there"
        message += ", where the header says" * (where.header_off_m == 0)
    elif site_logs.position_off_m == 0:
        message += ". The ranges were measured at that station"
    doubted = listed(witness.subject for witness in against)
    line = next(witness.line for witness in against if witness.says is Says.OTHER)
    # A station can get a new DOMES number after a SINEX file or a table was made.
    is_mild = site_logs.weakness and [witness.subject for witness in against] == ["DOMES number"]
    yield Problem(
        _with_weakness(message, site_logs) if is_mild else message,
        line.place() if line else None,
        f"The log agrees on {listed(agreeing)}. If it is this station's, correct the {doubted} "
        "here or there; if not, give the right log. Until then no equipment is compared or mended."
        if agreeing
        else None,
        at_most=WARNING if is_mild else ERROR,
    )


def _lacking(comparison: Comparison, field: str) -> str:
    value, name = comparison.period.values.get(field), f"{comparison.kind} {field}"
    return f"{name} (line {value.line} has {value.instead})" if value and value.instead else name


@rule("site-log/incomplete", WARNING, explained_by=[_OTHER_STATION, by_wrong_date()])
def incomplete(file: File, period: Period, site_logs: SiteLogs) -> Problems:
    """The site log lacks equipment for these days, or one of its fields.

    What it lacks was not compared. A single field gets a note, as does a partial date that leaves
    open which equipment was in place.

    Mend: Complete the log, or correct its dates.
    Source: The IGS site log instructions
    """
    log, span = site_logs.log, period.span
    if not (log and span):
        return
    comparisons = {
        kind: _compared(file, kind, line)
        for kind in _RECORDS
        for line in _lines(file, kind)
        if line in file.header.lines
    }
    if absent := [kind for kind, comparison in comparisons.items() if comparison is None]:
        yield Problem(f"{log.file_name} has no {listed(absent, 'or')} for {period.day}")
    found = [comparison for comparison in comparisons.values() if comparison]
    fields = [_lacking(comparison, field) for comparison in found for field in comparison.unknown]
    if found and (log.form.is_table or log.form is Form.GEODESYML):
        fields += ["DOMES number"] * (not log.domes_number) + ["position"] * (not log.position_m)
        if fields:
            yield Problem(
                f"Not compared, for lack of a value in {log.file_name}: {', '.join(fields)}",
                at_most=NOTE,
            )
    elif fields:
        yield Problem(f"{log.file_name} gives no readable {listed(fields, 'or')}", at_most=NOTE)
    vague = {
        c.kind: entry.first.text
        for c in found
        for entry in (c.period, *c.rivals)
        if c.rivals and entry.first.is_partial and entry.first.overlaps(*span)
    }
    if vague:
        changes = listed(f"the {kind} only as {when}" for kind, when in vague.items())
        message = f"{log.file_name} dates a change of {changes}, so either entry is accepted"
        yield Problem(message, at_most=NOTE)


@rule("site-log/receiver", ERROR, explained_by=[_OTHER_STATION, by_wrong_date()])
def receiver(file: File) -> Problems:
    """The receiver's type, serial number or firmware is not as in the site log.

    One of the two is out of date. If they are of different classes, the verdict is undetermined.
    A difference in spelling, or from a SINEX file or an analysts' table that cannot know better,
    is a warning.

    Mend: Correct the header or update the log, whichever is wrong.
    Source: IGS CORS guidelines, RINEX Headers
    """
    yield from _disagreements(file, "receiver")


@rule("site-log/antenna", ERROR, explained_by=[_OTHER_STATION, by_wrong_date()])
def antenna(file: File) -> Problems:
    """The antenna's type, radome or serial number is not as in the site log.

    Users would apply the wrong calibration. A difference in spelling is a warning.

    Mend: Correct the header or update the log, whichever is wrong.
    Source: IGS CORS guidelines, RINEX Headers
    """
    yield from _disagreements(file, "antenna")


@rule("site-log/eccentricity", ERROR, explained_by=[_OTHER_STATION, by_wrong_date()])
def eccentricity(file: File) -> Problems:
    """The antenna's offset from the marker is not as in the site log.

    The difference goes straight into the station's coordinates.

    Mend: Correct the header or the log. RINEX runs up, east, north; the log up, north, east.
    Source: IGS CORS guidelines, RINEX Headers
    """
    yield from _disagreements(file, "eccentricity")


# The ranges can tell which of the two is wrong.
_BY_RANGES = Cause(
    ("place/header-position", "place/logged-position"),
    lambda cause, _: cause.at_most is ERROR and cause.about != BOTH_AGREE,
)


@rule(
    "site-log/position",
    ERROR,
    explained_by=[_OTHER_STATION, on_same_line("position/off-earth"), _BY_RANGES],
)
def position(file: File, site_logs: SiteLogs) -> Problems:
    """The position is more than 1 m from the site log's, along an axis.

    A log has one position for all time, often decades old, so up to 5 m is a warning: plate motion
    can explain it. SINEX positions are too coarse to compare.

    Mend: Copy the position from the log, or update the log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, written_m = site_logs.log, file.header.vector(records.POSITION)
    if not (log and written_m and (logged_m := log.position_m)):
        return
    if site_logs.is_of_other_station and not any(written_m):
        return  # a fault of its own, which position/placeholder reports
    apart_m = max(abs(ours - theirs) for ours, theirs in zip(written_m, logged_m, strict=True))
    if apart_m > _POSITION_M:
        ours, theirs = (" ".join(f"{m:.3f}" for m in xyz) for xyz in (written_m, logged_m))
        yield Problem(
            f"The position is {apart_m:,.2f} m off: {ours} here and {theirs} at "
            f"{log.file_name}:{log.position[0].line}",
            file.header.all(records.POSITION)[0].place(),
            at_most=ERROR if apart_m > SAME_PLACE_M else WARNING,
        )


@rule("site-log/domes-number", ERROR, explained_by=[_OTHER_STATION])
def domes_number(file: File, site_logs: SiteLogs) -> Problems:
    """The DOMES number is not the site log's.

    The data would be tied to another marker. A blank one is a warning.

    Mend: Copy the number from the log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, line = site_logs.log, file.header.first(records.MARKER_NUMBER)
    if log and line and log.domes and log.domes.text[:5].isdigit():
        written, logged = line.value(), log.domes
        if site_logs.is_of_other_station and not is_domes_number(written):
            return  # a fault of its own, which igs/domes-number reports
        if written.upper() != log.domes_number:
            there = f"'{logged.text}' at {log.file_name}:{logged.line}"
            yield Problem(
                _with_weakness(f"The DOMES number is '{written}' here and {there}", site_logs),
                line.place("text"),
                at_most=ERROR if written and not site_logs.weakness else WARNING,
            )
