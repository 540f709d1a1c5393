"""A plain decoder that says where compact text is damaged, and resumes at the next restart.

It takes over in the middle of a file, with the state that the quick decoder has reached.
"""

from collections.abc import Iterator
from itertools import islice

from rinexqc.common.wording import counted
from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, Place, StreamError
from rinexqc.rinex.observation.blocks import FIELDS_PER_LINE_2, Layout
from rinexqc.rinex.observation.compact.dialect import (
    DIALECTS,
    SECOND_HEADER,
    DamageError,
    Track,
    advanced,
    decimal,
    patched,
)
from rinexqc.rinex.observation.compact.epochs import Previous, layout_after
from rinexqc.rinex.observation.epoch_line import parse_epoch_line
from rinexqc.rinex.observation.fields import FIELD_WIDTH


class CarefulDecoder:
    """`line` and `compact_line` are the numbers of its first line in either text."""

    def __init__(
        self,
        layout: Layout,
        line: int,
        compact_line: int,
        flaws: Flaws,
        previous: Previous,
        tracks: dict[bytes, Track],
    ) -> None:
        self._layout, self._flaws = layout, flaws
        self._dialect = DIALECTS[layout.major]
        self._unpacked_line = line
        self._compact_line = compact_line - 1  # of the last line read
        self._previous, self._tracks = previous, tracks

    def decode(self, chunks: Iterator[bytes]) -> Iterator[list[bytes]]:
        """Yield the lines of each epoch."""
        lines = self._numbered(chunks)
        lost = False
        for line in lines:
            self._output: list[bytes] = []
            self._line_in_work = self._compact_line
            if SECOND_HEADER in line:
                self._copy_second_header(lines)
            elif line.strip() and (line.startswith(self._dialect.restart) or not lost):
                try:
                    self._decode_epoch(line, lines)
                    lost = False
                except DamageError as damage:
                    self._note(damage)
                    lost = True
                    continue
            self._unpacked_line += len(self._output)
            yield self._output

    def _numbered(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            for line in chunk.split(b"\n")[:-1]:
                self._compact_line += 1
                yield line.rstrip(b"\r")

    def _note(self, damage: DamageError) -> None:
        line, field = self._unpacked_line + len(self._output), damage.field
        if self._layout.major == 2:
            line, column = line + field // FIELDS_PER_LINE_2, 1 + field % 5 * FIELD_WIDTH
        else:
            column = 4 + field * FIELD_WIDTH if self._output else 1
        detail = f"line {self._line_in_work:,} of the compact text {damage.detail}"
        self._flaws.add(Flaw.COMPACT_DAMAGED, Place(line, column, detail=detail))

    def _copy_second_header(self, lines: Iterator[bytes]) -> None:
        for line in islice(lines, 1, limits.HEADER_LINES):
            self._output.append(line)
            if b"END OF HEADER" in line:
                break
        self._follow_header_lines(self._output)

    def _follow_header_lines(self, lines: list[bytes]) -> None:
        self._layout = layout_after(self._layout, lines)
        self._previous, self._tracks = Previous(), {}

    def _decode_epoch(self, patch: bytes, lines: Iterator[bytes]) -> None:
        dialect, major = self._dialect, self._layout.major
        if dialect.is_escape(patch):
            return
        if patch.startswith(dialect.restart):
            self._tracks = {}
        self._previous = self._previous.patched(patch, major)
        line = self._previous.line
        count = dialect.count(line)
        if count is None or parse_epoch_line(line[: dialect.satellites_at], major) is None:
            raise DamageError("gives no readable epoch line")
        expected = count if dialect.is_event(line) else count + 1
        self._line_in_work += 1
        body = list(islice(lines, expected))
        if len(body) < expected:
            detail = f"{counted(expected, 'Compact RINEX line')} expected, {len(body)} found"
            raise StreamError(Flaw.TRUNCATED, f"it ends inside an epoch: {detail}")
        if dialect.is_event(line):
            self._output = [line.rstrip(), *map(bytes.rstrip, body)]
            self._follow_header_lines(body)
            return
        self._previous = self._previous.with_clock(body[0])
        self._output = self._previous.written(count, major)
        names, earlier, self._tracks = dialect.names(line, count), self._tracks, {}
        for rank, text in enumerate(body[1:]):
            self._line_in_work += 1
            satellite = names[3 * rank : 3 * rank + 3]
            self._write_record(satellite, text, earlier.get(satellite))

    def _write_record(self, satellite: bytes, text: bytes, track: Track | None) -> None:
        count = len(self._layout.types_of(satellite[:1].decode("latin-1")))
        if not count:
            raise DamageError("belongs to no satellite of a declared system")
        track = self._tracks[satellite] = track or Track([None] * count)
        tokens = text.split(b" ", count)
        tokens += [b""] * (count + 1 - len(tokens))
        flags = bytearray(patched(track.flags, tokens[count]).ljust(2 * count))
        fields = []
        for index in range(count):
            arc = track.arcs[index] = advanced(track.arcs[index], tokens[index], index)
            value = decimal(arc[1], 3, 14) if arc else b" " * 14
            if len(value) > 14:
                raise DamageError("gives a value too large for its field", index)
            if not arc and self._layout.major == 2:
                flags[2 * index : 2 * index + 2] = b"  "
            fields.append(value + flags[2 * index : 2 * index + 2])
        track.flags = bytes(flags)
        if self._layout.major == 3:
            self._output.append((satellite + b"".join(fields)).rstrip())
        else:
            starts = range(0, count, FIELDS_PER_LINE_2)
            self._output += [b"".join(fields[at : at + 5]).rstrip() for at in starts]
