from datetime import datetime
from pathlib import Path

from simulator import synthetic_file
from simulator.layout import layout_of
from simulator.misplacing import lengthened, renumbered, retagged, with_position
from simulator.navigation import navigation_file
from tests.reference.site_logs import LOG
from tests.rules.case import Case

SESSION = {"epochs": 4, "true_ranges": True, "start": datetime(2020, 1, 1, 6)}
HERE = (4027881.0, 306998.0, 4919499.0)
TRUE, ORBITS = synthetic_file(**SESSION), navigation_file(**SESSION)
ONE, OTHER = layout_of(TRUE).satellites("G")[:2]
NEXT_DAY = navigation_file(**SESSION | {"start": datetime(2020, 1, 2, 6)})


def east(metres):
    return (HERE[0] - 0.076 * metres, HERE[1] + 0.997 * metres, HERE[2])


def case(rule, severity, bad, at, says, near_miss=TRUE, orbits=ORBITS, log=None):
    options = {"orbits": (Path("orbits.rnx"),)} | ({"site_logs": Path("synt.log")} if log else {})
    files = {"orbits.rnx": orbits, "synt.log": log or ""}
    return Case(f"place/{rule}", severity, bad, at, says, near_miss, options=options, files=files)


def first_range(text, name):
    return layout_of(text).lines[layout_of(text).epochs[0].records[name]]


ELSEWHERE = with_position(synthetic_file(**SESSION, position_m=east(5000)), HERE)
EXCHANGED, LONG = renumbered(TRUE, {ONE: OTHER, OTHER: ONE}), lengthened(TRUE, ONE, 1000)
XYZ = ("XYZ", 1)
# fmt: off
CASES = [
    case("header-position", "warning", with_position(TRUE, east(200)), XYZ, "200 m from", with_position(TRUE, east(20))),
    case("header-position", "error", with_position(TRUE, east(50_000)), XYZ, "50 km from"),
    case("header-position", "error", with_position(TRUE, east(200)), XYZ, "header alone is wrong", log=LOG),
    case("header-position", "error", with_position(TRUE, east(50_000)), XYZ, "header alone is wrong", log=LOG),
    case("logged-position", "error", ELSEWHERE, XYZ, "header agrees with the log", log=LOG),
    case("logged-position", "error", synthetic_file(**SESSION, position_m=east(500)), XYZ, "log is elsewhere", log=LOG),
    case("time-tags", "error", retagged(TRUE, -18), (1, None), "18 s early: they are in UTC"),
    case("time-tags", "error", retagged(TRUE, 7200), (1, None), "2 hours late"),
    case("no-fit", "error", retagged(TRUE, 86_400), (1, None), "about 1 day late", synthetic_file(**SESSION | {"start": datetime(2020, 1, 2, 6)}), NEXT_DAY),
    case("wrong-satellite", "warning", EXCHANGED, (first_range(EXCHANGED, ONE), 33), f"{ONE} and {OTHER} are exchanged"),
    case("stray-ranges", "warning", LONG, (first_range(LONG, ONE), 33), f"{ONE} are 1,00", lengthened(TRUE, ONE, 30)),
]
