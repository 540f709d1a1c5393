"""Rules on `ANT # / TYPE`, whose type field holds the antenna and its radome."""

from collections.abc import Iterator
from dataclasses import dataclass

from rinexqc.common.vocabulary import Profile
from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.edits import Edit
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, merged, rule
from rinexqc.rules.shared.equipment import changes, retirement, unofficial
from rinexqc.rules.shared.placeholders import described, is_placeholder

_MISSING = "antenna/missing"


@dataclass(frozen=True, slots=True)
class AntennaType:
    """The type field as it was meant. `radome` is None if the name leaves no room for one."""

    antenna: str
    radome: str | None
    place: Place
    in_columns: bool = True

    @property
    def width(self) -> int | None:
        """The columns that the antenna's name takes up, if it stands where it should."""
        return None if not self.in_columns else 20 if self.radome is None else 15

    @property
    def padded(self) -> str:
        return f"{self.antenna:16}{self.radome or ''}".rstrip()


def antenna_type(file: File, line: HeaderLine | None = None) -> AntennaType:
    line, database = line or file.header.all(records.ANTENNA)[0], file.database
    field, place = line.content[20:].rstrip(), line.place("type")

    def is_antenna(name: str) -> bool:
        match = database.antenna_names.match(name)
        return bool(match.official or match.retired)

    antenna, radome = field[:15].strip(), field[15:20].strip()
    if is_antenna(antenna) and field[0] != " " and (not radome or field[15:20] == f" {radome:4}"):
        return AntennaType(antenna, radome, place)
    if is_antenna(field[:20].strip()) and len(field.strip()) > 15:
        return AntennaType(field[:20].strip(), None, place)
    # The words of the field, or of the whole line, may be right and only their columns wrong.
    for text in (field, line.content):
        *rest, last = text.split() or [""]
        candidates = [(" ".join(rest), last), (rest[-1] if rest else "", last), (last, "")]
        for name, dome in [*candidates, (last[:-4], last[-4:])]:
            known_dome = not dome or database.radome_names.match(dome).official
            if is_antenna(name) and (known_dome or (len(dome) == 4 and rest)):
                return AntennaType(name, dome, place, in_columns=False)
    if field[15:16].strip():
        return AntennaType(field[:20].strip(), None, place)
    return AntennaType(antenna, radome, place)


def _each_type(file: File) -> Iterator[tuple[HeaderLine, AntennaType, bool]]:
    """Each distinct type in the header and in events, and whether `fix` can reach its line."""
    lines = file.all_lines(records.ANTENNA)
    for line in reversed({line.content[20:]: line for line in reversed(lines)}.values()):
        if line.content[20:].strip():
            yield line, antenna_type(file, line), line in file.header.lines


@rule("antenna/missing", WARNING, igs=ERROR)
def missing(file: File) -> Problems:
    """The header does not say which antenna was used.

    Without its calibration, heights can be wrong by a decimetre.

    Mend: Write the official antenna name in columns 21-35 of ANT # / TYPE, the radome in 37-40.
    Source: RINEX 2.11 A1; IGS CORS guidelines, GNSS Antenna
    """
    line = file.header.first(records.ANTENNA)
    if line is None:
        yield Problem("The header has no ANT # / TYPE record")
    elif file.demands.profile is Profile.IGS and is_placeholder(name := antenna_type(file).antenna):
        yield Problem(f"The antenna type is {described(name)}", line.place("type"))


@rule("antenna/placeholder", igs=WARNING)
def placeholder(file: File) -> Problems:
    """The antenna's serial number is blank or a placeholder.

    It ties the file to the site log, and to an individual calibration.

    Mend: Copy the serial number from the antenna or from the site log.
    Source: IGS CORS guidelines, RINEX Headers
    """
    line = file.header.first(records.ANTENNA)
    if line and is_placeholder(serial := line.value("serial")):
        yield Problem(f"The antenna's serial number is {described(serial)}", line.place("serial"))


@rule("antenna/misplaced", igs=ERROR, explained_by=[on_same_line(_MISSING)])
def misplaced(file: File) -> Problems:
    """The antenna or its radome is out of its columns.

    Programs look up all twenty columns at once, and find no calibration or the wrong one.

    Mend: Put the antenna in columns 21-35 and the radome in 37-40.
    Source: rcvr_ant.tab, Conventions; IGS Mail 2347
    """
    for line, written, in_header in _each_type(file):
        if not written.in_columns:
            what = f"radome '{written.radome}'" if written.radome else "antenna"
            help = f"Write '{written.padded}' from column 21."
            # Only if the field holds nothing else, which the mend would lose.
            is_clear = "".join(line.content[20:].split()) == "".join(written.padded.split())
            edits = (Edit(line.number, 21, written.padded.ljust(40)),) * (is_clear and in_header)
            yield Problem(f"The {what} is out of its columns", written.place, help, edits=edits)


@rule("antenna/unofficial-name", igs=ERROR, explained_by=[on_same_line(_MISSING)])
def unofficial_name(file: File) -> Problems:
    """The antenna's name is not in the IGS list.

    Calibrations are found by the exact name.

    Mend: Write the name exactly as in rcvr_ant.tab.
    Source: IGS CORS guidelines, GNSS Antenna
    """
    for _, written, in_header in _each_type(file):
        width = written.width if in_header else None
        yield from unofficial(file, "antenna", written.antenna, written.place, width)


@rule("antenna/unofficial-radome", igs=ERROR, explained_by=[on_same_line(_MISSING)])
def unofficial_radome(file: File) -> Problems:
    """The radome's code is not in the IGS list.

    A radome changes the antenna's calibration.

    Mend: Write the code exactly as in rcvr_ant.tab, or NONE.
    Source: IGS CORS guidelines, GNSS Antenna
    """
    for line, written, in_header in _each_type(file):
        if written.radome:
            width = 4 if in_header and written.in_columns else None
            yield from unofficial(file, "radome", written.radome, line.span(37, 4), width)


@rule("antenna/retired-name", igs=WARNING, explained_by=[on_same_line(_MISSING)])
def retired_name(file: File) -> Problems:
    """The name of the antenna or radome has been replaced in the IGS list.

    Calibrations are listed under the new name. Data from before the change get only a note.

    Mend: Write the name that succeeded it.
    Source: rcvr_ant.tab, Previously valid
    """
    if not file.header.first(records.ANTENNA):
        return
    written = antenna_type(file)
    yield from retirement(file, "antenna", written.antenna, written.place, written.width)
    if written.radome:
        place = file.header.all(records.ANTENNA)[0].span(37, 4)
        yield from retirement(file, "radome", written.radome, place, written.width and 4)


@rule(
    "antenna/no-radome",
    igs=WARNING,
    explained_by=[on_same_line(_MISSING, "antenna/unofficial-name")],
)
def no_radome(file: File, period: Period) -> Problems:
    """The radome is blank or unknown.

    A blank meant 'no radome' until February 2008. UNKN is for historic data only.

    Mend: Write the radome's code in columns 37-40, or NONE if there is none.
    Source: rcvr_ant.tab; IGS Mail 2347
    """
    if not file.header.first(records.ANTENNA):
        return
    radome, blank = antenna_type(file).radome, file.database.radome_names.match("").retired
    is_historic = blank and blank.retired_on and period.predates(blank.retired_on)
    if radome in ("", "UNKN") and not is_historic:
        place = file.header.all(records.ANTENNA)[0].span(37, 4)
        yield Problem(f"The radome is {radome or 'blank'}", place)


@rule("antenna/changed", igs=WARNING, explained_by=[on_same_line("site-log/antenna")])
def changed(file: File) -> Problems:
    """The antenna changes within the file.

    Most programs read the first record alone, and apply its calibration to all the data.

    Mend: Split the file at the change.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    yield from merged(
        Problem(f"The antenna changes: {listed(differences)}", line.place())
        for line, differences in changes(
            file.header.first(records.ANTENNA), file.later_lines(records.ANTENNA)
        )
    )
