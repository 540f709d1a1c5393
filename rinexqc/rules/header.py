"""Rules on the lines of the header: which are there, their labels, and their order."""

from rinexqc.common.vocabulary import ALL_KINDS, Kind
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.rinex.codes import VERSIONS, format_version
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rinex.header.labels import OBSERVATION_LABELS
from rinexqc.rinex.header.records import Record
from rinexqc.rinex.weather import labels
from rinexqc.rulebook.causes import anywhere, on_same_line
from rinexqc.rulebook.edits import Edit
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, merged, noted, rule

_NEEDED_BY_READERS = (records.VERSION, records.TYPES_2, records.TYPES_3, labels.TYPES)
_DEPRECATED = (records.PHASE_SHIFT, records.GLONASS_BIASES)  # by RINEX 4
_JUDGED_ELSEWHERE = (records.RECEIVER, records.ANTENNA, records.END)
_GLONASS_NAVIGATION = (Kind.NAVIGATION, 201)  # the IGS's merged files have this version
_VERSION_IN_DOUBT = "a record that the true version may have"


def _is_due(record: Record, file: File) -> bool:
    first, last = record.mandatory
    if not first <= file.header.version <= last or record in _JUDGED_ELSEWHERE:
        return False
    if record in (records.GLONASS_SLOTS, records.GLONASS_BIASES):
        return "R" in Content(file).systems
    return (
        record is not records.POSITION
        or file.header.version < 300
        or Identity(file).is_fixed_station
    )


@rule("header/missing-record", ERROR, kinds=ALL_KINDS)
def missing_record(file: File) -> Problems:
    """A record that the version demands is absent.

    It is an error if the data cannot be read without it, and otherwise a warning. SYS / PHASE
    SHIFT and GLONASS COD/PHS/BIS get a note, since both may be blank and RINEX 4 deprecates them.

    Mend: Add the record. One whose value is unknown may be left blank.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    header = file.header
    for record in file.records:
        if not header.first(record) and _is_due(record, file):
            message = f"RINEX {format_version(header.version)} needs a {record.label} record"
            if record is records.VERSION:
                message = f"{record.label} is absent; read as {format_version(header.version)}"
            gravest = ERROR if record in _NEEDED_BY_READERS else WARNING
            yield Problem(message, at_most=NOTE if record in _DEPRECATED else gravest)


@rule("header/no-end", ERROR, kinds=ALL_KINDS)
def no_end(file: File) -> Problems:
    """The data start without END OF HEADER.

    Most programs read the whole file as a header, and find no data.

    Mend: Add a line of 60 blanks and END OF HEADER above the first epoch.
    Source: RINEX 2.11 §5.2; RINEX 4.00 §5.2.1
    """
    yield from noted(file, Flaw.NO_END_OF_HEADER, "The first epoch comes before END OF HEADER")


@rule("header/misspelt-label", WARNING, kinds=ALL_KINDS)
def misspelt_label(file: File) -> Problems:
    """A label is misspelt or out of its columns.

    Most programs skip such a line. rinexqc reads it as the record that was meant.

    Mend: Write the label exactly, from column 61.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    if Flaw.MISSPELT_LABEL not in file.flaws:
        return
    edits = tuple(
        Edit(line.number)
        for line in file.header.lines
        if line.record
        and line.text[60:80].rstrip() not in (line.record.label, *line.record.also_spelt)
        and not line.content[60:].strip()
        and not line.overflow
    )
    yield from noted(file, Flaw.MISSPELT_LABEL, "The label {}", edits=edits)


@rule("header/unknown-label", WARNING, kinds=ALL_KINDS)
def unknown_label(file: File) -> Problems:
    """A header line has no label that any version defines.

    The line is skipped. A record of observation files gets a note in a file of another kind.

    Mend: Correct the label, or make the line a COMMENT.
    Source: RINEX 2.11 §6.9; RINEX 4.00 §6.6
    """
    found = file.flaws.get(Flaw.UNKNOWN_LABEL)
    unknown = (line for line in file.header.lines if not line.record and line.text.strip())
    if file.kind is not Kind.OBSERVATION and all(
        OBSERVATION_LABELS.exact(line.text) for line in unknown
    ):
        message = f"A {file.kind} file has no {{}} record, so it was skipped"
        yield from noted(file, Flaw.UNKNOWN_LABEL, message, at_most=NOTE)
        return
    what = "the unknown label '{}'" if found and found.places[0].detail else "no label"
    yield from noted(file, Flaw.UNKNOWN_LABEL, f"A header line has {what}, and was skipped")


@rule("header/version", ERROR, kinds=ALL_KINDS)
def version(file: File) -> Problems:
    """The version is unreadable, unknown, or not the one that the file is written in.

    Programs choose the layout of the data by it. An unknown number within a known major version
    is only a warning.

    Mend: Write the true version in columns 1-9 of the first line.
    Source: RINEX 2.11 §6.1; RINEX 4.00 §6.1
    """
    header = file.header
    if (line := header.first(records.VERSION)) is None:
        return
    written, place = line.value("version"), line.place("version")
    if header.declared_version != header.version:
        read_as = format_version(header.version)
        yield Problem(f"The version '{written}' does not fit the file; read as {read_as}", place)
    elif header.version not in VERSIONS and (file.kind, header.version) != _GLONASS_NAVIGATION:
        yield Problem(f"rinexqc knows no RINEX version {written}", place, at_most=WARNING)


@rule("header/order", WARNING, kinds=ALL_KINDS)
def order(file: File) -> Problems:
    """A record is not where the format wants it.

    The order is free but for a few records. Where the format only advises, this is a note.

    Mend: Move the record as the message says.
    Source: RINEX 2.11 §5.2; RINEX 4.00 §5.2.1
    """
    header = file.header
    lines = [line for line in header.lines if line.text.strip()]
    if (first := header.first(records.VERSION)) and lines[0] is not first:
        yield Problem("RINEX VERSION / TYPE must be the first line", first.place())
    elif header.version >= 400:
        programs = header.all(records.PROGRAM)
        message = "In RINEX 4, PGM / RUN BY / DATE records must directly follow the first line"
        strays = [line for line, due in zip(programs, lines[1:], strict=False) if line is not due]
        yield from merged(Problem(message, line.place()) for line in strays)
    factors = header.entries(records.WAVELENGTH)
    if factors and factors[0].announced() and not all(entry.announced() for entry in factors):
        message = "The default WAVELENGTH FACT L1/2 must precede those for single satellites"
        yield Problem(message, factors[0].head.place())
    types = header.first(records.TYPES_3)
    for record in (records.DCBS_APPLIED, records.SCALE_FACTOR):
        if types and (line := header.first(record)) and line.number < types.number:
            message = f"{record.label} should follow SYS / # / OBS TYPES"
            yield Problem(message, line.place(), at_most=NOTE)
    total, counts = header.first(records.SATELLITE_COUNT), header.first(records.OBSERVATION_COUNTS)
    if total and counts and counts.number < total.number:
        yield Problem("PRN / # OF OBS should follow # OF SATELLITES", counts.place(), at_most=NOTE)


@rule(
    "header/repeated-record",
    WARNING,
    explained_by=[on_same_line("receiver/changed", "antenna/changed")],
    kinds=ALL_KINDS,
)
def repeated_record(file: File) -> Problems:
    """A record that has one value stands twice.

    Some programs take the first and some the last. rinexqc takes the first.

    Mend: Keep the right one.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    seen: dict[tuple[Record, str], str] = {}
    for record in file.records:
        if (record.repeats and record is not records.TYPES_3) or len(file.header.all(record)) < 2:
            continue
        problems = []
        for entry in file.header.entries(record):
            line, key = entry.head, (record, entry.system if record.repeats else "")
            if key in seen:
                how = "again" if seen[key] == line.content else "again, with another value"
                problems.append(Problem(f"{record.label} stands {how}", line.place()))
            seen.setdefault(key, line.content)
        yield from merged(problems)


def _has_whole_cycles(file: File) -> bool:
    """Whether no wavelength factor is lost on a program that skips the record."""
    lines = file.header.all(records.WAVELENGTH)
    return all(line.value(band) in ("", "0", "1") for line in lines for band in ("L1", "L2"))


@rule(
    "header/record-of-other-version",
    WARNING,
    explained_by=[anywhere("header/version", about=_VERSION_IN_DOUBT)],
    kinds=ALL_KINDS,
)
def record_of_other_version(file: File) -> Problems:
    """A record belongs to another version of the format.

    Programs that follow the declared version skip it. Records that RINEX 4 deprecates, and those
    of a neighbouring minor version, get a note. So does a WAVELENGTH FACT L1/2 of whole cycles,
    which says what later versions assume.

    Mend: Remove the record, make it a COMMENT, or declare the version that has it.
    Source: RINEX 2.11 A1; RINEX 3.04 A2; RINEX 4.00 A2
    """
    header, declared = file.header, format_version(file.header.version)
    was_guessed = header.declared_version != header.version
    for record in file.records:
        first, last = record.defined
        if (line := header.first(record)) is None:
            continue
        if not first <= header.version <= last:
            mildest = NOTE if first // 100 == header.version // 100 else WARNING
            message = f"RINEX {declared} has no {record.label} record"
            about = _VERSION_IN_DOUBT if was_guessed or mildest is NOTE else ""
            if record is records.WAVELENGTH and _has_whole_cycles(file):
                mildest = NOTE
            yield Problem(message, line.span(61, 20), at_most=mildest, about=about)
        elif header.version >= 400 and record in _DEPRECATED:
            message = f"RINEX 4 deprecates {record.label}"
            yield Problem(message, line.span(61, 20), at_most=NOTE, about=_VERSION_IN_DOUBT)
