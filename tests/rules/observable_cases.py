from datetime import datetime

from rinexqc.common.vocabulary import Verdict
from tests.rules.case import Case
from tests.support import CC, V2, V3, blanked, plus_record, sound, with_receiver

TYPES, REC = "TYPES", "REC #"
NO_C1 = ("L1", "L2", "P1", "P2", "S1", "S2")
NO_P1 = CC["types"]
AS_OFF = datetime(1995, 6, 25)
FIRST_SATELLITE = V3.splitlines()[-1][:3]


def with_l2c(lacking_p2):
    """An hour in which C1, a metre longer, stands in for L2C."""
    text = sound("3.04", epochs=125, most_satellites=32, types=("C1", "P1", "P2", "L1", "L2", "S1"))
    header, end, data = text.replace("G    6", "G    7").partition("END OF HEADER\n")
    lines = (
        f"{line:99}{float(line[3:17]) + 1:14.3f}" if line[0] == "G" else line
        for line in data.splitlines()
    )
    text = header.replace("S1C    ", "S1C C2L") + end + "".join(line + "\n" for line in lines)
    names = [line[:3] for line in data.splitlines()]
    always = next(name for name in names if name[0] == "G" and names.count(name) == 125)
    return blanked(text, 2, always) if lacking_p2 else text


# fmt: off
CASES = [
    Case("observables/c1-withheld", "error", sound(receiver="AOA BENCHMARK ACT", types=NO_C1),
         (TYPES, 1), "teqc -aoa tbY", sound(receiver="LEICA CRS1000", types=NO_C1),
         also=("receiver/disputed-class",)),
    Case("observables/c1-withheld", "error", blanked(V3, 2), (TYPES, 16), "never filled", V3),
    Case("observables/p1-withheld", "warning", blanked(V3, 3), (TYPES, 20), "never filled",
         sound(receiver="TRIMBLE 5700", types=NO_P1)),
    Case("observables/p1-under-cc-name", "error", with_receiver(V2, "ROGUE SNR-8000"), (REC, 21),
         "contradict", sound(receiver="ROGUE SNR-8000", start=AS_OFF)),
    Case("observables/code-against-class", "error",
         sound("3.04", **CC | {"receiver": "TRIMBLE 5700"}), (TYPES, 20), "C2D", sound("3.04", **CC)),
    Case("observables/code-against-class", "error",
         sound("3.04", receiver="ROGUE SNR-8000", types=NO_P1), (TYPES, 20), "C2W",
         sound("3.04", receiver="ROGUE SNR-8000", types=NO_P1, start=AS_OFF)),
    Case("observables/never-filled", "warning", blanked(V3, 0), (TYPES, 8), "L1C (firmware 1.2.3)",
         blanked(V3, 0, FIRST_SATELLITE)),
    Case("observables/never-filled", "warning", sound(types=("L2", "C1", "P1", "P2", "S1")), (TYPES, 1), "L1 phase", V2),
    Case("observables/never-filled", "warning", sound("3.04", types=("L1", "C1", "P1", "P2", "S1")), (TYPES, 1),
         "L2 phase", V3.replace("L2W", "L2X")),
    Case("observables/unused-type", "note", sound(receiver="ROGUE SNR-8000", style="cc"),
         (TYPES, 29), "P1", sound(**CC)),
    Case("observables/p2-lost-to-l2c", "warning", with_l2c(True), (TYPES, 16), "never on G",
         with_l2c(False)),
    Case("observables/single-frequency", "warning", sound(types=("L1", "C1", "S1")), (TYPES, 1),
         "two frequencies", V2),
    Case("observables/no-signal-strength", "note", sound(types=("L1", "L2", "C1", "P1", "P2")),
         (TYPES, 1), "S1", sound(types=("L1", "L2", "C1", "P1", "P2"), start=datetime(1998, 1, 1))),
    Case("observables/l1-from-p1", "note", sound(comments=["    L1 = L1(P1) TurboRogue"]),
         ("L1(P1)", 1), "+Ashtech_CA_L1", sound(comments=["    L1 = L1(CA)"])),
    Case("cc/already-converted", "error", sound(comments=["CC2nonCC executed 20151123"], **CC),
         ("CC2nonCC", 1), "cc2noncc", sound(comments=["not yet through CC2nonCC"], **CC)),
    Case("cc/already-converted", "error", plus_record(V3, "SYS / DCBS APPLIED", "G CC2NONCC"),
         ("DCBS", 1), "CC2NONCC", plus_record(V3, "SYS / DCBS APPLIED", "G")),
    Case("cc/required-verdict", "error", sound(receiver="TRIMBLE 5700", types=NO_P1), None,
         "ready or synthesizable", sound(**CC), options={"require_cc": Verdict.SYNTHESIZABLE}),
]
