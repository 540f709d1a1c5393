from datetime import datetime

from tests.rules.case import Case
from tests.support import V3, put, sound

OLD = sound("3.04", start=datetime(2000, 5, 17))  # 1024 weeks before V3

# fmt: off
CASES = [
    Case("date/before-launch", "error", OLD.replace("C1C", "C1L"), (1, None), "GPS L1C (since 2018-12)",
         V3.replace("C1C", "C1L"), also=("observables/c1-withheld",)),
    Case("date/rollover", "warning", put(OLD, "PGM /", 41, "20200102"), (1, None), "the data are of 2020-01-01",
         put(OLD, "PGM /", 41, "20200202")),
]
