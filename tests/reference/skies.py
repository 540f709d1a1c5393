"""Small simulated orbit files, and the truth to hold them against."""

from datetime import datetime
from pathlib import Path

import numpy as np

from rinexqc.reference.orbits.catalogue import OrbitCatalogue
from rinexqc.rinex.times import SECOND_NS, from_datetime
from simulator.constellation import ORIGIN, Constellation

START_NS = from_datetime(datetime(2020, 1, 1))
FEW = {"satellite_biases_m": dict.fromkeys((1, 2, 3), 0.0), "version": "3.05", "epochs": 2880}


def at_hours(hours):
    return START_NS + (np.array(hours) * 3600 * SECOND_NS).astype(np.int64)


def orbits_of(*paths, hours=(0, 23)):
    return OrbitCatalogue(map(Path, paths)).covering(*at_hours(hours))


def states_at(orbits, system, prn, hours):
    return orbits.states(system, np.full(len(hours), prn), at_hours(hours))


def true_position_m(system, prn, hours):
    time_s = (at_hours(hours) - from_datetime(ORIGIN)) / SECOND_NS
    return Constellation(system, (prn,)).position_m(time_s[:, None])[:, 0]


def miss_m(orbits, system, prn, hours):
    found_m = states_at(orbits, system, prn, hours).position_m
    return np.linalg.norm(found_m - true_position_m(system, prn, hours), axis=1)
