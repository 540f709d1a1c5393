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
    triples = [
        (signal, own, other)
        for signal in system.ranges
        if (own := system.phase_on(signal.band)) and (other := system.phase_off(signal.band))
    ]
    if not triples:
        return
    # All codes at once: no arc runs from one into the next, as none runs into a row's first epoch.
    steps_m = np.array([multipath_steps_m(*triple)[:, window.context :] for triple in triples])
    kept = (may_continue & (abs(steps_m) < _BLUNDER_M)).ravel()
    # A run of n consecutive steps is an arc of n + 1 values, of which the first is zero.
    edges = np.flatnonzero(kept != np.append(kept[1:], False)) + 1
    if not len(edges):
        return
    first_cells, lengths = edges[::2], edges[1::2] - edges[::2]
    starts = np.cumsum(lengths) - lengths
    kept_m = steps_m.ravel()[kept]
    values_m = np.cumsum(kept_m)
    values_m -= np.repeat(values_m[starts] - kept_m[starts], lengths)
    sums_m, squares_m2 = np.add.reduceat(values_m, starts), np.add.reduceat(values_m**2, starts)
    scatter_m = np.sqrt(np.maximum(squares_m2 - sums_m**2 / (lengths + 1), 0) / lengths)
    code_index, middles = np.divmod(first_cells + (lengths - 1) // 2, may_continue.size)
    bounds = code_index.searchsorted(np.arange(len(triples) + 1)).tolist()
    for (signal, _, _), arcs in zip(triples, map(slice, bounds, bounds[1:]), strict=True):
        if arcs.start < arcs.stop:
            yield MultipathArcs(signal.code, scatter_m[arcs], lengths[arcs], middles[arcs])
