from pathlib import Path

import numpy as np

from simulator import signals_for
from simulator.rinex import Station, rinex_text
from tests.rules.case import Case
from tests.support import CC, V2, sound, with_receiver

HOURS = {"epochs": 240, "most_satellites": 32}
FEW = {"epochs": 10}
ROGUE, TRIMBLE = sound(**CC, **HOURS), sound(**HOURS, receiver="TRIMBLE 5700", types=CC["types"])
Z12 = sound(**HOURS)


def edited(change, **settings):
    signals = signals_for(**settings)
    change(signals.values, signals.lost_lock)
    return rinex_text(Station(), signals)


def copy_c1(values, lost_lock):
    values["P1"] = values["C1"]


def slip(every, satellites=32):
    def add_cycles(values, lost_lock):
        for satellite in np.flatnonzero(np.isfinite(values["L1"]).all(axis=0))[:satellites]:
            for epoch in range(1 + satellite % every, len(lost_lock), every):
                values["L1"][epoch:, satellite] += 5
                values["L2"][epoch:, satellite] -= 3

    return add_cycles


def flag_often(values, lost_lock):
    lost_lock[::3] = True


def jump_clock(**units):
    def add_millisecond(values, lost_lock):
        for name, unit in {**dict.fromkeys(("C1", "P1", "P2"), 299_792.458), **units}.items():
            values[name][2:] += unit

    return add_millisecond


def break_phases(*epochs):
    def new_ambiguities(values, lost_lock):
        for epoch in epochs:
            values["L1"][epoch:] += 7 + np.arange(lost_lock.shape[1])
            values["L2"][epoch:] -= 9

    return new_ambiguities


# fmt: off
CASES = [
    Case("evidence/p2-against-class", "error", with_receiver(ROGUE, "TRIMBLE 5700"), ("REC #", 21), "TRIMBLE 4", ROGUE),
    Case("evidence/p2-against-class", "error", with_receiver(TRIMBLE, "ROGUE SNR-8000"), ("REC #", 21),
         "AOA SNR-8000 ACT", TRIMBLE),
    Case("evidence/c1-p1-swapped", "error", Z12.replace("C1    P1", "P1    C1"), ("TYPES", 23), "opposite sign", Z12),
    Case("evidence/c1-p1-flat", "error", edited(copy_c1, epochs=2), ("TYPES", 29), "exact copy", V2),
    Case("evidence/c1-p1-flat", "error", sound(**HOURS, satellite_biases_m=dict.fromkeys(range(1, 33), 0.0)),
         ("TYPES", 29), "already corrected", Z12),
    Case("quality/slips", "warning", edited(slip(9), epochs=60), None, "for GPS", edited(flag_often, epochs=60)),
    Case("quality/slips", "note", edited(slip(40), epochs=60), None, "elevation mask", edited(slip(40, 1), epochs=60)),
    Case("quality/slips", "warning", edited(slip(40), epochs=60), None, "target is 500", V2,
         options={"config": Path("own.toml")}, files={"own.toml": "[thresholds]\nobservations_per_slip = 500\n"}),
    Case("quality/satellite-slips", "note", edited(slip(4, 1), epochs=60), None, "GPS slips are on G",
         edited(slip(40, 1), epochs=60)),
    Case("quality/code-jumps", "warning", edited(jump_clock(), **FEW), (" 0  1  0.0", None),
         "+1 ms and the phases do not, at 2020-01-01 00:01:00", edited(jump_clock(L1=1575420, L2=1227600), **FEW)),
    Case("quality/phase-breaks", "warning", edited(break_phases(2, 6), **FEW), (" 0  1  0.0", None),
         "2 epochs: 2020-01-01 00:01:00 and 00:03:00", edited(flag_often, **FEW)),
    Case("quality/phase-breaks", "note", edited(break_phases(2), **FEW), (" 0  1  0.0", None), "not flagged", V2),
    Case("quality/multipath", "warning", sound(epochs=30, code_noise_m=1.5), None, "GPS C1",
         sound(epochs=30, code_noise_m=0.4)),
    Case("quality/multipath", "note", sound(**HOURS, code_noise_m=0.4), None, "0.30 m", Z12),
]
