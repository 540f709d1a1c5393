"""Which station a file belongs to, where four letters can mean several.

A nine-character code is a station. Four letters join the one that fits their DOMES number or
position. All claims to those letters are weighed together, so their order does not matter.
"""

import math
import re
from typing import NamedTuple

from rinexqc.common.physics import Triple, is_near_ground
from rinexqc.model import Station

OTHER_SITE_M = 20_000  # far more than a careless header is wrong by
_DOMES = re.compile(r"\d{5}[MS]\d{3}")


class Claim(NamedTuple):
    """What a file says of its station."""

    code: str
    domes: str | None = None
    position_m: Triple | None = None

    def distance_m(self, other: "Claim") -> float | None:
        here, there = self.position_m, other.position_m
        return math.dist(here, there) if here and there else None


def claim_of(code: str, station: Station) -> Claim:
    domes = (station.marker_number or "").upper()
    x, y, z = station.position_m or (0, 0, 0)
    return Claim(
        code,
        domes if _DOMES.fullmatch(domes) and int(domes[:5]) not in (0, 99999) else None,
        (round(x), round(y), round(z)) if is_near_ground(x, y, z) else None,
    )


def stations_of(claims: list[Claim]) -> list[str]:
    """The station of each of the claims to the same four letters."""
    long = [claim for claim in claims if len(claim.code) == 9]
    sites: list[Claim] = []  # that have no long code
    return [
        claim.code if len(claim.code) == 9 else _long_code(claim, long) or _short_code(claim, sites)
        for claim in claims
    ]


def _shares_domes(one: Claim, other: Claim) -> bool:
    return one.domes is not None and one.domes == other.domes


def is_elsewhere(one: Claim, other: Claim) -> bool:
    """Two stations of one name are far apart, unless their DOMES numbers tell them apart."""
    if _shares_domes(one, other):
        return False
    if (distance_m := one.distance_m(other)) is not None:
        return distance_m > OTHER_SITE_M
    return bool(one.domes and other.domes and one.domes[:5] != other.domes[:5])


def _long_code(claim: Claim, long: list[Claim]) -> str | None:
    """None if no station fits, or if several fit equally well."""
    # A file without a header fits anything, and so must not speak for a station that has others.
    described = {other.code for other in long if other.domes or other.position_m}
    telling = [c for c in long if c.domes or c.position_m or c.code not in described]
    fitting = [other for other in telling if not is_elsewhere(claim, other)]
    fitting = [other for other in fitting if _shares_domes(claim, other)] or fitting
    if len(codes := {other.code for other in fitting}) <= 1:
        return min(codes, default=None)
    distances_m = {
        other: distance_m
        for other in fitting
        if (distance_m := claim.distance_m(other)) is not None
    }
    least_m = min(distances_m.values(), default=0)
    nearest = {other.code for other, distance_m in distances_m.items() if distance_m <= 2 * least_m}
    return nearest.pop() if len(nearest) == 1 else None


def _short_code(claim: Claim, sites: list[Claim]) -> str:
    """The second site that has only these four letters is ABCD-2. Adds a new one to `sites`."""
    if not (claim.domes or claim.position_m):
        return claim.code
    index = next((i for i, site in enumerate(sites) if not is_elsewhere(claim, site)), len(sites))
    if index == len(sites):
        sites.append(claim)
    return f"{claim.code}-{index + 1}" if index else claim.code
