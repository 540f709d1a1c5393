"""Code multipath: the scatter of code minus phase about its mean over a few minutes."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.steps import SystemSteps, multipath_steps_m
from rinexqc.analysis.windows import Window
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.times import SECOND_NS

_BLOCK_NS = 450 * SECOND_NS  # fifteen epochs at 30 s
_LEAST_BLOCK_EPOCHS = 5
_BLUNDER_M = 10


@dataclass(frozen=True, slots=True)
class MultipathArcs:
    """One code's unbroken arcs of a few minutes. A figure is their scatter, weighted by steps."""

    code: str
    scatter_m: Floats
    steps: Integers
    middle: Integers  # index into the flattened [satellite, epoch], without the window's context


def multipath_arcs(system: SystemSteps, slipped: Mask, window: Window) -> Iterator[MultipathArcs]:
    block_epochs = max(round(_BLOCK_NS / window.interval_ns), _LEAST_BLOCK_EPOCHS)
    may_continue = ~slipped[:, window.context :]
    may_continue[:, ::block_epochs] = False
    for signal in system.ranges:
        own, other = system.phase_on(signal.band), system.phase_off(signal.band)
        if not (own and other):
            continue
        steps_m = multipath_steps_m(signal, own, other)[:, window.context :]
        cells = np.flatnonzero(may_continue & (abs(steps_m) < _BLUNDER_M))
        if not len(cells):
            continue
        # A run of n consecutive steps is an arc of n + 1 values, of which the first is zero.
        starts = np.flatnonzero(np.diff(cells, prepend=-2) > 1)
        lengths = np.diff(starts, append=len(cells))
        kept_m = steps_m.ravel()[cells]
        values_m = np.cumsum(kept_m)
        values_m -= np.repeat(values_m[starts] - kept_m[starts], lengths)
        sums_m, squares_m2 = np.add.reduceat(values_m, starts), np.add.reduceat(values_m**2, starts)
        scatter_m = np.sqrt(np.maximum(squares_m2 - sums_m**2 / (lengths + 1), 0) / lengths)
        yield MultipathArcs(signal.code, scatter_m, lengths, cells[starts] + (lengths - 1) // 2)
