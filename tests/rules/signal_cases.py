from simulator.faults import plant
from tests.rules.case import Case
from tests.support import sound

GPS = sound("3.04", epochs=24, most_satellites=4)
MIXED = sound("3.04", epochs=24, most_satellites=4, systems="GR")
ONCE = {"epochs": slice(5, 6), "satellites": [GPS.splitlines()[-1][:3]]}

# fmt: off
CASES = [
    Case("signal/reversed", "error", plant(GPS, "reversed", "L1C"), (2, 4), "GPS L1C", GPS),
    Case("signal/scaled", "error", plant(GPS, "in-metres", "L1C"), (2, 4), "in metres", GPS),
    Case("signal/glonass-channel", "error", plant(MIXED, "channel", system="R", amount=1),
         ("GLONASS SLOT", 5), "(header: ", MIXED),
    Case("signal/exchanged", "error", plant(GPS, "exchanged", "L1C", "L2W"), (2, 4),
         "L1C with L2W", GPS),
    Case("signal/copied", "error", plant(GPS, "copied", "L1C", "L2W"), (2, 20),
         "L2W is a copy of L1C", GPS),
    Case("signal/frozen", "error", plant(GPS, "frozen", "L1C"), (7, 4), "GPS L1C",
         plant(GPS, "frozen", "C1C", satellites=ONCE["satellites"], epochs=slice(5, 7))),
    Case("signal/jumps", "error", plant(GPS, "jumping", "C2W"), (22, 68), "GPS C2W", GPS),
]
