"""The header records of a weather file, and the types that it lists."""

from dataclasses import replace

from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header, Item
from rinexqc.rinex.header.labels import Labels
from rinexqc.rinex.header.records import Field, Record

_ALL_VERSIONS = records.VERSION.defined
_TYPE = Field("type", 58, 2)

TYPES = replace(records.TYPES_2, defined=_ALL_VERSIONS, mandatory=_ALL_VERSIONS)
SENSOR = Record(
    "SENSOR MOD/TYPE/ACC",
    (
        Field("model", 1, 20),
        Field("make", 21, 20),
        Field("accuracy", 47, 7, "F", optional=True),
        _TYPE,
    ),
    repeats=True,
)
SENSOR_POSITION = Record(
    "SENSOR POS XYZ/H",
    (*records.POSITION.fields, Field("height", 43, 14, "F"), _TYPE),
    repeats=True,
)
WEATHER_LABELS = Labels(
    [
        *(records.VERSION, records.PROGRAM, records.COMMENT),
        *(records.MARKER_NAME, records.MARKER_NUMBER),
        *(records.DOI, records.LICENSE, records.STATION_INFORMATION),
        *(TYPES, SENSOR, SENSOR_POSITION, records.END),
    ]
)


def listed_types(header: Header) -> list[Item]:
    """The types of the first list. Stray text among them is left out if the count shows which."""
    if not (entries := header.entries(TYPES)):
        return []
    codes = entries[0].codes()
    in_columns = [code for code in codes if code.in_columns]
    return in_columns if len(in_columns) == entries[0].announced() else codes
