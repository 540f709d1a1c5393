"""Says what changed."""

import math
from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby
from typing import NamedTuple

import numpy as np

from rinexqc.common.wording import counted, listed, sentence, visible
from rinexqc.history.rows import Key
from rinexqc.monitoring.trends.swaps import Swap
from rinexqc.monitoring.trends.traits import OFFSET, P2_SLOPE
from rinexqc.monitoring.trends.watched import FILLED, SATELLITES, Concern, Watched
from rinexqc.rinex.codes import SYSTEM_NAMES

_AT_MOST = 3  # of the figures that got worse; the station's page has the rest


class Worsened(NamedTuple):
    watched: Watched
    level: float  # both are scores
    score: float

    @property
    def is_lost(self) -> bool:
        figure = self.watched.figure
        return figure.name in (SATELLITES.name, FILLED.name) and figure.value(self.score) < 1e-4


def name_of(watched: Watched) -> str:
    if watched.figure.concern is Concern.PLACE:
        return watched.figure.name
    words = (SYSTEM_NAMES.get(watched.system), visible(watched.signal), watched.figure.name)
    return " ".join(filter(None, words))


def of_days(first: date, last: date) -> str:
    return f"On {first}" if first == last else f"From {first} to {last}"


def _signals(keys: Iterable[Key | Watched]) -> str:
    """'GPS C2L and C5Q, GLONASS C2C'."""
    return ", ".join(
        f"{SYSTEM_NAMES.get(system, system)} {listed(visible(key.signal) for key in same)}".strip()
        for system, same in groupby(keys, lambda key: key.system)
    )


def degraded(worsened: list[Worsened]) -> str:
    lost = sorted((each.watched for each in worsened if each.is_lost), key=lambda each: each[1:])
    parts = [f"lost {_signals(lost)}"] if lost else []
    by_figure: dict[str, list[Worsened]] = {}
    for each in sorted(worsened, key=lambda each: each.level - each.score):
        if not each.is_lost:
            by_figure.setdefault(each.watched.figure.name, []).append(each)
    for (watched, level, score), *others in list(by_figure.values())[:_AT_MOST]:
        figure = watched.figure
        digits = {"m": 2, "%": 0}.get(figure.unit, 1)
        usual, now = (f"{max(figure.value(each), 0):.{digits}f}" for each in (level, score))
        unit = figure.unit if figure.unit in ("", "°") else f" {figure.unit}"
        noun = "other signal" if watched.signal else "other system"
        likewise = f" (and on {counted(len(others), noun)})" if others else ""
        verb = "rose" if figure.worse > 0 else "fell"
        parts.append(f"{name_of(watched)} {verb} from {usual} to {now}{unit}{likewise}")
    return sentence("; ".join(parts))


def moved(worsened: list[Worsened]) -> str:
    figure = worsened[0].watched.figure
    by_direction = {
        watched.signal: watched.figure.value(score - level)
        for watched, level, score in worsened
        if watched.figure.name == figure.name
    }
    parts = (f"{metres:,.1f} m {direction}" for direction, metres in by_direction.items())
    return f"The {figure.name} moved {listed(parts)}"


def undeclared(swap: Swap) -> str:
    since = swap.track.day(swap.compared_with)
    return f"The header names the same receiver as on {since}, but {'; '.join(_steps(swap))}"


def _steps(swap: Swap) -> Iterator[str]:
    steps, layout = swap.steps, swap.steps.layout
    for which, what in ((steps.lost[0], "lost"), (steps.gained[0], "gained")):
        if which.any():
            yield f"it {what} {_signals(layout.keys[column] for column in np.flatnonzero(which))}"
    if abs(size := steps.size[0, P2_SLOPE]) > 1:
        when = "now" if size > 0 else "no longer"
        yield f"its P2 {when} has the noise of a cross-correlating receiver"
    if abs(steps.size[0, OFFSET]) > 1:
        before_m, change_m = swap.before[OFFSET], steps.change[0, OFFSET]
        yield f"its P1 - C1 offset went from {before_m:+.2f} to {before_m + change_m:+.2f} m"
    for columns in (layout.strengths, layout.noise):
        if not steps.moved(columns)[0]:
            continue
        sizes = np.nan_to_num(np.abs(steps.size[0, columns]))
        column, others = columns.start + int(sizes.argmax()), int((sizes > 1).sum()) - 1
        change = steps.change[0, column]
        amount = f"multipath changed by {100 * math.expm1(change):+.0f} %"
        if columns is layout.strengths:
            amount = f"strength changed by {change:+.1f} dB"
        likewise = f" (with steps on {counted(others, 'other signal')})" if others else ""
        yield f"{_signals([layout.keys[column]])} {amount}{likewise}"
