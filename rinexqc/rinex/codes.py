"""Observation codes and carrier frequencies, by satellite system and version.

Versions are integers in hundredths: 211 is RINEX 2.11.
"""

from enum import Enum
from functools import cache

SYSTEM_NAMES = {
    "G": "GPS",
    "R": "GLONASS",
    "E": "Galileo",
    "C": "BeiDou",
    "J": "QZSS",
    "I": "NavIC",
    "S": "SBAS",
}
SYSTEM_SINCE = {"G": 200, "R": 200, "S": 210, "E": 211, "C": 301, "J": 302, "I": 303}
VERSIONS = (200, 210, 211, 212, 220, 300, 301, 302, 303, 304, 305, 400, 401, 402)
LATEST = VERSIONS[-1]

# System and band: attributes, first version, last version. RINEX 4.00, tables 10 to 16.
_ATTRIBUTES: dict[str, list[tuple[str, int, int]]] = {
    "G1": [("CPWYMN", 300, LATEST), ("SLX", 301, LATEST), ("R", 401, LATEST)],
    "G2": [("CDSLXPWYMN", 300, LATEST), ("R", 401, LATEST)],
    "G5": [("IQX", 300, LATEST)],
    "R1": [("CP", 300, LATEST)],
    "R2": [("CP", 300, LATEST)],
    "R3": [("IQX", 300, LATEST)],
    "R4": [("ABX", 304, LATEST)],
    "R6": [("ABX", 304, LATEST)],
    "E1": [("ABCXZ", 300, LATEST)],
    "E5": [("IQX", 300, LATEST)],
    "E6": [("ABCXZ", 300, LATEST)],
    "E7": [("IQX", 300, LATEST)],
    "E8": [("IQX", 300, LATEST)],
    "S1": [("C", 300, LATEST)],
    "S5": [("IQX", 300, LATEST)],
    "J1": [("CSLXZ", 300, LATEST), ("B", 305, LATEST), ("E", 400, LATEST)],
    "J2": [("SLX", 300, LATEST)],
    "J5": [("IQX", 300, LATEST), ("DPZ", 304, LATEST)],
    "J6": [("SLX", 300, LATEST), ("EZ", 304, LATEST)],
    "C1": [("IQX", 302, 302), ("DPX", 304, LATEST), ("AN", 304, 304), ("SLZ", 305, LATEST)],
    "C2": [("IQX", 300, LATEST)],
    "C5": [("DPX", 304, LATEST)],
    "C6": [("IQX", 300, LATEST), ("A", 304, 304), ("DPZ", 305, LATEST)],
    "C7": [("IQX", 300, LATEST), ("DPZ", 304, LATEST)],
    "C8": [("DPX", 304, LATEST)],
    "I1": [("DPX", 401, LATEST)],
    "I5": [("ABCX", 300, LATEST)],
    "I9": [("ABCX", 300, LATEST)],
}
BAND_MHZ = {"1": 1575.42, "2": 1227.6, "5": 1176.45, "6": 1278.75, "7": 1207.14, "8": 1191.795}
_OWN_BAND_MHZ = {
    "C2": 1561.098,
    "C6": 1268.52,
    "I9": 2492.028,
    "R3": 1202.025,
    "R4": 1600.995,
    "R6": 1248.06,
}
_GLONASS_FDMA_MHZ = {"1": (1602.0, 9 / 16), "2": (1246.0, 7 / 16)}
GLONASS_CHANNELS = range(-7, 25)  # -7 to 6 since 2005
_LETTERED_BANDS = {"A": "1", "B": "1", "C": "2", "D": "2"}  # RINEX 2.12


class Gps(Enum):
    """The GPS observables of the cross-correlation problem, with the codes of each, best first."""

    C1 = ("C1C", "CA", "C1", "C1 ")
    P1 = ("C1W", "C1P", "C1Y", "P1")
    P2 = ("C2W", "C2P", "C2Y", "P2")
    P2_PRIME = ("C2D",)
    L2C = ("C2L", "C2S", "C2X", "C2C", "C2", "CC")
    L1 = ("L1C", "LA", "L1", "L1W", "L1P", "L1Y")
    L2 = ("L2W", "L2P", "L2Y", "L2D", "L2")

    def among(self, types: tuple[str, ...]) -> list[str]:
        return [code for code in self.value if code in types]


def format_version(version: int) -> str:
    return f"{version // 100}.{version % 100:02d}"


def is_pseudorange(code: str) -> bool:
    return code[:1] in ("C", "P")


def band_of(system: str, code: str, version: int) -> str:
    """The band digit, in today's numbering."""
    if system == "C" and code[1:2] == "1" and (code[2:] in ("I", "Q") or version <= 303):
        return "2"  # B1I was band 1 for a while
    return _LETTERED_BANDS.get(code[1:2], code[1:2])


def bands_of(system: str) -> list[str]:
    return [key[1] for key in _ATTRIBUTES if key[0] == system]


def needs_channel(system: str, band: str) -> bool:
    return system == "R" and band in _GLONASS_FDMA_MHZ


def frequency_hz(system: str, band: str, glonass_channel: int | None = None) -> float | None:
    """A band's carrier frequency; None if it is unknown, or needs a channel that is."""
    if system + band not in _ATTRIBUTES:
        return None
    if needs_channel(system, band):
        centre_mhz, step_mhz = _GLONASS_FDMA_MHZ[band]
        return None if glonass_channel is None else (centre_mhz + glonass_channel * step_mhz) * 1e6
    return (_OWN_BAND_MHZ.get(system + band) or BAND_MHZ[band]) * 1e6


@cache
def versions_defining(system: str, code: str) -> tuple[int, ...]:
    """The versions of RINEX 3 and 4 in which `system` may have `code`."""
    kind, band, attribute = code[:1], code[1:2], code[2:].strip()
    if kind == "X" and band.isdigit() and not attribute:
        spans = [(300, 304 if band == "0" else LATEST)]
    elif system + band not in _ATTRIBUTES or kind + attribute == "CN":
        spans = []
    elif not attribute:
        spans = [(300, 304)] if kind == "I" else [(300, 301)] if kind in "CLDS" else []
    else:
        spans = [
            (first, last)
            for attributes, first, last in _ATTRIBUTES[system + band]
            if attribute in attributes and kind in "CLDS"
        ]
    return tuple(v for v in VERSIONS if any(first <= v <= last for first, last in spans))


def version_2_defining(code: str) -> tuple[int, ...]:
    """The versions of RINEX 2 that have `code`."""
    if code in ("C1", "P1", "P2", "L1", "L2", "D1", "D2"):
        return (200, 210, 211, 212, 220)
    if code in ("T1", "T2"):
        return (200, 210)
    if code in ("S1", "S2"):
        return (210, 211, 212, 220)
    if len(code) == 2 and code[0] in "CLDS" and code[1] in "25678":
        return (211, 212, 220)
    if len(code) == 2 and code[0] in "CLDS" and code[1] in _LETTERED_BANDS:
        return (212, 220)
    return (220,) if code == "CH" else ()
