"""A header with every proposed mend applied, and the comments that record them."""

import textwrap
from dataclasses import dataclass, replace

from rinexqc.common.version import VERSION
from rinexqc.engine.judge import Found, found_or_raise
from rinexqc.engine.policy import Policy
from rinexqc.rinex import records
from rinexqc.rinex.flaws import Flaws
from rinexqc.rinex.header import Header
from rinexqc.rinex.header_line import (
    CONTENT_WIDTH,
    HeaderLine,
    format_header_line,
    read_header_line,
)
from rinexqc.rules.edits import Edit
from rinexqc.rules.subject import File

_ROUNDS = 4  # one mend can lay bare the next, as a label does the name before it


@dataclass(frozen=True, slots=True)
class MendedHeader:
    header: Header
    mended: list[Found]
    left: list[Found]


def mend_header(file: File, policy: Policy, flags: frozenset[str]) -> MendedHeader:
    mended: dict[tuple[str, str], Found] = {}
    for _ in range(_ROUNDS):
        found = found_or_raise(file, policy.severities)
        allowed = [
            f
            for f in found
            if f.problem.edits and {e.flag for e in f.problem.edits} <= {None, *flags}
        ]
        mended |= {(f.rule.name, f.problem.message): f for f in allowed}
        edits = [edit for f in allowed for edit in f.problem.edits]
        lines = [
            _edited(line, [e for e in edits if e.line == line.number]) for line in file.header.lines
        ]
        if lines == file.header.lines:
            break
        survey = replace(file.survey, header=Header(lines))
        file = File(file.name, survey, file.references, file.demands)
    left = [f for f in found if (f.rule.name, f.problem.message) not in mended]
    return MendedHeader(file.header, list(mended.values()), left)


def _edited(line: HeaderLine, edits: list[Edit]) -> HeaderLine:
    if not edits:
        return line
    text = line.text
    if line.record and not line.content[CONTENT_WIDTH:].strip():
        content = line.content[:CONTENT_WIDTH]
        for edit in edits:
            content = (
                content[: edit.column - 1] + edit.text + content[edit.column - 1 + len(edit.text) :]
            )
        text = format_header_line(content, line.record)
    # Latin-1 keeps one byte to a column.
    raw = text.encode("latin-1" if max(text, default="") <= "\xff" else "utf-8")
    return read_header_line(raw + b"\n", line.number, Flaws())


def header_text(original: Header, mended: MendedHeader, resaved: bool) -> list[bytes]:
    """The mended lines, with a record of each change before END OF HEADER."""
    comments = ["rinexqc fix: saved as plain text, with LF and no tabs"] if resaved else []
    for old, new in zip(original.lines, mended.header.lines, strict=True):
        if old.content.rstrip() != new.content.rstrip() and new.record:
            comments += [f"rinexqc fix: {new.record.label} was", old.content[:CONTENT_WIDTH]]
        elif old.raw.rstrip(b"\r\n") != new.raw.rstrip(b"\r\n"):
            label = new.record.label if new.record else "a line"
            comments += textwrap.wrap(f"rinexqc fix: put the label or blanks of {label} right", 60)
    comments += [f"rinexqc fix: version {VERSION}; no observation was changed"] * bool(comments)
    added = [
        format_header_line(text, records.COMMENT).encode("ascii", "replace") for text in comments
    ]
    lines = [line.raw.rstrip(b"\r\n") for line in mended.header.lines]
    at = len(lines) - bool(original.first(records.END))
    return [line + b"\n" for line in (*lines[:at], *added, *lines[at:])]
