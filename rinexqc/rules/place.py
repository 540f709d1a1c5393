"""Rules that hold the ranges against the orbits: is this the place, the time and the satellite?

They run with --orbits.
"""

import math
from datetime import timedelta

from rinexqc.analysis.place.location import Stretch
from rinexqc.analysis.place.strays import Stray
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.facts.place import Whereabouts
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.flaws import Place
from rinexqc.rinex.header import records
from rinexqc.rinex.times import format_span, to_datetime
from rinexqc.rulebook.causes import Cause, anywhere, on_same_line
from rinexqc.rulebook.needs import VALUES, Need
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.date import WRONG_DATE, by_wrong_date
from rinexqc.rules.file import GARBLED
from rinexqc.rules.shared.place_words import coordinates, distance, lateness, likely_cause

BOTH_AGREE = "header and log agree"  # what a problem is `about` if only the data are elsewhere
_ANOTHER_PLACE_M, _PLAINLY = 1_000.0, 3.0
_HALF_DAY_S = 43_200

_CONCLUSIVE = Need(
    "too few ranges have an orbit to give a position",
    lambda file: not Whereabouts(file).locator or Whereabouts(file).location.is_conclusive,
)
_SOLVED = (*VALUES, _CONCLUSIVE)
_SIGNAL_RULES = tuple(f"signal/{n}" for n in ("reversed", "scaled", "exchanged", "frozen", "jumps"))
_BAD_CODES = (
    anywhere("types/count", "value/surplus", *GARBLED),
    Cause(("value/impossible-range",), lambda cause, _: cause.about == "a whole column"),
)
_WRONG_DATE = by_wrong_date("promise/first-epoch", "date/before-launch", "date/rollover")


def _spoils(cause: Problem, problem: Problem) -> bool:
    """Whether a signal's fault is in the codes of many satellites, or of the one in question."""
    is_wide = cause.at_most is ERROR
    return "code" in cause.about and (
        is_wide or (problem.about != "" and problem.about in cause.message)
    )


_BY_SIGNALS = Cause(_SIGNAL_RULES, _spoils)


@rule(
    "place/header-position",
    ERROR,
    needs=_SOLVED,
    explained_by=[
        on_same_line("position/off-earth", "record/unreadable-number"),
        Cause(("place/logged-position",), lambda cause, _: cause.about == BOTH_AGREE),
    ],
)
def header_position(file: File, where: Whereabouts, site_logs: SiteLogs) -> Problems:
    """The header's position is not where the ranges were measured.

    The limit is about 30 m, and more for one frequency, a short file or selective availability.
    Within 1 km it is a warning, unless the site log sides with the data.

    Mend: Write the marker's position. If the header is right, the data are another station's.
    Source: RINEX 2.11 A1; IGS CORS guidelines, RINEX Headers
    """
    if not ((off_m := where.header_off_m) and where.marker_m and where.station):
        return
    message = (
        f"The position is {distance(off_m)} from where the ranges were measured, "
        f"which is {coordinates(where.marker_m)}"
    )
    is_plain = off_m > max(_ANOTHER_PLACE_M, _PLAINLY * where.station.doubt_m)
    log, help = site_logs.log, None
    if is_logged := site_logs.position_off_m == 0:
        assert log
        message += f". The data agree with {log.file_name}, so the header alone is wrong"
        help = f"Copy the position from {log.file_name}:{log.position[0].line}."
    yield Problem(
        message,
        file.header.all(records.POSITION)[0].place(),
        help,
        at_most=ERROR if (is_plain or is_logged) and not where.station.is_moving else WARNING,
    )


@rule(
    "place/logged-position",
    ERROR,
    needs=_SOLVED,
    explained_by=[anywhere("site-log/other-station")],
)
def logged_position(file: File, where: Whereabouts, site_logs: SiteLogs) -> Problems:
    """The ranges were not measured where the site log puts the station.

    If the header agrees with the data, the log is wrong or the antenna has moved. If it agrees with
    the log, another station's data may stand under this header, which no other check can show.

    Mend: Find out which antenna the data are from. Then correct the log, or the file's station.
    Source: IGS CORS guidelines, RINEX Headers
    """
    log, off_m = site_logs.log, site_logs.position_off_m
    if not (log and log.position_m and off_m and where.marker_m and where.station):
        return
    line, written_m = file.header.first(records.POSITION), file.header.vector(records.POSITION)
    message = (
        f"The ranges were measured at {coordinates(where.marker_m)}, {distance(off_m)} from "
        f"the position of {log.code} at {log.file_name}:{log.position[0].line}"
    )
    help, about = None, ""
    if where.header_off_m == 0:
        message += ". The header agrees with the data, so the log is elsewhere"
        help = "Correct the log's position, or name the file after the station that it is from."
    elif written_m and math.dist(written_m, log.position_m) <= where.station.doubt_m:
        message += ". The header agrees with the log, so the data may be another station's"
        about = BOTH_AGREE
    is_plain = where.header_off_m == 0 or off_m > _PLAINLY * where.station.doubt_m
    place = line.place() if line else None
    yield Problem(message, place, help, at_most=ERROR if is_plain else WARNING, about=about)


@rule("place/time-tags", ERROR, needs=_SOLVED, explained_by=[_WRONG_DATE])
def time_tags(where: Whereabouts) -> Problems:
    """The ranges fit the orbits only at another time than their tags give.

    A second puts a position off by hundreds of metres. The search covers seconds, hours, days and
    weeks. A wrong day or week can be named only if the orbits of the true day are given too.

    Mend: Correct the time in the receiver or the translator, and make the file again.
    Source: RINEX 2.11 §2; RINEX 4.00 §4.1
    """
    if not (shift := where.location.shift):
        return
    first_ns, place = where.epoch(shift.stretch.first)
    true_start = to_datetime(first_ns) - timedelta(seconds=round(shift.late_s))
    cause, help = likely_cause(shift.late_s, true_start.date())
    message = f"The time tags{_during(where, shift.stretch)} are {lateness(shift.late_s)}: {cause}"
    if is_other_day := abs(shift.late_s) > _HALF_DAY_S:
        message += f". The ranges fit the orbits of {true_start.date()}"
    about = WRONG_DATE if is_other_day and shift.stretch.is_whole else ""
    if shift.rests_on_header:
        message += ". Few satellites are tracked, so this rests on the header's position"
    gravest = WARNING if shift.rests_on_header else ERROR
    yield Problem(message, place, help, at_most=gravest, about=about)


@rule("place/no-fit", ERROR, needs=_SOLVED, explained_by=[_WRONG_DATE, *_BAD_CODES, _BY_SIGNALS])
def no_fit(where: Whereabouts) -> Problems:
    """The ranges fit no place at the time of their tags, nor at any other that has orbits.

    It is an error if they are like the ranges of a nearby day, which the daily repeat of the GPS
    sky shows. Otherwise it is a warning, since the orbits may be what is wrong.

    Mend: Add the orbits of the days and weeks around, or try orbits from another source.
    Source: RINEX 2.11 §2; RINEX 4.00 §4.1
    """
    if not (misfit := where.location.misfit):
        return
    first_ns, place = where.epoch(misfit.stretch.first)
    message = (
        f"The ranges{_during(where, misfit.stretch)} fit no place at the time of their tags, "
        f"and miss the best by {distance(misfit.noise_m)}"
    )
    if misfit.days_late is None:
        message += ": the tags, the ranges or the orbits are wrong"
        yield Problem(message, place, at_most=WARNING)
        return
    true_day = to_datetime(first_ns).date() - timedelta(days=misfit.days_late)
    side = "late" if misfit.days_late > 0 else "early"
    yield Problem(
        f"{message}. The GPS sky suggests that the time tags are about "
        f"{counted(abs(misfit.days_late), 'day')} {side}",
        place,
        f"Add the orbits of {true_day} and the days around it, to be sure of the true day.",
    )


@rule("place/wrong-satellite", WARNING, needs=_SOLVED)
def wrong_satellite(where: Whereabouts) -> Problems:
    """A satellite's ranges fit the orbit of another.

    The receiver or the translator has given it the wrong number, unless the orbit file has.

    Mend: Translate the receiver's data again, or leave the satellite out.
    Source: RINEX 2.11 §5.1; RINEX 4.00 §4.5
    """
    strays = {_name(s, s.prn): s for s in where.location.strays.satellites if s.fits_prn}
    truly = {name: _name(stray, stray.fits_prn or 0) for name, stray in strays.items()}
    for name, other in truly.items():
        if truly.get(other) != name:
            what = f"The ranges of {name} fit the orbit of {other}"
        elif name < other:
            what = f"{name} and {other} are exchanged: the ranges of each fit the other's orbit"
        else:
            continue
        yield Problem(f"{what}, {_seen(where, strays[name])}", _place_of(where, strays[name]))


@rule("place/stray-ranges", WARNING, needs=_SOLVED, explained_by=[*_BAD_CODES, _BY_SIGNALS])
def stray_ranges(where: Whereabouts) -> Problems:
    """A satellite's ranges fit no orbit, while the others' do.

    The receiver has tracked a false signal, or miscounted milliseconds. A satellite that is
    unhealthy, has a stale record or a break in its orbit is not judged. A whole system gets a note.

    Mend: Leave the satellite out. If other stations show the same, the orbit is what is wrong.
    Source: RINEX 2.11 §3; RINEX 4.00 §4.2
    """
    for stray in where.location.strays.satellites:
        if stray.fits_prn is None:
            name = _name(stray, stray.prn)
            yield Problem(
                f"The ranges of {name} are {distance(stray.off_m)} off its orbit and fit no other, "
                + _seen(where, stray),
                _place_of(where, stray),
                about=name,
            )
    if systems := where.location.strays.systems:
        yield Problem(
            f"Most ranges of {listed(SYSTEM_NAMES[system] for system in systems)} do not fit "
            "the orbits, though those of other systems do",
            help="Try orbits from another source. If they agree, translate the data again.",
            at_most=NOTE,
        )


def _name(stray: Stray, prn: int) -> str:
    return f"{stray.system}{prn:02d}"


def _during(where: Whereabouts, stretch: Stretch) -> str:
    return "" if stretch.is_whole else f" {_from_to(where, stretch.first, stretch.last)}"


def _seen(where: Whereabouts, stray: Stray) -> str:
    when = _from_to(where, int(stray.epochs.min()), int(stray.epochs.max()))
    return f"in {counted(len(stray.epochs), 'sampled epoch')} {when}"


def _from_to(where: Whereabouts, first_epoch: int, last_epoch: int) -> str:
    return format_span(where.epoch(first_epoch)[0], where.epoch(last_epoch)[0])


def _place_of(where: Whereabouts, stray: Stray) -> Place:
    """The satellite's first range if it is wrong from there on, and otherwise the epoch."""
    assert where.locator
    first = int(stray.epochs.min())
    return where.locator.sample.place_near(stray.system, stray.prn, first) or where.epoch(first)[1]
