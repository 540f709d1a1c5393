"""Words for positions, distances and errors of time."""

from datetime import date

from rinexqc.analysis.place.shifts import WHOLE_WITHIN_S
from rinexqc.common.physics import Triple
from rinexqc.common.wording import counted
from rinexqc.rinex.times import BEIDOU_BEHIND_GPS_S, DAY_S, ROLLOVER_WEEKS, WEEK_S, leap_seconds

_UNITS_S = (("week", WEEK_S), ("day", DAY_S), ("hour", 3600), ("minute", 60))
_ROLLOVER_S = ROLLOVER_WEEKS * WEEK_S


def distance(metres: float) -> str:
    return f"{metres:,.0f} m" if metres < 10_000 else f"{metres / 1000:,.0f} km"


def coordinates(xyz_m: Triple) -> str:
    return " ".join(f"{metres:.1f}" for metres in xyz_m)


def lateness(late_s: float) -> str:
    """'18 s early', '2 hours late', '1 day 3 hours late'."""
    size_s, parts = abs(_rounded(late_s)), []
    for unit, length_s in _UNITS_S[1:] if size_s % WEEK_S else _UNITS_S:
        count, size_s = divmod(size_s, length_s)
        parts += [counted(int(count), unit)] if count else []
    parts += [f"{round(size_s, 2):g} s"] if size_s else []
    return f"{' '.join(parts)} {'late' if late_s > 0 else 'early'}"


def likely_cause(late_s: float, day: date) -> tuple[str, str]:
    """What makes tags wrong by so much, and the mend."""
    late_s, leap_s = _rounded(late_s), leap_seconds(day)
    again = "translate the receiver's data again"
    if leap_s and late_s == -leap_s:
        return "they are in UTC, without the leap seconds", f"Set GPS time for the tags; {again}."
    if leap_s and late_s == leap_s:
        return "the leap seconds were added to GPS time", f"Apply no leap seconds; {again}."
    if late_s == -BEIDOU_BEHIND_GPS_S:
        return "they are in BeiDou time", "Write BDT in TIME OF FIRST OBS, or tag in GPS time."
    if late_s % _ROLLOVER_S == 0:
        return "the GPS week has rolled over", f"Give the translator the true week; {again}."
    for unit, length_s in _UNITS_S[:2]:
        if late_s % length_s == 0:
            return f"the {unit} is wrong", f"Give the translator the true {unit}; {again}."
    if abs(late_s) < DAY_S and 0 in (late_s % 900, (late_s + leap_s) % 900):
        return "they are off by hours, as local time is", f"Set no time zone; {again}."
    cause = "the clock is off by whole seconds" if late_s % 1 == 0 else "the clock is off"
    return cause, f"Check the receiver's firmware and its leap seconds; {again}."


def _rounded(late_s: float) -> float:
    is_whole = round(late_s) and abs(late_s - round(late_s)) < WHOLE_WITHIN_S
    return round(late_s) if is_whole else late_s
