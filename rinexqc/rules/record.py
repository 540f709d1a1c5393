"""Rules on the fields of header records, in the header and in events."""

import math
import re
from collections.abc import Iterator

from rinexqc.common.vocabulary import ALL_KINDS, Kind
from rinexqc.common.wording import listed
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Entry
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.overflow import Overflow
from rinexqc.rinex.header.records import RECORDS
from rinexqc.rinex.times import BEIDOU_BEHIND_GPS_S, TIME_SYSTEMS, leap_seconds
from rinexqc.rinex.weather import labels
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.edits import set_time
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, merged, rule
from rinexqc.rules.date import by_wrong_date
from rinexqc.rules.shared.reach import MOVED_LINE, about_line

_TIMES = (records.FIRST_EPOCH, records.LAST_EPOCH)
# The rules on the version and on types report these records' numbers themselves.
_JUDGED_ELSEWHERE = (records.VERSION, records.TYPES_2, records.TYPES_3, labels.TYPES)
_MISREAD_WITHOUT = (records.POSITION, records.ECCENTRICITY, records.SCALE_FACTOR)
_SYSTEM_LETTER = f"[{''.join(SYSTEM_NAMES)}]"
_MARKER_TYPES = (
    "GEODETIC NON_GEODETIC NON_PHYSICAL SPACEBORNE AIRBORNE WATER_CRAFT GROUND_CRAFT FIXED_BUOY "
    "FLOATING_BUOY FLOATING_ICE GLACIER BALLISTIC ANIMAL HUMAN"
)
# Record, field, the pattern of its values, the values in words, and the gravest severity.
_ALLOWED = (
    (records.VERSION, "type", "O", "O", WARNING),
    (records.VERSION, "system", f"{_SYSTEM_LETTER}|M|", "a system's letter or M", WARNING),
    (records.MARKER_TYPE, "text", _MARKER_TYPES.replace(" ", "|") + "|", "a standard type", NOTE),
    (records.WAVELENGTH, "L1", "[12]", "1 or 2", WARNING),
    (records.WAVELENGTH, "L2", "[012]?", "0, 1 or 2", WARNING),
    (records.STRENGTH_UNIT, "text", "DBHZ|", "DBHZ", WARNING),
    (records.INTERVAL, "interval", "[^-]*", "positive", WARNING),
    (records.CLOCK_APPLIED, "flag", "[01]?", "0 or 1", WARNING),
    (records.SCALE_FACTOR, "factor", "0*10{0,3}", "1, 10, 100 or 1000", ERROR),
    (records.PHASE_SHIFT, "code", r"L\d[A-Z]|", "a phase code", WARNING),
    (records.LEAP_SECONDS, "day", "0*[0-7]?", "a day of the week, 0 to 7", WARNING),
    *(
        (record, "system", f"{_SYSTEM_LETTER}|", "a system's letter", WARNING)
        for record in RECORDS
        if record.label.startswith(("SYS / ", "ANTENNA: PHASE")) and record is not records.TYPES_3
    ),
)


def _entries(file: File, *wanted: records.Record) -> Iterator[Entry]:
    return (e for header in file.headers for record in wanted for e in header.entries(record))


def _numeric_lines(file: File) -> Iterator[HeaderLine]:
    numeric = [r for r in file.records if r.numeric_fields and r not in _JUDGED_ELSEWHERE]
    return (entry.head for entry in _entries(file, *numeric) if entry.head.content.strip())


@rule("record/unreadable-number", ERROR, kinds=(Kind.OBSERVATION, Kind.WEATHER))
def unreadable_number(file: File) -> Problems:
    """A numeric field of a header record is not a number.

    Strict programs stop at it. For a position, an antenna offset or a scale factor it is an
    error, since the data would be misused; for the rest it is a warning.

    Mend: Write a plain number, or leave the field blank if it is unknown.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for line in _numeric_lines(file):
        if line.record and (field := line.reading().unreadable):
            fault, help = "is not a number", None
            if line.reading().overflow:
                fault = "is an overflow: the number did not fit its columns"
                help = f"Write the true value in {field.width} columns."
            yield Problem(
                f"'{line.value(field.name)}' {fault} ({field.name} in {line.record.label})",
                line.place(field.name),
                help,
                at_most=ERROR if line.record in _MISREAD_WITHOUT else WARNING,
            )


@rule("record/overflow", ERROR, kinds=(Kind.OBSERVATION, Kind.WEATHER))
def overflow(file: File) -> Problems:
    """A number, text or list in a header record is too wide for its columns.

    It pushes the rest of the line along, so that programs read other values or skip the line.
    rinexqc reads what was meant. For a position, an antenna offset or a scale factor it is an
    error, since the data would be misused; for the rest it is a warning.

    Mend: Shorten it to its columns, so that the label starts in column 61.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    by_record: dict[records.Record, list[Problem]] = {}
    for line in (line for header in file.headers for line in header.lines):
        if line.record and (wide := line.overflow) and not line.reading().unreadable:
            by_record.setdefault(line.record, []).append(_overflow_problem(line, line.record, wide))
    for problems in by_record.values():
        yield from merged(problems)


def _overflow_problem(line: HeaderLine, record: records.Record, wide: Overflow) -> Problem:
    what, help = "the text", None
    if wide.field and wide.field.kind != "A":
        what, help = (
            wide.field.name,
            f"Round each number to fit: this has {wide.field.width} columns.",
        )
    elif wide.field and wide.field.name != "text":
        what = f"the {wide.field.name}"
    elif record.items:
        what = "the list"
        help = (
            f"Start the list in column {record.items.column}, write at most "
            f"{record.items.per_line} members on a line, and go on in another."
        )
    return Problem(
        f"{record.label}: {what} overflows its columns by {wide.excess}",
        line.span(wide.column, len(wide.text)),
        help,
        at_most=ERROR if record in _MISREAD_WITHOUT else WARNING,
    )


@rule(
    "record/misplaced-number",
    WARNING,
    explained_by=[MOVED_LINE],
    kinds=(Kind.OBSERVATION, Kind.WEATHER),
)
def misplaced_number(file: File) -> Problems:
    """The numbers of a header record are out of their columns.

    Programs that cut the line by column read other numbers. rinexqc reads them as words.

    Mend: End each number in the last column of its field.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for line in _numeric_lines(file):
        reading = line.reading()
        if line.record and not (reading.in_columns or reading.unreadable or line.overflow):
            ends = listed(str(f.column + f.width - 1) for f in line.record.numeric_fields)
            message = f"The numbers of {line.record.label} are out of their columns"
            help = f"End the numbers in columns {ends}."
            yield Problem(message, line.place(), help, about=about_line(line))


def _shifts_nothing(line: HeaderLine) -> bool:
    return line.record is records.PHASE_SHIFT and not line.value("cycles").strip("+-0.")


@rule("record/invalid-value", ERROR, explained_by=[MOVED_LINE])
def invalid_value(file: File) -> Problems:
    """A field of a header record has a value that the format does not define.

    For a scale factor it is an error, since every value would be misread. A marker type of a
    project's own gets a note, as does the code of a phase shift that shifts nothing. The rest get
    a warning.

    Mend: Write one of the values that the message names.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    is_4 = file.header.version >= 400
    pattern, allowed = (
        ("GPS|", "GPS, as RINEX 4 demands") if is_4 else ("GPS|BDS|BDT|", "GPS, BDS or BDT")
    )
    leap_system = (records.LEAP_SECONDS, "system", pattern, allowed, WARNING)
    for record, field, pattern, allowed, gravest in (*_ALLOWED, leap_system):
        heads = (entry.head for entry in _entries(file, record))
        is_allowed = re.compile(pattern).fullmatch
        if invalid := [line for line in heads if not is_allowed(line.value(field))]:
            title = f"{record.label}: {field.replace('text', 'the value')}"
            invalid.sort(key=_shifts_nothing)  # the gravest leads
            yield from merged(
                Problem(
                    f"{title} is '{line.value(field)}', not {allowed}",
                    line.place(field),
                    at_most=NOTE if _shifts_nothing(line) else gravest,
                    about=about_line(line),
                )
                for line in invalid
                if line.content.strip() and line.reading().in_columns
            )
    for entry in _entries(file, records.BORESIGHT, records.ZERO_DIRECTION):
        length = math.hypot(*(number or 0 for number in entry.head.numbers()))
        if length and abs(length - 1) > 0.01:
            message = f"The direction is no unit vector: its length is {length:.3f}"
            yield Problem(message, entry.head.place(), at_most=WARNING)


@rule("record/time", WARNING, explained_by=[on_same_line("record/unreadable-number")])
def time(file: File) -> Problems:
    """TIME OF FIRST OBS or TIME OF LAST OBS is not a proper date and time.

    A two-digit year or second 60 is read as it was meant; other programs may not do so.

    Mend: Write a four-digit year, the month, day, hour and minute, and seconds below 60.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    for record in _TIMES:
        line = file.header.first(record)
        if line is None or not any(numbers := line.numbers()):  # zeros or blanks mean unknown
            continue
        if (time_ns := file.header.time_ns(record)) is None:
            yield Problem(f"{record.label} is no date and time", line.place())
            continue
        edits = (set_time(line, time_ns, file.header.written_time_system(record)),)
        if (year := numbers[0] or 0) < 100:
            message = f"{record.label} has the two-digit year {year:02.0f}"
            yield Problem(message, line.place("year"), edits=edits)
        elif (numbers[5] or 0) >= 60 and file.header.time_system != "GLO":
            message = f"{record.label} is at second 60, which was read as the next minute"
            yield Problem(message, line.place("second"), edits=edits)


@rule("record/time-system", WARNING, explained_by=[on_same_line("record/unreadable-number")])
def time_system(file: File, content: Content) -> Problems:
    """The time system is unknown, absent from a mixed file, or not the same in both records.

    GLONASS and BeiDou time tags are seconds away from GPS time.

    Mend: Write GPS, GLO, GAL, QZS, BDT or IRN in columns 49-51 of TIME OF FIRST OBS.
    Source: RINEX 2.11 §8.1.1; RINEX 4.00 §5.2.8
    """
    header = file.header
    first, last = (header.written_time_system(record) for record in _TIMES)
    if (line := header.first(records.FIRST_EPOCH)) is None:
        return
    if first and first not in TIME_SYSTEMS.values():
        yield Problem(f"'{first}' is not a time system", line.place("time system"))
    elif not first and header.system == "M" and (header.version >= 300 or "R" in content.systems):
        yield Problem("A mixed file must name its time system", line.place("time system"))
    elif last and last != header.time_system:
        place = header.all(records.LAST_EPOCH)[0].place("time system")
        yield Problem(f"The last epoch is in {last}, and the first in {header.time_system}", place)


@rule("record/creation-date", NOTE, kinds=ALL_KINDS)
def creation_date(file: File) -> Problems:
    """The date in PGM / RUN BY / DATE is not in the form of RINEX 3 and 4.

    Little depends on it.

    Mend: Write `yyyymmdd hhmmss UTC` from column 41.
    Source: RINEX 4.00 §5.2.2
    """
    line = file.header.first(records.PROGRAM)
    written = line.value("date") if line and file.header.version >= 300 else ""
    if line and written and not re.fullmatch(r"\d{8} \d{6} \S{3,4}", written):
        yield Problem(
            f"The date '{written}' is not written yyyymmdd hhmmss zone", line.place("date")
        )


@rule(
    "record/leap-seconds",
    WARNING,
    explained_by=[by_wrong_date()],
    kinds=(Kind.OBSERVATION, Kind.NAVIGATION),
)
def wrong_leap_seconds(file: File, period: Period) -> Problems:
    """LEAP SECONDS is not the number for the file's date.

    Programs use it to bring GLONASS data and orbits to GPS time. Zero counts as unknown.

    Mend: Update the translator's table of leap seconds, or leave the record out.
    Source: RINEX 4.00 Table 2; the IERS list of leap seconds
    """
    line, written = (
        file.header.first(records.LEAP_SECONDS),
        file.header.number(records.LEAP_SECONDS),
    )
    if line and written and period.span:
        offset = BEIDOU_BEHIND_GPS_S if line.value("system").startswith("BD") else 0
        due = [leap_seconds(moment.date()) - offset for moment in period.span]
        # A leap second newer than this program's table must not be called wrong.
        may_be_newer = period.span[0].year >= 2027 and abs(written - due[0]) == 1
        if written not in due and not may_be_newer:
            message = f"LEAP SECONDS is {written:g}, but was {due[0]} on {period.day}"
            yield Problem(message, line.place("current"))
