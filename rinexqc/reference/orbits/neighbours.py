"""Each broadcast record against the others of its satellite, at the time between them.

Records that agree form groups. Where two groups are at odds, the smaller one is to blame.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.reference.orbits import broadcast
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.navigation.model import Records

_HOUR_S = 3600
_LONGEST_GAP_S = defaultdict(lambda: 12 * _HOUR_S, S=_HOUR_S)
_TOLERANCE_M = defaultdict(lambda: 1e3, S=5e4)  # for records of the same epoch
_TOLERANCE_DOUBLES_AT_S = defaultdict(lambda: 2 * _HOUR_S, S=_HOUR_S // 4)
_BEYOND_MANOEUVRE_M = 1e6  # no burn and no reset of a clock parts two records as far
_REACH = 8  # how many records away a satellite in dispute is still compared


class Conflict(NamedTuple):
    """A record that is to blame, and one that it is at odds with."""

    record: int
    other: int
    apart_m: float
    in_clock: bool  # the positions agree
    is_tie: bool  # nothing tells which of the two is right


class _Pairs(NamedTuple):
    first: Integers
    second: Integers
    apart_m: Floats  # in orbit, or else in clock
    either_m: Floats
    in_clock: Mask
    agree: Mask


def conflicts(records: Records, candidates: Mask) -> list[Conflict]:
    """Among the candidates, which must all be possible orbits."""
    toe_s = broadcast.toe_s(records)
    order = np.lexsort((toe_s, records.prn))
    order = order[candidates[order]]
    pairs = _compared(records, toe_s, order[:-1], order[1:])
    if pairs.agree.all():
        return []
    order = order[np.isin(records.prn[order], records.prn[pairs.first[~pairs.agree]])]
    steps = range(1, _REACH + 1)
    firsts, seconds = [order[:-step] for step in steps], [order[step:] for step in steps]
    pairs = _compared(records, toe_s, np.concatenate(firsts), np.concatenate(seconds))
    # A wide gap has a wide tolerance, which must not tie in a record that a neighbour refutes.
    least_refuted_m = np.full(len(records), np.inf)
    for side in (pairs.first, pairs.second):
        np.minimum.at(least_refuted_m, side[~pairs.agree], pairs.apart_m[~pairs.agree])
    bound_m = np.minimum(least_refuted_m[pairs.first], least_refuted_m[pairs.second]) / 4
    telling = ~pairs.agree | (pairs.either_m < bound_m)
    pairs = _Pairs._make(column[telling] for column in pairs)
    return _blamed(pairs, _groups(len(records), pairs), toe_s, broadcast.is_healthy(records))


def _compared(records: Records, toe_s: Floats, first: Integers, second: Integers) -> _Pairs:
    system, gap_s = records.system, toe_s[second] - toe_s[first]
    near = (records.prn[first] == records.prn[second]) & (gap_s <= _LONGEST_GAP_S[system])
    first, second, gap_s = first[near], second[near], gap_s[near]
    between_s = np.tile(toe_s[first] + gap_s / 2, 2)
    with np.errstate(all="ignore"):
        positions, clocks_s = broadcast.locate(records, np.append(first, second), between_s, 600)
    count = len(first)
    orbit_m = np.linalg.norm(positions[:count] - positions[count:], axis=1)
    clock_m = np.abs(clocks_s[:count] - clocks_s[count:]) * SPEED_OF_LIGHT_M_S
    tolerance_m = _TOLERANCE_M[system] * (1 + (gap_s / _TOLERANCE_DOUBLES_AT_S[system]) ** 2)
    in_clock = orbit_m <= tolerance_m
    apart_m = np.where(in_clock, clock_m, orbit_m)
    either_m = np.maximum(orbit_m, clock_m)
    return _Pairs(first, second, apart_m, either_m, in_clock, apart_m <= tolerance_m)


def _groups(count: int, pairs: _Pairs) -> Integers:
    """For each record, the one that stands for all that it is tied to by agreement."""
    parents = list(range(count))

    def root(record: int) -> int:
        while parents[record] != record:
            parents[record] = parents[parents[record]]
            record = parents[record]
        return record

    firsts, seconds = pairs.first[pairs.agree].tolist(), pairs.second[pairs.agree].tolist()
    for first, second in zip(firsts, seconds, strict=True):
        parents[root(second)] = root(first)
    return np.array([root(record) for record in range(count)])


def _blamed(pairs: _Pairs, groups: Integers, toe_s: Floats, is_healthy: Mask) -> list[Conflict]:
    members: dict[int, list[int]] = defaultdict(list)
    for record in np.union1d(pairs.first, pairs.second).tolist():
        members[int(groups[record])].append(record)
    epochs = {group: sorted(set(toe_s[found].tolist())) for group, found in members.items()}
    weights = {group: (len(epochs[group]), len(found)) for group, found in members.items()}
    lost: dict[int, Conflict] = {}
    tied: dict[int, Conflict] = {}
    for at in np.flatnonzero(groups[pairs.first] != groups[pairs.second]).tolist():
        pair, apart_m = (int(pairs.first[at]), int(pairs.second[at])), float(pairs.apart_m[at])
        for record, other in (pair, pair[::-1]):
            own, rival = int(groups[record]), int(groups[other])
            if own in lost or weights[own] > weights[rival]:
                continue
            is_enclosed = epochs[rival][0] <= epochs[own][0] <= epochs[own][-1] <= epochs[rival][-1]
            is_lone = len(epochs[own]) == 1 and is_healthy[record] and is_healthy[other]
            if is_enclosed or is_lone or not apart_m < _BEYOND_MANOEUVRE_M:
                is_tie = weights[own] == weights[rival]
                conflict = Conflict(record, other, apart_m, bool(pairs.in_clock[at]), is_tie)
                (tied if is_tie else lost).setdefault(own, conflict)
    blamed = {own: tie for own, tie in tied.items() if groups[tie.other] not in lost} | lost
    return sorted(
        conflict._replace(record=record)
        for own, conflict in blamed.items()
        for record in members[own]
    )
