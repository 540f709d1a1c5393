from datetime import datetime

from tests.rules.case import Case
from tests.support import V2, V3, put, sound, with_event, with_receiver, with_record, without

REC, ANT = "REC # / TYPE / VERS", "ANT # / TYPE"
NO_P1 = sound(receiver="TRIMBLE NETR9", types=("L1", "L2", "C1", "P2", "S1", "S2"))
IN_2001 = sound(start=datetime(2001, 1, 1))


def antenna(name, text=V2):
    return put(text, ANT, 21, name.ljust(20))


def receiver_event(serial, name):
    return with_event(V2, (f"{serial:20}{name:20}1.2.3", REC))


# fmt: off
CASES = [
    Case("receiver/missing", "error", without(V2, REC), None, "no REC", V2),
    Case("receiver/missing", "error", with_receiver(V3, "Unknown"), (REC, 21), "placeholder", V3),
    Case("receiver/misplaced", "error", with_record(V2, REC, "1001 ASHTECH Z-XII3 1.2.3"),
         (REC, 6), "column 6", V2),
    Case("receiver/placeholder", "warning", put(V2, REC, 1, "XXXXXXXX"), (REC, 1), "'XXXXXXXX'",
         put(V2, REC, 1, "X1234")),
    Case("receiver/placeholder", "warning", put(V2, REC, 41, "0.0.0"), (REC, 41), "firmware",
         put(V2, REC, 41, "0.0.1")),
    Case("receiver/unofficial-name", "error", with_receiver(NO_P1, "NetR8"), (REC, 21),
         "'TRIMBLE NETR8'", with_receiver(NO_P1, "TRIMBLE NETR8")),
    Case("receiver/unofficial-name", "error", with_receiver(NO_P1, "Trimble NetR9"), (REC, 21),
         "Write it as 'TRIMBLE NETR9'", NO_P1),
    Case("receiver/retired-name", "warning", with_receiver(V2, "ASHTECH MICROZ"), (REC, 21),
         "ASHTECH UZ-12", with_receiver(V2, "ASHTECH UZ-12")),
    Case("receiver/retired-name", "note", with_receiver(IN_2001, "ASHTECH MICROZ"), (REC, 21),
         "since been retired", IN_2001),
    Case("receiver/no-class", "note", with_receiver(V2, "NOV OEM7"), (REC, 21), "no known", V2),
    Case("receiver/disputed-class", "note", with_receiver(NO_P1, "LEICA CRS1000"), (REC, 21),
         "disagree", with_receiver(NO_P1, "LEICA RS500")),
    Case("receiver/changed", "error", receiver_event("7", "ROGUE SNR-8000"), (9, 1),
         "to 'ROGUE SNR-8000'", receiver_event("1001", "ASHTECH Z-XII3")),
    Case("receiver/changed", "warning", receiver_event("7", "ASHTECH Z-XII3"), (9, 1), "serial", V2),
    Case("antenna/missing", "error", antenna(""), (ANT, 21), "blank", V2),
    Case("antenna/placeholder", "warning", put(V2, ANT, 1, "n/a "), (ANT, 1), "'n/a'", V2),
    Case("antenna/misplaced", "error", antenna("TRM59800.00 SCIT"), (ANT, 21),
         "'TRM59800.00     SCIT'", antenna("TRM59800.00     SCIT")),
    Case("antenna/unofficial-name", "error", antenna("TRM59800        SCIT"), (ANT, 21),
         "TRM59800.00", V2),
    Case("antenna/unofficial-radome", "error", antenna("AOAD/M_T        SCIX"), (ANT, 37),
         "SCIX", antenna("AOAD/M_T        SCIS")),
    Case("antenna/retired-name", "warning", antenna("DORNE MARGOLIN T"), (ANT, 21), "AOAD/M_T", V2),
    Case("antenna/no-radome", "warning", antenna("AOAD/M_T"), (ANT, 37), "NONE",
         antenna("AOAD/M_T", IN_2001)),
    Case("antenna/changed", "warning", with_event(V2, (f"{'9':20}AOAD/M_T        NONE", ANT)),
         (9, 1), "serial", with_event(V2, (f"{'2002':20}AOAD/M_T        NONE", ANT))),
    Case("antenna/unofficial-name", "error", with_event(V2, (f"{'2002':20}FOOBAR          NONE", ANT)),
         (9, 21), "FOOBAR", V2, also=("antenna/changed",)),
    Case("receiver/unofficial-name", "error", with_receiver(V2, "NOV"), (REC, 21), "placeholder", V2),
]
