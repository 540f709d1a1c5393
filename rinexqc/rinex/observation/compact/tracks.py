"""From differences to values and flags, for the records that share a list of types.

Records are sorted by satellite, so that each arc lies in one stretch of a row. Three running sums
that restart with each arc then undo its differences. Flags are filled forward.
"""

from dataclasses import dataclass

import numpy as np

from rinexqc.rinex.input.lines import BLANK, Bytes, Integers, Mask
from rinexqc.rinex.observation.compact.dialect import ORDER, Track, UnusualTextError
from rinexqc.rinex.observation.compact.tokens import DIFFERENCE, FIRST_VALUE, OTHER, Tokens

_ERASE = ord("&")
_FITS_F14_3 = (-(10**12), 10**13)


@dataclass(frozen=True, slots=True)
class Records:
    """Records in the order of their satellites, and then of time."""

    name: Integers  # the satellite's three bytes
    compact_line: Integers
    follows: Mask  # whether it goes on from the record before it
    may_resume: Mask  # or may go on from the last epoch of the piece before
    is_last: Mask  # in the last epoch of this piece


@dataclass(frozen=True, slots=True)
class Columns:
    thousandths: Integers  # [type, record]
    filled: Mask  # [type, record]
    flags: Bytes  # [two for each type, record]


@dataclass(frozen=True, slots=True)
class OpenTracks:
    """The satellites of a piece's last epoch, from which the next piece goes on."""

    name: Integers  # rising
    known: Integers  # [type, satellite]: how many levels of its arc there are so far
    levels: Integers  # [value and its differences, type, satellite]
    flags: Bytes  # [two for each type, satellite]

    @classmethod
    def of(cls, name: Integers, flags: Bytes) -> "OpenTracks":
        """With no arc as yet."""
        shape = (len(flags) // 2, len(name))
        return cls(name, np.zeros(shape, np.int64), np.zeros((ORDER, *shape), np.int64), flags)

    def one_by_one(self) -> dict[bytes, Track]:
        """As the careful decoder keeps them."""
        return {
            int(name).to_bytes(3): Track(
                [
                    [ORDER, *self.levels[:known, index, at].tolist()] if known else None
                    for index, known in enumerate(self.known[:, at].tolist())
                ],
                self.flags[:, at].tobytes(),
            )
            for at, name in enumerate(self.name)
        }


def decode_tracks(
    tokens: Tokens, records: Records, count: int, before: OpenTracks | None, major: int
) -> tuple[Columns, OpenTracks]:
    """`count` is the number of types."""
    before = before or OpenTracks.of(np.empty(0, np.int64), np.empty((2 * count, 0), np.uint8))
    resumed = np.flatnonzero(records.may_resume)
    rows, tracks = np.nonzero(records.name[resumed, None] == before.name)
    resumed = resumed[rows]

    fields = tokens.first[records.compact_line] + np.arange(count)[:, None]
    kinds = tokens.kinds.take(fields, mode="clip")
    kinds *= fields <= tokens.last[records.compact_line]
    filled = kinds != 0
    has_arc = np.zeros_like(filled)
    has_arc[:, 1:] = filled[:, :-1] & records.follows[1:]
    has_arc[:, resumed] = before.known[:, tracks] > 0
    if kinds.max() == OTHER or ((kinds == DIFFERENCE) > has_arc).any():
        raise UnusualTextError

    patches = np.ascontiguousarray(tokens.text_after(records.compact_line, count, 2 * count).T)
    if major == 2:  # a missing value takes its flags with it
        patches[np.repeat(~filled, 2, axis=0)] = _ERASE
    flags = _filled_forward(patches, ~records.follows, resumed, before.flags[:, tracks])
    after = OpenTracks.of(records.name[records.is_last], flags[:, records.is_last])

    # An arc that goes on from the piece before starts with what is known of it.
    begins = kinds == FIRST_VALUE
    is_new = begins.copy()
    begins[:, resumed] = filled[:, resumed]
    index, record = np.divmod(np.flatnonzero(begins), len(records.name))
    goes_on = np.flatnonzero(~is_new[index, record])
    source = index[goes_on], tracks[resumed.searchsorted(record[goes_on])]
    known, levels = np.zeros(len(index), np.int64), np.zeros((ORDER, len(index)), np.int64)
    known[goes_on], levels[:, goes_on] = before.known[source], before.levels[:, *source]

    values, starts = tokens.values.take(fields[filled]), np.flatnonzero(begins[filled])
    lengths = _undo_differences(values, starts, known, levels)
    if values.min(initial=0) <= _FITS_F14_3[0] or values.max(initial=0) >= _FITS_F14_3[1]:
        raise UnusualTextError
    thousandths = np.zeros(filled.shape, np.int64)
    thousandths[filled] = values

    last_record = record + lengths - 1
    stays_open = records.is_last[last_record]
    target = index[stays_open], after.name.searchsorted(records.name[last_record[stays_open]])
    after.known[target] = np.minimum(known + lengths, ORDER)[stays_open]
    after.levels[:, *target] = levels[:, stays_open]
    return Columns(thousandths, filled, flags), after


def _undo_differences(
    values: Integers, starts: Integers, known: Integers, levels: Integers
) -> Integers:
    """In place, for `levels` too, which end as those of each arc's last value. Returns lengths."""
    lengths = np.diff(starts, append=len(values))
    if not len(starts):
        return lengths
    # An arc opens with its value and a first difference. Each waits for the sum of its own level.
    waiting = {}
    for level in range(ORDER - 1):
        at = (starts + level - known)[(known <= level) & (level - known < lengths)]
        waiting[level] = at, values[at]
        values[at] = 0
    for level in reversed(range(ORDER)):
        if level in waiting:
            values.put(*waiting[level])
        values[starts] += levels[level]
        levels[level] = np.add.reduceat(values, starts)
        values[starts[1:]] -= levels[level, :-1]
        np.cumsum(values, out=values)
    return lengths


def _filled_forward(patches: Bytes, opens: Mask, resumed: Integers, earlier: Bytes) -> Bytes:
    """A blank keeps the flag of the record before, and '&' blanks it."""
    patches[:, resumed] = np.where(patches[:, resumed] == BLANK, earlier, patches[:, resumed])
    is_change = patches != BLANK
    is_change[:, opens] = True
    changes = np.flatnonzero(is_change)
    flags = patches.take(changes)
    flags[flags == _ERASE] = BLANK
    return np.repeat(flags, np.diff(changes, append=patches.size)).reshape(patches.shape)
