from datetime import datetime
from pathlib import Path

from tests.reference.antex_files import antex
from tests.rules.case import Case
from tests.rules.equipment_cases import ANT, antenna
from tests.support import V2, sound

RECENT = sound(start=datetime(2024, 1, 1))
NAMES = (
    "AOAD/M_T        NONE",
    "AOAD/M_T        SCIS",
    "LEIAR25.R4      LEIT",
    "LEIAR20         NONE77",
)
WITH_ANTEX = {
    "options": {"antex": Path("igs.atx"), "ignore": ("igs/new-station",)},
    "files": {"igs.atx": antex(*NAMES)},
}


def recent(name):
    return antenna(name, RECENT)


# fmt: off
CASES = [
    Case("antenna/uncalibrated", "error", recent("TRM59800.00     NONE"), (ANT, 21),
         "no calibration in igs.atx, which lists 3", RECENT, **WITH_ANTEX),
    Case("antenna/uncalibrated", "note", antenna("TRM59800.00     NONE"), (ANT, 21),
         "no calibration", V2, **WITH_ANTEX),
    Case("antenna/uncalibrated", "error", recent("LEIAR25.R4      NONE"), (ANT, 21),
         "only with radome LEIT", recent("LEIAR25.R4      LEIT"), **WITH_ANTEX),
    Case("antenna/uncalibrated", "error", recent("LEIAR20         NONE"), (ANT, 21),
         "of serial 77", RECENT, **WITH_ANTEX),
    Case("antenna/uncalibrated-radome", "warning", recent("AOAD/M_T        SCIT"), (ANT, 37),
         "falls back", recent("AOAD/M_T        SCIS"), **WITH_ANTEX),
]
