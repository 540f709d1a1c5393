"""Whether a file is of the station whose log was found for it. A shared code is no proof."""

import math
import re
from dataclasses import dataclass
from enum import Enum, auto

from rinexqc.common.physics import is_on_ground
from rinexqc.reference.stations.history import StationHistory
from rinexqc.rinex.header import records
from rinexqc.rinex.header.header import Header
from rinexqc.rinex.header.line import HeaderLine

# Coordinates are seldom as new as their log, and plates move by up to a decimetre a year.
SAME_PLACE_M = 5.0
# Up to the first distance it is the same station, and beyond the second another.
_DISTANCES_M = (SAME_PLACE_M, 1_000.0)
_DISTANCES_WITH_SAME_DOMES_M = (100.0, 10_000.0)  # a header may hold a rough navigation fix
_CODE = re.compile(r"(?!NONE|UNKN|XXXX|0000)[A-Z0-9]{4}(\d\d[A-Z]{3})?")
_DOMES = re.compile(r"(?!00000)\d{5}[MS](?!000|999)\d{3}")


class Says(Enum):
    SAME = auto()
    UNSURE = auto()  # a slip of the pen, or the monument next door
    OTHER = auto()


@dataclass(frozen=True, slots=True)
class Witness:
    subject: str
    says: Says
    line: HeaderLine | None
    difference: str


def hear_witnesses(header: Header, named_station: str, log: StationHistory) -> list[Witness]:
    """Those of marker, DOMES number and position that both sides give."""
    domes = _domes(header, log)
    distances_m = (
        _DISTANCES_WITH_SAME_DOMES_M if domes and domes.says is Says.SAME else _DISTANCES_M
    )
    found = [witness for witness in (domes, _position(header, log, *distances_m)) if witness]
    is_confirmed = any(witness.says is Says.SAME for witness in found)
    marker, codes = header.value(records.MARKER_NAME), []
    # 'Bern' and 'FORT DAVIS' are places, not codes.
    if _CODE.fullmatch(marker.upper()) and not (marker.isalpha() and marker.istitle()):
        says, line = _by_code(marker.upper(), log, is_confirmed), header.first(records.MARKER_NAME)
        codes.append(Witness("marker", says, line, f"the marker is {marker}"))
    if _by_code(named_station, log, is_confirmed) is Says.UNSURE:
        codes.append(Witness("name", Says.UNSURE, None, f"the name says {named_station}"))
    return codes + found


def is_domes_number(text: str) -> bool:
    return bool(_DOMES.fullmatch(text.upper()))


def _by_code(code: str, log: StationHistory, is_confirmed: bool) -> Says:
    if code[:4] in log.other_codes:
        return Says.SAME
    if code[:4] != log.code[:4]:
        return Says.OTHER
    differs = len(code) == len(log.code) and code != log.code
    is_other_monument = differs and code[4:6] != log.code[4:6]
    return Says.UNSURE if is_other_monument or (differs and not is_confirmed) else Says.SAME


def _domes(header: Header, log: StationHistory) -> Witness | None:
    ours, theirs = header.value(records.MARKER_NUMBER).upper(), log.domes_number
    if not (is_domes_number(ours) and is_domes_number(theirs)):
        return None
    is_near = ours[:5] == theirs[:5] or _is_one_slip_apart(ours, theirs)
    says = Says.SAME if ours == theirs else Says.UNSURE if is_near else Says.OTHER
    difference = f"the DOMES number is {ours} and not {theirs}"
    return Witness("DOMES number", says, header.first(records.MARKER_NUMBER), difference)


def _is_one_slip_apart(ours: str, theirs: str) -> bool:
    """One wrong character, or two neighbours in the wrong order."""
    wrong = [at for at, (a, b) in enumerate(zip(ours, theirs, strict=True)) if a != b]
    is_pair = len(wrong) == 2 and wrong[1] - wrong[0] == 1
    return len(wrong) == 1 or (is_pair and sorted(ours) == sorted(theirs))


def _position(header: Header, log: StationHistory, near_m: float, far_m: float) -> Witness | None:
    ours_m, theirs_m = header.vector(records.POSITION), log.position_m
    if not (ours_m and theirs_m and any(ours_m) and any(theirs_m)):
        return None
    axes_apart = sum(abs(a - b) > near_m for a, b in zip(ours_m, theirs_m, strict=True))
    apart_m = math.dist(ours_m, theirs_m)
    are_places = is_on_ground(*ours_m) and is_on_ground(*theirs_m)
    # A wrong digit or sign moves one coordinate alone.
    is_elsewhere = are_places and apart_m > far_m and axes_apart > 1
    says = Says.OTHER if is_elsewhere else Says.UNSURE if axes_apart else Says.SAME
    apart = f"{apart_m / 1000:,.1f} km" if apart_m > 1000 else f"{apart_m:.1f} m"
    line = header.first(records.POSITION)
    return Witness("position", says, line, f"the position is {apart} away")
