"""Rules that hold the header against the station's site log. They run with --site-logs."""

from collections.abc import Iterator

from rinexqc.analysis.log_comparison import Comparison, compare, logged_number
from rinexqc.common.wording import listed
from rinexqc.rinex import records
from rinexqc.rinex.header import Header
from rinexqc.rinex.header_line import HeaderLine
from rinexqc.rinex.records import Record
from rinexqc.rules.antenna import antenna_type
from rinexqc.rules.base import ERROR, NOTE, WARNING, rule
from rinexqc.rules.causes import anywhere
from rinexqc.rules.edits import TAKE_RECEIVER, Edit, set_field
from rinexqc.rules.problem import Problem, Problems
from rinexqc.rules.subject import File
from rinexqc.stations.history import AXES, StationHistory

_HAS_LOG = ("site-log/not-found", "site-log/unreadable")
_POSITION_M, _PLATE_MOTION_M_PER_YEAR = 1.0, 0.1


def _comparisons(file: File, log: StationHistory, header: Header) -> dict[str, Comparison | None]:
    """For each kind of equipment that the header, or an event, has a record of."""
    names = file.database.antenna_names
    found = (
        {"receiver": file.receiver_against_log(header)} if header.first(records.RECEIVER) else {}
    )
    if file.span and (line := header.first(records.ANTENNA)):
        antenna = antenna_type(file, line)
        written = {
            "type": antenna.antenna,
            "radome": antenna.radome or "",
            "serial": line.value("serial"),
        }
        found["antenna"] = compare(
            written, log.antennas, file.span, lambda n: names.match(n).official
        )
    if file.span and (offsets_m := header.vector(records.ECCENTRICITY)):
        written = {axis: f"{offset_m:.4f}" for axis, offset_m in zip(AXES, offsets_m, strict=True)}
        found["eccentricity"] = compare(written, log.eccentricities, file.span, str)
    return found


def _differing(file: File, kind: str, record: Record) -> Iterator[tuple[HeaderLine, Comparison]]:
    """The first line of a record, in the header or in an event, that differs from the log."""
    for header in file.headers:
        comparison = _comparisons(file, file.site_log, header).get(kind) if file.site_log else None
        if comparison and comparison.differences:
            yield header.all(record)[0], comparison
            return


def _disagreement(
    file: File, kind: str, comparison: Comparison, line: HeaderLine, edits: list[Edit]
) -> Problem:
    log = file.site_log
    assert log
    differences, stale = comparison.differences, comparison.stale
    both = "; ".join(
        f"{d.field} is '{d.written}' here and '{d.logged.text}' at {log.file_name}:{d.logged.line}"
        for d in differences
    )
    message = f"The {kind} is not as in the site log {comparison.period}: {both}"
    is_spelling = all(difference.in_spelling_only for difference in differences)
    if stale and not is_spelling:
        earlier = stale.first < comparison.period.first
        when, cause = (
            ("an earlier", "a stale template")
            if earlier
            else ("a later", "a wrong date in the log")
        )
        message += f". The header matches {when} period, {stale}: {cause}, or a log not yet updated"
    # On a change day, or where the log holds only part of a value, there is no one answer.
    is_clear = not comparison.is_change_day and len(edits) == len(differences)
    first = differences[0].field
    return Problem(
        message,
        line.span(37, 4) if first == "radome" else line.place(first),
        at_most=WARNING if is_spelling else ERROR,
        edits=tuple(edits) if is_clear and line in file.header.lines else (),
    )


def _usable(comparison: Comparison) -> dict[str, str]:
    """The logged values that can replace the differing ones."""
    values = {d.field: d.logged for d in comparison.differences}
    return {
        field: value.text
        for field, value in values.items()
        if len(value.text) < (value.kept or 21)
        and value.text.isascii()
        and value.text.isprintable()
    }


@rule("site-log/not-found", WARNING)
def not_found(file: File) -> Problems:
    """The site logs have no entry for this station, or none for these days.

    The header could not be compared, which must not pass for agreement.

    Mend: Add the station's log, or correct the code in the file's name and MARKER NAME.
    Source: IGS CORS guidelines, RINEX Headers
    """
    if file.references.stations is None:
        return
    logs, code = file.candidate_logs, file.station_code or "a station without a code"
    if len(logs) > 1:
        yield Problem(
            f"{code} may be any of {listed(f'{log.code} in {log.file_name}' for log in logs)}"
        )
    elif not logs:
        yield Problem(f"There is no site log for {code}, so the header was not compared")
    elif not file.span:
        yield Problem("The file has no date, so its equipment was not compared with the site log")


@rule("site-log/unreadable", WARNING)
def unreadable(file: File) -> Problems:
    """The station's newest site log cannot be read.

    An older log is no stand-in, so the header was not compared.

    Mend: Correct the log where the message says.
    Source: The IGS site log instructions
    """
    for log in file.candidate_logs:
        if log.fault:
            yield Problem(f"The site log {log.file_name} cannot be read: {log.fault}")


@rule("site-log/incomplete", WARNING, explained_by=[anywhere(*_HAS_LOG)])
def incomplete(file: File) -> Problems:
    """The site log lacks equipment for these days, or one of its fields.

    What it lacks was not compared. A single field gets a note.

    Mend: Complete the log, or correct its dates.
    Source: The IGS site log instructions
    """
    if log := file.site_log:
        comparisons = _comparisons(file, log, file.header)
        if absent := [kind for kind, comparison in comparisons.items() if comparison is None]:
            yield Problem(f"{log.file_name} has no {listed(absent, 'or')} for {file.day}")
        if fields := [f"{k} {field}" for k, c in comparisons.items() if c for field in c.unknown]:
            yield Problem(f"{log.file_name} gives no readable {listed(fields, 'or')}", at_most=NOTE)


@rule("site-log/receiver", ERROR, explained_by=[anywhere(*_HAS_LOG)])
def receiver(file: File) -> Problems:
    """The receiver's type, serial number or firmware is not as in the site log.

    One of the two is out of date. If they are of different classes, the verdict is undetermined.
    A difference in spelling is a warning.

    Mend: Correct the header or update the log, whichever is wrong.
    Source: IGS CORS guidelines, RINEX Headers
    """
    for line, comparison in _differing(file, "receiver", records.RECEIVER):
        usable = _usable(comparison)
        flag = TAKE_RECEIVER if any(d.field == "type" for d in comparison.differences) else None
        edits = [set_field(line, field, text, flag) for field, text in usable.items()]
        yield _disagreement(file, "receiver", comparison, line, edits)


@rule("site-log/antenna", ERROR, explained_by=[anywhere(*_HAS_LOG)])
def antenna(file: File) -> Problems:
    """The antenna's type, radome or serial number is not as in the site log.

    Users would apply the wrong calibration. A difference in spelling is a warning.

    Mend: Correct the header or update the log, whichever is wrong.
    Source: IGS CORS guidelines, RINEX Headers
    """
    for line, comparison in _differing(file, "antenna", records.ANTENNA):
        usable, written = _usable(comparison), antenna_type(file, line)
        padded = (
            f"{usable.get('type', written.antenna):15} {usable.get('radome', written.radome or '')}"
        )
        edits = [
            set_field(line, "serial", text)
            if field == "serial"
            else set_field(line, "type", padded.upper())
            for field, text in usable.items()
        ]
        yield _disagreement(file, "antenna", comparison, line, edits)


@rule("site-log/eccentricity", ERROR, explained_by=[anywhere(*_HAS_LOG)])
def eccentricity(file: File) -> Problems:
    """The antenna's offset from the marker is not as in the site log.

    The difference goes straight into the station's coordinates.

    Mend: Correct the header or the log. RINEX runs up, east, north; the log up, north, east.
    Source: IGS CORS guidelines, RINEX Headers
    """
    for line, comparison in _differing(file, "eccentricity", records.ECCENTRICITY):
        offsets_m = {d.field: logged_number(d.logged) for d in comparison.differences}
        edits = [
            set_field(line, axis, f"{m:14.4f}") for axis, m in offsets_m.items() if m is not None
        ]
        yield _disagreement(file, "eccentricity", comparison, line, edits)


@rule("site-log/position", ERROR, explained_by=[anywhere(*_HAS_LOG, "position/off-earth")])
def position(file: File) -> Problems:
    """The position is more than 1 m from the site log's, along an axis.

    A log has one position for all time, so what plate motion can explain is a warning. SINEX
    positions are too coarse to compare.

    Mend: Copy the position from the log, or update the log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, written_m = file.site_log, file.header.vector(records.POSITION)
    logged_m = [m for m in map(logged_number, log.position if log else []) if m is not None]
    if not (log and written_m and len(logged_m) == 3):
        return
    apart_m = max(abs(ours - theirs) for ours, theirs in zip(written_m, logged_m, strict=True))
    years = abs((log.prepared - file.day).days) / 365 if log.prepared and file.day else 0
    if apart_m > _POSITION_M:
        ours, theirs = (" ".join(f"{m:.3f}" for m in xyz) for xyz in (written_m, logged_m))
        yield Problem(
            f"The position is {apart_m:,.2f} m off: {ours} here and {theirs} at "
            f"{log.file_name}:{log.position[0].line}",
            file.header.all(records.POSITION)[0].place(),
            at_most=ERROR if apart_m > _POSITION_M + _PLATE_MOTION_M_PER_YEAR * years else WARNING,
        )


@rule("site-log/domes-number", ERROR, explained_by=[anywhere(*_HAS_LOG)])
def domes_number(file: File) -> Problems:
    """The DOMES number is not the site log's.

    The data would be tied to another marker. A blank one is a warning.

    Mend: Copy the number from the log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, line = file.site_log, file.header.first(records.MARKER_NUMBER)
    if log and line and log.domes and log.domes.text[:5].isdigit():
        written, logged = line.value(), log.domes
        if written.upper() != logged.text.upper().replace(" ", "")[:9]:
            there = f"'{logged.text}' at {log.file_name}:{logged.line}"
            yield Problem(
                f"The DOMES number is '{written}' here and {there}",
                line.place("text"),
                at_most=ERROR if written else WARNING,
            )
