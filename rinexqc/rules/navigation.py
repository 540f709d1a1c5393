"""Rules on the form of a navigation file: its syntax, its header and its name."""

from collections.abc import Iterator

from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.navigation import Ephemerides
from rinexqc.rinex import times
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rinex.navigation.labels import OWN_RECORDS
from rinexqc.rinex.navigation.numbers import read_number
from rinexqc.rinex.navigation.reader import SYSTEM_OF_TYPE, type_letter
from rinexqc.rulebook.causes import Cause, anywhere, on_same_line
from rinexqc.rulebook.needs import A_NAME, DATA
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, merged, noted, rule
from rinexqc.rules.file import CUT_SHORT, GARBLED

NAVIGATION = (Kind.NAVIGATION,)
_NOISE = [anywhere(*GARBLED)]
# Records are sent up to two hours ahead, and a receiver repeats those that it still holds.
_BESIDE_NS = 4 * 3600 * times.SECOND_NS
# N is left out, since short names of mixed files often end in it.
_SYSTEM_OF_SHORT_NAME = {"G": "R", "L": "E", "H": "S", "Q": "J", "F": "C", "I": "I"}


def _splits_record(damage: Problem, problem: Problem) -> bool:
    """A damaged line may pass for the start of a record, or swallow the start of the next."""
    return problem.count == 1 and any(-1 <= line - problem.line < 8 for line in damage.lines)


_SPLIT = [*_NOISE, Cause(("navigation/unreadable",), _splits_record)]


@rule("navigation/record-length", ERROR, needs=DATA, explained_by=_SPLIT, kinds=NAVIGATION)
def record_length(file: File) -> Problems:
    """A navigation record has too few or too many lines, or text stands among the records.

    rinexqc loses that one record. Programs that count lines misread all that follow.

    Mend: Delete what is left of the record, or make the file anew.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from noted(file, Flaw.RECORD_LENGTH, "{}")


@rule("navigation/unreadable", ERROR, needs=DATA, explained_by=_NOISE, kinds=NAVIGATION)
def unreadable(file: File) -> Problems:
    """The satellite, the epoch or a number of a navigation record cannot be read.

    The record is not used. Other programs stop there, or take a wrong value in silence.

    Mend: Delete the record, or make the file anew.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from noted(file, Flaw.UNREADABLE_SATELLITE, "{}")
    yield from noted(file, Flaw.UNREADABLE_EPOCH, "'{}' is no satellite and epoch")
    yield from noted(file, Flaw.IMPOSSIBLE_TIME, "No calendar has the epoch of '{}'")
    yield from noted(file, Flaw.UNREADABLE_VALUE, "'{}' is not a number of 19 columns")


@rule("navigation/misplaced-value", WARNING, needs=DATA, explained_by=_NOISE, kinds=NAVIGATION)
def misplaced_value(file: File) -> Problems:
    """The numbers of a line have left their columns.

    rinexqc reads them as they were meant. Programs that cut by column lose a sign or an exponent.

    Mend: Give each number 19 columns, after 3 blanks in RINEX 2 and 4 in later versions.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from noted(
        file, Flaw.MISPLACED_VALUE, "The numbers of this line are out of their columns"
    )


@rule("navigation/blank-value", WARNING, needs=DATA, explained_by=_NOISE, kinds=NAVIGATION)
def blank_value(file: File) -> Problems:
    """A value that the orbit or the clock needs is blank.

    The record is not used. Most programs read the blank as zero, and misplace the satellite.

    Mend: Delete the record, or make the file anew.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from noted(file, Flaw.BLANK_VALUE, "A value that the orbit or the clock needs is blank")


@rule("navigation/unknown-message", WARNING, needs=DATA, explained_by=_NOISE, kinds=NAVIGATION)
def unknown_message(file: File) -> Problems:
    """A '>' line names a record that RINEX 4.02 does not have.

    The record is skipped unchecked.

    Mend: Correct the line. If the record is of a later version, ignore this rule.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from noted(file, Flaw.UNKNOWN_MESSAGE, "The record '{}' is unknown, and was skipped")


@rule("navigation/version", ERROR, needs=DATA, explained_by=_NOISE, kinds=NAVIGATION)
def version(file: File, ephemerides: Ephemerides) -> Problems:
    """The records are laid out for another version than the header gives.

    Programs choose the layout by the version. If only GLONASS's fifth line, which came with
    3.05, is absent or too early, it is a warning.

    Mend: Write the true version in the first line, or convert the records.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    major, line = ephemerides.navigation.major, file.header.first(records.VERSION)
    if line and file.header.declared_version == file.header.version:
        written = line.value("version")
        if major != file.header.version // 100:
            message = f"The version is {written}, but the records are those of RINEX {major}"
            yield Problem(message, line.place("version"))
        else:
            message = f"A GLONASS record has {{}} lines, which does not fit version {written}"
            yield from noted(file, Flaw.GLONASS_LINES, message, at_most=WARNING)


@rule(
    "navigation/no-records",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*CUT_SHORT)],
    kinds=NAVIGATION,
)
def no_records(file: File, ephemerides: Ephemerides) -> Problems:
    """The navigation file has a header but no records.

    An empty file in an archive hides an outage.

    Mend: Translate the receiver's data again, or do not send the file.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    navigation = ephemerides.navigation
    if not (navigation.systems or navigation.passed_over or navigation.lost):
        place = file.header.lines[-1].span(61, 20)
        yield Problem("The header ends here, and no record follows", place)


@rule(
    "navigation/header-value",
    WARNING,
    explained_by=[on_same_line("header/misspelt-label", "text/non-ascii")],
    kinds=NAVIGATION,
)
def header_value(file: File) -> Problems:
    """A number in the header of a navigation file cannot be read.

    Single-frequency users lose the ionosphere, and others the offset between time scales.

    Mend: Write the number in its columns, or leave the record out.
    Source: RINEX 2.11 to 4.02, the header of navigation files
    """
    yield from merged(sorted(_unreadable_in_header(file), key=lambda problem: problem.line))


def _unreadable_in_header(file: File) -> Iterator[Problem]:
    for record in OWN_RECORDS:
        for line in file.header.all(record):
            texts = {field.name: line.value(field.name) for field in record.fields}
            wrong = (name for name, text in texts.items() if text and read_number(text) is None)
            if name := next(wrong, None):
                message = f"'{texts[name]}' in the columns of {record.label} is not a number"
                yield Problem(message, line.place(name))
    for line in file.header.all(records.LEAP_SECONDS):
        if not line.value("current").removeprefix("-").isdecimal() and line.content[:24].strip():
            message = f"'{line.content[:6]}' in LEAP SECONDS is not a whole number"
            yield Problem(message, line.place("current"))


@rule("navigation/no-leap-seconds", WARNING, kinds=NAVIGATION)
def no_leap_seconds(file: File) -> Problems:
    """A RINEX 4 navigation file has no LEAP SECONDS.

    Programs need it to bring GLONASS records, which are in UTC, to GPS time.

    Mend: Add the record.
    Source: RINEX 4.00 §4.1.7
    """
    if file.header.version >= 400 and not file.header.first(records.LEAP_SECONDS):
        yield Problem("A RINEX 4 navigation file needs a LEAP SECONDS record")


@rule("navigation/system", WARNING, needs=DATA, kinds=NAVIGATION)
def system(file: File, ephemerides: Ephemerides) -> Problems:
    """The first line names one satellite system, and the records are of others.

    Programs that trust the line pass the file over, or misread it.

    Mend: Put the system's letter into column 41, or M for several.
    Source: RINEX 3 and 4, the header of navigation files
    """
    line = file.header.first(records.VERSION)
    if line is None or ephemerides.navigation.major < 3 or file.header.version < 300:
        return
    letter = line.value("system").upper() or SYSTEM_OF_TYPE.get(type_letter(line), "G")
    if letter != "M" and (others := _other_systems(ephemerides, letter)):
        said = SYSTEM_NAMES.get(letter, f"'{letter}'") if line.value("system") else "no system"
        yield Problem(
            f"The header says {said}, but there are {others} records", line.place("system")
        )


@rule("navigation/name", igs=ERROR, needs=(*DATA, A_NAME), kinds=NAVIGATION)
def name(identity: Identity, ephemerides: Ephemerides) -> Problems:
    """The name says another time or system than the navigation file holds.

    Data centres file by name, so users would fetch the wrong orbits. The middle one of the
    records' epochs must lie within four hours of the named period. Further systems beside the
    named one are only a warning.

    Mend: Rename the file, or send the one that was meant.
    Source: RINEX 2.11 §4; RINEX 4.00 §8.1
    """
    if (named := identity.standard_name) is None:
        return
    if len(epochs_ns := ephemerides.epochs_ns) and named.start and named.period_s:
        middle_ns, start_ns = int(epochs_ns[len(epochs_ns) // 2]), times.from_datetime(named.start)
        end_ns = start_ns + round(named.period_s) * times.SECOND_NS
        is_near = (epochs_ns >= start_ns - _BESIDE_NS) & (epochs_ns <= end_ns + _BESIDE_NS)
        # An hour's file may have all that the day has brought, and 'a' may mean the first session.
        is_part_of_day = named.period_s < times.DAY_S
        is_same_day = middle_ns // times.DAY_NS == start_ns // times.DAY_NS
        if not (is_near[len(is_near) // 2] or (is_part_of_day and is_same_day and is_near.any())):
            said = f"{named.start:%Y-%m-%d}" + f" {named.start:%H:%M}" * is_part_of_day
            found = f"{times.to_datetime(middle_ns):%Y-%m-%d %H:%M (day %j)}"
            yield Problem(f"The name says {said}, but the records are from around {found}")
    letter = named.system if named.long else _SYSTEM_OF_SHORT_NAME.get(named.letter)
    if letter in SYSTEM_NAMES and (others := _other_systems(ephemerides, letter)):
        yield Problem(
            f"The name says {SYSTEM_NAMES[letter]}, but there are {others} records",
            at_most=WARNING if letter in ephemerides.navigation.systems else ERROR,
        )


def _other_systems(ephemerides: Ephemerides, letter: str) -> str:
    return listed(SYSTEM_NAMES[key] for key in ephemerides.navigation.systems if key != letter)
