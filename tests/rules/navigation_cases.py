import re
from functools import partial, reduce

from rinexqc.rinex.navigation.layout import Kepler, State
from tests.navigation_texts import (
    GLONASS_3,
    GLONASS_305,
    GPS_2,
    GPS_3,
    GPS_4,
    NAVIGATION,
    records,
    value_of,
    with_value,
)
from tests.rules.case import Case
from tests.support import plus_record, put, splice, with_record, without

case = partial(Case, options=NAVIGATION)
MIDDLE = 17  # the second of G01's three records, between those at 1 and 33
R01 = 9  # the second of its four
LONG_NAME = "SYNT00BEL_R_2020{}_{}N.rnx"
ALPHA = "    0.1676D-07  0.2235D-07 -0.1192D-06 -0.1192D-06"


def gps(field, value):
    return with_value(GPS_3, MIDDLE, field, value)


def gps_plus(field, more):
    return gps(field, value_of(GPS_3, MIDDLE, field) + more)


def in_records(first_lines, field, value):
    return reduce(lambda text, line: with_value(text, line, field, value), first_lines, GPS_3)


def lines(text, first, count):
    return "".join(text.partition("END OF HEADER")[2].splitlines(True)[first : first + count])


def with_earlier(*fields):
    def copy(text, field):
        return with_value(text, R01, field, value_of(text, 1, field))

    return reduce(copy, fields, GLONASS_3)


HEADER = GPS_3[: GPS_3.index("G01")]
MIXED = records(systems="GR", hours=4) + "".join(
    lines(GPS_3, 1, 48).replace("G0", f"G{tens}") for tens in "12"
)
CASES = [
    case(
        "navigation/record-length",
        "error",
        splice(GPS_3, 11, 1),
        (9, 1),
        "7 lines, not 8",
        splice(GPS_3, 9, 8),
    ),
    case(
        "navigation/record-length",
        "error",
        splice(GPS_4, 10, 1),
        (10, 1),
        "lacks its '>' line",
        GPS_4,
    ),
    case(
        "navigation/unreadable",
        "error",
        gps(Kepler.CRS, "1.2345X7890123E+01"),
        (18, 24),
        "not a number",
        gps(Kepler.IODE, ".72d+002"),
    ),
    case("navigation/unreadable", "error", put(GPS_2, 9, 7, "13"), (9, 1), "No calendar", GPS_2),
    case(
        "navigation/unreadable",
        "error",
        put(GPS_3, 9, 1, "X"),
        (9, 1),
        "'X02' is no satellite",
        put(GPS_3, 9, 2, " "),
    ),
    case(
        "navigation/misplaced-value",
        "warning",
        splice(GPS_3, 2, 1, lines(GPS_3, 2, 1)[1:]),
        (2, 5),
        "out of their columns",
        GPS_3,
    ),
    case(
        "navigation/blank-value",
        "warning",
        gps(Kepler.SQRT_A, ""),
        (19, 62),
        "is blank",
        gps(Kepler.SOURCE, ""),
    ),
    case(
        "navigation/unknown-message",
        "warning",
        put(GPS_4, 1, 11, "XNAV"),
        (1, 1),
        "'EPH G01 XNAV' is unknown",
        GPS_4,
    ),
    case(
        "navigation/version",
        "error",
        GPS_3.replace("3.04", "2.11", 1),
        ("RINEX VERSION", 1),
        "those of RINEX 3",
        GPS_2.replace("2.11", "2.01", 1),
    ),
    case(
        "navigation/version",
        "warning",
        GLONASS_3.replace("3.04", "3.05", 1),
        (1, 1),
        "has 4 lines",
        splice(GLONASS_305, 5, 1, "\n"),
    ),
    case(
        "navigation/no-records",
        "error",
        HEADER,
        ("END OF HEADER", 61),
        "no record follows",
        HEADER + lines(GPS_3, 1, 8),
    ),
    case(
        "navigation/header-value",
        "warning",
        plus_record(GPS_2, "ION ALPHA", ALPHA.replace("2235", "****")),
        ("ION ALPHA", 15),
        "not a number",
        plus_record(GPS_2, "ION ALPHA", ALPHA),
    ),
    case(
        "navigation/no-leap-seconds",
        "warning",
        without(GPS_4, "LEAP SECONDS"),
        None,
        "needs a LEAP SECONDS",
        without(GPS_3, "LEAP SECONDS"),
    ),
    case(
        "navigation/system",
        "warning",
        put(GPS_3, "RINEX VERSION", 41, "E"),
        ("RINEX VERSION", 41),
        "says Galileo, but there are GPS",
        put(GPS_3, "RINEX VERSION", 41, "M"),
    ),
    case(
        "navigation/name",
        "error",
        GPS_3,
        None,
        "says 2020-01-02, but",
        GPS_3,
        name=LONG_NAME.format("0020000_01D", "G"),
        near_miss_name=LONG_NAME.format("0010000_01D", "M"),
    ),
    case(
        "navigation/name",
        "error",
        GPS_3,
        None,
        "says 2020-01-01 15:00, but",
        GPS_3,
        name=LONG_NAME.format("0011500_01H", "G"),
        near_miss_name=LONG_NAME.format("0010700_01H", "G"),
    ),
    case(
        "navigation/name",
        "error",
        GPS_2,
        None,
        "says GLONASS, but",
        GPS_2,
        name="synt0010.20g",
        near_miss_name="synt0010.20n",
    ),
    case(
        "record/leap-seconds",
        "warning",
        with_record(GPS_3, "LEAP SECONDS", "    17"),
        ("LEAP SECONDS", 1),
        "was 18",
        GPS_3,
    ),
    case("file/joined", "error", GPS_3 + HEADER, (49, 1), "A second header", GPS_3),
    case(
        "file/truncated",
        "error",
        splice(GPS_3, 47, 2),
        (46, 1),
        "inside a record",
        splice(GPS_3, 41, 8),
    ),
    case(
        "ephemeris/impossible",
        "warning",
        gps(Kepler.SQRT_A, 1028.0),
        (MIDDLE, 1),
        "sqrt(A) of 1028 (line 24, column 62)",
        GPS_3,
    ),
    case(
        "ephemeris/impossible",
        "warning",
        gps(Kepler.I0, 0.3056),
        (MIDDLE, 1),
        "in semicircles",
        GPS_3,
    ),
    case(
        "ephemeris/impossible",
        "warning",
        with_value(GLONASS_3, R01, State.Y, 0.0),
        (R01, 1),
        "km from the Earth's centre",
        GLONASS_3,
    ),
    case(
        "ephemeris/at-odds",
        "warning",
        gps_plus(Kepler.M0, 1e-3),
        (MIDDLE, 1),
        "G01 is 27 km from",
        gps_plus(Kepler.M0, 1e-5),
    ),
    case(
        "ephemeris/at-odds",
        "warning",
        gps_plus(Kepler.AF0, 1e-4),
        (MIDDLE, 1),
        "clock of G01 is 100 microseconds",
        gps_plus(Kepler.AF0, 1e-6),
    ),
    case(
        "ephemeris/at-odds",
        "warning",
        with_earlier(State.Z, State.VZ),
        (R01, 1),
        "The Z of R01",
        with_earlier(State.AZ),
    ),
    case(
        "ephemeris/out-of-date",
        "warning",
        put(GPS_3, MIDDLE, 5, "2019"),
        (MIDDLE, 1),
        "days before",
        GPS_3,
    ),
    case(
        "ephemeris/almanac",
        "warning",
        in_records((1, 9, 25, 33, 41), Kepler.CRS, 1.0),
        (MIDDLE, 1),
        "an almanac",
        GPS_3,
    ),
    case(
        "ephemeris/week",
        "warning",
        gps(Kepler.WEEK, 38.0),
        (MIDDLE, 1),
        "a rollover was missed",
        GPS_3,
    ),
    case(
        "ephemeris/week",
        "warning",
        gps_plus(Kepler.TOE, 86_400),
        (MIDDLE, 1),
        "24 h from the record's epoch",
        put(GPS_3, MIDDLE, 22, "16"),
    ),
    case(
        "ephemeris/channel",
        "warning",
        with_value(GLONASS_3, R01, State.CHANNEL, 254.0),
        (R01, 1),
        "-2 as an unsigned byte",
        GLONASS_3,
    ),
    case(
        "ephemeris/channel",
        "warning",
        with_value(GLONASS_3, R01, State.CHANNEL, 5.0),
        (R01, 1),
        "but 1 in its other records",
        GLONASS_3,
    ),
    case(
        "ephemeris/time-sent",
        "note",
        gps(Kepler.SENT, 0.0),
        (MIDDLE, 1),
        "is 0, far from",
        gps(Kepler.SENT, 0.9999e9),
    ),
    case(
        "ephemeris/repeated",
        "note",
        GPS_3 + lines(GPS_3, MIDDLE, 8),
        (49, 1),
        "repeats that in line 22",
        GPS_3 + lines(gps_plus(Kepler.SENT, 30), MIDDLE, 8),
    ),
    case(
        "ephemeris/largely-bad",
        "error",
        in_records((1, 9, 17, 25), Kepler.SQRT_A, 0.0),
        None,
        "4 of 6 records",
        in_records((1, 9, 17), Kepler.SQRT_A, 0.0),
        also=("ephemeris/impossible",),
    ),
    case(
        "ephemeris/largely-bad",
        "error",
        re.sub(r"(R\d\d) 2020", r"\1 2019", MIXED),
        None,
        "16 of 16 GLONASS records",
        MIXED,
        also=("ephemeris/out-of-date",),
    ),
]
