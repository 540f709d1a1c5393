"""A seeded simulator of GPS observations, for the examples, tests and benchmarks."""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from simulator.rinex import Station, rinex_text
from simulator.signals import Session, Signals, simulate


def signals_for(**settings: Any) -> Signals:
    """Simulate a `Session`."""
    session = Session(**settings)
    biases_m = dict(enumerate(np.random.default_rng(0).normal(0, 0.3, 32).tolist(), start=1))
    return simulate(replace(session, satellite_biases_m=session.satellite_biases_m or biases_m))


def synthetic_file(**settings: Any) -> str:
    """The text of a sound file. Settings are the fields of `Station` and of `Session`."""
    station = {
        field.name: settings.pop(field.name) for field in fields(Station) if field.name in settings
    }
    return rinex_text(Station(**station), signals_for(**settings))
