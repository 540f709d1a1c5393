"""What only a file's page shows. Unlike `model.py`, none of it is public."""

from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class SkyTrack:
    """One pass of a satellite above the horizon, with at most a point in five minutes.

    `states` has a character for each point: `#` tracked, `.` missed, `x` tracked with a slip.
    """

    satellite: str
    azimuth_deg: list[float]  # from north through east
    elevation_deg: list[float]
    states: str


@dataclass(frozen=True, slots=True)
class ElevationCurve:
    """A figure of one signal by elevation. Bins with too few values are left out."""

    system: str
    code: str
    elevation_deg: list[float]  # the middles of the bins, rising
    values: list[float]


@dataclass(slots=True)
class PageData:
    """In a report, but not its JSON. `analysis/quality/availability.py` explains the strips."""

    header: dict[int, str] = field(default_factory=dict)  # by line number
    receiver: list[tuple[str, str]] = field(default_factory=list)
    availability: dict[str, str] = field(default_factory=dict)
    gaps: str = ""
    biases_m: dict[int, tuple[float, float]] = field(default_factory=dict)  # measured, published
    sky_tracks: list[SkyTrack] = field(default_factory=list)
    multipath_by_elevation: list[ElevationCurve] = field(default_factory=list)  # in metres
    strength_by_elevation: list[ElevationCurve] = field(default_factory=list)  # in the file's unit
