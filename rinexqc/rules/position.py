"""Rules on whether a fixed station's position and antenna offsets make physical sense."""

import math

from rinexqc.common.physics import ellipsoid_height_m, is_on_ground
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.place import LARGEST_OFFSET_M, Whereabouts
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import on_same_line
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.shared.place_words import coordinates


@rule(
    "position/placeholder",
    NOTE,
    igs=WARNING,
    explained_by=[on_same_line("record/unreadable-number", "site-log/position")],
)
def placeholder(file: File, identity: Identity, where: Whereabouts) -> Problems:
    """A fixed station's position is zero or blank.

    The format allows this for an unknown position, but many programs start from it.

    Mend: Write the marker's geocentric position to within a metre.
    Source: RINEX 2.11 §5.3; IGS CORS guidelines, RINEX Headers
    """
    line = file.header.first(records.POSITION)
    if line and identity.is_fixed_station and not any(line.numbers()) and not where.is_moving:
        yield Problem("The position is a placeholder: zero or blank", line.place(), _solved(where))


@rule("position/off-earth", ERROR, explained_by=[on_same_line("record/unreadable-number")])
def off_earth(file: File, identity: Identity, where: Whereabouts) -> Problems:
    """A fixed station's position is not on the Earth's surface.

    It is more than 1 km below the ellipsoid or 10 km above it. A digit is lost, or the numbers
    are in kilometres or degrees. Within 100 km, as a first navigation fix can be, it is a warning.

    Mend: Write geocentric X, Y and Z in metres. For a moving platform, give its MARKER TYPE.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    line = file.header.first(records.POSITION)
    if line and identity.is_fixed_station and any(line.numbers()) and not where.is_moving:
        x_m, y_m, z_m = (number or 0.0 for number in line.numbers())
        if not is_on_ground(x_m, y_m, z_m):
            height_m = ellipsoid_height_m(x_m, y_m, z_m)
            side = "above" if height_m > 0 else "below"
            # RINEX 2 has no record by which to say that the receiver is in orbit.
            may_orbit = file.header.version < 300 and 0 < height_m < 2e6
            yield Problem(
                f"The position is {abs(height_m) / 1000:,.1f} km {side} the Earth's surface",
                line.place(),
                _solved(where),
                at_most=WARNING if may_orbit or abs(height_m) < 1e5 else ERROR,
            )


@rule("position/large-offset", WARNING)
def large_offset(file: File) -> Problems:
    """The antenna is more than 100 m from its marker.

    The offsets are probably in millimetres, or are a height above sea level.

    Mend: Write the offsets from the marker in metres: up, east, north.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    offset_m = math.hypot(*file.header.vector(records.ECCENTRICITY) or ())
    if offset_m > LARGEST_OFFSET_M:
        place = file.header.all(records.ECCENTRICITY)[0].place()
        yield Problem(f"The antenna is {offset_m:,.1f} m from the marker", place)


def _solved(where: Whereabouts) -> str | None:
    if where.marker_m is None or where.is_moving:
        return None
    return f"Write the marker's position in metres. The ranges give {coordinates(where.marker_m)}."
