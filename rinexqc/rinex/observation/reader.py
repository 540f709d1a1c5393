"""One streaming pass over an observation file: its header, then blocks of epochs."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import cast

from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind
from rinexqc.rinex import limits
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.flaws import Flaw, Place, StreamError
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import ALL_SYSTEMS, Header
from rinexqc.rinex.header.labels import OBSERVATION_LABELS
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.header.opening import Grammar, GrammarChoice, Opening
from rinexqc.rinex.input.identify import describe_rinex_type
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.input.source import Source, batched
from rinexqc.rinex.input.text import TAB_READINGS
from rinexqc.rinex.observation.blocks import Block, Layout
from rinexqc.rinex.observation.decoding import DecodedLines, decode_block
from rinexqc.rinex.observation.epoch_line import parse_epoch_line
from rinexqc.rinex.observation.frames import FrameBuilder
from rinexqc.rinex.observation.framing import frame, frame_decoded
from rinexqc.rinex.opened import OpenedFile

BLOCK_BYTES = limits.MIB - 65_536  # just under what one read gives, so that one read is enough
_PROBE_BYTES = 32_768
GRAMMAR = Grammar(
    OBSERVATION_LABELS, re.compile(rb"(> *\d{4}|[ &][ \d]\d)( +\d\d?){4} +\d*[.,]\d+ +\d")
)


def _observations_only(first_line: HeaderLine) -> Grammar:
    if first_line.record is records.VERSION and (kind := describe_rinex_type(first_line.content)):
        raise StreamError(Flaw.NOT_OBSERVATIONS, kind)
    return GRAMMAR


class Reader(OpenedFile):
    def __init__(
        self,
        source: Source,
        block_bytes: int = BLOCK_BYTES,
        choose_grammar: GrammarChoice = _observations_only,
        kinds: frozenset[Kind] = ONLY_OBSERVATIONS,
    ) -> None:
        super().__init__(source, choose_grammar, kinds)
        self.layout: Layout | None = None
        self._block_bytes = block_bytes

    def _admit(self, opening: Opening) -> None:
        header = opening.header
        self.layout = Layout(header.version, header.types, header.scale_factors).within_limits()
        super()._admit(opening)

    def data_text(self) -> Iterator[bytes]:
        """The RINEX text after the header, in whole lines. Raises StreamError on damage."""
        return (p.whole_text if isinstance(p, DecodedLines) else p for p in self._data())

    def blocks(
        self, systems: Iterable[str] = tuple(SYSTEM_NAMES), with_text: bool = False
    ) -> Iterator[Block]:
        """Every epoch that can be read, with the values of the wanted systems.

        Without `with_text`, a block of Compact RINEX gives its lines only one by one.
        """
        if self.opening is None or self.layout is None or not self.layout.types:
            return
        header, number = self.opening.header, self.opening.first_data_line
        builder, rest = None, b""
        try:
            for piece, last in self._pieces(self.data_text() if with_text else self._data()):
                if isinstance(piece, DecodedLines):
                    builder = builder or self._builder(self.layout, header)
                    frames = frame_decoded(builder, piece)
                    yield decode_block(frames, header.system, systems, self.flaws)
                    number += len(piece)
                    continue
                lines = self._indexed(rest + piece, number)
                if builder is None and len(lines.text) < _PROBE_BYTES and not last:
                    rest = lines.text
                    continue
                if builder is None:
                    self.layout = _fitted_to_data(self.layout, header, lines)
                    builder = self._builder(self.layout, header)
                unended = last and not self.form.final_newline
                for frames in frame(builder, lines, last, unended):
                    yield decode_block(frames, header.system, systems, self.flaws)
                rest, number = lines.between(frames.end_line, len(lines)), number + frames.end_line
        except StreamError as error:
            self.flaws.add_once(error.flaw, error.detail)
        if not self.form.final_newline:
            self._note_missing_newline(number - 1)

    def _builder(self, layout: Layout, header: Header) -> FrameBuilder:
        return FrameBuilder(layout, header.time_system == "GLO", self.flaws)

    def _data(self) -> Iterator[DecodedLines | bytes]:
        """Any decoded epochs come first."""
        assert self.opening
        assert self.layout
        opening = self.opening
        if opening.compact_version is None:
            return opening.data
        from rinexqc.rinex.observation.compact.expand import expand

        return expand(
            opening.data, self.layout, opening.first_data_line, self.flaws, self._block_bytes
        )

    def _pieces(
        self, data: Iterator[DecodedLines | bytes]
    ) -> Iterator[tuple[DecodedLines | bytes, bool]]:
        """Pieces of the data, each with whether it is the last. An error comes after them."""
        try:
            for piece in data:
                if isinstance(piece, DecodedLines):
                    yield piece, False
                else:
                    text = cast(Iterator[bytes], chain([piece], data))
                    yield from ((chunk, False) for chunk in batched(text, self._block_bytes))
        except StreamError as error:
            self.flaws.add(error.flaw, Place(detail=error.detail))
        yield b"", True

    def _indexed(self, text: bytes, first_number: int) -> Lines:
        lines = Lines(text, first_number)
        if lines.lengths.max(initial=0) > limits.LINE_BYTES:
            raise StreamError(Flaw.OVER_LIMIT, f"a line of more than {limits.LINE_BYTES:,} bytes")
        if (offset := text.find(b"\t")) < 0:
            return lines
        index = lines.index_at(offset)
        place = lines.place(index, offset - int(lines.starts[index]) + 1, 1)
        self.flaws.add_many(Flaw.TAB, text.count(b"\t"), [place])
        return Lines(without_tabs(text, self.layout), first_number)


def without_tabs(text: bytes, layout: Layout | None) -> bytes:
    """Replace tabs in the way that puts the most decimal points into their columns."""
    point = 13 if layout and layout.major == 3 else 10
    tabbed = [match[0] for match in islice(re.finditer(rb"(?m)^.*\t.*$", text), 200)]

    def aligned_points(index: int) -> int:
        return sum(TAB_READINGS[index](line)[point::16].count(b".") for line in tabbed)

    return TAB_READINGS[max(range(len(TAB_READINGS)), key=aligned_points)](text)


def _fitted_to_data(layout: Layout, header: Header, lines: Lines) -> Layout:
    """Where a RINEX 2 count and its list differ, follow the count if only it fits the data."""
    listed = layout.types_of(ALL_SYSTEMS)
    count = header.type_lists[0].announced() if layout.major == 2 else None
    first = parse_epoch_line(lines[0], 2) if len(lines) else None
    if not count or count == len(listed) or count > limits.TYPES_PER_SYSTEM or not first:
        return layout
    by_count = replace(layout, types={ALL_SYSTEMS: (*listed, *["??"] * count)[:count]})

    def fits(candidate: Layout) -> bool:
        end = -(-first.announced // 12) + first.announced * candidate.lines_per_record
        return end == len(lines) or (end < len(lines) and bool(parse_epoch_line(lines[end], 2)))

    return by_count if fits(by_count) and not fits(layout) else layout
