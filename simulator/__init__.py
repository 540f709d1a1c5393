"""A seeded simulator of GNSS observations, for the examples, tests and benchmarks.

Start at `synthetic_file`, which writes a sound file. `faults.plant` spoils one, real or simulated.
`navigation.py` writes the orbits that fit a file.
"""

from dataclasses import fields, replace
from typing import Any

import numpy as np

from rinexqc.common.errors import RefusalError
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.reference.biases.catalogue import BiasCatalogue
from simulator.rinex import Station, rinex_text
from simulator.signals import Session, Signals, simulate


def session_for(**settings: Any) -> Session:
    """By default the satellites have the published biases of the session's day."""
    session = Session(**settings)
    return replace(session, satellite_biases_m=session.satellite_biases_m or _biases_m(session))


def signals_for(**settings: Any) -> Signals:
    """Simulate a `Session`."""
    return simulate(session_for(**settings))


def _biases_m(session: Session) -> dict[int, float]:
    try:
        biases_ns = BiasCatalogue().to_compare(session.start.date()).ns_by_prn
    except RefusalError:  # none were published for the years without anti-spoofing
        biases_ns = dict(enumerate(np.random.default_rng(0).normal(0, 1, 32).tolist(), start=1))
    return {prn: bias_ns * METRES_PER_NS for prn, bias_ns in biases_ns.items()}


def synthetic_file(**settings: Any) -> str:
    """The text of a sound file. Settings are the fields of `Station` and of `Session`."""
    station = {
        field.name: settings.pop(field.name) for field in fields(Station) if field.name in settings
    }
    return rinex_text(Station(**station), signals_for(**settings))
