"""The text of a mended header, with the comments that record each change."""

import textwrap

from rinexqc.analysis.cc.marks import MEND_MARK
from rinexqc.common.version import VERSION
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import CONTENT_WIDTH, format_header_line


def header_text(original: Header, mended: Header, resaved: bool) -> list[bytes]:
    """The mended lines, with a record of each change before END OF HEADER."""
    comments = [f"{MEND_MARK} saved as plain text, with LF and no tabs"] if resaved else []
    for old, new in zip(original.lines, mended.lines, strict=True):
        if old.content.rstrip() != new.content.rstrip() and new.record:
            comments += [f"{MEND_MARK} {new.record.label} was", old.content[:CONTENT_WIDTH]]
        elif old.raw.rstrip(b"\r\n") != new.raw.rstrip(b"\r\n"):
            label = new.record.label if new.record else "a line"
            comments += textwrap.wrap(f"{MEND_MARK} put the label or blanks of {label} right", 60)
    comments += [f"{MEND_MARK} version {VERSION}; no observation was changed"] * bool(comments)
    added = [
        format_header_line(text, records.COMMENT).encode("ascii", "replace") for text in comments
    ]
    lines = [line.raw.rstrip(b"\r\n") for line in mended.lines]
    at = len(lines) - bool(original.first(records.END))
    return [line + b"\n" for line in (*lines[:at], *added, *lines[at:])]
