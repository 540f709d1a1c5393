"""The data section of a Compact RINEX file, as RINEX text."""

import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain

from rinexqc.rinex.flaws import Flaw, Flaws
from rinexqc.rinex.header import records
from rinexqc.rinex.header.line import format_header_line
from rinexqc.rinex.input.source import batched
from rinexqc.rinex.limits import MIB
from rinexqc.rinex.observation.blocks import Layout
from rinexqc.rinex.observation.compact.careful import CarefulDecoder
from rinexqc.rinex.observation.compact.reference import ProgramError, piped_through
from rinexqc.rinex.observation.compact.screen import UnusualTextError, screened

_REFERENCE_VERSIONS = ("1.0", "3.0")


def expand(
    data: Iterator[bytes],
    reread: Callable[[], Iterator[bytes]] | None,
    compact_version: str,
    layout: Layout,
    first_line: int,
    flaws: Flaws,
) -> Generator[bytes, None, None]:
    """Yield whole lines. `reread` gives the data once more, where the input allows that."""
    delivered, data = 0, _without_tabs(data, flaws)
    if reread and compact_version in _REFERENCE_VERSIONS:
        try:
            with closing(_by_reference(data, layout)) as chunks:
                for chunk in chunks:
                    delivered += chunk.count(b"\n")
                    yield chunk
            return
        except (UnusualTextError, ProgramError):
            data = _without_tabs(reread(), flaws)
    for lines in CarefulDecoder(layout, first_line, flaws).decode(data):
        if len(lines) > delivered:
            yield b"\n".join(lines[delivered:]) + b"\n"
        delivered = max(delivered - len(lines), 0)


def _without_tabs(data: Iterator[bytes], flaws: Flaws) -> Iterator[bytes]:
    """Compact text has no columns to test other tab stops against, so the usual ones are taken."""
    for chunk in data:
        if b"\t" in chunk:
            flaws.add_once(Flaw.TAB)
        yield chunk.expandtabs(8) if b"\t" in chunk else chunk


def _by_reference(data: Iterator[bytes], layout: Layout) -> Generator[bytes, None, None]:
    compact = chain([_least_header(layout)], screened(batched(data, MIB // 4), layout))
    rest, in_header = b"", True
    with closing(piped_through("crx2rnx", compact)) as output:
        for chunk in output:
            text = rest + chunk
            if in_header:
                if not (header_end := re.search(rb"END OF HEADER.*\n", text)):
                    rest = text
                    continue
                text, in_header = text[header_end.end() :], False
            end = text.rfind(b"\n") + 1
            rest = text[end:]
            yield text[:end]


def _least_header(layout: Layout) -> bytes:
    """All that `crx2rnx` needs to know, so that no flaw of the real header can upset it."""
    old = layout.major == 2
    lines = [
        (f"{'1.0' if old else '3.0':20}COMPACT RINEX FORMAT", records.COMPACT_VERSION),
        ("", records.COMPACT_PROGRAM),
        (f"{'2.11' if old else '3.05':>9}{'':11}O", records.VERSION),
        *(
            (f"{len(types):6}", records.TYPES_2)
            if old
            else (f"{system}{len(types):5}", records.TYPES_3)
            for system, types in layout.types.items()
        ),
        ("", records.END),
    ]
    text = "".join(format_header_line(*line) + "\n" for line in lines)
    return text.encode("ascii", errors="replace")
