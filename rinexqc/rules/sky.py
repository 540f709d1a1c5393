"""Rules on what a station tracks of the satellites in its sky. They run with --orbits."""

from collections import defaultdict

from rinexqc.analysis.sky.horizon import Obstruction
from rinexqc.common.wording import counted, listed, percent_down
from rinexqc.facts.period import Period
from rinexqc.facts.quality import SATELLITES_ACROSS_THE_SKY
from rinexqc.facts.sky import IGS_MASK_DEG, SkyFigures
from rinexqc.facts.tracking import CLEAR_ABOVE_DEG, Shortfall, Tracking
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import VALUES, Need
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.igs import GUIDELINES_SINCE

_SOUND_SKY = (
    *VALUES,
    Need(
        "the orbits, place or time do not serve to judge the sky", lambda f: not SkyFigures(f).doubt
    ),
)
_GARBLED = anywhere(*GARBLED)
_TARGET_SHARE = 0.95
_EARLIER_MASK_DEG = 10  # older data get a note for what happens below it
_ONE_PASS_S = 3600
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
_NAMED_SATELLITES, _MOST = 4, 0.75
_CUT_OFF, _OBSTRUCTION, _GAPS = "cut-off", "obstruction", "gaps"


@rule("sky/cut-off", igs=WARNING, needs=_SOUND_SKY, explained_by=[_GARBLED])
def cut_off(tracking: Tracking, period: Period) -> Problems:
    """Tracking ends above 5 degrees of elevation.

    Low satellites part the height from the troposphere. The rule needs `--orbits`, and four
    satellites that were missed below the cut-off. Data from before the guidelines of 2023 get a
    note for a cut-off up to 10 degrees.

    Mend: Set the elevation mask to 0 degrees, in the receiver and in the program that writes RINEX.
    Source: IGS CORS guidelines, GNSS Receiver
    """
    by_degree: defaultdict[int, list[str]] = defaultdict(list)
    degrees = {system: round(deg) for system, deg in tracking.cut_offs_deg.items()}
    for system, own in degrees.items():
        alike = min(other for other in degrees.values() if other >= own - 1)
        by_degree[alike].append(SYSTEM_NAMES[system])
    if by_degree:
        ends = ", and ".join(f"{deg}° for {listed(names)}" for deg, names in by_degree.items())
        is_mild = period.predates(GUIDELINES_SINCE) and max(by_degree) <= _EARLIER_MASK_DEG + 1
        yield Problem(
            f"Tracking ends at an elevation of about {ends}; the IGS limit is {IGS_MASK_DEG}°",
            at_most=NOTE if is_mild else WARNING,
        )


def _described(found: Obstruction) -> str:
    direction = _COMPASS[round(found.middle_azimuth_deg / 45) % len(_COMPASS)]
    return (
        f"to the {direction} (azimuth {found.first_azimuth_deg}° to {found.last_azimuth_deg}°, "
        f"up to about {found.top_deg}°)"
    )


@rule("sky/obstruction", igs=WARNING, needs=_SOUND_SKY, explained_by=[_GARBLED])
def obstruction(tracking: Tracking) -> Problems:
    """Something hides a part of the sky above 10 degrees.

    At least four satellites go missing there, while those as low in other directions are tracked.
    The rule needs `--orbits`. One that reaches no higher than 15 degrees gets a note.

    Mend: Look for trees, buildings or a transmitter in that direction. The file's page has a sky
    plot.
    Source: IGS CORS guidelines
    """
    if found := tracking.obstructions:
        is_low = max(own.top_deg for own in found) <= CLEAR_ABOVE_DEG + 5
        yield Problem(
            f"Next to nothing is tracked {listed(map(_described, found), at_most=4)}",
            at_most=NOTE if is_low else WARNING,
        )


def _misses(own: Shortfall, tracking: Tracking, excused: int = 0) -> bool:
    """`excused` observations are not expected. In a short file, nor is one satellite's pass."""
    if not tracking.is_whole_sky:
        excused += round(min(tracking.span_s, _ONE_PASS_S) / tracking.interval_s)
    return own.present < _TARGET_SHARE * (own.expected - excused)


def _cause(own: Shortfall, tracking: Tracking) -> str:
    """The largest of the losses that other rules report, if without them the target is met."""
    losses = {_CUT_OFF: own.below_cut_off, _OBSTRUCTION: own.obstructed, _GAPS: own.in_gaps}
    is_explained = not _misses(own, tracking, sum(losses.values()))
    return max(losses, key=losses.__getitem__) if is_explained else ""


def _share(system: str, own: Shortfall) -> str:
    share = f"{percent_down(own.present, own.expected):g} % for {SYSTEM_NAMES[system]}"
    missing = own.expected - own.present - own.in_gaps
    if own.in_silence > missing / 2 and own.satellites >= SATELLITES_ACROSS_THE_SKY:
        return f"{share} (missing altogether at times)"
    missed = own.missed_by_satellite
    worst = sorted(missed, key=lambda name: -missed[name])
    for count in range(1, min(_NAMED_SATELLITES, own.satellites // 2) + 1):
        if sum(missed[name] for name in worst[:count]) > _MOST * missing:
            return f"{share} (most is lost on {listed(sorted(worst[:count]))})"
    return share


@rule(
    "sky/completeness",
    igs=WARNING,
    needs=_SOUND_SKY,
    explained_by=[
        _GARBLED,
        anywhere("sky/cut-off", about=_CUT_OFF),
        anywhere("sky/obstruction", about=_OBSTRUCTION),
        anywhere("igs/completeness", "epoch/gaps", about=_GAPS),
    ],
)
def completeness(tracking: Tracking, period: Period) -> Problems:
    """A system has under 95 % of the observations that its orbits promise above 5 degrees.

    The rule needs `--orbits`. It leaves out SBAS, unhealthy satellites, and those that the file
    never holds, unless these are more than two of GPS. Data from before the guidelines of 2023 get
    a note if they meet the target above 10 degrees; so does a system with under six satellites.

    Mend: Look at the sky plot on the file's page. Check for interference, a failing cable, and a
    receiver that is short of channels. SP3 orbits alone do not tell of bad health.
    Source: IGS CORS guidelines, Data Quality
    """
    by_cause: defaultdict[str, dict[str, Shortfall]] = defaultdict(dict)
    for system, own in tracking.shortfalls(IGS_MASK_DEG).items():
        if _misses(own, tracking):
            by_cause[_cause(own, tracking)][system] = own
    for cause, missed in by_cause.items():
        higher = tracking.shortfalls(_EARLIER_MASK_DEG)
        is_mild = period.predates(GUIDELINES_SINCE) and not any(
            _misses(higher[system], tracking) for system in missed
        )
        is_mild |= all(own.satellites < SATELLITES_ACROSS_THE_SKY for own in missed.values())
        shares = listed(_share(system, own) for system, own in missed.items())
        yield Problem(
            f"Of the observations expected above {IGS_MASK_DEG}°, the file has {shares}; "
            f"the target is {100 * _TARGET_SHARE:g} %",
            at_most=NOTE if is_mild else WARNING,
            about=cause,
        )


@rule("sky/untracked-satellites", igs=NOTE, needs=_SOUND_SKY, explained_by=[_GARBLED])
def untracked_satellites(tracking: Tracking) -> Problems:
    """Satellites stood high for half an hour or more, and the file has nothing of them.

    They may be newer than the receiver's firmware, so `sky/completeness` does not expect them.
    SP3 orbits do not tell which satellites were unhealthy. The rule needs `--orbits`.

    Mend: Enable them in the receiver, or update its firmware, if they were in service.
    Source: IGS CORS guidelines, GNSS Receiver
    """
    if found := tracking.never_tracked:
        satellites = counted(len(found), "satellite")
        yield Problem(f"The file has nothing of {satellites} in good view: {listed(found)}")


@rule("sky/unhealthy-untracked", igs=NOTE, needs=_SOUND_SKY, explained_by=[_GARBLED])
def unhealthy_untracked(tracking: Tracking) -> Problems:
    """No unhealthy satellite is tracked, though some stood high for half an hour or more.

    Analysts need their data to compute their orbits. It is only a note, since such a satellite may
    have sent nothing. The rule needs broadcast `--orbits`.

    Mend: Set the receiver to track unhealthy satellites.
    Source: IGS CORS guidelines, GNSS Receiver
    """
    if found := tracking.unhealthy_untracked:
        yield Problem(f"No satellite is tracked while it is marked unhealthy: {listed(found)}")
