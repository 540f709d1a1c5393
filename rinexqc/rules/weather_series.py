"""Rules on what a weather file says: its times and its values."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rinexqc.common.wording import duration, listed
from rinexqc.facts.dating import STANDARD_PERIODS_S, holds, overruns
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.weather import (
    HIGHEST_GROUND_M,
    LOWEST_GROUND_M,
    QUANTITIES,
    Channel,
    Weather,
    standard_pressure_hpa,
)
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.input.lines import Integers, Mask
from rinexqc.rinex.times import SECOND_NS, format_time
from rinexqc.rulebook.causes import anywhere
from rinexqc.rulebook.needs import A_NAME, Need
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, rule
from rinexqc.rules.file import CUT_SHORT
from rinexqc.rules.weather import RECORDS, WEATHER, WRONG_TYPES

_MEASURED = (*RECORDS, Need("no value was read", lambda file: Weather(file).measured.any()))
_HOUR_S = 3600
_GAP_INTERVALS = 2.5  # one lost record is no gap
_SATURATED_PERCENT, _OVERSHOOT_PERCENT = 95, 105
_STUCK_VALUES = 10
_ALL_STUCK_AFTER_H = 3
_PRESSURE_BELOW_HPA, _PRESSURE_ABOVE_HPA = 80, 60  # storms go further down than highs go up


def _at(
    weather: Weather, records: Integers, type_index: int | None, message: str, **details: Any
) -> Problem:
    """One problem for some records: at the first one's value of a type, or else at its epoch."""
    read = weather.series.records
    first, *others = (
        read.place_of_epoch(r) if type_index is None else read.place_of_value(r, type_index)
        for r in records[:5].tolist()
    )
    more_lines = tuple(place.line for place in others if place.line)
    return Problem(message, first, count=len(records), more_lines=more_lines, **details)


def _steps_s(weather: Weather, records: Integers) -> Integers:
    steps_s: Integers = np.diff(weather.series.records.time_ns[records]) // SECOND_NS
    return steps_s


def _interval_s(weather: Weather) -> int:
    return (weather.series.interval_ns or 0) // SECOND_NS


@rule(
    "weather/order", WARNING, needs=RECORDS, explained_by=[anywhere("file/joined")], kinds=WEATHER
)
def order(weather: Weather) -> Problems:
    """A record is out of order, or has the time of the one before it.

    Programs interpolate between neighbouring records.

    Mend: Check the logger's clock, sort the records, and keep one for each time.
    Source: RINEX 2.11 A6
    """
    series, time_ns = weather.series, weather.series.records.time_ns
    kept = np.flatnonzero(~series.strays)
    steps_s = _steps_s(weather, kept)
    if len(disordered := np.union1d(np.flatnonzero(series.strays), kept[1:][steps_s < 0])):
        message = f"The record of {format_time(int(time_ns[disordered[0]]))} is out of order"
        yield _at(weather, disordered, None, message)
    if len(repeated := kept[1:][steps_s == 0]):
        message = f"A second record has the time {format_time(int(time_ns[repeated[0]]))}"
        yield _at(weather, repeated, None, message)


@rule("weather/gaps", igs=WARNING, needs=RECORDS, kinds=WEATHER)
def gaps(file: File, weather: Weather) -> Problems:
    """Records are missing between the first and the last.

    Pressure cannot be interpolated well over hours. Gaps shorter than one hour get a note.

    Mend: Check the sensors' power and cable. If the logger has the data, make the file again.
    Source: IGS CORS guidelines, on meteorological sensors
    """
    series, in_time = weather.series, weather.series.in_time
    steps_s = _steps_s(weather, in_time)
    is_gap = steps_s >= _GAP_INTERVALS * _interval_s(weather)
    if series.strays.any() or {Flaw.UNREADABLE_EPOCH, Flaw.IMPOSSIBLE_TIME} & file.flaws.keys():
        # Records that were written, but could not be used, are another rule's.
        lines_per_record = 1 + (len(weather.types) + 1) // 10
        written = np.abs(np.diff(series.records.lines[in_time])) // lines_per_record
        is_gap &= steps_s >= (written + 1) * _interval_s(weather)
    if is_gap.any():
        after, first_s, longest_s = in_time[1:][is_gap], steps_s[is_gap][0], steps_s[is_gap].max()
        message = f"No record for {duration(first_s)} before this one"
        if longest_s > first_s:
            line = series.records.lines[after[steps_s[is_gap].argmax()]]
            message += f"; the longest gap, of {duration(longest_s)}, ends on line {line}"
        yield _at(weather, after, None, message, at_most=WARNING if longest_s >= _HOUR_S else NOTE)


@rule(
    "weather/period",
    igs=WARNING,
    needs=(*_MEASURED, A_NAME),
    explained_by=[anywhere(*CUT_SHORT, about="end")],
    kinds=WEATHER,
)
def period_of_name(weather: Weather, identity: Identity, period: Period) -> Problems:
    """The records start late, end early, or go on beyond the period of the name.

    An early end is also what a file looks like that was cut between two lines. Less than an hour
    too little gets a note.

    Mend: Make the file again once the period is over, and cut it to that period in GPS time.
    Source: IGS CORS guidelines, File Naming Conventions
    """
    name, span, in_time = identity.standard_name, period.span, weather.series.in_time
    if not (name and name.start and name.period_s and span):
        return
    late_s = (span[0] - name.start).total_seconds()
    early_s = name.period_s - (span[1] - name.start).total_seconds()
    if overruns(name, span):
        message = (
            f"The records overrun the period of the name: they run from {span[0]} to {span[1]}"
        )
        yield _at(weather, in_time[:1] if late_s < 0 else in_time[-1:], None, message)
    elif holds(name.start, name.period_s, span) and name.period_s in STANDARD_PERIODS_S:
        least_s = _GAP_INTERVALS * (_interval_s(weather) or name.interval_s or _HOUR_S)
        for side, way, lost_s, record in (
            ("start", "late", late_s, in_time[:1]),
            ("end", "early", early_s, in_time[-1:]),
        ):
            if lost_s >= least_s:
                message = f"The records {side} {duration(lost_s)} {way} for the period of the name"
                gravest = WARNING if lost_s >= _HOUR_S else NOTE
                yield _at(weather, record, None, message, at_most=gravest, about=side)


@rule("weather/sampling", igs=NOTE, needs=RECORDS, kinds=WEATHER)
def sampling(weather: Weather) -> Problems:
    """Records are an hour or more apart, or keep no steady interval.

    The IGS wishes them more often than hourly, and best every 5 or 10 minutes.

    Mend: Have the logger record every 5 or 10 minutes by the clock.
    Source: IGS CORS guidelines, on meteorological sensors
    """
    in_time, interval_s = weather.series.in_time, _interval_s(weather)
    if len(in_time) < 3:
        return
    if interval_s >= _HOUR_S:
        yield _at(weather, in_time[1:2], None, f"The records are {duration(interval_s)} apart")
    uneven = in_time[1:][_steps_s(weather, in_time) % interval_s != 0]
    if len(uneven) > max(2, len(in_time) / 10):
        message = f"The epochs drift: this one is off the step of {duration(interval_s)}"
        yield _at(weather, uneven, None, message)


def _by_type(weather: Weather, cells: Mask) -> Iterator[tuple[int, str, Integers]]:
    for index, code in enumerate(weather.types):
        if len(records := np.flatnonzero(cells[:, index])):
            yield index, code, records


@rule("weather/missing-values", WARNING, needs=_MEASURED, explained_by=[WRONG_TYPES], kinds=WEATHER)
def missing_values(weather: Weather) -> Problems:
    """A number such as -999.9 stands for a missing value, or a type has no values at all.

    The format knows no such marker, so other programs take it for a measurement. Under a type
    that the format does not define, it gets a note.

    Mend: Leave the columns blank, and take a type that is not measured out of the header.
    Source: RINEX 2.11 A6
    """
    if marked := list(_by_type(weather, weather.marked_missing)):
        standard = [found for found in marked if found[1] in QUANTITIES]
        index, _, records = (standard or marked)[0]
        marker = weather.series.records.values[records[0], index]
        codes = listed(code for _, code, _ in marked)
        message = f"{marker:.1f} stands for a missing value of {codes}"
        yield _at(weather, records, index, message, at_most=WARNING if standard else NOTE)
    flaws = weather.file.flaws
    if not (flaws.stopped_reading or {Flaw.UNREADABLE_VALUE, Flaw.SHORT_WEATHER_RECORD} & {*flaws}):
        is_blank = [np.isnan(column).all() for column in weather.series.records.values.T]
        if blank := [item for at, item in enumerate(weather.type_items) if is_blank[at]]:
            codes = listed((item.text for item in blank), "or")
            yield Problem(f"No record has a value of {codes}", blank[0].place())


@rule("weather/impossible-value", ERROR, needs=_MEASURED, explained_by=[WRONG_TYPES], kinds=WEATHER)
def impossible_value(weather: Weather) -> Problems:
    """A value lies outside what the air at a station can have.

    It is an error if most pressures or temperatures do, since the sensor is dead or the columns or
    units are wrong. Otherwise it is a warning. Humidity up to 105 %, which sensors give in fog,
    gets a note.

    Mend: Check the sensor, its unit and the order of the types. Leave a lost value blank.
    Source: RINEX 2.11 A5, for the units; docs/kinds.md lists the bounds
    """
    for index, code, records in _by_type(weather, weather.impossible):
        quantity, values = QUANTITIES[code], weather.series.records.values[:, index]
        gravest = WARNING
        if code in ("PR", "TD") and len(records) > weather.measured[:, index].sum() / 2:
            gravest = ERROR
        elif code == "HR":
            beyond = records[(values[records] < 0) | (values[records] > _OVERSHOOT_PERCENT)]
            records, gravest = (beyond, WARNING) if len(beyond) else (records, NOTE)
        value = float(values[records[0]])
        bound = (
            f"below {quantity.lowest:g}"
            if value < quantity.lowest
            else f"above {quantity.highest:g}"
        )
        message = f"The {quantity.name} is {_with_unit(value, quantity.unit)}, {bound}"
        yield _at(weather, records, index, message, at_most=gravest)


def _with_unit(value: float, unit: str) -> str:
    return f"{value:.1f} {unit}".rstrip()


@rule("weather/pressure-and-height", WARNING, needs=_MEASURED, kinds=WEATHER)
def pressure_and_height(weather: Weather) -> Problems:
    """The pressure does not fit the barometer's height.

    The height is wrong or a dummy, or the pressure was reduced to sea level. Either spoils the
    dry delay, by 2.3 mm for each hectopascal.

    Mend: Write the true height in SENSOR POS XYZ/H, and record the pressure as it is measured.
    Source: The standard atmosphere; RINEX 2.11 A5
    """
    barometer, pressure = weather.barometer, weather.channels.get("PR")
    if not (barometer and pressure) or barometer.heights_differ:
        return
    height_m = barometer.stated_height_m or barometer.xyz_height_m
    if height_m and LOWEST_GROUND_M < height_m < HIGHEST_GROUND_M:
        found_hpa, due_hpa = float(np.median(pressure.values)), standard_pressure_hpa(height_m)
        if not -_PRESSURE_BELOW_HPA <= found_hpa - due_hpa <= _PRESSURE_ABOVE_HPA:
            yield Problem(
                f"The pressure is about {found_hpa:.0f} hPa, but would be near "
                f"{due_hpa:.0f} hPa at the barometer's height of {height_m:.0f} m",
                barometer.line.place("height" if barometer.stated_height_m else None),
            )


@rule("weather/jump", WARNING, needs=_MEASURED, kinds=WEATHER)
def jump(weather: Weather) -> Problems:
    """Pressure or temperature changes faster than weather does.

    That is more than 10 hPa or 15 K at once, and as much again for each hour between the records.

    Mend: Check the sensor and its cable, and blank the wrong values.
    Source: rinexqc's own bounds
    """
    for index, quantity, records, values in weather.channels.values():
        steps, steps_s = np.diff(values), _steps_s(weather, records)
        is_jump = np.abs(steps) > quantity.largest_step * (1 + steps_s / _HOUR_S)
        is_jump[1:] &= ~is_jump[:-1]  # the way back from a spike
        if len(at := np.flatnonzero(is_jump)):
            before, after = (_with_unit(v, quantity.unit) for v in values[at[0] : at[0] + 2])
            message = f"The {quantity.name} jumps from {before} to {after}"
            yield _at(weather, records[at + 1], index, f"{message} in {duration(steps_s[at[0]])}")


def _longest_run(weather: Weather, records: Integers, changes: Mask) -> tuple[int, float]:
    """Where the longest run without a change starts among the records, and its hours."""
    starts = np.flatnonzero(np.concatenate(([True], changes)))
    ends = np.append(starts[1:], len(records)) - 1
    # What happened in a gap is unknown, so it counts as one step.
    steps_s = np.minimum(_steps_s(weather, records), _interval_s(weather))
    clock_s = np.concatenate(([0], np.cumsum(steps_s)))
    lengths_s = np.where(ends - starts + 1 >= _STUCK_VALUES, clock_s[ends] - clock_s[starts], 0)
    return int(starts[lengths_s.argmax()]), float(lengths_s.max()) / _HOUR_S


def _changes(channel: Channel) -> Mask:
    changes: Mask = np.diff(channel.values) != 0
    is_humidity = channel.quantity is QUANTITIES["HR"]
    return changes | (is_humidity & (channel.values[1:] >= _SATURATED_PERCENT))  # fog lasts


@rule("weather/stuck", WARNING, needs=_MEASURED, kinds=WEATHER)
def stuck(weather: Weather) -> Problems:
    """A value stays the same for hours.

    The sensor is dead or absent, or the logger repeats its last reading. The bounds are 6 hours
    for pressure, 12 for temperature and for humidity below 95 %, and 3 for all of them together.

    Mend: Check the sensor. Take a type that is not measured out of the file.
    Source: rinexqc's own bounds
    """
    channels = [weather.channels[code] for code in ("PR", "TD", "HR") if code in weather.channels]
    all_stuck_h = 0.0
    if len(channels) > 1:
        records = weather.series.in_time
        values = weather.series.records.values[records][:, [c.type_index for c in channels]]
        start, hours = _longest_run(weather, records, (np.diff(values, axis=0) != 0).any(axis=1))
        if hours >= _ALL_STUCK_AFTER_H:
            names, all_stuck_h = listed(c.quantity.name for c in channels), hours
            message = f"The {names} all stay the same for {duration(hours * _HOUR_S)}"
            yield _at(weather, records[start : start + 1], channels[0].type_index, message)
    for channel in channels:
        index, quantity, records, values = channel
        start, hours = _longest_run(weather, records, _changes(channel))
        if hours >= quantity.stuck_after_h + all_stuck_h:
            value = _with_unit(values[start], quantity.unit)
            message = f"The {quantity.name} stays at {value} for {duration(hours * _HOUR_S)}"
            yield _at(weather, records[start : start + 1], index, message)
