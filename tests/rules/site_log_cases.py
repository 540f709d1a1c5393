from pathlib import Path

from tests.reference.site_logs import LOG, receiver, site_log
from tests.rules.case import Case
from tests.support import V2, put, with_event

REC, ANT, DELTA = "REC #", "ANT #", "DELTA H"
OLD = receiver(1, serial="999", installed="2010-01-01", removed="")


def case(rule, severity, bad, at, says, near_miss=V2, log=LOG):
    files = {"logs/synt.log": log, "logs/good.log": site_log(code="GOOD"), "logs/README": "Logs"}
    return Case(
        f"site-log/{rule}",
        severity,
        bad,
        at,
        says,
        near_miss,
        options={"site_logs": Path("logs")},
        files=files,
    )


GOOD = put(V2, "MARKER NAME", 1, "GOOD")
# fmt: off
CASES = [
    case("not-found", "warning", put(V2, "MARKER NAME", 1, "ELSE"), None, "no site log for ELSE"),
    case("not-found", "warning", put(V2, "MARKER NAME", 5, "01BEL"), None, "SYNT01BEL", put(V2, "MARKER NAME", 5, "00BEL")),
    case("unreadable", "warning", V2, None, "day or the month", GOOD, site_log(receiver(1, installed="01/06/2019"))),
    case("incomplete", "warning", V2, None, "no receiver for 2020-01-01", GOOD, site_log(receiver(1, installed="2020-01-02"))),
    case("incomplete", "note", V2, None, "receiver serial", GOOD, site_log(receiver(1, serial="(A20)"))),
    case("receiver", "error", put(V2, REC, 21, "ASHTECH UZ-12 "), (REC, 21), "'ASHTECH Z-XII3' at synt.log:14"),
    case("receiver", "error", put(V2, REC, 1, "999 "), (REC, 1), "earlier period, from 2010-01-01 to 2019-06-01 10:00 UTC",
         log=site_log(OLD, receiver(2))),
    case("receiver", "error", put(V2, REC, 41, "1.2.4"), (REC, 41), "firmware is '1.2.4' here and '1.2.3'"),
    case("receiver", "warning", put(V2, REC, 41, "v1.2.3"), (REC, 41), "firmware"),
    case("antenna", "error", put(V2, ANT, 28, "B"), (ANT, 21), "AOAD/M_B"),
    case("antenna", "error", put(V2, ANT, 37, "SCIS"), (ANT, 37), "radome"),
    case("antenna", "error", put(V2, ANT, 1, "2003"), (ANT, 1), "serial"),
    case("eccentricity", "error", put(V2, DELTA, 11, "0050"), (DELTA, 1), "0.0050", put(V2, DELTA, 14, "4")),
    case("eccentricity", "error", put(V2, DELTA, 27, "1"), (DELTA, 15), "east"),
    case("other-station", "error", put(V2, "NUMBER", 1, "12345"), ("NUMBER", 1), "12345M001 and not 99999M001"),
    case("position", "error", put(V2, "XYZ", 8, "9"), ("XYZ", 1), "9.70 m"),
    case("position", "warning", put(V2, "XYZ", 9, "3"), ("XYZ", 1), "1.70 m", put(V2, "XYZ", 9, "2")),
    case("domes-number", "error", put(V2, "NUMBER", 9, "2"), ("NUMBER", 1), "99999M001"),
    case("eccentricity", "error", with_event(V2, (f"{1.05:14.4f}{0:14.4f}{0:14.4f}", "ANTENNA: DELTA H/E/N")), (9, 1), "1.0500"),
    case("position", "error", put(V2, "XYZ", 1, f"{0:14.4f}" * 3), ("XYZ", 1), "4027881.300"),
    case("domes-number", "warning", put(V2, "NUMBER", 1, " " * 9), ("NUMBER", 1), "99999M001"),
    case("incomplete", "note", V2, None, "eccentricity up", GOOD, LOG.replace("000.0500", "O.0500")),
]
