"""How far a fault in the text reaches, and so which other findings it explains."""

from rinexqc.rinex.flaws import Flaws
from rinexqc.rinex.header.line import HeaderLine, read_header_line
from rinexqc.rulebook.causes import Cause, anywhere
from rinexqc.rulebook.problem import Problem

_MOVED = "a line whose label has moved"


def about_line(line: HeaderLine) -> str:
    """The subject of a problem with a header line's fields, for `MOVED_LINE`."""
    return _MOVED if line.has_moved else ""


def _is_header_read_as_records(join: Problem, problem: Problem) -> bool:
    text = (problem.place and problem.place.text) or ""
    is_header_line = read_header_line(text.encode("latin-1", "replace"), 0, Flaws()).record
    return bool(is_header_line) and (join.count > 1 or max(problem.lines) <= join.line)


def _recurs_below(cause: Problem, problem: Problem) -> bool:
    return problem.count > 1 and problem.line > cause.line


def _shares_records(cause: Problem, problem: Problem) -> bool:
    """Only a problem's first lines are known, so it may be on any line after them."""
    has_more = cause.count > len(cause.lines)
    return all(line in cause.lines or (has_more and line > cause.line) for line in problem.lines)


# The fields of a line have moved with its label. A label that is only misspelt moves nothing.
MOVED_LINE = anywhere("header/misspelt-label", "record/overflow", about=_MOVED)
# If the first of two joined files stops inside an epoch, the second header fills that epoch.
SEAM = Cause(("file/joined",), _is_header_read_as_records)
# A wrong list of types spoils record after record, never one alone.
WRONG_LIST = Cause(("types/count",), _recurs_below)
SLID_RECORD = Cause(("value/misplaced",), _shares_records)
