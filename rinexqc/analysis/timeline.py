"""The epochs of a file: their order, repeats, interval and gaps."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rinexqc.rinex.flaws import Flaw, Flaws, Place
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.observation.blocks import Block
from rinexqc.rinex.observation.epoch_line import FLAG_COLUMN
from rinexqc.rinex.times import DAY_NS, SECOND_NS, is_same_interval

_LEAST_SHARE_OF_STEPS = 0.1  # thinned data can keep the odd step of the old interval


@dataclass(frozen=True, slots=True)
class Gap:
    """Missing epochs between two that are there."""

    after_ns: int
    before_ns: int
    missing_epochs: int
    line: int  # of the epoch that ends the gap
    opening_line: int  # of the epoch before it


def commonest_step_ns(time_ns: Integers) -> int | None:
    """The interval of rising times. Steps are rounded, since time tags jitter by milliseconds."""
    steps = np.diff(time_ns)
    grain = np.where(steps > SECOND_NS // 4, SECOND_NS // 100, SECOND_NS // 1000)
    rounded = np.sort((steps + grain // 2) // grain * grain)
    rounded = rounded[rounded > 0]
    if not len(rounded):
        return None
    run_ends = np.flatnonzero(np.diff(rounded, append=-1))
    return int(rounded[run_ends[np.diff(run_ends, prepend=-1).argmax()]])


class Timeline:
    """Keeps three numbers for each epoch: its time, its line and a digest of its values."""

    def __init__(self, flaws: Flaws, promised_s: float | None, named_s: float | None) -> None:
        """The intervals are those that the header and the name state."""
        self._flaws, self._promised_s, self._named_s = flaws, promised_s, named_s
        self._columns: list[Integers] = [np.empty((3, 0), np.int64)]
        self._previous_ns = self._latest_ns = -(1 << 62)

    def admit(self, block: Block) -> Block:
        """Record a block's epochs, and return it without those that were seen before."""
        time_ns = block.time_ns
        if not len(time_ns):
            return block
        columns = np.stack([time_ns, block.epoch_line + block.lines.first_number, _digests(block)])
        if time_ns[0] <= self._latest_ns or (np.diff(time_ns) <= 0).any():
            fresh = self._note_disorder(block, columns)
            block, columns = _with_epochs(block, fresh), columns[:, fresh]
        self._columns.append(columns)
        if len(block.time_ns):
            self._previous_ns = int(block.time_ns[-1])
            self._latest_ns = max(self._latest_ns, int(block.time_ns.max()))
        return block

    def _note_disorder(self, block: Block, columns: Integers) -> Mask:
        self._columns = [np.concatenate(self._columns, axis=1)]
        times, _, digests = np.concatenate([self._columns[0], columns], axis=1)
        _, first_seen, inverse = np.unique(times, return_index=True, return_inverse=True)
        own = np.arange(len(times) - len(block.time_ns), len(times))
        original = first_seen[inverse[own]]
        fresh: Mask = original == own
        same = digests[original] == digests[own]
        backwards = np.zeros_like(fresh)
        backwards[fresh] = np.diff(block.time_ns[fresh], prepend=self._previous_ns) < 0
        # Where one epoch lies too far ahead, it is at fault, and not the sound one after it.
        ahead = np.flatnonzero(backwards[2:] & (block.time_ns[2:] > block.time_ns[:-2])) + 1
        ahead = ahead[block.time_ns[ahead] > block.time_ns[np.minimum(ahead + 2, len(fresh) - 1)]]
        backwards[ahead + 1], backwards[ahead] = False, True
        width = FLAG_COLUMN[block.layout.major] - 4
        for flaw, epochs in (
            (Flaw.IDENTICAL_EPOCH, ~fresh & same),
            (Flaw.CONFLICTING_EPOCH, ~fresh & ~same),
            (Flaw.EPOCH_ORDER, backwards),
        ):
            block.lines.note(self._flaws, flaw, block.epoch_line[epochs], 2, width)
        return fresh

    @cached_property
    def _sorted(self) -> tuple[Integers, Integers]:
        """The epochs in rising order; and apart from them, one at either end that strays."""
        columns = np.concatenate(self._columns, axis=1)
        columns = columns[:, columns[0].argsort()]
        times, strays = columns[0], np.zeros(columns.shape[1], np.bool_)
        if len(times) >= 4:
            far_ns = max(DAY_NS // 2, 2 * (times[-2] - times[1]))
            strays[0], strays[-1] = times[1] - times[0] > far_ns, times[-1] - times[-2] > far_ns
        return columns[:, ~strays], columns[:, strays]

    @property
    def _in_order(self) -> Integers:
        return self._sorted[0]

    @property
    def strays(self) -> list[tuple[int, Place]]:
        """Lone epochs far from all others, which the span and the gaps leave out."""
        return [(time_ns, Place(line, 2)) for time_ns, line, _ in self._sorted[1].T.tolist()]

    @property
    def rises_but_for_strays(self) -> bool:
        return bool((np.diff(self._in_order[1]) > 0).all())

    @property
    def time_ns(self) -> Integers:
        """Every epoch, once, in rising order. Like all below, valid once the file is read."""
        times: Integers = self._in_order[0]
        return times

    def __len__(self) -> int:
        return len(self.time_ns)

    def first_below(self, line: int) -> int | None:
        """The time of the first epoch after a line."""
        times, lines, _ = self._in_order[:, self._in_order[1] > line]
        return int(times[lines.argmin()]) if len(times) else None

    def place_of(self, index: int) -> Place:
        return Place(int(self._in_order[1, index]))

    @cached_property
    def interval_ns(self) -> int | None:
        """The commonest step, unless that is only the commonest gap at the stated interval."""
        commonest_ns, stated_s = commonest_step_ns(self.time_ns), self._promised_s or self._named_s
        if not (commonest_ns and stated_s and commonest_ns > 1.5 * stated_s * SECOND_NS > 0):
            return commonest_ns
        if self._named_s and not is_same_interval(stated_s, self._named_s):
            return commonest_ns
        steps_s = np.diff(self.time_ns) / SECOND_NS
        share = np.isclose(steps_s, stated_s, rtol=0.01).mean()
        multiple = commonest_ns / SECOND_NS / stated_s
        is_borne_out = share > (0 if self._named_s else _LEAST_SHARE_OF_STEPS)
        is_on_grid = abs(multiple - round(multiple)) < 0.02
        return round(stated_s * SECOND_NS) if is_borne_out and is_on_grid else commonest_ns

    @cached_property
    def gaps(self) -> list[Gap]:
        if self.interval_ns is None:
            return []
        times, lines = self.time_ns, self._in_order[1]
        steps = np.diff(times) / self.interval_ns
        return [
            Gap(
                int(times[at]),
                int(times[at + 1]),
                round(steps[at]) - 1,
                int(lines[at + 1]),
                int(lines[at]),
            )
            for at in np.flatnonzero(steps > 1.5)
        ]

    @property
    def spanned_epochs(self) -> int:
        """How many epochs there would be without gaps."""
        return len(self) + sum(gap.missing_epochs for gap in self.gaps)


def _digests(block: Block) -> Integers:
    """A number for each epoch that changes with any value, but not with the satellites' order."""
    digests = np.zeros(len(block.time_ns), np.int64)
    for part in block.observations:
        weights = np.arange(1, 2 * len(part.types), 2)
        np.add.at(digests, part.epoch, (part.thousandths @ weights + 1) * (2 * part.prn + 1))
    return digests


def _with_epochs(block: Block, kept: Mask) -> Block:
    new_index = np.cumsum(kept) - 1
    parts = [part.select(kept[part.epoch]) for part in block.observations]
    return replace(
        block,
        time_ns=block.time_ns[kept],
        epoch_line=block.epoch_line[kept],
        observations=[replace(part, epoch=new_index[part.epoch]) for part in parts],
    )
