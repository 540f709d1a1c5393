from simulator.weather import ALL_TYPES, synthetic_weather
from tests.rules.case import Case
from tests.support import put, splice, without

DAY, WIDE = synthetic_weather(), synthetic_weather("4.02", ALL_TYPES, epochs=3)
TYPES, POSITION = "# / TYPES", "SENSOR POS"
PRESSURE, TEMPERATURE, HUMIDITY = 19, 26, 33  # their columns
NAME = "synt0010.20m"


def case(rule, *arguments, **keywords):
    return Case(f"weather/{rule}", *arguments, options={"kinds": ("weather",)}, **keywords)


def filled(column, value, records=None, text=DAY):
    for record in records or range(1, 49):
        text = put(text, record, column, f"{value:>7}")
    return text


def with_height(height_m):
    return put(DAY, POSITION, 1, f"{0:14.4f}" * 3 + f"{height_m:14.4f}")


FROZEN = filled(PRESSURE, "995.0", range(1, 9))
FROZEN = filled(HUMIDITY, "80.0", range(1, 9), filled(TEMPERATURE, "5.0", range(1, 9), FROZEN))
CASES = [
    case("type-list", "error", put(DAY, TYPES, 6, "4"), (TYPES, 1), "has 3 types", WIDE),
    case("type-list", "warning", put(DAY, TYPES, 6, "2"), (TYPES, 1), "count is '2'", DAY),
    case("type-list", "error", put(DAY, TYPES, 23, "TD"), (TYPES, 23), "twice", DAY),
    case("unknown-type", "warning", put(DAY, TYPES, 23, "B1"), (TYPES, 23), "no type B1", WIDE),
    case("undescribed-sensor", "warning", without(DAY, "TD SENSOR"), (TYPES, 1), "for TD", DAY),
    case("undescribed-sensor", "warning", without(DAY, POSITION), (TYPES, 1), "barometer", DAY),
    case("sensor-position", "note", with_height(0), (POSITION, 1), "zeros", DAY),
    case(
        "sensor-position",
        "warning",
        put(DAY, POSITION, 43, "     1234.5678"),
        (POSITION, 43),
        "X, Y and Z give",
        put(DAY, POSITION, 43, "      112.0000"),
    ),
    case(
        "igs-sensors",
        "note",
        synthetic_weather(types=("PR", "HR")),
        (TYPES, 1),
        "no temperature",
        synthetic_weather(types=("PR", "TD")),
    ),
    case(
        "igs-sensors",
        "note",
        put(DAY, "PR SENSOR MOD", 51, "1.0"),
        ("PR SENSOR MOD", 47),
        "wishes 0.5",
        put(DAY, "TD SENSOR MOD", 51, "1.0"),
    ),
    case(
        "no-data",
        "error",
        synthetic_weather(epochs=0),
        (0, 61),
        "no record follows",
        synthetic_weather(epochs=1),
    ),
    case("unreadable-record", "error", put(DAY, 5, 6, "x"), (5, 1), "is no epoch", DAY),
    case("unreadable-record", "error", put(DAY, 5, 5, "13"), (5, 2), "No calendar", DAY),
    case("unreadable-record", "error", splice(WIDE, 2, 1), (1, 2), "lacks the line", WIDE),
    case(
        "unreadable-value",
        "error",
        filled(TEMPERATURE, "*******", [5]),
        (5, TEMPERATURE),
        "not a number",
        filled(TEMPERATURE, "", [5]),
    ),
    case(
        "misplaced",
        "error",
        put(DAY, 5, PRESSURE, " 993.1 4.1 84.5".ljust(21)),
        (5, 26),
        "seven columns",
        put(DAY, 5, PRESSURE, " 993.15"),
    ),
    case(
        "extra-values",
        "error",
        put(DAY, 5, 40, "    3.5"),
        (5, 44),
        "'3.5' follows",
        put(DAY, 5, 40, "       "),
    ),
    case("order", "warning", put(DAY, 5, 2, "21"), (5, 2), "2021-01-01 02:00:00 is out of", DAY),
    case("order", "warning", put(DAY, 6, 14, " 0"), (6, 2), "A second record", DAY),
    case("gaps", "warning", splice(DAY, 5, 4), (5, 2), "for 2.5 h", splice(DAY, 5, 1)),
    case(
        "period",
        "warning",
        synthetic_weather(epochs=24),
        (24, 2),
        "end 12.5 h early",
        synthetic_weather(epochs=47),
        name=NAME,
    ),
    case(
        "period",
        "warning",
        synthetic_weather(epochs=52),
        (52, 2),
        "overrun",
        synthetic_weather(epochs=49),
        name=NAME,
    ),
    case(
        "sampling",
        "note",
        synthetic_weather(interval_s=3600, epochs=4),
        (2, 2),
        "60 min apart",
        DAY,
    ),
    case(
        "missing-values",
        "warning",
        filled(PRESSURE, "-999.9", [5]),
        (5, PRESSURE),
        "-999.9",
        filled(PRESSURE, "999.9", [5]),
    ),
    case("missing-values", "warning", filled(HUMIDITY, ""), (TYPES, 23), "a value of HR", DAY),
    case("impossible-value", "error", filled(PRESSURE, "0.0"), (1, PRESSURE), "below 300", DAY),
    case("impossible-value", "warning", filled(PRESSURE, "0.0", [5]), (5, PRESSURE), "0.0", DAY),
    case(
        "impossible-value",
        "note",
        filled(HUMIDITY, "100.1", [5]),
        (5, HUMIDITY),
        "above 100",
        filled(HUMIDITY, "100.0", [5]),
    ),
    case("impossible-value", "warning", put(WIDE, 2, 5, "   -1.0"), (2, 5), "The rain", WIDE),
    case(
        "pressure-and-height",
        "warning",
        with_height(1234.5678),
        (POSITION, 43),
        "near 873 hPa",
        with_height(400),
        also=("weather/sensor-position",),
    ),
    case(
        "jump",
        "warning",
        filled(TEMPERATURE, "40.0", [5]),
        (5, TEMPERATURE),
        "to 40.0 °C",
        filled(TEMPERATURE, "14.0", [5]),
    ),
    case(
        "stuck",
        "warning",
        filled(HUMIDITY, "70.0"),
        (1, HUMIDITY),
        "70.0 % for 23.5 h",
        filled(HUMIDITY, "100.0"),
    ),
    case(
        "stuck",
        "warning",
        filled(HUMIDITY, "80.0", text=filled(TEMPERATURE, "5.0", text=filled(PRESSURE, "995.0"))),
        (1, PRESSURE),
        "all stay the same",
        FROZEN,
    ),
]
