"""Medians that skip NaN. numpy's own are slow on small arrays, and warn where all is NaN."""

import numpy as np

from rinexqc.rinex.input.lines import Floats, Integers, Mask

SIGMA_PER_MAD = 1.4826


def row_counts(mask: Mask) -> Integers:
    """How many are true along the last axis. Several times quicker than `sum` on short rows."""
    narrow = np.uint8 if mask.shape[-1] < 256 else np.uint32
    counts: Integers = np.einsum("...e->...", mask.view(np.uint8), dtype=narrow).astype(np.int64)
    return counts


def row_medians(values: Floats) -> Floats:
    """The median of each row; NaN for a row without a value."""
    ordered, count = np.sort(values, axis=1), row_counts(np.isfinite(values))
    rows = np.arange(len(values))
    middle: Floats = (ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]) / 2
    return middle


def median(values: Floats) -> float:
    return float(row_medians(values[None, :])[0]) if len(values) else float("nan")
