"""Rules on the form of a weather file: its types, its sensors and its records."""

from dataclasses import replace

from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.facts.weather import (
    HIGHEST_GROUND_M,
    LOWEST_GROUND_M,
    MISSING_MARKERS,
    QUANTITIES,
    Weather,
    sensor_type,
)
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.weather.labels import SENSOR, SENSOR_POSITION, TYPES
from rinexqc.rulebook.causes import Cause, anywhere
from rinexqc.rulebook.needs import DATA, HEADER, Need
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, noted, rule
from rinexqc.rules.file import CUT_SHORT, GARBLED

WEATHER = (Kind.WEATHER,)
_ANY_TYPES = Need("the header lists no types", lambda file: Weather(file).types)
TYPED = (*HEADER, _ANY_TYPES)
RECORDS = (*DATA, _ANY_TYPES)
# Then a column may hold another type than the list says.
WRONG_TYPES = Cause(("weather/type-list",), lambda cause, problem: cause.at_most is ERROR)
_SENSORS_DUE_SINCE = 210
_IGS_ACCURACIES = {"PR": (0.5, "hPa"), "TD": (1.0, "K")}


@rule("weather/type-list", ERROR, kinds=WEATHER)
def type_list(file: File, weather: Weather) -> Problems:
    """The list of types is empty, repeats a type, or does not fit its count or its columns.

    The list alone says what each column holds. A count that is too low, or a type out of its
    columns, is a warning: programs lose the later types, but misread none.

    Mend: Write the number of types in columns 1-6, and each type once, six columns apart.
    Source: RINEX 2.11 A5
    """
    if not (entries := file.header.entries(TYPES)):
        return
    head, count, types = entries[0].head, entries[0].announced(), weather.types
    if not types:
        yield Problem("The header lists no types", head.place())
    elif count != len(types):
        yield Problem(
            f"The count is '{head.value('count')}', but the list has {counted(len(types), 'type')}",
            head.place("count"),
            at_most=WARNING if count and 0 < count < len(types) else ERROR,
        )
    elif stray := next((code for code in entries[0].codes() if not code.in_columns), None):
        message = f"'{stray.text}' stands outside the columns of the types"
        yield Problem(message, stray.place(), at_most=WARNING)
    repeats = (item for at, item in enumerate(weather.type_items) if types[at] in types[:at])
    if repeated := next(repeats, None):
        yield Problem(f"{repeated.text} is listed twice", repeated.place())


@rule("weather/unknown-type", WARNING, kinds=WEATHER)
def unknown_type(weather: Weather) -> Problems:
    """A type is not one of the ten that the format defines.

    Nobody else knows its meaning or unit, and strict programs refuse the file.

    Mend: Leave it out, or use PR, TD, HR, ZW, ZD, ZT, WD, WS, RI or HI.
    Source: RINEX 2.11 A5
    """
    if unknown := [item for item in weather.type_items if item.text not in QUANTITIES]:
        names = listed((item.text for item in unknown), "or")
        yield Problem(f"The format has no type {names}", unknown[0].place())


@rule("weather/undescribed-sensor", WARNING, needs=TYPED, kinds=WEATHER)
def undescribed_sensor(file: File, weather: Weather) -> Problems:
    """A type has no SENSOR MOD/TYPE/ACC, or the barometer has no SENSOR POS XYZ/H.

    Without the barometer's height, its pressure cannot be brought to the antenna. Files older than
    version 2.10 get a note.

    Mend: Add the records, each with its type in columns 58-59.
    Source: RINEX 2.11 A5
    """
    described = set(map(sensor_type, file.header.all(SENSOR)))
    lacking = [code for code in QUANTITIES if code in weather.types and code not in described]
    faults = [f"no {SENSOR.label} for {listed(lacking, 'or')}"] if lacking else []
    if "PR" in weather.types and weather.barometer is None:
        faults.append(f"no {SENSOR_POSITION.label} for the barometer")
    if faults:
        yield Problem(
            f"The header has {', and '.join(faults)}",
            file.header.all(TYPES)[0].place(),
            at_most=WARNING if file.header.version >= _SENSORS_DUE_SINCE else NOTE,
        )


@rule("weather/sensor-position", WARNING, kinds=WEATHER)
def sensor_position(weather: Weather) -> Problems:
    """The barometer's position is unknown, not on the ground, or at odds with its height.

    Eight metres make a hectopascal. The format allows zeros for what is unknown, so they get
    a note.

    Mend: Write the barometer's X, Y and Z and its height above the ellipsoid, in metres.
    Source: RINEX 2.11 A5
    """
    if (barometer := weather.barometer) is None or barometer.line.reading().unreadable:
        return
    line, stated_m, xyz_m = barometer
    if xyz_m is not None and not LOWEST_GROUND_M < xyz_m < HIGHEST_GROUND_M:
        side = "above" if xyz_m > 0 else "below"
        message = f"X, Y and Z put the barometer {abs(xyz_m) / 1000:,.1f} km {side} the ellipsoid"
        yield Problem(message, line.span(1, 42))
    elif stated_m is not None and not LOWEST_GROUND_M < stated_m < HIGHEST_GROUND_M:
        yield Problem(f"No station is at a height of {stated_m:,.0f} m", line.place("height"))
    elif barometer.heights_differ:
        message = f"The height is {stated_m:.0f} m, but X, Y and Z give about {xyz_m:.0f} m"
        yield Problem(message, line.place("height"))
    elif stated_m is None and xyz_m is None:
        yield Problem("The barometer's position and height are zeros", line.place(), at_most=NOTE)
    elif stated_m is None:
        yield Problem("The barometer's height is zero", line.place("height"), at_most=NOTE)
    elif xyz_m is None:
        message = "The barometer's X, Y and Z are zeros"
        yield Problem(message, line.span(1, 42), at_most=NOTE, about="zeros")


@rule("weather/igs-sensors", igs=NOTE, needs=TYPED, kinds=WEATHER)
def igs_sensors(file: File, weather: Weather) -> Problems:
    """Pressure or temperature is not measured, or not as well as the IGS wishes.

    Water vapour is worked out from the two. The IGS asks for 0.5 hPa and 1 K.

    Mend: Add or replace the sensor, or correct its accuracy in the header.
    Source: IGS CORS guidelines, on meteorological sensors
    """
    if lacking := [QUANTITIES[code].name for code in _IGS_ACCURACIES if code not in weather.types]:
        yield Problem(f"The file has no {listed(lacking, 'or')}", file.header.all(TYPES)[0].place())
    for line in file.header.all(SENSOR):
        code, (accuracy,) = sensor_type(line), line.numbers()
        if accuracy and code in _IGS_ACCURACIES and line.reading().in_columns:
            wished, unit = _IGS_ACCURACIES[code]
            if accuracy > wished:
                message = f"The {QUANTITIES[code].name} is good to {accuracy:g} {unit}"
                yield Problem(f"{message}; the IGS wishes {wished:g}", line.place("accuracy"))


@rule(
    "weather/no-data",
    ERROR,
    needs=RECORDS,
    explained_by=[anywhere(*CUT_SHORT, "weather/unreadable-record")],
    kinds=WEATHER,
)
def no_data(file: File, weather: Weather) -> Problems:
    """The file has a header but no measurements.

    An empty file in an archive hides an outage.

    Mend: Check the sensors and their cable, or do not send the file.
    Source: RINEX 2.11 A6
    """
    if not weather.measured.any():
        what = "record has a value" if len(weather.series.records.lines) else "record follows"
        yield Problem(f"The header ends here, and no {what}", file.header.lines[-1].span(61, 20))


@rule(
    "weather/unreadable-record",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*GARBLED)],
    kinds=WEATHER,
)
def unreadable_record(file: File) -> Problems:
    """A line does not start with a date and time, or a record lacks a line.

    Its values are lost, and many programs stop there.

    Mend: Make the file again from the logger's data, or delete the record.
    Source: RINEX 2.11 A6
    """
    yield from noted(file, Flaw.UNREADABLE_EPOCH, "'{}' is no epoch, so the line was skipped")
    yield from noted(file, Flaw.IMPOSSIBLE_TIME, "No calendar has the time '{}'")
    message = "The record lacks the line with its later values"
    yield from noted(file, Flaw.SHORT_WEATHER_RECORD, message)


@rule(
    "weather/unreadable-value", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)], kinds=WEATHER
)
def unreadable_value(file: File) -> Problems:
    """A value is not a number.

    It is lost, and many programs stop there.

    Mend: Write a number of seven columns with one decimal, or leave the columns blank.
    Source: RINEX 2.11 A6
    """
    yield from noted(file, Flaw.UNREADABLE_VALUE, "'{}' is not a number in its seven columns")


@rule("weather/misplaced", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)], kinds=WEATHER)
def misplaced(file: File) -> Problems:
    """An epoch or a value is out of its columns, or a value has no decimal point.

    Programs that cut the line by column read other numbers. rinexqc reads them as words.

    Mend: Give the year three or five columns, the rest of the time three each, and a value seven.
    Source: RINEX 2.11 A6
    """
    yield from noted(file, Flaw.MISALIGNED_EPOCH, "The epoch '{}' is out of its columns")
    message = "'{}' is not written in seven columns with one decimal"
    yield from noted(file, Flaw.MISPLACED_VALUE, message)


@rule(
    "weather/extra-values",
    ERROR,
    needs=RECORDS,
    explained_by=[
        anywhere(*GARBLED),
        WRONG_TYPES,
    ],
    kinds=WEATHER,
)
def extra_values(file: File) -> Problems:
    """A record has more values than the header has types.

    If a type is missing from the middle of the list, the later values are misread. Extra values
    that only mark a gap get a warning.

    Mend: List every type in the header, in the order of the values.
    Source: RINEX 2.11 A5 and A6
    """
    markers = set(map(str, MISSING_MARKERS))
    for problem in noted(file, Flaw.EXTRA_VALUES, "'{}' follows the last value that has a type"):
        places = file.flaws[Flaw.EXTRA_VALUES].places
        is_harmless = all(set(place.detail.split()) <= markers for place in places)
        yield replace(problem, at_most=WARNING if is_harmless else ERROR)
