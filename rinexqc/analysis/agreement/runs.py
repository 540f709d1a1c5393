"""Operations along the last axis, which is time."""

import numpy as np

from rinexqc.analysis.windows import Window
from rinexqc.rinex.input.lines import Floats, Mask
from rinexqc.rinex.times import SECOND_NS

_LEAST_LONG_STEPS = 8


def in_runs(mask: Mask, length: int) -> Mask:
    """Those that stand in an unbroken run of at least `length`."""
    if np.count_nonzero(mask) < length:
        return np.zeros(mask.shape, np.bool_)
    starts = mask[..., : max(mask.shape[-1] - length + 1, 0)].copy()
    count = starts.shape[-1]
    for shift in range(1, length):
        starts &= mask[..., shift : shift + count]
    kept = np.zeros(mask.shape, np.bool_)
    for shift in range(length if starts.any() else 0):
        kept[..., shift : shift + count] |= starts
    return kept


def widened(mask: Mask, by: int = 1) -> Mask:
    """With the steps into and out of each run, which are as wrong as those within."""
    wide = mask.copy()
    for shift in range(1, by + 1):
        wide[..., shift:] |= mask[..., :-shift]
        wide[..., :-shift] |= mask[..., shift:]
    return wide


def stride_of(window: Window, long_s: float) -> int:
    """How many steps make a long one, over which the range moves far more than a code's noise."""
    most = (len(window.time_ns) - 1) // _LEAST_LONG_STEPS
    return max(min(round(long_s * SECOND_NS / window.interval_ns), most), 1)


def long_steps(steps: Floats, stride: int) -> Floats:
    """Sums of `stride` steps. The first epoch, at which no step ends, is left out."""
    if stride == 1:
        return steps[..., 1:]
    count = (steps.shape[-1] - 1) // stride
    grouped = steps[..., 1 : 1 + count * stride].reshape(*steps.shape[:-1], count, stride)
    return grouped @ np.ones(stride)


def by_epoch(values: np.ndarray, stride: int, epochs: int) -> np.ndarray:
    """The way back from `long_steps`; the epochs at either end take their neighbour's value."""
    return values.take((np.arange(epochs) - 1) // stride, axis=-1, mode="clip")
