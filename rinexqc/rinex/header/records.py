"""Every header record, declared once: label, columns, versions and known other spellings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from rinexqc.rinex.codes import LATEST

CONTENT_WIDTH = 60
_SATELLITE = r"[A-Z][ \d]\d"


@dataclass(frozen=True, slots=True)
class Field:
    """Columns from `column` (counted from 1) that hold text (A), an integer (I) or a real (F)."""

    name: str
    column: int
    width: int
    kind: Literal["A", "I", "F"] = "A"
    optional: bool = False

    def cut(self, content: str) -> str:
        return content[self.column - 1 : self.column - 1 + self.width].strip()


@dataclass(frozen=True, slots=True)
class ItemList:
    """A list at the end of a record. It goes on in lines whose first `indent` columns are blank."""

    column: int
    width: int
    step: int
    per_line: int
    indent: int = 0
    member: str = ""  # a pattern that finds the members where they have left their columns

    @property
    def columns(self) -> range:
        return range(self.column, self.column + self.per_line * self.step, self.step)


@dataclass(frozen=True, eq=False)
class Record:
    """A kind of header line. Ranges of versions include both ends."""

    label: str
    fields: tuple[Field, ...] = ()
    items: ItemList | None = None
    defined: tuple[int, int] = (200, LATEST)
    mandatory: tuple[int, int] = (0, 0)
    repeats: bool = False
    also_spelt: tuple[str, ...] = ()

    @cached_property
    def numeric_fields(self) -> list[Field]:
        return [field for field in self.fields if field.kind != "A"]

    @cached_property
    def field(self) -> Callable[[str], Field]:
        return {field.name: field for field in self.fields}.__getitem__


RECORDS: list[Record] = []
_ALL, _V2, _V3, _V4 = (200, LATEST), (200, 299), (300, LATEST), (400, LATEST)
_LEO = (220, LATEST)  # RINEX 2.20, for receivers in orbit, had these ahead of RINEX 3


def _declare(record: Record) -> Record:
    RECORDS.append(record)
    return record


def _reals(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, 1 + 14 * i, 14, "F") for i, name in enumerate(names))


def _texts(*names: str) -> tuple[Field, ...]:
    return tuple(Field(name, 1 + 20 * i, 20) for i, name in enumerate(names))


def _integers(*names: str, optional_from: int = 9) -> tuple[Field, ...]:
    return tuple(Field(name, 1 + 6 * i, 6, "I", i >= optional_from) for i, name in enumerate(names))


_TEXT = (Field("text", 1, 60),)
_XYZ = _reals("x", "y", "z")
_SYSTEM = Field("system", 1, 1)
_TIME = (
    *_integers("year", "month", "day", "hour", "minute"),
    Field("second", 31, 13, "F"),
    Field("time system", 49, 3),
)
_APPLIED = (_SYSTEM, Field("program", 3, 17), Field("source", 21, 40))

VERSION = _declare(
    Record(
        "RINEX VERSION / TYPE",
        (Field("version", 1, 9, "F"), Field("type", 21, 1), Field("system", 41, 1)),
        mandatory=_ALL,
    )
)
PROGRAM = _declare(
    Record("PGM / RUN BY / DATE", _texts("program", "agency", "date"), mandatory=_ALL, repeats=True)
)
COMMENT = _declare(Record("COMMENT", _TEXT, repeats=True))
MARKER_NAME = _declare(Record("MARKER NAME", _TEXT, mandatory=_ALL))
MARKER_NUMBER = _declare(Record("MARKER NUMBER", _texts("text")))
MARKER_TYPE = _declare(Record("MARKER TYPE", _texts("text"), defined=_LEO))
OBSERVER = _declare(
    Record("OBSERVER / AGENCY", (Field("observer", 1, 20), Field("agency", 21, 40)), mandatory=_ALL)
)
RECEIVER = _declare(
    Record("REC # / TYPE / VERS", _texts("serial", "type", "firmware"), mandatory=_ALL)
)
ANTENNA = _declare(Record("ANT # / TYPE", _texts("serial", "type"), mandatory=_ALL))
POSITION = _declare(Record("APPROX POSITION XYZ", _XYZ, mandatory=_ALL))
ECCENTRICITY = _declare(
    Record("ANTENNA: DELTA H/E/N", _reals("up", "east", "north"), mandatory=_ALL)
)
BODY_ECCENTRICITY = _declare(Record("ANTENNA: DELTA X/Y/Z", _XYZ, defined=_LEO))
BORESIGHT = _declare(Record("ANTENNA: B.SIGHT XYZ", _XYZ, defined=_LEO))
ZERO_DIRECTION = _declare(Record("ANTENNA: ZERODIR XYZ", _XYZ, defined=_LEO))
ZERO_AZIMUTH = _declare(Record("ANTENNA: ZERODIR AZI", _reals("azimuth"), defined=_LEO))
CENTER_OF_MASS = _declare(Record("CENTER OF MASS: XYZ", _XYZ, defined=_LEO))
PHASE_CENTER = _declare(
    Record(
        "ANTENNA: PHASECENTER",
        (
            _SYSTEM,
            Field("code", 3, 3),
            Field("north", 6, 9, "F"),
            Field("east", 15, 14, "F"),
            Field("up", 29, 14, "F"),
        ),
        defined=_V3,
        repeats=True,
        also_spelt=("ANTENNA:PHASECENTER",),
    )
)
DOI = _declare(Record("DOI", _TEXT, defined=_V4))
LICENSE = _declare(Record("LICENSE OF USE", _TEXT, defined=_V4, repeats=True))
STATION_INFORMATION = _declare(Record("STATION INFORMATION", _TEXT, defined=_V4, repeats=True))
WAVELENGTH = _declare(
    Record(
        "WAVELENGTH FACT L1/2",
        _integers("L1", "L2", "count", optional_from=1),
        ItemList(22, 3, 6, 7, member=_SATELLITE),
        defined=_V2,
        mandatory=(210, 210),
        repeats=True,
    )
)
TYPES_2 = _declare(
    Record(
        "# / TYPES OF OBSERV",
        _integers("count"),
        ItemList(11, 2, 6, 9, indent=6),
        defined=_V2,
        mandatory=_V2,
    )
)
TYPES_3 = _declare(
    Record(
        "SYS / # / OBS TYPES",
        (_SYSTEM, Field("count", 4, 3, "I")),
        ItemList(8, 3, 4, 13, indent=6),
        defined=_V3,
        mandatory=_V3,
        repeats=True,
    )
)
STRENGTH_UNIT = _declare(Record("SIGNAL STRENGTH UNIT", _texts("text"), defined=_V3))
INTERVAL = _declare(Record("INTERVAL", (Field("interval", 1, 10, "F"),)))
FIRST_EPOCH = _declare(Record("TIME OF FIRST OBS", _TIME, mandatory=_ALL))
LAST_EPOCH = _declare(Record("TIME OF LAST OBS", _TIME))
CLOCK_APPLIED = _declare(Record("RCV CLOCK OFFS APPL", _integers("flag")))
DCBS_APPLIED = _declare(Record("SYS / DCBS APPLIED", _APPLIED, defined=_V3, repeats=True))
PCVS_APPLIED = _declare(Record("SYS / PCVS APPLIED", _APPLIED, defined=_V3, repeats=True))
SCALE_FACTOR = _declare(
    Record(
        "SYS / SCALE FACTOR",
        (_SYSTEM, Field("factor", 3, 4, "I"), Field("count", 9, 2, "I", optional=True)),
        ItemList(12, 3, 4, 12, indent=10, member=r"[A-Z]\d[A-Z]"),
        defined=_V3,
        repeats=True,
    )
)
PHASE_SHIFT = _declare(
    Record(
        "SYS / PHASE SHIFT",
        (
            _SYSTEM,
            Field("code", 3, 3),
            Field("cycles", 7, 8, "F", optional=True),
            Field("count", 17, 2, "I", optional=True),
        ),
        ItemList(20, 3, 4, 10, indent=18, member=_SATELLITE),
        defined=(301, LATEST),
        mandatory=(301, 399),
        repeats=True,
        also_spelt=("SYS / PHASE SHIFTS",),
    )
)
GLONASS_SLOTS = _declare(
    Record(
        "GLONASS SLOT / FRQ #",
        (Field("count", 1, 3, "I"),),
        ItemList(5, 6, 7, 8, indent=4, member=r"R[ \d]\d +[+-]?\d+"),
        defined=(301, LATEST),
        mandatory=(302, LATEST),
    )
)
GLONASS_BIASES = _declare(
    Record(
        "GLONASS COD/PHS/BIS",
        tuple(Field(f"bias {i + 1}", 6 + 13 * i, 8, "F", optional=True) for i in range(4)),
        defined=(302, LATEST),
        mandatory=(302, 399),
    )
)
LEAP_SECONDS = _declare(
    Record(
        "LEAP SECONDS",
        (*_integers("current", "next", "week", "day", optional_from=1), Field("system", 25, 3)),
    )
)
SATELLITE_COUNT = _declare(Record("# OF SATELLITES", _integers("count")))
OBSERVATION_COUNTS = _declare(
    Record(
        "PRN / # OF OBS", (Field("satellite", 4, 3),), ItemList(7, 6, 6, 9, indent=6), repeats=True
    )
)
END = _declare(Record("END OF HEADER"))
_declare(
    Record("PHASE SHIFT CORR", defined=(212, 212), repeats=True, also_spelt=("PHASE BIAS CORR",))
)
_declare(Record("OBS SCALE FACTOR", defined=(220, 220), repeats=True))

COMPACT_VERSION = _declare(Record("CRINEX VERS   / TYPE", _texts("version")))
COMPACT_PROGRAM = _declare(Record("CRINEX PROG / DATE"))
