"""Reading a navigation file of any version. Damage never raises: it is noted as flaws."""

import re
from collections import defaultdict
from collections.abc import Iterator

from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, StreamError
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.opening import Grammar
from rinexqc.rinex.input.identify import describe_rinex_type
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.input.source import Source
from rinexqc.rinex.input.text import TAB_READINGS
from rinexqc.rinex.navigation.decoding import Piece
from rinexqc.rinex.navigation.framing import Dialect
from rinexqc.rinex.navigation.labels import NAVIGATION_LABELS
from rinexqc.rinex.navigation.layout import GLONASS_STATUS_SINCE, ORBIT_LINES
from rinexqc.rinex.navigation.model import Navigation, Records
from rinexqc.rinex.opened import OpenedFile

GRAMMAR = Grammar(
    NAVIGATION_LABELS,
    re.compile(rb"> *(EPH|STO|EOP|ION) |[A-Z]?[ \d]\d( +\d+){5} +[\d.]+ *-?\d?\.\d+[DdEe]"),
)
# The type letter of RINEX 2 gives the system. L, E, Q and J are customs, not the standard.
SYSTEM_OF_TYPE = {"N": "G", "G": "R", "H": "S", "L": "E", "E": "E", "Q": "J", "J": "J"}
_LABEL = re.compile(rb"^> *(?:EPH|STO|EOP|ION) ", re.M)
_FIRST_LINE = re.compile(rb"^([A-Z]?)[ \d]\d (\d\d)?[ \d]\d(?: [ \d]\d){4} ", re.M)
_PROBE_BYTES = 8192


def read_navigation(source: Source, checking: bool = True) -> Navigation:
    """Read a whole file.

    Without `checking`, the text is not kept for messages, and records that give no orbit are
    not decoded.
    """
    with OpenedFile(source, _navigation_only) as file:
        return read_records(file, checking)


def read_records(file: OpenedFile, checking: bool = True) -> Navigation:
    """Read the rest of a file that was opened with `GRAMMAR`."""
    navigation = Navigation(file.opening, file.flaws, file.form, file.containers)
    parts: dict[str, list[Records]] = defaultdict(list)
    for piece in _pieces(file, navigation, checking):
        for part in piece.records(checking):
            parts[part.system].append(part)
    joined = (Records.joined(parts.pop(system)) for system in ORBIT_LINES if system in parts)
    navigation.systems = {found.system: found for found in joined if len(found)}
    return navigation


def type_letter(first_line: HeaderLine) -> str:
    return first_line.content[20:].lstrip()[:1].upper()


def _navigation_only(first_line: HeaderLine) -> Grammar:
    letter = type_letter(first_line)
    if first_line.record is records.VERSION and letter not in SYSTEM_OF_TYPE:
        kind = (
            "a RINEX observation file" if letter == "O" else describe_rinex_type(first_line.content)
        )
        if kind:
            raise StreamError(Flaw.NOT_OBSERVATIONS, kind)
    return GRAMMAR


def _pieces(file: OpenedFile, navigation: Navigation, checking: bool) -> Iterator[Piece]:
    if file.opening is None:
        return
    dialect, rest, number = None, b"", file.opening.first_data_line
    for text, is_last in _text(file):
        rest += text
        if len(rest) < _PROBE_BYTES and not is_last:
            continue
        dialect = dialect or _dialect(file.opening.header, rest[:_PROBE_BYTES])
        navigation.major, navigation.indent = dialect.major, dialect.indent
        lines = Lines(rest, number)
        piece = Piece(lines, dialect, navigation, is_last)
        if checking:
            navigation.pieces.append((rest, number))
        yield piece
        rest, number = lines.between(piece.end, len(lines)), number + piece.end


def _text(file: OpenedFile) -> Iterator[tuple[bytes, bool]]:
    """The data without tabs, in pieces within the limits, each with whether it is the last."""
    size = count = 0
    for lines in file.data_lines():
        size, count = size + len(lines.text), count + len(lines)
        if size > limits.NAVIGATION_BYTES or count > limits.NAVIGATION_LINES:
            bounds = f"{limits.NAVIGATION_LINES:,} lines or {limits.NAVIGATION_BYTES >> 20} MiB"
            file.flaws.add_once(Flaw.OVER_LIMIT, f"navigation records of more than {bounds}")
            break
        if lines.lengths.max(initial=0) > limits.LINE_BYTES:
            file.flaws.add_once(Flaw.OVER_LIMIT, f"a line of more than {limits.LINE_BYTES:,} bytes")
            break
        text = lines.text
        if (offset := text.find(b"\t")) >= 0:
            index = lines.index_at(offset)
            place = lines.place(index, offset - int(lines.starts[index]) + 1, 1)
            file.flaws.add_many(Flaw.TAB, text.count(b"\t"), [place])
            text = _without_tabs(text)
        yield text, False
    yield b"", True


def _without_tabs(text: bytes) -> bytes:
    """Replace tabs in the way that gives the most lines the length of whole fields."""
    tabbed = [line.rstrip() for line in text.splitlines() if b"\t" in line][:200]

    def whole_lines(index: int) -> int:
        return sum(len(TAB_READINGS[index](line)) % 19 in (3, 4) for line in tabbed)

    return TAB_READINGS[max(range(len(TAB_READINGS)), key=whole_lines)](text)


def _dialect(header: Header, start: bytes) -> Dialect:
    """Go by what most of the first records look like, and else by the header."""
    major, has_letters = header.version // 100, header.version >= 300
    if found := _FIRST_LINE.findall(start):
        has_letters = 2 * sum(bool(letter) for letter, _ in found) > len(found)
        has_centuries = 2 * sum(bool(century) for _, century in found) > len(found)
        has_labels = 2 * len(_LABEL.findall(start)) >= len(found)
        major = 4 if has_labels else 3 if has_letters and has_centuries else 2
    first_line = header.first(records.VERSION)
    letter = type_letter(first_line) if first_line else "N"
    system = SYSTEM_OF_TYPE.get(letter, "G")
    if letter == "N" and header.system in ORBIT_LINES:
        system = header.system
    has_status = major == 4 or (major == 3 and header.version >= GLONASS_STATUS_SINCE)
    return Dialect(major, 4 if has_letters else 3, system, 5 if has_status else 4)
