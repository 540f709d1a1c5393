"""Rules on the IGS targets for data quality. A missed target is no ground for rejection."""

from datetime import timedelta
from typing import NamedTuple

from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.facts.quality import DataQuality
from rinexqc.facts.sky import IGS_MASK_DEG
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import VALUES
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.igs import GUIDELINES_SINCE

MISREAD = (anywhere("types/count", *GARBLED),)  # values may stand under the wrong types
_LEAST_RECORDS = 1000  # fewer excuse a narrow miss
_NARROW_FACTOR = 2
_WIDE_SLIP_FACTOR = 5  # slips come in bursts, and vary more than multipath from day to day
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
_NARROW = (
    "The data are few, or older than the target. "
    "Compare it with the station's other days before you act."
)
_UNTESTED = "Most are loss-of-lock flags that no second phase can test, and may be no slips."
_NOISY = "The codes of GLONASS and BeiDou are noisier by design, so this need not be the site."
_SLIPPING = "Among so many slips some go unseen, and pass for multipath. Mend the slips first."
_FEW = "The figure rests on a few satellites, which may all be low."
_NOISY_SYSTEMS = "RC"  # slow codes, and in BeiDou-2 a bias that changes with elevation
_WHOLE_SKY = timedelta(hours=12)


class _Miss(NamedTuple):
    figure: str
    is_masked: bool
    excuse: str | None  # why it may not be the station's fault


def _missed(file: File, threshold: str, wording: str, missed: list[_Miss]) -> Problem:
    """A note if every miss has an excuse, unless the user has set the threshold."""
    masked = listed(miss.figure for miss in missed if miss.is_masked)
    unmasked = listed(miss.figure for miss in missed if not miss.is_masked)
    message, excuses = wording.format(masked or unmasked), [miss.excuse for miss in missed]
    if masked:
        message = f"Above {IGS_MASK_DEG}°, {message[0].lower()}{message[1:]}"
        message += f". Without a mask, for want of orbits: {unmasked}" if unmasked else ""
    if not all(excuses) or threshold in file.demands.thresholds.model_fields_set:
        return Problem(message)
    return Problem(message, help=excuses[0], at_most=NOTE)


def _excuses_narrow_miss(period: Period) -> bool:
    is_short = not period.span or period.span[1] - period.span[0] < _WHOLE_SKY
    return is_short or period.predates(GUIDELINES_SINCE)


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


def _slip_excuse(quality: DataQuality, period: Period, system: str, target: float) -> str | None:
    if _slips_grossly(quality, system):
        return None
    if not quality.is_masked(system):
        return _UNMASKED
    rest = quality.slip_shares[system]
    if 2 * quality.judged[system].slips.flagged_untested > quality.judged[system].slips.total:
        return _UNTESTED
    is_wide = rest.slips >= max(_LEAST_GROSS_SLIPS, _WIDE_SLIP_FACTOR * rest.observations / target)
    if quality.may_be_all_low(system):
        return _FEW
    is_chance = rest.slips < _LEAST_SLIPS
    return _NARROW if is_chance or (_excuses_narrow_miss(period) and not is_wide) else None


@rule("quality/slips", igs=WARNING, needs=VALUES, explained_by=MISREAD)
def slips(file: File, quality: DataQuality, period: Period) -> Problems:
    """Cycle slips are more frequent than the target, by default one in 1,000 observations.

    A slip is a jump of the phase; a loss-of-lock flag alone counts only where no second phase can
    test it. SBAS is left out, and so are one or two satellites that hold most of a system's slips.
    With `--orbits` they are counted above 5 degrees, as the IGS does; a miss by less than a factor
    of five is then a note in a short file, or one from before 2023. Without orbits they are counted
    down to the horizon, and a miss is a note unless more than one observation in 15 jumps. If you
    set the threshold, every miss is a warning.

    Mend: Look for obstructions, radio interference and a failing cable.
    Source: IGS CORS guidelines, Data Quality
    """
    target, missed = file.demands.thresholds.observations_per_slip, []
    for system, rest in quality.slip_shares.items():
        if _misses(rest.slips, rest.observations, target):
            without = f" without {listed(rest.culprits)}" if rest.culprits else ""
            figure = f"{round(rest.observations / rest.slips):,} for {SYSTEM_NAMES[system]}"
            excuse = _slip_excuse(quality, period, system, target)
            missed.append(_Miss(figure + without, quality.is_masked(system), excuse))
    if missed:
        wording = f"Observations per cycle slip are {{}}; the target is {target:,g}"
        yield _missed(file, "observations_per_slip", wording, missed)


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
        if shares.culprits and round(shares.all_observations / shares.all_slips) < target:
            above = f" above {IGS_MASK_DEG}°" if quality.is_masked(system) else ""
            held.append(
                f"{sum(shares.culprits.values()):,} of {shares.all_slips:,} "
                f"{SYSTEM_NAMES[system]} slips{above} are on {listed(shares.culprits)}"
            )
    if held:
        yield Problem("; ".join(held))


def _multipath_excuse(
    quality: DataQuality, period: Period, system: str, multipath_m: float, target_m: float
) -> str | None:
    if _slips_grossly(quality, system):
        return _SLIPPING if quality.is_masked(system) else _UNMASKED
    if multipath_m > _GROSS_MULTIPATH_M and not quality.may_be_all_low(system):
        return None
    if not quality.is_masked(system):
        return _UNMASKED
    if quality.may_be_all_low(system):
        return _FEW
    if system in _NOISY_SYSTEMS:
        return _NOISY
    is_narrow = multipath_m < _NARROW_FACTOR * target_m
    return _NARROW if is_narrow and _excuses_narrow_miss(period) else None


@rule("quality/multipath", igs=WARNING, needs=VALUES, explained_by=MISREAD)
def multipath(file: File, quality: DataQuality, period: Period) -> Problems:
    """A system's code multipath is above the target, by default 0.30 m.

    The figure is that of the system's most often filled code; SBAS is left out. With `--orbits`
    it is taken above 5 degrees; a miss by less than a factor of two is then a note in a short file,
    or one from before 2023. For GLONASS and BeiDou, and without orbits, a miss is a note unless the
    figure is over 1 m and slips do not account for it. If you set the threshold, it is a warning.

    Mend: Look for metal, walls or water near the antenna.
    Source: IGS CORS guidelines, Data Quality
    """
    target_m, missed = file.demands.thresholds.multipath_m, []
    for system, figures in quality.judged.items():
        code, multipath_m, count = quality.main_multipath(system) or ("", 0.0, 0)
        allowance = 1 if figures.records >= _LEAST_RECORDS else _NARROW_FACTOR
        if count >= _LEAST_CODES and multipath_m > allowance * target_m:
            is_near = f"{multipath_m:.2f}" == f"{target_m:.2f}"
            figure = f"{multipath_m:.{3 if is_near else 2}f} m for {SYSTEM_NAMES[system]} {code}"
            excuse = _multipath_excuse(quality, period, system, multipath_m, target_m)
            missed.append(_Miss(figure, quality.is_masked(system), excuse))
    if missed:
        target = f"{target_m:.2f}" if round(target_m, 2) == target_m else f"{target_m:g}"
        yield _missed(file, "multipath_m", f"Multipath is {{}}; the target is {target} m", missed)
