"""Cuts an SP3 file into each satellite's series, and drops the positions that do not belong."""

from dataclasses import dataclass

import numpy as np

from rinexqc.reference.orbits.sp3 import Rows
from rinexqc.rinex.input.lines import Integers, Mask

# An orbit's eighth difference is some metres, and a wrong position shows in it 70 times over.
_ORDER, _GAIN = 8, 70
_LEAST_FAULT_M, _TIMES_THE_USUAL = 20, 300
_MOST_ROUNDS = 12


@dataclass(frozen=True, slots=True)
class Series:
    """One satellite in one file, in the order of time."""

    rows: Rows
    interval_ns: int


def series_of(rows: Rows) -> tuple[dict[tuple[str, int], Series], list[int]]:
    """The series by system and PRN, and the lines that were dropped."""
    if len(epochs_ns := np.unique(rows["time_ns"])) < 2:
        return {}, []
    interval_ns = int(np.median(np.diff(epochs_ns)))
    rows = rows[np.lexsort((rows["time_ns"], rows["prn"], rows["system"]))]
    starts = np.flatnonzero(np.diff(rows["system"].astype(np.int64) * 1000 + rows["prn"])) + 1
    series, dropped = {}, []
    for own in np.split(rows, starts):
        is_kept = _smooth(own, interval_ns)
        dropped += own["line"][~is_kept].tolist()
        if is_kept.any():
            series[chr(own["system"][0]), int(own["prn"][0])] = Series(own[is_kept], interval_ns)
    return series, dropped


def _smooth(rows: Rows, interval_ns: int) -> Mask:
    """Which rows are on the orbit of their neighbours."""
    # Where an epoch line is lost, the first of two positions is the one that belongs.
    is_kept: Mask = np.diff(rows["time_ns"], prepend=-1) > 0
    for _ in range(_MOST_ROUNDS):
        kept = np.flatnonzero(is_kept)
        if not len(wrong := _worst(rows[kept], interval_ns)):
            return is_kept
        is_kept[kept[wrong]] = False
    return np.zeros_like(is_kept)


def _worst(rows: Rows, interval_ns: int) -> Integers:
    """The row that fits least; near the end of an arc, all the rows that it could be."""
    breaks = np.cumsum(np.diff(rows["time_ns"], prepend=0) != interval_ns)
    is_even = breaks[_ORDER:] == breaks[:-_ORDER]
    if not is_even.any():
        return np.empty(0, np.int64)
    misfit_m = np.linalg.norm(np.diff(rows["position_m"], _ORDER, axis=0), axis=1) / _GAIN * is_even
    first = int(misfit_m.argmax())
    if misfit_m[first] < _LEAST_FAULT_M or misfit_m[first] < _TIMES_THE_USUAL * np.median(
        misfit_m[is_even]
    ):
        return np.empty(0, np.int64)
    has_before, has_after = np.pad(is_even, 1)[[first, first + 2]]
    middle = first + _ORDER // 2
    return np.arange(middle if has_before else first, (middle if has_after else first + _ORDER) + 1)
