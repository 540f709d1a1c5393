"""Rules on how the text was saved."""

from dataclasses import replace

from rinexqc.common.vocabulary import ALL_KINDS
from rinexqc.facts.file import File
from rinexqc.rinex.flaws import Flaw
from rinexqc.rulebook.causes import Cause, anywhere, on_same_line
from rinexqc.rulebook.edits import RESAVE, Edit
from rinexqc.rulebook.needs import (
    DATA,
)
from rinexqc.rulebook.problem import Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, noted, rule
from rinexqc.rules.file import CUT_SHORT

_FINAL = "the end of the file"


@rule("text/encoding", WARNING, kinds=ALL_KINDS)
def encoding(file: File) -> Problems:
    """The file is saved as UTF-16 or UTF-32, or starts with a byte-order mark.

    Notepad and PowerShell's `>` do this. Other programs do not recognise the first line.

    Mend: Save the file as plain ASCII.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    yield from noted(file, Flaw.ENCODING, "The file {}", edits=RESAVE)


@rule("text/line-ends", WARNING, kinds=ALL_KINDS)
def line_ends(file: File) -> Problems:
    """Lines end in neither LF nor CRLF.

    Other programs see one endless line, or stray characters.

    Mend: Save the file with LF line ends, and transfer it in binary mode.
    Source: RINEX prescribes no line end; LF and CRLF are what readers accept
    """
    yield from noted(file, Flaw.LINE_ENDS, "Lines end in {}", edits=RESAVE)


@rule("text/end-mark", WARNING, needs=DATA, kinds=ALL_KINDS)
def end_mark(file: File) -> Problems:
    """The file ends with Ctrl-Z or with NUL bytes.

    DOS `copy` adds the one; a crash, or a file made ahead of its data, leaves the others. Other
    programs take them for a damaged epoch.

    Mend: Check that the file is whole, and remove those bytes.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    yield from noted(file, Flaw.END_MARK, "The file ends with {}", edits=RESAVE)


@rule(
    "text/no-final-newline", NOTE, needs=DATA, explained_by=[anywhere(*CUT_SHORT)], kinds=ALL_KINDS
)
def no_final_newline(file: File) -> Problems:
    """The last line has no line end.

    The format allows it, but it is also what a cut between two values looks like, and Hatanaka
    compression refuses such a file.

    Mend: Check that the last line is whole, and end it.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    yield from noted(file, Flaw.NO_FINAL_NEWLINE, "The last line has no line end")


@rule("text/final-lines-dropped", WARNING, needs=DATA, explained_by=[anywhere(*CUT_SHORT)])
def final_lines_dropped(file: File) -> Problems:
    """The last RINEX 2 record lacks lines that are empty in other records.

    Editors remove empty lines from the end of a file. Strict programs lose the last epoch.

    Mend: Check that the file is whole, and put the empty lines back.
    Source: RINEX 2.11 A2
    """
    message = "The last record lacks its final line, which was taken to be empty"
    yield from noted(file, Flaw.FINAL_LINES_DROPPED, message)


@rule("text/preamble", WARNING, kinds=ALL_KINDS)
def preamble(file: File) -> Problems:
    """Other text, such as a mail header, stands above the RINEX header.

    Other programs look at the first line only, and refuse the file.

    Mend: Delete everything above RINEX VERSION / TYPE.
    Source: RINEX 2.11 §5.2; RINEX 4.00 §5.2.1
    """
    yield from noted(
        file, Flaw.PREAMBLE, "Other text stands above the header, down to line {}", edits=RESAVE
    )


@rule(
    "text/empty-line",
    WARNING,
    explained_by=[
        anywhere("file/truncated", about=_FINAL),
        Cause(("file/truncated",), lambda cut, problem: 0 < cut.line <= problem.line),
    ],
    kinds=ALL_KINDS,
)
def empty_line(file: File) -> Problems:
    """An empty line belongs to no record.

    Other programs take it for a damaged header line or epoch. Within a RINEX 2 record, an empty
    line stands for missing values and is right. After the last epoch it is only a note.

    Mend: Delete the line.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    final_count = file.flaws.count(Flaw.FINAL_EMPTY_LINE)
    for problem in noted(file, Flaw.EMPTY_LINE, "An empty line belongs to no record"):
        yield replace(problem, count=problem.count + final_count)
    if Flaw.EMPTY_LINE not in file.flaws:
        message = "An empty line follows the last epoch"
        yield from noted(file, Flaw.FINAL_EMPTY_LINE, message, at_most=NOTE, about=_FINAL)


@rule("text/tab", WARNING, kinds=ALL_KINDS)
def tab(file: File) -> Problems:
    """Tabs stand in for blanks.

    Other programs count a tab as one column. rinexqc reads it as the blanks that fit.

    Mend: Replace the tabs with blanks, and turn off your editor's conversion.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    if Flaw.TAB in file.flaws:
        edits = (*RESAVE, *(Edit(line.number) for line in file.header.lines if b"\t" in line.raw))
        yield from noted(file, Flaw.TAB, "A tab stands in for blanks", edits=edits)


@rule("text/non-ascii", WARNING, explained_by=[on_same_line("file/joined")], kinds=ALL_KINDS)
def non_ascii(file: File) -> Problems:
    """A header line has a character that is not printable ASCII.

    Programs disagree on its width, and so on where the label starts. Some stop at it.

    Mend: Spell the text in ASCII.
    Source: RINEX 2.11 §2; IGS CORS guidelines, RINEX Headers
    """
    yield from noted(file, Flaw.NON_ASCII, "{} is not printable ASCII")


@rule("text/long-line", WARNING, kinds=ALL_KINDS)
def long_line(file: File) -> Problems:
    """A header line, or any line of RINEX 2, goes on past column 80.

    Programs with a fixed line buffer read the rest as a line of its own.

    Mend: Cut the line at column 80.
    Source: RINEX 2.11 §2; RINEX 4.00 §3
    """
    yield from noted(file, Flaw.TEXT_PAST_80, "'{}' stands past column 80, and was not read")
    if Flaw.BLANKS_PAST_80 in file.flaws:
        edits = tuple(Edit(line.number) for line in file.header.lines if line.text[80:].isspace())
        yield from noted(file, Flaw.BLANKS_PAST_80, "Blanks go on past column 80", edits=edits)


@rule("text/decimal-comma", ERROR, kinds=ALL_KINDS)
def decimal_comma(file: File) -> Problems:
    """Numbers are written with a decimal comma.

    Other programs stop, or drop the decimals. rinexqc reads the comma as a point.

    Mend: Run the translator in the C or an English locale.
    Source: RINEX 2.11 A1 and A2; RINEX 4.00 A2 and A3
    """
    message = "Numbers have a decimal comma: the writer followed its computer's locale"
    yield from noted(file, Flaw.DECIMAL_COMMA, message)
