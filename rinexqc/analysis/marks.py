"""The marks that converters leave in a header."""

import re
from dataclasses import dataclass

from rinexqc.common.vocabulary import Convention
from rinexqc.rinex import records
from rinexqc.rinex.header import Header
from rinexqc.rinex.header_line import HeaderLine

_OWN_MARK = re.compile(r"\s*rinexqc converted to (cc|non-cc) by ")
_OTHER_MARKS = {"cc2noncc": Convention.NON_CC, "noncc2cc": Convention.CC}


@dataclass(frozen=True, slots=True)
class Mark:
    """A sign that the GPS pseudoranges were changed."""

    to: Convention
    program: str
    line: HeaderLine
    assumed: bool = False  # the mark does not give the direction


def own_mark_text(to: str, method: str) -> str:
    return f"rinexqc converted to {to} by {method}"


def find_marks(header: Header) -> list[Mark]:
    """Every conversion that the header records, the latest last."""
    own, others = [], []
    for line in header.all(records.COMMENT):
        if match := _OWN_MARK.match(line.content):
            own.append(Mark(Convention(match[1]), "rinexqc", line))
        program, _, rest = line.content.strip().lower().partition(" ")
        if program in _OTHER_MARKS and rest.lstrip().startswith("executed"):
            others.append(Mark(_OTHER_MARKS[program], program, line))
    for line in header.all(records.DCBS_APPLIED):
        program = line.value("program")
        if line.value("system") == "G" and _names_something(program) and not (own or others):
            known = _OTHER_MARKS.get(program.split()[0].lower())
            others.append(Mark(known or Convention.NON_CC, program, line, assumed=known is None))
    return others + own


def _names_something(program: str) -> bool:
    return program.upper().strip("-") not in ("", "NONE", "N/A", "NO", "UNKNOWN")
