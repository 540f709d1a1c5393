"""Each measured P1 - C1 is a satellite's bias plus a receiver's. This separates the two."""

from dataclasses import dataclass

import numpy as np

from rinexqc.analysis.robust import SIGMA_PER_MAD, median
from rinexqc.rinex.input.lines import Floats, Integers

_ITERATIONS = 10
_HUBER_SIGMAS = 2.5
_REJECTED_SIGMAS = 6


@dataclass(frozen=True, slots=True)
class Fit:
    """Within each part, the satellites' biases have a mean of zero."""

    satellite_m: Floats
    receiver_m: Floats
    satellite_part: Integers  # 1 is the part with the most satellites
    receiver_part: Integers
    weights: Floats  # of the measurements; 0 for one that was rejected


def fit_biases(satellite: Integers, receiver: Integers, value_m: Floats, sigma_m: Floats) -> Fit:
    """Huber-weighted least squares. `satellite` and `receiver` are indices without holes."""
    weights = prior = 1 / sigma_m**2
    for _ in range(_ITERATIONS):
        satellite_m, receiver_m = _solve(satellite, receiver, value_m, weights)
        misfit = abs(value_m - satellite_m[satellite] - receiver_m[receiver]) / sigma_m
        # With next to no redundancy the misfits vanish, and must not set the scale.
        misfit /= max(SIGMA_PER_MAD * median(misfit), 0.2)
        weights = prior / np.maximum(misfit / _HUBER_SIGMAS, 1)
        # Not quite zero, so that rejection cannot cut the network in two.
        weights[misfit > _REJECTED_SIGMAS] *= 1e-4
    satellite_part, receiver_part = _parts(satellite, receiver)
    means_m = np.bincount(satellite_part, satellite_m) / np.maximum(np.bincount(satellite_part), 1)
    return Fit(
        satellite_m - means_m[satellite_part],
        receiver_m + means_m[receiver_part],
        satellite_part,
        receiver_part,
        np.where(misfit > _REJECTED_SIGMAS, 0, weights),
    )


def _solve(
    satellite: Integers, receiver: Integers, value_m: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Eliminate the receivers, which leaves some thirty equations however large the network."""
    shape = (receiver.max() + 1, satellite.max() + 1)
    cell = receiver * shape[1] + satellite
    weight, total = (
        np.bincount(cell, column, shape[0] * shape[1]).reshape(shape)
        for column in (weights, weights * value_m)
    )
    share = weight / weight.sum(axis=1, keepdims=True)
    normal = np.diag(weight.sum(axis=0)) - weight.T @ share
    right = total.sum(axis=0) - share.T @ total.sum(axis=1)
    satellite_m = np.linalg.lstsq(normal, right, rcond=1e-12)[0].astype(np.float64)
    return satellite_m, total.sum(axis=1) / weight.sum(axis=1) - share @ satellite_m


def _parts(satellite: Integers, receiver: Integers) -> tuple[Integers, Integers]:
    """Number the sets of satellites and receivers that observations connect."""
    satellite_label = np.arange(satellite.max() + 1)
    receiver_label = np.full(receiver.max() + 1, len(satellite_label))
    while True:
        np.minimum.at(receiver_label, receiver, satellite_label[satellite])
        if (satellite_label[satellite] == receiver_label[receiver]).all():
            break
        np.minimum.at(satellite_label, satellite, receiver_label[receiver])
    by_size = np.argsort(-np.bincount(satellite_label), kind="stable")
    number = np.argsort(by_size) + 1
    return number[satellite_label], number[receiver_label]
