"""Finding the header at the start of the text, and the data after it."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, Place, StreamError
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.labels import OBSERVATION_LABELS, Labels
from rinexqc.rinex.header.line import HeaderLine, read_header_line
from rinexqc.rinex.input.identify import describe_content
from rinexqc.rinex.input.text import TextForm

ENDS_IN_HEADER = "it ends inside the header"
_MAY_START_HEADER = re.compile(rb"RINEX|TYPES", re.I)
_PROOFS_OF_RINEX = (records.VERSION, records.COMPACT_VERSION, records.TYPES_2, records.TYPES_3)


@dataclass(frozen=True, slots=True)
class Grammar:
    """What a kind of file allows in its header, and how its data start if that has no end."""

    labels: Labels
    first_data: re.Pattern[bytes]
    version_of: Callable[[Header], int] | None = None  # to read by; by default, the declared one

    def header_of(self, lines: list[HeaderLine]) -> Header:
        header = Header(lines)
        if self.version_of:
            return Header(lines, self.version_of(header))
        is_declared = 200 <= (header.declared_version or 0) < 500
        if self.labels is OBSERVATION_LABELS or not is_declared:
            return header  # whose list of types may belie the declared version
        return Header(lines, header.declared_version)


# Chooses by the header's first line. It raises StreamError to refuse the file.
GrammarChoice = Callable[[HeaderLine], Grammar]


@dataclass(slots=True)
class Opening:
    """Everything before the first epoch, and the text that follows it."""

    header: Header
    preamble: list[bytes]
    compact_lines: list[bytes]  # the two that precede the header in Compact RINEX
    data: Iterator[bytes]

    @property
    def compact_version(self) -> str | None:
        return self.compact_lines[0][:9].strip().decode("latin-1") if self.compact_lines else None

    @property
    def first_data_line(self) -> int:
        return self.header.lines[-1].number + 1


class _LineFeed:
    """Hands out lines one at a time, and then the rest in bulk."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        # `lines` must not refer to self: the cycle would keep every file's buffers alive.
        opened = self._opened = [io.BytesIO()]

        def open_chunk(chunk: bytes) -> io.BytesIO:
            opened[0] = io.BytesIO(chunk)
            return opened[0]

        self.lines = chain.from_iterable(map(open_chunk, chunks))

    def rest(self) -> Iterator[bytes]:
        return chain([self._opened[0].read()], self._chunks)


def read_opening(
    chunks: Iterator[bytes], form: TextForm, flaws: Flaws, choose: GrammarChoice
) -> Opening:
    """Read up to the end of the header. Raises StreamError if there is no header to judge."""
    feed = _LineFeed(chunks)
    preamble, first_lines = _find_start(feed, form)
    _note_preamble(preamble, flaws)
    lines: list[HeaderLine] = []
    compact_lines, unread, size = [], b"", 0
    grammar: Grammar | None = None
    for raw in chain(first_lines, feed.lines):
        size += len(raw)
        if len(lines) == limits.HEADER_LINES or size > limits.HEADER_BYTES:
            bounds = f"{limits.HEADER_LINES:,} lines or {limits.HEADER_BYTES >> 20} MiB"
            raise StreamError(Flaw.OVER_LIMIT, f"a header of more than {bounds}")
        number = len(preamble) + len(lines) + 1
        if grammar is None and b"CRINEX" in raw.upper():  # no part of the unpacked text
            compact_lines.append(raw)
            continue
        grammar = grammar or choose(read_header_line(raw, number, Flaws()))
        labels = grammar.labels
        if (
            grammar.first_data.match(raw)
            and not read_header_line(raw, number, Flaws(), labels).record
        ):
            flaws.add(Flaw.NO_END_OF_HEADER, Place(number, 1, 1, raw.rstrip().decode("latin-1")))
            unread = raw
            break
        lines.append(line := read_header_line(raw, number, flaws, labels))
        if line.record is records.END:
            break
    else:
        _note_unknown_version(lines, flaws)
        raise StreamError(Flaw.TRUNCATED, f"{ENDS_IN_HEADER}, after line {len(lines)}")
    if not (lines and grammar):
        raise StreamError(Flaw.NOT_OBSERVATIONS, "Compact RINEX without a RINEX header")
    header = grammar.header_of(lines)
    unread += b"".join(first_lines)
    return Opening(header, preamble, compact_lines, chain([unread], feed.rest()))


def _find_start(feed: _LineFeed, form: TextForm) -> tuple[list[bytes], Iterator[bytes]]:
    """Split the first lines into those above the header and those that belong to it."""
    seen: list[bytes] = []
    try:
        for raw in feed.lines:
            seen.append(raw)
            record = _record_of(raw) if _MAY_START_HEADER.search(raw) else None
            if record in _PROOFS_OF_RINEX:
                start = next(at for at, line in enumerate(seen) if _record_of(line))
                return seen[:start], iter(seen[start:])
            if len(seen) > limits.PREAMBLE_LINES:
                break
    except StreamError as error:
        if error.flaw is not Flaw.OVER_LIMIT or b"\0" not in form.first_bytes:
            raise
    raise StreamError(Flaw.NOT_OBSERVATIONS, describe_content(form.first_bytes))


def _record_of(raw: bytes) -> records.Record | None:
    return read_header_line(raw, 0, Flaws()).record if len(raw) < 400 else None


def _note_preamble(preamble: list[bytes], flaws: Flaws) -> None:
    if b"".join(preamble).strip():
        text = preamble[0].rstrip().decode("latin-1")
        if re.match(r"\s*<", text):
            raise StreamError(Flaw.NOT_OBSERVATIONS, "an HTML page that quotes a RINEX header")
        flaws.add(Flaw.PREAMBLE, Place(1, 1, max(len(text), 1), text, str(len(preamble))))
    else:
        flaws.add_many(Flaw.EMPTY_LINE, len(preamble), [Place(1, 1, 1, "")])


def _note_unknown_version(lines: list[HeaderLine], flaws: Flaws) -> None:
    """No rule sees a header that is cut short, and sending the rest would not mend this."""
    if lines and lines[0].record is records.VERSION:
        written = lines[0].value("version")
        if not re.fullmatch(r"[234]([.,]\d*)?", written):
            detail = f"marked as version '{written}', and rinexqc knows only versions 2 to 4"
            flaws.add(Flaw.NOT_OBSERVATIONS, replace(lines[0].place("version"), detail=detail))
