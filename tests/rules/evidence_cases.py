from datetime import datetime

from simulator import signals_for
from simulator.rinex import Station, rinex_text
from tests.rules.case import Case
from tests.support import CC, V2, sound, with_receiver

HOURS = {"epochs": 240, "most_satellites": 32}
IN_2024 = {"start": datetime(2024, 1, 1), "epochs": 150, "most_satellites": 32}
ROGUE, TRIMBLE = sound(**CC, **HOURS), sound(**HOURS, receiver="TRIMBLE 5700", types=CC["types"])
Z12 = sound(**HOURS)


def edited(change, **settings):
    signals = signals_for(**settings)
    change(signals.values, signals.lost_lock)
    return rinex_text(Station(), signals)


def copy_c1(values, lost_lock):
    values["P1"] = values["C1"]


def flag(count):
    def flag_first_epochs(values, lost_lock):
        lost_lock[1:3, (values["L1"][0] > 0).argmax()][:count] = True

    return flag_first_epochs


# fmt: off
CASES = [
    Case("evidence/p2-against-class", "error", with_receiver(ROGUE, "TRIMBLE 5700"), ("REC #", 21), "TRIMBLE 4", ROGUE),
    Case("evidence/p2-against-class", "error", with_receiver(TRIMBLE, "ROGUE SNR-8000"), ("REC #", 21),
         "AOA SNR-8000 ACT", TRIMBLE),
    Case("evidence/c1-p1-swapped", "error", Z12.replace("C1    P1", "P1    C1"), ("TYPES", 23), "opposite sign", Z12),
    Case("evidence/c1-p1-flat", "error", edited(copy_c1, epochs=2), ("TYPES", 29), "exact copy", V2),
    Case("evidence/c1-p1-flat", "error", sound(**HOURS, satellite_biases_m=dict.fromkeys(range(1, 33), 0.0)),
         ("TYPES", 29), "already corrected", Z12),
    Case("quality/slips", "warning", edited(flag(2), **IN_2024), None, "for GPS", edited(flag(1), **IN_2024),
         also=("igs/new-station",)),
    Case("quality/multipath", "warning", sound(**IN_2024, code_noise_m=0.4), None, "GPS C1", sound(**IN_2024),
         also=("igs/new-station",)),
    Case("quality/multipath", "note", sound(**HOURS, code_noise_m=0.4), None, "0.30 m", Z12),
]
