"""Rules on jumps that strike every satellite at once. They belong to the family `quality`."""

from collections.abc import Sequence

from rinexqc.analysis.quality.breaks import PhaseBreak
from rinexqc.analysis.quality.clock import CodeJump
from rinexqc.common.physics import METRES_PER_MS
from rinexqc.common.vocabulary import Severity
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.facts.quality import DataQuality
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.times import format_time
from rinexqc.rulebook.needs import VALUES
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.quality import MISREAD

_EPOCHS_NAMED = 12
_ONE_CLOCK = "Code and phase follow different clocks. Have the converter refer both to one."


@rule("quality/code-jumps", WARNING, needs=VALUES, explained_by=MISREAD)
def code_jumps(file: File, quality: DataQuality) -> Problems:
    """The codes of all satellites jump and the phases do not, or the other way round.

    Many receivers reset their clock by a millisecond at a time. That is sound if code and phase
    both follow it: RINEX wants a clock correction applied to time, code and phase alike. If only
    one does, a program that does not repair it sees a slip on every satellite.

    Mend: Turn on the receiver's clock steering, or have the converter apply clock jumps to code
        and phase alike. The data can be used by a program that repairs such jumps.
    Source: RINEX 4.00, 4.3 and Table 5
    """
    if not (jumps := file.data.quality_sums.code_jumps):
        return
    moved = {jump.moved for jump in jumps} - {None}
    sign = -1 if moved == {"phases"} else 1
    sizes_m = [sign * jump.metres for jump in jumps]
    size = " to ".join(dict.fromkeys(map(_jump_size, (min(sizes_m), max(sizes_m)))))
    if len(jumps) > max(len(file.data.timeline) / 2, 2):
        message = f"All {_systems(jumps)}codes drift from the phases by {size} an epoch"
        yield Problem(message, quality.place_at(jumps[0].time_ns), _ONE_CLOCK, len(jumps))
        return
    if moved == {"codes"}:
        what = f"codes jump by {size} and the phases do not,"
    elif moved == {"phases"}:
        what = f"phases jump by {size} and the codes do not,"
    else:
        what = f"codes jump by {size} against the phases"
    yield _at_epochs(quality, f"All {_systems(jumps)}{what} {_when(jumps)}", jumps)


@rule("quality/phase-breaks", WARNING, needs=VALUES, explained_by=MISREAD)
def phase_breaks(file: File, quality: DataQuality) -> Problems:
    """The phases of all satellites jump at one epoch, though no epoch is missing.

    Every ambiguity starts anew there, which weakens a solution. Such an epoch counts neither as
    slips nor as a clock jump. A single break is a note.

    Mend: If the breaks fall where files were joined, convert the raw data in one run. If not, look
        in the receiver's log for restarts, and for a loose antenna cable or interference.
    Source: IGS CORS guidelines, Data Quality
    """
    if not (breaks := file.data.quality_sums.phase_breaks):
        return
    message = f"All {_systems(breaks)}phases break {_when(breaks)}"
    if unflagged := sum(not one.is_flagged for one in breaks):
        which = "" if unflagged == len(breaks) else f" at {unflagged:,} of them"
        message += f"; loss of lock is not flagged{which}"
    yield _at_epochs(quality, message, breaks, ERROR if len(breaks) > 1 else NOTE)


def _jump_size(metres: float) -> str:
    milliseconds = metres / METRES_PER_MS
    is_whole = abs(milliseconds - round(milliseconds)) < 1e-9
    return f"{milliseconds:+.0f} ms" if is_whole else f"{metres:+,.0f} m"


def _systems(events: Sequence[CodeJump | PhaseBreak]) -> str:
    """'GPS ', or nothing if an event takes in every system."""
    if not all(event.systems for event in events):
        return ""
    letters = {letter for event in events for letter in event.systems}
    return listed(name for letter, name in SYSTEM_NAMES.items() if letter in letters) + " "


def _when(events: Sequence[CodeJump | PhaseBreak]) -> str:
    """'at 2 epochs: 2020-06-25 01:00:00 and 02:00:00'."""
    times = [format_time(event.time_ns) for event in events]
    if len(times) == 1:
        return f"at {times[0]}"
    first_day = times[0].split()[0] + " "
    named = [times[0], *(time.removeprefix(first_day) for time in times[1:])]
    return f"at {counted(len(times), 'epoch')}: {listed(named, at_most=_EPOCHS_NAMED)}"


def _at_epochs(
    quality: DataQuality,
    message: str,
    events: Sequence[CodeJump | PhaseBreak],
    at_most: Severity = ERROR,
) -> Problem:
    first, *others = (quality.place_at(event.time_ns) for event in events[:_EPOCHS_NAMED])
    more_lines = tuple(place.line for place in others if place.line)
    return Problem(message, first, count=len(events), more_lines=more_lines, at_most=at_most)
