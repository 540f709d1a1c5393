"""A plain decoder that says where compact text is damaged, and resumes at the next restart.

It writes the same lines as `crx2rnx`, so that it can take over in the middle of a file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import read_header_line
from rinexqc.rinex.observation.blocks import FIELDS_PER_LINE_2, Layout
from rinexqc.rinex.observation.compact.dialect import DIALECTS, NUMBER, patched
from rinexqc.rinex.observation.compact.screen import ends_inside_epoch
from rinexqc.rinex.observation.epoch_line import parse_epoch_line
from rinexqc.rinex.observation.fields import FIELD_WIDTH

Arc = list[int]  # its order, then the value and its differences


class _DamageError(Exception):
    def __init__(self, detail: str, field: int = 0) -> None:
        self.detail, self.field = detail, field


@dataclass(slots=True)
class _Track:
    arcs: list[Arc | None]
    flags: bytes = b""


class CarefulDecoder:
    """Decodes the data section. Line numbers start at those of its first line."""

    def __init__(self, layout: Layout, first_line: int, flaws: Flaws) -> None:
        self._layout, self._flaws = layout, flaws
        self._dialect = DIALECTS[layout.major]
        self._unpacked_line = first_line
        self._compact_line = first_line + 1  # of the last line read; two precede the header
        self._restart()

    def _restart(self) -> None:
        self._epoch_line = self._picoseconds = b""
        self._clock: Arc | None = None
        self._tracks: dict[bytes, _Track] = {}

    def decode(self, chunks: Iterator[bytes]) -> Iterator[list[bytes]]:
        """Yield the lines of each epoch."""
        lines = self._numbered(chunks)
        lost = False
        for line in lines:
            self._output: list[bytes] = []
            self._line_in_work = self._compact_line
            if b"CRINEX VERS" in line:
                self._copy_second_header(lines)
            elif line.strip() and (line.startswith(self._dialect.restart) or not lost):
                try:
                    self._decode_epoch(line, lines)
                    lost = False
                except _DamageError as damage:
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

    def _note(self, damage: _DamageError) -> None:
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
        header_lines = [read_header_line(line, 0, Flaws()) for line in lines]
        self._layout = self._layout.updated_by(Header(header_lines, self._layout.version))
        self._restart()

    def _decode_epoch(self, patch: bytes, lines: Iterator[bytes]) -> None:
        dialect, major = self._dialect, self._layout.major
        if major == 3 and patch.startswith(b"&"):  # a reserved escape line
            return
        if patch.startswith(dialect.restart):
            self._restart()
        line = self._epoch_line = patched(self._epoch_line, patch)
        count = dialect.count(line)
        if count is None or parse_epoch_line(line[: dialect.satellites_at], major) is None:
            raise _DamageError("gives no readable epoch line")
        expected = count if dialect.is_event(line) else count + 1
        self._line_in_work += 1
        body = list(islice(lines, expected))
        if len(body) < expected:
            raise ends_inside_epoch(expected, len(body))
        if dialect.is_event(line):
            self._output = [line.rstrip(), *map(bytes.rstrip, body)]
            self._follow_header_lines(body)
            return
        satellites = [dialect.satellite(line, rank) for rank in range(count)]
        self._write_epoch_line(line, satellites, body[0])
        previous, self._tracks = self._tracks, {}
        for satellite, text in zip(satellites, body[1:], strict=True):
            self._line_in_work += 1
            self._write_record(satellite, text, previous.get(satellite))

    def _write_epoch_line(self, line: bytes, satellites: list[bytes], clock_line: bytes) -> None:
        token, _, picoseconds = clock_line.partition(b" ")
        self._clock = _advanced(self._clock, token, 0)
        if self._layout.major == 3:
            self._picoseconds = patched(self._picoseconds, picoseconds)
            clock = _decimal(self._clock[1], 12, 15) if self._clock else b""
            self._output = [(line[:41].ljust(41) + clock.ljust(16) + self._picoseconds).rstrip()]
            return
        names = [b"".join(satellites[at : at + 12]) for at in range(0, len(satellites) or 1, 12)]
        clock = _decimal(self._clock[1], 9, 12) if self._clock else b""
        self._output = [((line[:32] + names[0]).ljust(68) + clock).rstrip()]
        self._output += [b" " * 32 + more for more in names[1:]]

    def _write_record(self, satellite: bytes, text: bytes, track: _Track | None) -> None:
        count = len(self._layout.types_of(satellite[:1].decode("latin-1")))
        if not count:
            raise _DamageError("belongs to no satellite of a declared system")
        track = self._tracks[satellite] = track or _Track([None] * count)
        tokens = text.split(b" ", count)
        tokens += [b""] * (count + 1 - len(tokens))
        flags = bytearray(patched(track.flags, tokens[count]).ljust(2 * count))
        fields = []
        for index in range(count):
            arc = track.arcs[index] = _advanced(track.arcs[index], tokens[index], index)
            value = _decimal(arc[1], 3, 14) if arc else b" " * 14
            if len(value) > 14:
                raise _DamageError("gives a value too large for its field", index)
            if not arc and self._layout.major == 2:
                flags[2 * index : 2 * index + 2] = b"  "
            fields.append(value + flags[2 * index : 2 * index + 2])
        track.flags = bytes(flags)
        if self._layout.major == 3:
            self._output.append((satellite + b"".join(fields)).rstrip())
        else:
            starts = range(0, count, FIELDS_PER_LINE_2)
            self._output += [b"".join(fields[at : at + 5]).rstrip() for at in starts]


def _advanced(arc: Arc | None, token: bytes, field: int) -> Arc | None:
    """Take one token into an arc of differences."""
    if not token:
        return None
    if not (number := NUMBER.fullmatch(token)):
        raise _DamageError(f"has '{token[:30].decode('latin-1')}' where a number belongs", field)
    if number[1]:
        return [int(number[1]), int(number[2])]
    if arc is None:
        raise _DamageError("has a difference with no value to add it to", field)
    if len(arc) - 1 <= arc[0]:
        arc.append(int(token))
    else:
        arc[-1] = int(token)
    for order in range(len(arc) - 2, 0, -1):
        arc[order] += arc[order + 1]
    return arc


def _decimal(value: int, decimals: int, width: int) -> bytes:
    """Write as `crx2rnx` does, with no zero ahead of the point."""
    digits = b"%0*d" % (decimals, abs(value))
    return (b"-" * (value < 0) + digits[:-decimals] + b"." + digits[-decimals:]).rjust(width)
