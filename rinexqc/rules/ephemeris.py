"""Rules on what the records of a navigation file say.

A finding stands at its record's first line, and its message gives the place of the value.
"""

import math
from collections.abc import Callable

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.common.wording import counted, duration, listed
from rinexqc.facts.navigation import Ephemerides, Flagged
from rinexqc.reference.orbits.broadcast import BEIDOU_FIRST_WEEK
from rinexqc.reference.orbits.vetting import MEDIUM_INCLINATION_RAD, Defect
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.navigation.layout import Kepler, State
from rinexqc.rinex.times import DAY_S, ROLLOVER_WEEKS, format_time
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import DATA
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.file import CUT_SHORT
from rinexqc.rules.navigation import NAVIGATION

_LINES_LISTED = 15
_MANY_RECORDS = 10  # fewer bad ones than this are never a share that fails a system
_DAMAGE = (*CUT_SHORT, "navigation/record-length", "navigation/unreadable")
_ONLY_DAMAGE = "records that could not be read"
_FIELD_NAMES = {
    "SQRT_A": "sqrt(A)",
    "ECCENTRICITY": "eccentricity",
    "TOE": "toe",
    "I0": "inclination",
    "OMEGA": "argument of perigee",
    "DELTA_N": "Delta n",
    "OMEGA_DOT": "OMEGA DOT",
    "I_DOT": "IDOT",
    "AF0": "clock bias",
    "AF1": "clock drift",
    "AF2": "clock drift rate",
    "CLOCK_BIAS": "clock bias",
    "CLOCK_DRIFT": "clock drift",
    **{f"V{axis}": f"velocity in {axis}" for axis in "XYZ"},
    **{f"A{axis}": f"acceleration in {axis}" for axis in "XYZ"},
}


def _reported(ephemerides: Ephemerides, defect: Defect, say: Callable[[Flagged], str]) -> Problems:
    """One problem for each system. `{at}` in the message stands for the place of the value."""
    navigation, every = ephemerides.navigation, ephemerides.flagged(defect)
    for system in dict.fromkeys(found.records.system for found in every):
        first, *others = (found for found in every if found.records.system == system)
        message = say(first)
        if first.flag.field is not None:
            line, column = navigation.position(first.line, first.flag.field)
            message = message.replace("{at}", f"(line {line}, column {column})")
        if more := sorted({found.satellite for found in others} - {first.satellite}):
            message += f"; likewise {listed(more, at_most=8)}"
        more_lines = tuple(found.line for found in others[:_LINES_LISTED])
        yield Problem(
            message, navigation.place(first.line), count=1 + len(others), more_lines=more_lines
        )


def _impossible_value(found: Flagged) -> str:
    field, value = found.flag.field, found.flag.amount
    assert isinstance(field, Kepler | State)
    name = _FIELD_NAMES.get(field.name, field.name)
    message = f"{found.satellite} has an impossible {name} of {value:.6g} {{at}}"
    lowest, highest = MEDIUM_INCLINATION_RAD
    is_in_semicircles = field is Kepler.I0 and lowest < value * math.pi < highest
    return message + ", as if the angles were in semicircles, not radians" * is_in_semicircles


def _impossible_radius(found: Flagged) -> str:
    if not (radius_km := found.flag.amount):
        return f"{found.satellite} has a position of all zeros"
    return f"{found.satellite} cannot be {radius_km:,.6g} km from the Earth's centre"


@rule("ephemeris/impossible", WARNING, needs=DATA, kinds=NAVIGATION)
def impossible(ephemerides: Ephemerides) -> Problems:
    """A record gives an orbit or a clock that the satellite cannot have.

    The receiver has decoded a message wrongly, or the translator has used the wrong units.
    Programs that do not test for it compute wrong positions.

    Mend: Delete the record. If there are many, update the firmware or the translator.
    Source: The orbits of each system; docs/kinds.md has the bounds
    """
    yield from _reported(ephemerides, Defect.IMPOSSIBLE_VALUE, _impossible_value)
    yield from _reported(ephemerides, Defect.IMPOSSIBLE_RADIUS, _impossible_radius)
    yield from _reported(
        ephemerides,
        Defect.IMPOSSIBLE_SPEED,
        lambda found: (
            f"The velocity of {found.satellite} {{at}} does not keep it on a GLONASS orbit"
        ),
    )


def _stale(found: Flagged) -> str:
    assert isinstance(found.flag.field, State)
    coordinate = f"The {found.flag.field.name} of {found.satellite} {{at}}"
    return f"{coordinate} is repeated from its earlier record in line {found.other_line}"


def _apart(found: Flagged) -> str:
    apart_m, other = found.flag.amount, f"its record in line {found.other_line}"
    if found.flag.field is None:
        message = f"{found.satellite} is {apart_m / 1e3:,.0f} km from where {other} puts it"
    else:
        apart_us = apart_m / SPEED_OF_LIGHT_M_S * 1e6
        message = f"The clock of {found.satellite} is {apart_us:,.0f} microseconds from {other}"
    return message + ", and either may be wrong" * (found.flag.defect is Defect.UNDECIDED)


@rule("ephemeris/at-odds", WARNING, needs=DATA, kinds=NAVIGATION)
def at_odds(ephemerides: Ephemerides) -> Problems:
    """A record does not fit the other records of its satellite.

    Two records are computed for the time between them, where sound ones agree within a kilometre.
    Those in the minority are blamed: they are another satellite's, or mix two messages.

    Mend: Delete the record. If there are many, update the firmware or the translator.
    Source: Real broadcast files; docs/kinds.md has the tolerances
    """
    yield from _reported(ephemerides, Defect.STALE_COORDINATE, _stale)
    yield from _reported(ephemerides, Defect.AT_ODDS, _apart)
    yield from _reported(ephemerides, Defect.UNDECIDED, _apart)


def _out_of_date(found: Flagged) -> str:
    outside_s, epoch = found.flag.amount, format_time(int(found.records.toc_ns[found.flag.record]))
    days = abs(outside_s) / DAY_S
    distance = f"{days / 365.25:.0f} years" if days > 730 else duration(round(abs(outside_s)))
    side = "before" if outside_s < 0 else "after"
    return f"{found.satellite} is dated {epoch}, {distance} {side} the days that the file covers"


@rule("ephemeris/out-of-date", WARNING, needs=DATA, kinds=NAVIGATION)
def out_of_date(ephemerides: Ephemerides) -> Problems:
    """A record is dated more than a day outside the days that the file covers.

    A receiver keeps the last record of a satellite that has fallen silent, and some date records
    before they know the week. Programs that take the nearest record may use it.

    Mend: Delete the record, or have the translator leave out those outside the file's period.
    Source: Real broadcast files
    """
    yield from _reported(ephemerides, Defect.OUT_OF_DATE, _out_of_date)


@rule("ephemeris/almanac", WARNING, needs=DATA, kinds=NAVIGATION)
def almanac(ephemerides: Ephemerides) -> Problems:
    """A record has none of the six harmonic corrections, where others have them.

    It is an almanac or a half-decoded message, and is wrong by kilometres at least.

    Mend: Delete the record.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    said = "has no harmonic corrections: it is an almanac, not an ephemeris"
    yield from _reported(ephemerides, Defect.ALMANAC, lambda found: f"{found.satellite} {said}")


def _toe(found: Flagged) -> str:
    apart = duration(round(abs(found.flag.amount)))
    return f"The toe of {found.satellite} {{at}} is {apart} from the record's epoch"


def _week(found: Flagged) -> str:
    written, right = found.value(Kepler.WEEK), found.flag.amount
    if math.isnan(written):
        return f"The week of {found.satellite} {{at}} is blank, and should be {right:.0f}"
    message = f"The week of {found.satellite} {{at}} is {written:g}, but its toe is in {right:.0f}"
    if found.records.system == "C" and written - right == BEIDOU_FIRST_WEEK:
        return f"{message}: it is the GPS week, not BeiDou's"
    return message + ": a rollover was missed" * ((right - written) % ROLLOVER_WEEKS == 0)


@rule("ephemeris/week", WARNING, needs=DATA, kinds=NAVIGATION)
def week(ephemerides: Ephemerides) -> Problems:
    """The week or the toe of a record does not fit its epoch.

    Most programs date the orbit by these two, and then pass it over or use it at the wrong time.
    rinexqc takes the week from the epoch.

    Mend: Write the week that goes with toe, counted without rollovers. Update the translator.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from _reported(ephemerides, Defect.TOE, _toe)
    yield from _reported(ephemerides, Defect.WEEK, _week)


def _channel(found: Flagged) -> str:
    written, usual = found.value(State.CHANNEL), found.flag.amount
    said = "blank" if math.isnan(written) else f"{written:g}"
    message = f"The frequency channel of {found.satellite} {{at}} is {said}"
    if 249 <= written <= 255:
        return f"{message}, that is {written - 256:g} as an unsigned byte"
    others = f", but {usual:g} in its other records"
    return message + (", not one of -7 to 6" if math.isnan(usual) else others)


@rule("ephemeris/channel", WARNING, needs=DATA, kinds=NAVIGATION)
def channel(ephemerides: Ephemerides) -> Problems:
    """A GLONASS record has a frequency channel that does not exist, or is not the satellite's.

    RINEX 2 observations have no other source for their frequencies.

    Mend: Write the satellite's channel, from -7 to 6.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """
    yield from _reported(ephemerides, Defect.CHANNEL, _channel)


@rule("ephemeris/time-sent", NOTE, needs=DATA, kinds=NAVIGATION)
def time_sent(ephemerides: Ephemerides) -> Problems:
    """The time at which a record was sent is zero or impossible.

    The orbit is not affected. Programs that replay real time choose records by it.

    Mend: Write the second of the week, or 0.9999E+09 if it is unknown.
    Source: RINEX 2.11 to 4.02, the layout of navigation records
    """

    def say(found: Flagged) -> str:
        sent = f"The time sent of {found.satellite} {{at}} is {found.flag.amount:g}"
        return f"{sent}, far from its toe of {found.value(Kepler.TOE):g}"

    yield from _reported(ephemerides, Defect.TIME_SENT, say)


@rule("ephemeris/repeated", NOTE, needs=DATA, kinds=NAVIGATION)
def repeated(ephemerides: Ephemerides) -> Problems:
    """A record stands twice, alike in every value.

    It does no harm, and makes the file larger.

    Mend: Have the translator or the merging program drop duplicates.
    Source: Real broadcast files
    """
    yield from _reported(
        ephemerides,
        Defect.REPEATED,
        lambda found: f"This record of {found.satellite} repeats that in line {found.other_line}",
    )


@rule(
    "ephemeris/largely-bad",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*_DAMAGE, about=_ONLY_DAMAGE)],
    kinds=NAVIGATION,
)
def largely_bad(ephemerides: Ephemerides) -> Problems:
    """So many records are bad that the file, or one system in it, cannot be relied on.

    A few bad records are normal. The file fails with more than half of all, or with at least ten
    that are more than half of one system's. SBAS alone fails no file with other systems, since
    satellites under test send nonsense for days.

    Mend: See the other findings for the cause, and make the file anew.
    Source: rinexqc's own threshold
    """
    navigation, spoilt = ephemerides.navigation, ephemerides.spoilt
    totals = {system: len(records) for system, records in navigation.systems.items()}
    judged = [system for system in totals if system != "S"] or list(totals)
    bad = navigation.lost + sum(spoilt[system] for system in judged)
    total = navigation.lost + navigation.passed_over.total() + sum(totals[key] for key in judged)
    if 2 * bad > total:
        message = f"No right orbit comes from {bad:,} of {counted(total, 'record')}"
        yield Problem(message, about="" if spoilt else _ONLY_DAMAGE)
        return
    for system in judged:
        if spoilt[system] >= _MANY_RECORDS and 2 * spoilt[system] > totals[system]:
            records = f"{totals[system]:,} {SYSTEM_NAMES[system]} records"
            yield Problem(f"No right orbit comes from {spoilt[system]:,} of {records}")
