"""A quick look at compact text, to keep from `crx2rnx` what it would misread or refuse."""

import re
from collections.abc import Iterator

import numpy as np

from rinexqc.common.wording import counted
from rinexqc.rinex.flaws import Flaw, StreamError
from rinexqc.rinex.input.lines import Lines
from rinexqc.rinex.observation.blocks import Layout
from rinexqc.rinex.observation.compact.dialect import DIALECTS, NUMBER, patched

_REFERENCE_SATELLITES = 100
_TYPE_LIST = re.compile(rb"TYPES OF OBS|OBS TYPES")


class UnusualTextError(Exception):
    """The text needs the careful decoder."""


def ends_inside_epoch(expected: int, found: int) -> StreamError:
    detail = f"{counted(expected, 'Compact RINEX line')} expected, {found} found"
    return StreamError(Flaw.TRUNCATED, f"it ends inside an epoch: {detail}")


def screened(chunks: Iterator[bytes], layout: Layout) -> Iterator[bytes]:
    """Pass on whole epochs in which every number is well formed."""
    dialect = DIALECTS[layout.major]
    epoch_line, rest, expected = b"", b"", 0
    for chunk in chunks:
        lines = Lines(rest + chunk.replace(b"\r", b""))
        suspects = iter(_suspect_lines(lines))
        at, size, suspect = 0, len(lines), -1
        while at < size:
            patch = lines[at]
            if not patch.strip() and not lines.between(at, size).strip():
                break
            if patch.startswith(dialect.restart):
                line = patch
            else:  # most patches change only the time, which does not matter here
                line = patched(epoch_line, patch) if len(patch) > dialect.flag_at else epoch_line
            count = dialect.count(line)
            is_event = dialect.is_event(line)
            if count is None or (count > _REFERENCE_SATELLITES and not is_event):
                raise UnusualTextError
            expected = count if is_event else count + 1
            end = at + 1 + expected
            if end > size:
                break
            if is_event and _TYPE_LIST.search(lines.between(at, end)):
                raise UnusualTextError
            if not is_event and b" " in lines[at + 1].rstrip():  # picoseconds, after the clock
                raise UnusualTextError
            while suspect < end:
                if suspect > at and not is_event:
                    system = dialect.satellite(line, suspect - at - 2)[:1].decode("latin-1")
                    numbers = 1 if suspect == at + 1 else len(layout.types_of(system))
                    _require_numbers(lines[suspect], numbers)
                suspect = next(suspects, size)
            at, epoch_line = end, line
        yield lines.between(0, at)
        rest = lines.between(at, size)
        if len(rest) > 1 << 22:
            raise UnusualTextError
    if rest.strip():
        raise ends_inside_epoch(expected, rest.count(b"\n") - 1)


def _suspect_lines(lines: Lines) -> list[int]:
    """The lines with a character that a plain list of differences would not have."""
    text = lines.bytes[: len(lines.text) + 1]
    is_digit = text - np.uint8(ord("0")) < 10
    is_gap = (text == ord(" ")) | (text == ord("\n"))
    ordinary = is_digit | is_gap
    ordinary[1:-1] |= (text[1:-1] == ord("-")) & is_gap[:-2] & is_digit[2:]
    offsets = np.flatnonzero(~ordinary)
    indices = lines.starts.searchsorted(offsets, side="right") - 1
    return [int(index) for index in indices[np.diff(indices, prepend=-1) > 0]]


def _require_numbers(line: bytes, count: int) -> None:
    if not all(map(NUMBER.fullmatch, filter(None, line.split(b" ", count)[:count]))):
        raise UnusualTextError
