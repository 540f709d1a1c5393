"""The header records of navigation files."""

from dataclasses import replace

from rinexqc.rinex.codes import LATEST
from rinexqc.rinex.header import records
from rinexqc.rinex.header.labels import Labels
from rinexqc.rinex.header.records import Field, Record


def _coefficients(first_column: int) -> tuple[Field, ...]:
    return tuple(Field(f"coefficient {i}", first_column + 12 * i, 12) for i in range(4))


# The numbers have exponents, which the header's own reading does not know: they are cut as text.
ION_ALPHA = Record("ION ALPHA", _coefficients(3), defined=(200, 299))
ION_BETA = Record("ION BETA", _coefficients(3), defined=(200, 299))
DELTA_UTC = Record(
    "DELTA-UTC: A0,A1,T,W",
    (Field("A0", 4, 19), Field("A1", 23, 19), Field("T", 42, 9), Field("W", 51, 9)),
    defined=(200, 299),
)
SYSTEM_TIME_2 = Record(
    "CORR TO SYSTEM TIME",
    (Field("year", 1, 6), Field("month", 7, 6), Field("day", 13, 6), Field("offset", 22, 19)),
    defined=(200, 299),
)
SBAS_UTC = Record("D-UTC A0,A1,T,W,S,U", defined=(211, 299), repeats=True)
IONOSPHERE = Record("IONOSPHERIC CORR", _coefficients(6), defined=(212, 399), repeats=True)
SYSTEM_TIME = Record(
    "TIME SYSTEM CORR",
    (Field("A0", 6, 17), Field("A1", 23, 16), Field("T", 39, 7), Field("W", 46, 5)),
    defined=(212, 399),
    repeats=True,
)
MERGED_FILE = Record("MERGED FILE", (Field("count", 1, 9),), defined=(400, LATEST))

OWN_RECORDS = (
    *(ION_ALPHA, ION_BETA, DELTA_UTC, SYSTEM_TIME_2, SBAS_UTC),
    *(IONOSPHERE, SYSTEM_TIME, MERGED_FILE),
)
_OF_A_STATION = (
    *(records.MARKER_NAME, records.MARKER_NUMBER, records.OBSERVER),
    *(records.RECEIVER, records.ANTENNA, records.POSITION),
)
NAVIGATION_LABELS = Labels(
    (
        *(records.VERSION, records.PROGRAM, records.COMMENT, records.LEAP_SECONDS, records.END),
        *(records.DOI, records.LICENSE, records.STATION_INFORMATION),
        *(replace(record, defined=(400, LATEST), mandatory=(0, 0)) for record in _OF_A_STATION),
        *OWN_RECORDS,
    )
)
