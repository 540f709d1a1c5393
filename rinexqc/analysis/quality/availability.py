"""When each satellite was seen and when it slipped, coarsely enough to plot."""

import numpy as np

from rinexqc.analysis.timeline import Timeline
from rinexqc.analysis.windows import PRN_SLOTS, Grid, Window
from rinexqc.rinex.input.lines import Bytes, Integers, Mask

_COLUMNS = 192
ABSENT, PRESENT, SLIPPED = ".#x"


class Availability:
    """Keeps two bits for each satellite and epoch, since the span is known only at the end."""

    def __init__(self) -> None:
        self._pieces: list[tuple[str, Integers, Integers, Bytes]] = []

    def add(self, window: Window, grid: Grid, slipped: Mask) -> None:
        new = slice(window.context, None)
        bits = np.packbits([grid.present[:, new], slipped[:, new]], axis=2)
        self._pieces.append((grid.system, grid.prns, window.time_ns[new].copy(), bits))

    def counts(self, system: str, edges_ns: Integers) -> Integers:
        """[seen or slipped, satellite number, period]: the epochs from each edge to the next."""
        counts = np.zeros((2, PRN_SLOTS, len(edges_ns) - 1), np.int64)
        for own, prns, time_ns, bits in self._pieces:
            if own == system:
                periods = edges_ns.searchsorted(time_ns, "right") - 1
                kinds, rows, epochs = np.nonzero(np.unpackbits(bits, axis=2, count=len(time_ns)))
                within = ((periods >= 0) & (periods < counts.shape[2]))[epochs]
                np.add.at(counts, (kinds[within], prns[rows[within]], periods[epochs[within]]), 1)
        return counts

    def strips(self, timeline: Timeline) -> tuple[dict[str, str], str]:
        """For each satellite, a character for each column of time; and the same for gaps."""
        first_ns, step_ns = timeline.time_ns[0], timeline.interval_ns or 1
        count = min(_COLUMNS, timeline.spanned_epochs)
        span_ns = float(timeline.time_ns[-1] - first_ns + step_ns)

        def column_of(time_ns: Integers) -> Integers:
            columns: Integers = ((time_ns - first_ns + step_ns / 2) / span_ns * count).astype(
                np.int64
            )
            return np.clip(columns, 0, count - 1)

        states: dict[str, Bytes] = {}
        for system, prns, time_ns, bits in self._pieces:
            columns = column_of(time_ns)
            by_epoch = np.unpackbits(bits, axis=2, count=len(time_ns)).sum(axis=0, dtype=np.uint8)
            for prn, row in zip(prns, by_epoch, strict=True):
                state = states.setdefault(f"{system}{prn:02d}", np.zeros(count, np.uint8))
                np.maximum.at(state, columns, row)
        in_gap = np.zeros(count, np.uint8)
        for gap in timeline.gaps:
            first, last = column_of(np.array([gap.after_ns + step_ns, gap.before_ns - step_ns]))
            in_gap[first : last + 1] = 1
        return {name: _text(states[name]) for name in sorted(states) if states[name].any()}, _text(
            in_gap
        )


def _text(states: Bytes) -> str:
    return "".join(map((ABSENT, PRESENT, SLIPPED).__getitem__, states.tolist()))
