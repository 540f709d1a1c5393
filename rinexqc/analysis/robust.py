"""Medians that skip NaN. numpy's own are slow on small arrays, and warn where all is NaN."""

import numpy as np

from rinexqc.rinex.input.lines import Floats

SIGMA_PER_MAD = 1.4826


def row_medians(values: Floats) -> Floats:
    """The median of each row; NaN for a row without a value."""
    ordered, count = np.sort(values, axis=1), np.isfinite(values).sum(axis=1)
    rows = np.arange(len(values))
    middle: Floats = (ordered[rows, np.maximum(count - 1, 0) // 2] + ordered[rows, count // 2]) / 2
    return middle


def median(values: Floats) -> float:
    return float(row_medians(values[None, :])[0]) if len(values) else float("nan")
