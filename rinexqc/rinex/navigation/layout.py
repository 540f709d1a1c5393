"""The shape of each kind of navigation record, and which value is where."""

from enum import IntEnum

FIELD_WIDTH = 19
FIELDS_PER_LINE = 4
UNKNOWN_FROM = 0.9999e9  # what writers put for a value that they do not have
STATE_SYSTEMS = "RS"  # these send a position and a velocity; the others send Kepler's elements


class Kepler(IntEnum):
    """Columns of `Records.values`, by their GPS names. Units are metres, seconds and radians."""

    AF0 = 0
    AF1 = 1
    AF2 = 2
    IODE = 3
    CRS = 4
    DELTA_N = 5
    M0 = 6
    CUC = 7
    ECCENTRICITY = 8
    CUS = 9
    SQRT_A = 10
    TOE = 11
    CIC = 12
    OMEGA0 = 13
    CIS = 14
    I0 = 15
    CRC = 16
    OMEGA = 17
    OMEGA_DOT = 18
    I_DOT = 19
    SOURCE = 20  # Galileo's data source
    WEEK = 21
    ACCURACY = 23
    HEALTH = 24
    TGD = 25
    TGD2 = 26  # Galileo's BGD E5b and BeiDou's TGD2; IODC for GPS
    SENT = 27


class State(IntEnum):
    """Columns of `Records.values` for GLONASS and SBAS. Units are kilometres and seconds."""

    CLOCK_BIAS = 0
    CLOCK_DRIFT = 1
    SENT = 2
    X = 3
    VX = 4
    AX = 5
    HEALTH = 6
    Y = 7
    VY = 8
    AY = 9
    CHANNEL = 10  # GLONASS only
    Z = 11
    VZ = 12
    AZ = 13


# Lines of the records that every version has. GLONASS has one fewer before 3.05.
ORBIT_LINES = {"G": 8, "E": 8, "C": 8, "J": 8, "I": 8, "R": 5, "S": 4}
GLONASS_STATUS_SINCE = 305
# What RINEX 4 calls those records.
CLASSIC_MESSAGES = {
    "G": ("LNAV",),
    "J": ("LNAV",),
    "I": ("LNAV",),
    "E": ("INAV", "FNAV"),
    "C": ("D1", "D2"),
    "R": ("FDMA",),
    "S": ("SBAS",),
}
_NEWER_LINES = {
    "G": {"CNAV": 9, "CNV2": 10},
    "J": {"CNAV": 9, "CNV2": 10},
    "C": {"CNV1": 10, "CNV2": 10, "CNV3": 9},
    "I": {"L1NV": 9},
    "R": {"L1OC": 9, "L3OC": 9},
}


def lines_of(kind: str, system: str, message: str, subtype: str = "") -> int | None:
    """How many lines follow a '>' line, or None if RINEX 4.02 has no such record."""
    if system not in ORBIT_LINES:
        return None
    if kind == "EPH":
        is_classic = message in CLASSIC_MESSAGES[system]
        return ORBIT_LINES[system] if is_classic else _NEWER_LINES.get(system, {}).get(message)
    if kind == "ION" and system == "I" and message == "L1NV":
        return 7 if subtype == "NEQN" else 4
    if kind == "ION":
        return {"E": 2, "R": 1}.get(system, 3)
    return {"STO": 2, "EOP": 3}.get(kind)


def needed_fields(system: str) -> list[int]:
    """The columns without which a record gives no position and clock."""
    if system in STATE_SYSTEMS:
        return [field for field in State if field not in (State.SENT, State.HEALTH, State.CHANNEL)]
    return [field for field in Kepler if field <= Kepler.I_DOT and field != Kepler.IODE]
