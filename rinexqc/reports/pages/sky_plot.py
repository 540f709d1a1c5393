"""The geometry of the sky plot, seen from above with north up. `templates/sky.html` draws it."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from rinexqc.common.wording import listed
from rinexqc.page_model import SkyTrack

CENTRE, RADIUS = 255, 226  # in a picture 510 wide
SECTOR_DEG = 10
_MISSED, _SLIPPED = ".", "x"
_SHORTEST_STROKE = 14  # tracks curve so gently that closer points only add bytes
_LONGEST_DOT = 12
_BRIEF_POINTS = 6  # half an hour
_SLIP_SPACING = 7  # closer crosses would merge
# What makes a skyline, so that one satellite's bad pass does not.
_LEAST_MISSES, _LEAST_SATELLITES = 4, 2
_CLEAR_OF_MASK_DEG = 3  # a receiver takes a few minutes to find a rising satellite

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class SkyPlot:
    """SVG paths, and in words what they cannot show."""

    tracked: str
    standing: str  # tracked, but too short for a line: geostationary, or in a brief file
    missed: str
    slips: str
    skyline: str
    blind_sectors: str  # empty if the skyline keeps under the mask
    left_out: str  # satellites that were never tracked, whose tracks would hide an obstruction


def radius(elevation_deg: float) -> float:
    return round(RADIUS * (1 - elevation_deg / 90), 1)


def point(azimuth_deg: float, elevation_deg: float) -> Point:
    x, y = _exact_point(azimuth_deg, elevation_deg)
    return round(x, 1), round(y, 1)


def _exact_point(azimuth_deg: float, elevation_deg: float) -> Point:
    """Rounding would take most of the time, and few of a track's points are kept."""
    azimuth, reach = math.radians(azimuth_deg), RADIUS * (1 - elevation_deg / 90)
    return CENTRE + reach * math.sin(azimuth), CENTRE - reach * math.cos(azimuth)


def sky_plot(tracks: Iterable[SkyTrack], mask_deg: float, system: str = "") -> SkyPlot | None:
    """Of one system, or of all. None if no satellite with an orbit was tracked."""
    own = [track for track in tracks if track.satellite.startswith(system)]
    seen = {track.satellite for track in own if track.states.strip(_MISSED)}
    if not (drawn := [track for track in own if track.satellite in seen]):
        return None
    tracked: list[str] = []
    standing: list[str] = []
    missed: list[str] = []
    slips: dict[Point, Point] = {}
    is_brief = all(len(track.states) <= _BRIEF_POINTS for track in drawn)
    for track in drawn:
        points = list(map(_exact_point, track.azimuth_deg, track.elevation_deg))
        stands = is_brief or _is_stationary(points)
        for is_missed, stretch in _stretches(points, track.states):
            (missed if is_missed else standing if stands else tracked).append(_line(stretch))
        for slip in re.finditer(_SLIPPED, track.states):
            x, y = points[slip.start()]
            slips.setdefault((x // _SLIP_SPACING, y // _SLIP_SPACING), (x, y))
    heights_deg = skyline_deg(drawn)
    return SkyPlot(
        tracked="".join(tracked),
        standing="".join(standing),
        missed="".join(missed),
        slips="".join(f"M{x - 3:.0f} {y - 3:.0f}l6 6m0-6l-6 6" for x, y in slips.values()),
        skyline=_skyline_path(heights_deg),
        blind_sectors=_blind_sectors(heights_deg, mask_deg),
        left_out=listed(sorted({track.satellite for track in own} - seen), at_most=12),
    )


def _is_stationary(points: list[Point]) -> bool:
    stays = all(math.dist(points[0], other) < _LONGEST_DOT for other in points)
    return stays and len(points) > _BRIEF_POINTS


def _stretches(points: list[Point], states: str) -> Iterator[tuple[bool, list[Point]]]:
    """Runs of missed and of tracked points. Neighbouring runs meet halfway."""

    def before(index: int) -> Point:
        (x, y), (u, v) = points[max(index - 1, 0)], points[min(index, len(points) - 1)]
        return (x + u) / 2, (y + v) / 2

    for run in re.finditer(f"[{_MISSED}]+|[^{_MISSED}]+", states):
        start, end = run.span()
        yield run[0][0] == _MISSED, [before(start), *points[start:end], before(end)]


def _line(points: list[Point]) -> str:
    kept = points[:1]
    for candidate in points[1:-1]:
        if math.dist(candidate, kept[-1]) >= _SHORTEST_STROKE:
            kept.append(candidate)
    # Steps between half units take half the bytes of places in tenths.
    halves = [(round(2 * x) / 2, round(2 * y) / 2) for x, y in [*kept, points[-1]]]
    steps = " ".join(f"{u - x:g} {v - y:g}" for (x, y), (u, v) in pairwise(halves))
    return f"M{halves[0][0]:g} {halves[0][1]:g}l{steps}".replace(" -", "-")


def skyline_deg(tracks: Iterable[SkyTrack]) -> list[float]:
    """For each sector from north, the elevation that best parts the missed from the tracked."""
    sectors: dict[int, list[tuple[float, bool, str]]] = defaultdict(list)
    for track in tracks:
        for azimuth_deg, elevation_deg, state in zip(
            track.azimuth_deg, track.elevation_deg, track.states, strict=True
        ):
            sector = int(azimuth_deg) % 360 // SECTOR_DEG
            sectors[sector].append((elevation_deg, state == _MISSED, track.satellite))
    return [_parting_deg(sectors[sector]) for sector in range(360 // SECTOR_DEG)]


def _parting_deg(samples: list[tuple[float, bool, str]]) -> float:
    """A sighting counts as two misses: an outage misses open sky, but no wall is clear."""
    best_deg, best_lead, lead = 0.0, _LEAST_MISSES - 1, 0
    missed: set[str] = set()
    # A geostationary satellite stays at one spot all day, and has one say there like any other.
    spots = {(round(sample[0]), *sample[1:]): sample for sample in samples}
    for elevation_deg, is_missed, satellite in sorted(spots.values()):
        lead += 1 if is_missed else -2
        if is_missed:
            missed.add(satellite)
        if lead > best_lead and len(missed) >= _LEAST_SATELLITES:
            best_deg, best_lead = elevation_deg, lead
    return best_deg


def _skyline_path(heights_deg: list[float]) -> str:
    """The band between the horizon and the skyline, to be filled by the even-odd rule."""
    if not any(heights_deg):
        return ""
    corners = (
        point((sector + share) * SECTOR_DEG, height_deg)
        for sector, height_deg in enumerate(heights_deg)
        for share in (0, 0.5, 1)
    )
    horizon = (point(step * SECTOR_DEG / 2, 0) for step in range(2 * len(heights_deg)))
    return "".join(f"M{' '.join(f'{x:g} {y:g}' for x, y in ring)}z" for ring in (horizon, corners))


def _blind_sectors(heights_deg: list[float], mask_deg: float) -> str:
    """The highest first."""
    is_blind = [height_deg > mask_deg + _CLEAR_OF_MASK_DEG for height_deg in heights_deg]
    if all(is_blind):
        return (
            f"all round, up to {min(heights_deg):.0f}° at least and {max(heights_deg):.0f}° at most"
        )
    count, first_clear = len(heights_deg), is_blind.index(False)  # so that none is cut at north
    order = ((first_clear + step) % count for step in range(count))
    runs = [list(run) for blind, run in groupby(order, is_blind.__getitem__) if blind]
    spans = [(max(heights_deg[sector] for sector in run), run[0], run[-1] + 1) for run in runs]
    phrases = (
        f"up to {top_deg:.0f}° at azimuth {start * SECTOR_DEG}\u2013{end * SECTOR_DEG}°"
        for top_deg, start, end in sorted(spans, reverse=True)
    )
    return listed(phrases, at_most=3)
