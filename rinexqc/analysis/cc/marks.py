"""The marks that converters leave in a header."""

import re
from dataclasses import dataclass
from itertools import dropwhile, takewhile

from rinexqc.common.vocabulary import Convention
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine

MEND_MARK = "rinexqc fix:"
_OWN_BIAS = re.compile(r"G(\d\d)=([-+]\d+\.\d+)")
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


def correcting_program(header: Header, system: str) -> str | None:
    """The program that, by the header, has applied code biases to a system."""
    lines = (line for line in header.all(records.DCBS_APPLIED) if line.value("system") == system)
    return next(filter(_names_something, (line.value("program") for line in lines)), None)


def is_own_output(header: Header) -> bool:
    """Whether `fix` or `convert` has written it."""
    comments = (line.content for line in header.all(records.COMMENT))
    return any(text.startswith(MEND_MARK) or _OWN_MARK.match(text) for text in comments)


def applied_biases_ns(header: Header, mark: Mark) -> dict[int, float]:
    """By PRN, the values that the comments after a mark record; empty if there are none."""
    after = [line.content for line in header.all(records.COMMENT) if line.number > mark.line.number]
    if mark.program == "rinexqc":
        return {int(prn): float(ns) for prn, ns in _OWN_BIAS.findall(" ".join(after))}
    # cc2noncc lists picoseconds: ten PRNs to a line, in six columns each.
    rows = list(dropwhile(lambda text: "by PRN (ps)" not in text, after))[1:]
    table = "".join(row[:60] for row in takewhile(re.compile(r"[-\d ]*").fullmatch, rows))
    fields = (table[at : at + 6].strip() for at in range(0, len(table), 6))
    return {
        prn: int(ps) / 1000 for prn, ps in enumerate(fields, start=1) if re.fullmatch(r"-?\d+", ps)
    }


def _names_something(program: str) -> bool:
    return program.upper().strip("-") not in ("", "NONE", "N/A", "NO", "UNKNOWN")
