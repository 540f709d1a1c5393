"""Regrouping of blocks into windows of a fixed number of epochs, laid out by satellite and time.

Windows start at the same epochs however the file was cut into blocks, so every result does too.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rinexqc.analysis.timeline import commonest_step_ns
from rinexqc.rinex.codes import SYSTEM_NAMES, Gps
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.input.lines import Bytes, Floats, Integers, Lines, Mask
from rinexqc.rinex.observation.blocks import Block, Layout, Observations
from rinexqc.rinex.observation.fields import VALUE_WIDTH
from rinexqc.rinex.times import SECOND_NS

PRN_SLOTS = 100  # a satellite number has two digits
_EPOCHS = 240  # two hours at 30 s
_HIGH_RATE_EPOCHS = 900
_HIGH_RATE_BELOW_NS = 15 * SECOND_NS
_CONTEXT_EPOCHS = 2

_Part = tuple[Observations, Lines]


@dataclass(slots=True)
class Grid:
    """One satellite system within one window."""

    system: str
    types: tuple[str, ...]
    layout: Layout
    prns: Integers
    thousandths: Integers  # [type, satellite, epoch]; 0 is missing
    lli: Bytes  # [type, satellite, epoch]
    filled: Mask  # [type, satellite, epoch]
    counts: Integers  # [satellite, type]: filled values, without those of the context
    present: Mask  # [satellite, epoch]: whether any type is filled
    parts: list[_Part]

    def place(self, row: int, epoch: int, code: str) -> Place:
        """Where a value stands in the file."""
        for part, lines in self.parts:
            if len(found := part.line[(part.prn == self.prns[row]) & (part.epoch == epoch)]):
                line, column = self.layout.locate(found[-1:], self.types.index(code))
                return lines.place(int(line[0]), int(column[0]), VALUE_WIDTH)
        return Place()

    def series(self, code: str) -> Floats:
        """[satellite, epoch] values of a type in its own unit, NaN where missing."""
        index = self.types.index(code)
        values: Floats = self.thousandths[index] / (
            1000 * self.layout.scale_factor(self.system, code)
        )
        values[~self.filled[index]] = np.nan
        return values

    def best(self, kind: Gps) -> str | None:
        """Of the codes of a GPS observable, the one that is filled most."""
        counts = {c: self.counts[:, self.types.index(c)].sum() for c in kind.among(self.types)}
        return max(filter(counts.__getitem__, counts), key=counts.__getitem__, default=None)

    def has_any(self, codes: list[str]) -> Mask:
        """[satellite, epoch]: whether one of the types is filled."""
        found = np.zeros_like(self.present)
        for code in codes:
            found |= self.filled[self.types.index(code)]
        return found


@dataclass
class Window:
    """Consecutive epochs. The first `context` of them repeat the end of the window before."""

    time_ns: Integers
    context: int
    interval_ns: int
    grids: dict[str, Grid] = field(default_factory=dict)

    @cached_property
    def steps_ns(self) -> Integers:
        return np.diff(self.time_ns, prepend=self.time_ns[0])

    @cached_property
    def unbroken(self) -> Mask:
        """The epochs that follow the one before without a gap."""
        return (self.steps_ns > 0) & (self.steps_ns <= 1.5 * self.interval_ns)


class Windows:
    """Takes blocks, and yields each window as soon as it is full."""

    def __init__(self) -> None:
        self._layout: Layout | None = None
        self._interval_ns: int | None = None
        self._time_ns: Integers = np.empty(0, np.int64)
        self._parts: list[_Part] = []  # their epochs index `_time_ns`
        self._context = 0

    def add(self, block: Block) -> Iterator[Window]:
        if block.layout is not self._layout:
            yield from self.flush()
            self._layout = block.layout
        offset = len(self._time_ns)
        self._parts += [
            (replace(part, epoch=part.epoch + offset), block.lines) for part in block.observations
        ]
        self._time_ns = np.concatenate([self._time_ns, block.time_ns])
        while len(self._time_ns) >= _EPOCHS:
            high_rate = self._interval() < _HIGH_RATE_BELOW_NS
            size = self._context + (_HIGH_RATE_EPOCHS if high_rate else _EPOCHS)
            if len(self._time_ns) < size:
                break
            yield self._window(size)
            self._drop(size - _CONTEXT_EPOCHS)
            self._context = _CONTEXT_EPOCHS

    def flush(self) -> Iterator[Window]:
        if len(self._time_ns) > self._context:
            yield self._window(len(self._time_ns))
        self._drop(len(self._time_ns))
        self._context, self._interval_ns = 0, None

    def _interval(self) -> int:
        if self._interval_ns is None:
            self._interval_ns = commonest_step_ns(self._time_ns[:_EPOCHS]) or 30 * SECOND_NS
        return self._interval_ns

    def _drop(self, epochs: int) -> None:
        self._time_ns = self._time_ns[epochs:]
        parts, self._parts = self._parts, []
        for part, lines in parts:
            if len((rest := part.select(slice(part.epoch.searchsorted(epochs), None))).prn):
                self._parts.append((replace(rest, epoch=rest.epoch - epochs), lines))

    def _window(self, epochs: int) -> Window:
        window = Window(self._time_ns[:epochs], self._context, self._interval())
        parts = [(p.select(slice(p.epoch.searchsorted(epochs))), lines) for p, lines in self._parts]
        for system in SYSTEM_NAMES:
            if own := [(p, lines) for p, lines in parts if p.system == system and len(p.prn)]:
                window.grids[system] = self._grid(own, epochs)
        return window

    def _grid(self, parts: list[_Part], epochs: int) -> Grid:
        assert self._layout
        seen = np.zeros(PRN_SLOTS, np.bool_)
        for part, _ in parts:
            seen[part.prn] = True
        prns, row_of_prn = np.flatnonzero(seen), np.cumsum(seen) - 1
        system, types = parts[0][0].system, parts[0][0].types
        thousandths = np.zeros((len(types), len(prns) * epochs), np.int64)
        lli = np.zeros(thousandths.shape, np.uint8)
        for part, _ in parts:
            cells = row_of_prn[part.prn] * epochs + part.epoch
            thousandths[:, cells] = part.thousandths.T
            records, indices = np.divmod(np.flatnonzero(part.lli), len(types))  # few are set
            lli[indices, cells[records]] = part.lli[records, indices]
        shape = (len(types), len(prns), epochs)
        thousandths, lli = thousandths.reshape(shape), lli.reshape(shape)
        filled = thousandths != 0
        new = filled[:, :, self._context :].view(np.uint8)
        counts = new.sum(axis=2, dtype=np.uint16).T.astype(np.int64)
        present = filled.any(axis=0)
        return Grid(
            system, types, self._layout, prns, thousandths, lli, filled, counts, present, parts
        )
