"""Rules on the IGS targets for data quality. A missed target is no ground for rejection."""

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.quality import DataQuality
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import VALUES
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, rule
from rinexqc.rules.file import GARBLED

MISREAD = (anywhere("types/count", *GARBLED),)  # values may stand under the wrong types
_LEAST_RECORDS = 1000  # fewer excuse a narrow miss
_NARROW_FACTOR = 2
_LEAST_SLIPS = 5  # in so few records, fewer may be chance
_LEAST_CODES = 50  # fewer give no scatter worth the name
# About a tenth of all observations lie below 5 degrees. To explain these figures, two in three
# there would have to slip, or their multipath be 7 m.
_GROSS_OBSERVATIONS_PER_SLIP, _LEAST_GROSS_SLIPS = 15, 20
_GROSS_MULTIPATH_M = 1.0
_UNMASKED = (
    "The target holds above an elevation mask, and this figure goes down to the horizon. "
    "Compare it with the station's other days before you act."
)


def _missed(file: File, threshold: str, message: str, is_gross: bool) -> Problem:
    """Low satellites may explain a miss. Then it is a note, unless the user asked for more."""
    if is_gross or threshold in file.demands.thresholds.model_fields_set:
        return Problem(message)
    return Problem(message, help=_UNMASKED, at_most=NOTE)


def _misses(slips: int, observations: int, target: float) -> bool:
    if not slips or round(observations / slips) >= target:
        return False
    is_wide = slips >= _LEAST_SLIPS and observations / slips < target / _NARROW_FACTOR
    return observations >= _LEAST_RECORDS or is_wide


def _slips_grossly(quality: DataQuality, system: str) -> bool:
    rest = quality.slip_shares[system]
    jumps = rest.slips - quality.judged[system].slips.flagged_untested
    least = max(rest.observations / _GROSS_OBSERVATIONS_PER_SLIP, _LEAST_GROSS_SLIPS)
    return jumps > least and not quality.may_be_all_low(system)


@rule("quality/slips", igs=WARNING, needs=VALUES, explained_by=MISREAD)
def slips(file: File, quality: DataQuality) -> Problems:
    """Cycle slips are more frequent than the target, by default one in 1,000 observations.

    A slip is a jump of the phase; a loss-of-lock flag alone counts only where no second phase can
    test it. SBAS is left out, and so are one or two satellites that hold most of a system's slips.
    The IGS counts from 5 degrees, and rinexqc without orbits down to the horizon. So a miss is a
    note, unless you set the threshold or more than one observation in 15 jumps.

    Mend: Look for obstructions, radio interference and a failing cable.
    Source: IGS CORS guidelines, Data Quality
    """
    target, missed, is_gross = file.demands.thresholds.observations_per_slip, [], False
    for system, rest in quality.slip_shares.items():
        if _misses(rest.slips, rest.observations, target):
            without = f" without {listed(rest.culprits)}" if rest.culprits else ""
            figure = round(rest.observations / rest.slips)
            missed.append(f"{figure:,} for {SYSTEM_NAMES[system]}{without}")
            is_gross |= _slips_grossly(quality, system)
    if missed:
        message = f"Observations per cycle slip are {listed(missed)}; the target is {target:,g}"
        yield _missed(file, "observations_per_slip", message, is_gross)


@rule("quality/satellite-slips", igs=NOTE, needs=VALUES, explained_by=MISREAD)
def satellite_slips(file: File, quality: DataQuality) -> Problems:
    """A system misses the target for slips, and one or two satellites hold most of them.

    Such a satellite is often unhealthy, under test, or low in the sky all day. `quality/slips`
    judges the station on the others.

    Mend: Nothing at the station, as a rule. Leave them out of processing if they disturb it.
    Source: IGS CORS guidelines, Data Quality
    """
    target, held = file.demands.thresholds.observations_per_slip, []
    for system, shares in quality.slip_shares.items():
        figures = quality.judged[system]
        if shares.culprits and (figures.observations_per_slip or target) < target:
            held.append(
                f"{sum(shares.culprits.values()):,} of {figures.slips.total:,} "
                f"{SYSTEM_NAMES[system]} slips are on {listed(shares.culprits)}"
            )
    if held:
        yield Problem("; ".join(held))


@rule("quality/multipath", igs=WARNING, needs=VALUES, explained_by=MISREAD)
def multipath(file: File, quality: DataQuality) -> Problems:
    """A system's code multipath is above the target, by default 0.30 m.

    The figure is that of the system's most often filled code; SBAS is left out. Without orbits it
    takes in the lowest satellites. So a miss is a note, unless you set the threshold or the figure
    is over 1 m, in a system whose slips do not account for it.

    Mend: Look for metal, walls or water near the antenna.
    Source: IGS CORS guidelines, Data Quality
    """
    target_m, missed, is_gross = file.demands.thresholds.multipath_m, [], False
    for system, figures in quality.judged.items():
        measured = [(s.count, code, s.multipath_m) for code, s in figures.signals.items()]
        count, code, multipath_m = max(
            ((count, code, metres) for count, code, metres in measured if metres),
            key=lambda signal: signal[0],
            default=(0, "", 0.0),
        )
        allowance = 1 if figures.records >= _LEAST_RECORDS else _NARROW_FACTOR
        if count >= _LEAST_CODES and multipath_m > allowance * target_m:
            is_near = f"{multipath_m:.2f}" == f"{target_m:.2f}"
            figure = f"{multipath_m:.{3 if is_near else 2}f}"
            missed.append(f"{figure} m for {SYSTEM_NAMES[system]} {code}")
            # Among so many slips some go unseen, and those pass for multipath.
            is_excused = quality.may_be_all_low(system) or _slips_grossly(quality, system)
            is_gross |= multipath_m > _GROSS_MULTIPATH_M and not is_excused
    if missed:
        target = f"{target_m:.2f}" if round(target_m, 2) == target_m else f"{target_m:g}"
        message = f"Multipath is {listed(missed)}; the target is {target} m"
        yield _missed(file, "multipath_m", message, is_gross)
