"""Are C1 and P1 what they claim? Each satellite's P1 - C1 must follow its published bias."""

from typing import Literal

import numpy as np

from rinexqc.analysis.cc.code_bias import CodeDifferences
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.model import P1C1Test, ReceiverOffset
from rinexqc.reference.biases.table import Biases
from rinexqc.rinex.input.lines import Floats

P1C1Answer = Literal["matches", "swapped", "flat", "inconclusive"]
_LEAST_SATELLITES = 6
_LEAST_PUBLISHED_SPREAD_M = 0.1
_COPIED_SHARE, _LEAST_COPIES = 0.9, 3


def is_copy(differences: CodeDifferences) -> bool:
    """Two measurements agree to the millimetre about once in 500, so a few such pairs are proof."""
    return differences.identical_pairs >= max(_COPIED_SHARE * differences.pairs, _LEAST_COPIES)


def _biases_m(differences: CodeDifferences, published: Biases) -> tuple[list[int], Floats, Floats]:
    """The PRNs that have both a measured and a published bias, and the two in metres."""
    hourly = differences.hourly()
    counts = np.bincount(hourly.prn, hourly.count)
    prns = [prn for prn in np.flatnonzero(counts).tolist() if prn in published.ns_by_prn]
    measured_m = np.bincount(hourly.prn, hourly.count * hourly.mean_m)[prns] / counts[prns]
    published_m = np.array([published.ns_by_prn[prn] for prn in prns]) * METRES_PER_NS
    return prns, measured_m, published_m


def receiver_offset(differences: CodeDifferences, published: Biases) -> ReceiverOffset | None:
    prns, measured_m, published_m = _biases_m(differences, published)
    if len(prns) < _LEAST_SATELLITES or is_copy(differences):
        return None
    own_m = measured_m - published_m
    return ReceiverOffset(
        offset_m=round(float(own_m.mean()), 3),
        sigma_m=round(float(own_m.std(ddof=1)) / len(prns) ** 0.5, 3),
        satellites=len(prns),
    )


def against_published(
    differences: CodeDifferences, published: Biases
) -> dict[int, tuple[float, float]]:
    """By PRN, the measured and the published bias in metres, each with its mean removed."""
    prns, measured_m, published_m = _biases_m(differences, published)
    if not prns:
        return {}
    centred = ((values_m - values_m.mean()).tolist() for values_m in (measured_m, published_m))
    return dict(zip(prns, zip(next(centred), next(centred), strict=True), strict=True))


def regress(
    pairs: dict[int, tuple[float, float]], table: str
) -> tuple[P1C1Answer, P1C1Test | None]:
    if len(pairs) < _LEAST_SATELLITES:
        return "inconclusive", None
    measured_m, published_m = np.array(list(pairs.values())).T
    if published_m.std() < _LEAST_PUBLISHED_SPREAD_M:
        return "inconclusive", None
    slope = measured_m @ published_m / (published_m @ published_m)
    sigma = (measured_m - slope * published_m).std(ddof=2) / (published_m @ published_m) ** 0.5
    spread_ratio = measured_m.std() / published_m.std()
    correlation = slope / spread_ratio if spread_ratio > 1e-6 else 0
    test = P1C1Test(
        slope=round(slope, 3),
        sigma=round(sigma, 3),
        correlation=round(correlation, 3),
        satellites=len(pairs),
        table=table,
    )
    if 0.6 <= abs(slope) <= 1.5 and abs(correlation) >= 0.75 and abs(slope) - 3 * sigma > 0.25:
        return "matches" if slope > 0 else "swapped", test
    # A wrong table also gives a slope of zero, but leaves the satellites as far apart as ever.
    is_flat = abs(slope) + 3 * sigma < 0.45 and spread_ratio < 0.6
    return "flat" if is_flat else "inconclusive", test
