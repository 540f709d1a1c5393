"""The data section of a Compact RINEX file, as columns for as long as it is plain."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

import numpy as np

from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.lines import Integers, Lines
from rinexqc.rinex.input.source import batched, remembering_errors
from rinexqc.rinex.observation.blocks import Layout
from rinexqc.rinex.observation.compact.careful import CarefulDecoder
from rinexqc.rinex.observation.compact.dialect import UnusualTextError
from rinexqc.rinex.observation.compact.epochs import Epochs, Previous, follow_epochs
from rinexqc.rinex.observation.compact.lines import CompactLines
from rinexqc.rinex.observation.compact.tokens import Tokens
from rinexqc.rinex.observation.compact.tracks import Columns, OpenTracks, Records, decode_tracks

_MOST_LINES = 30_000  # of a piece; bounds memory where records are short and lists of types long
_Open = dict[str, OpenTracks]  # by system; RINEX 2 has one list of types for all


def expand(
    data: Iterator[bytes], layout: Layout, first_line: int, flaws: Flaws, piece_bytes: int
) -> Iterator[CompactLines | bytes]:
    """Yield decoded epochs; and from the first that is unusual, whole lines of RINEX text."""
    previous, open_tracks, rest = Previous(), _Open(), b""
    line, compact_line = first_line, first_line + 2  # two lines precede the header
    are_regular = True
    pieces = remembering_errors(_pieces(_without_tabs(data, flaws), piece_bytes))
    for piece in _until_error(pieces):
        lines = Lines(rest := rest + piece)
        # The last epoch is left to the text, where a cut in its last line can show.
        epochs = follow_epochs(lines, layout, previous, spare_lines=int(are_regular))
        if are_regular and not epochs.are_regular:
            epochs, are_regular = follow_epochs(lines, layout, previous, spare_lines=0), False
        if epochs.end:
            try:
                groups, open_tracks = _decoded(Tokens(lines), epochs, layout, open_tracks)
            except UnusualTextError:
                break
            decoded = CompactLines(epochs, layout, line, groups)
            yield decoded if are_regular else decoded.whole_text
            previous, rest = epochs.previous, lines.between(epochs.end, len(lines))
            line, compact_line = line + epochs.outline_lines, compact_line + epochs.end
        if epochs.stops_at_unusual:
            break
    tracks = {name: t for own in open_tracks.values() for name, t in own.one_by_one().items()}
    careful = CarefulDecoder(layout, line, compact_line, flaws, previous, tracks)
    for written in careful.decode(chain([rest], pieces)):
        if written:
            yield b"\n".join(written) + b"\n"


def _until_error(pieces: Iterator[bytes]) -> Iterator[bytes]:
    """The careful decoder meets the error again, after the whole epochs that are left."""
    with suppress(StreamError):
        yield from pieces


def _without_tabs(data: Iterator[bytes], flaws: Flaws) -> Iterator[bytes]:
    """Compact text has no columns to test other tab stops against, so the usual ones are taken."""
    for chunk in data:
        if b"\t" in chunk:
            flaws.add_once(Flaw.TAB)
            chunk = chunk.expandtabs(8)
        yield chunk.replace(b"\r\n", b"\n").replace(b"\r\n", b"\n") if b"\r" in chunk else chunk


def _pieces(data: Iterator[bytes], size: int) -> Iterator[bytes]:
    """Whole lines, in pieces that fit a processor's cache."""
    for chunk in batched(data, size):
        lines = int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord("\n")))
        count = max(round(len(chunk) / size), lines // _MOST_LINES + 1)
        start = 0
        for part in range(1, count + 1):
            end = chunk.find(b"\n", len(chunk) * part // count - 1) + 1
            yield chunk[start:end]
            start = end


def _decoded(
    tokens: Tokens, epochs: Epochs, layout: Layout, before: _Open
) -> tuple[list[tuple[Integers, Columns]], _Open]:
    """For each list of types, its records' lines in the RINEX text, and their columns."""
    counts = np.array([len(names) // 3 for names in epochs.names], np.int64)
    letters = np.frombuffer(b"".join(epochs.names), np.uint8).reshape(-1, 3)
    epoch = np.repeat(np.arange(len(counts)), counts)
    rank = np.arange(len(epoch)) - (np.cumsum(counts) - counts)[epoch]
    name = letters @ np.array([1 << 16, 1 << 8, 1])
    order = np.argsort(name, kind="stable")
    name, epoch, rank = name[order], epoch[order], rank[order]

    is_same, step = np.diff(name, prepend=-1) == 0, np.diff(epoch, prepend=0)
    if (is_same & (step == 0)).any():
        raise UnusualTextError
    goes_on = ~np.array(epochs.restarts, np.bool_)[epoch]
    compact_line = np.array(epochs.first_compact_line, np.int64)[epoch] + rank
    follows, may_resume = goes_on & is_same & (step == 1), goes_on & (epoch == 0)
    is_last = epoch == len(counts) - 1
    line = np.array(epochs.first_outline_line, np.int64)[epoch] + rank * layout.lines_per_record

    groups, after = [], _Open()
    letter = name >> 16 if layout.major == 3 else np.full(len(name), ord("G"))
    bounds = np.flatnonzero(np.diff(letter, prepend=-1, append=-1)).tolist() if len(name) else []
    for own in map(slice, bounds, bounds[1:]):
        system = chr(letter[own.start])
        if not (count := len(layout.types_of(system))):
            raise UnusualTextError
        records = Records(name[own], compact_line[own], follows[own], may_resume[own], is_last[own])
        decoded, after[system] = decode_tracks(
            tokens, records, count, before.get(system), layout.major
        )
        groups.append((line[own], decoded))
    return groups, after if epochs.previous.line else {}  # an event ends every arc
