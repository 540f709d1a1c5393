"""A source line cut to fit, with the columns at fault still in view."""

import re
from dataclasses import dataclass

from rinexqc.model import Finding


@dataclass(frozen=True, slots=True)
class Excerpt:
    before: str
    marked: str
    after: str


def excerpt(finding: Finding, room: int) -> Excerpt | None:
    if finding.source_line is None:
        return None
    start, width = (finding.column or 1) - 1, finding.width or 0
    line = finding.source_line.ljust(start + width)
    before, marked, after = (
        line[:start],
        line[start : start + width],
        line[start + width :].rstrip(),
    )
    if not marked.strip():
        marked = "·" * len(marked)
    # Blanks go first, so that a header line keeps its label in a narrow window.
    after = _squeezed(after, len(before + marked + after) - room)
    before = _squeezed(before, len(before + marked + after) - room)
    if len(before + marked + after) <= room:
        return Excerpt(before, marked, after)
    if len(marked) > room - 2:
        marked = marked[: room - 3] + "…"
    spare = room - len(marked)
    left = min(len(before), max(spare - len(after), spare // 2))
    if left < len(before):
        before = "…" + before[len(before) - left + 1 :]
    if len(after) > spare - left:
        after = after[: max(spare - left - 1, 0)] + "…"
    return Excerpt(before, marked, after)


def _squeezed(text: str, excess: int) -> str:
    """Shorten the longest run of blanks by up to `excess` columns."""
    run = max(re.finditer(" {4,}", text), key=lambda found: len(found[0]), default=None)
    if excess <= 0 or run is None:
        return text
    return text[: run.start()] + "…".center(max(len(run[0]) - excess, 3)) + text[run.end() :]
