"""Rules on the IGS targets for data quality. A missed target is no ground for rejection."""

from rinexqc.common.vocabulary import Severity
from rinexqc.common.wording import listed
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.facts.quality import DataQuality
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import (
    VALUES,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.igs import GUIDELINES_SINCE

_MISREAD = (anywhere("types/count", *GARBLED),)  # values may stand under the wrong types
_LEAST_RECORDS = 1000  # fewer say little about a station


def _gravest(file: File, threshold: str) -> Severity:
    """Older data are not held to the targets of 2023, but are to a threshold of the user's."""
    is_own = threshold in file.demands.thresholds.model_fields_set
    return NOTE if Period(file).predates(GUIDELINES_SINCE) and not is_own else ERROR


@rule("quality/slips", igs=WARNING, needs=VALUES, explained_by=_MISREAD)
def slips(file: File, quality: DataQuality) -> Problems:
    """Cycle slips are more frequent than the target, by default one in 1,000 observations.

    rinexqc has no orbits, so it counts down to the horizon, and the IGS from 5 degrees. Data from
    before the guidelines of 2023 get a note.

    Mend: Look for obstructions, radio interference and a failing cable.
    Source: IGS CORS guidelines, Data Quality
    """
    target = file.demands.thresholds.observations_per_slip
    missed = [
        f"{figures.observations_per_slip:,} for {SYSTEM_NAMES[system]}"
        for system, figures in quality.figures.systems.items()
        if figures.records >= _LEAST_RECORDS and (figures.observations_per_slip or target) < target
    ]
    if missed:
        message = f"Observations per cycle slip are {listed(missed)}; the target is {target:,g}"
        yield Problem(message, at_most=_gravest(file, "observations_per_slip"))


@rule("quality/multipath", igs=WARNING, needs=VALUES, explained_by=_MISREAD)
def multipath(file: File, quality: DataQuality) -> Problems:
    """A system's code multipath is above the target, by default 0.30 m.

    The figure is that of the system's most often filled code. Data from before the guidelines of
    2023 get a note.

    Mend: Look for metal, walls or water near the antenna.
    Source: IGS CORS guidelines, Data Quality
    """
    target_m, missed = file.demands.thresholds.multipath_m, []
    for system, figures in quality.figures.systems.items():
        # SBAS codes are noisy by design, and the target is not meant for them.
        if system != "S" and figures.records >= _LEAST_RECORDS:
            measured = [(code, s) for code, s in figures.signals.items() if s.multipath_m]
            code, signal = max(measured, key=lambda pair: pair[1].count, default=("", None))
            if signal and (signal.multipath_m or 0) > target_m:
                is_near = f"{signal.multipath_m:.2f}" == f"{target_m:.2f}"
                figure = f"{signal.multipath_m:.{3 if is_near else 2}f}"
                missed.append(f"{figure} m for {SYSTEM_NAMES[system]} {code}")
    if missed:
        target = f"{target_m:.2f}" if round(target_m, 2) == target_m else f"{target_m:g}"
        message = f"Multipath is {listed(missed)}; the target is {target} m"
        yield Problem(message, at_most=_gravest(file, "multipath_m"))
