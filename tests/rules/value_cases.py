import re

from tests.rules.case import Case
from tests.support import V2, V3, plus_record, put, sound, splice

RECORD = V3.splitlines()[-1]
SHORT = sound(epochs=3)  # too short to show that two columns are exchanged
DBHZ = plus_record(V3, "SIGNAL STRENGTH UNIT", "DBHZ")

# fmt: off
CASES = [
    Case("value/unreadable", "error", put(V2, 2, 22, "x"), (2, 17), "F14.3",
         put(V2, 2, 17, "         -.353")),
    Case("value/unreadable", "error", put(V3, 2, 20, "           nan"), (2, 20), "'nan'",
         put(V3, 2, 20, "         0.000")),
    Case("value/unreadable", "error", put(V3, 2, 20, "*" * 14), (2, 20), "***", V3),
    Case("value/misplaced", "error", splice(V3, 16, 1, RECORD[:17] + RECORD[19:] + "\n"), (16, 20),
         "16 columns", V3),
    Case("value/not-f14-3", "warning", put(V3, 2, 84, "          45.5"), (2, 84), "45.5",
         put(V3, 2, 84, "        45.500")),
    Case("value/surplus", "error", put(V3, 2, 116, "        12.000"), (2, 116), "12.000",
         put(V3, 2, 116, " " * 40)),
    Case("value/invalid-flag", "error", put(V2, 2, 15, "8"), (2, 15), "0-7", put(V2, 2, 15, "49")),
    Case("value/invalid-flag", "error", put(V3, 2, 19, "x"), (2, 19), "0-9", put(V3, 2, 19, "0")),
    Case("value/lock-flag-off-phase", "note", put(V3, 2, 50, "1"), (2, 50), "no phase",
         put(V3, 2, 18, "1")),
    Case("value/impossible-range", "warning", put(V3, 2, 36, "      1234.567"), (2, 36), "1234.567",
         put(V3, 2, 36, "         0.000")),
    Case("value/impossible-range", "error", SHORT.replace("L1    L2    C1", "C1    L2    L1"), (2, 1),
         "order of the data", SHORT),
    Case("value/impossible-strength", "warning", put(DBHZ, 2, 84, "       450.000"), (2, 84), "450",
         put(V3, 2, 84, "       450.000")),
    Case("value/misplaced", "error", re.sub(r"(?m)(?<=\.\d{3})  (?=[ \d]{10}\.\d{3}\b)", "", V3), (2, 20), "slid", V3),
]
