"""What a weather file measures, and which of its values the air can have."""

import math
from typing import NamedTuple

import numpy as np

from rinexqc.analysis.weather import WeatherSeries
from rinexqc.common.physics import ellipsoid_height_m
from rinexqc.facts.file import Subject, fact
from rinexqc.rinex.header.header import Item
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rinex.input.lines import Floats, Integers, Mask
from rinexqc.rinex.weather.labels import SENSOR_POSITION, listed_types


class Quantity(NamedTuple):
    name: str
    unit: str
    lowest: float
    highest: float
    stuck_after_h: float = math.inf
    largest_step: float = math.inf  # at once; each hour between two values allows as much again


# Bounds that no weather at a station on the ground passes.
QUANTITIES = {
    "PR": Quantity("pressure", "hPa", 300, 1100, stuck_after_h=6, largest_step=10),
    "TD": Quantity("temperature", "°C", -90, 60, stuck_after_h=12, largest_step=15),
    "HR": Quantity("humidity", "%", 0, 100, stuck_after_h=12),
    "ZW": Quantity("wet zenith delay", "mm", -20, 700),
    "ZD": Quantity("dry zenith delay", "mm", 650, 2600),
    "ZT": Quantity("total zenith delay", "mm", 650, 3200),
    "WD": Quantity("wind direction", "degrees", 0, 360),
    "WS": Quantity("wind speed", "m/s", 0, 115),
    "RI": Quantity("rain", "tenths of a mm", 0, 20_000),
    "HI": Quantity("hail indicator", "", 0, math.inf),
}
# Not 999.9, which is a common pressure.
MISSING_MARKERS = (-99.9, -999.0, -999.9, -9999.0, -9999.9, 9999.0, 9999.9, 99999.9)
_HEIGHTS_AGREE_M = 200  # room for the geoid, since many give the height above the sea
LOWEST_GROUND_M, HIGHEST_GROUND_M = -500, 9000


def standard_pressure_hpa(height_m: float) -> float:
    return 1013.25 * math.pow(1 - 2.2557e-5 * height_m, 5.2568)


class Barometer(NamedTuple):
    """Zeros, the format's way of saying unknown, are None here."""

    line: HeaderLine
    stated_height_m: float | None
    xyz_height_m: float | None

    @property
    def heights_differ(self) -> bool:
        stated, xyz = self.stated_height_m, self.xyz_height_m
        return stated is not None and xyz is not None and abs(stated - xyz) > _HEIGHTS_AGREE_M


class Channel(NamedTuple):
    """The values of one standard type that the air can have, by their time."""

    type_index: int
    quantity: Quantity
    records: Integers
    values: Floats


class Weather(Subject):
    @property
    def series(self) -> WeatherSeries:
        body = self.file.survey.body
        assert body
        assert isinstance(body.content, WeatherSeries)
        return body.content

    @fact
    def type_items(self) -> list[Item]:
        return listed_types(self.file.header)

    @fact
    def types(self) -> list[str]:
        return [item.text.upper() for item in self.type_items]

    @fact
    def marked_missing(self) -> Mask:
        return np.isin(self.series.records.values, MISSING_MARKERS)

    @fact
    def measured(self) -> Mask:
        filled: Mask = ~np.isnan(self.series.records.values)
        return filled & ~self.marked_missing

    @fact
    def impossible(self) -> Mask:
        values = self.series.records.values
        outside = np.zeros(values.shape, bool)
        for index, code in enumerate(self.types):
            if quantity := QUANTITIES.get(code):
                column = values[:, index]
                outside[:, index] = (column < quantity.lowest) | (column > quantity.highest)
        return outside & self.measured

    @fact
    def channels(self) -> dict[str, Channel]:
        in_time, channels = self.series.in_time, {}
        usable = (self.measured & ~self.impossible)[in_time]
        for code in dict.fromkeys(code for code in self.types if code in QUANTITIES):
            index = self.types.index(code)
            if len(records := in_time[usable[:, index]]):
                values = self.series.records.values[records, index]
                channels[code] = Channel(index, QUANTITIES[code], records, values)
        return channels

    @fact
    def barometer(self) -> Barometer | None:
        lines = self.file.header.all(SENSOR_POSITION)
        if (line := next((line for line in lines if sensor_type(line) == "PR"), None)) is None:
            return None
        x, y, z, height = (number or 0.0 for number in line.numbers())
        return Barometer(line, height or None, ellipsoid_height_m(x, y, z) if x or y or z else None)


def sensor_type(line: HeaderLine) -> str:
    """The type that ends a sensor's record, even if it has left its columns."""
    return line.content.rstrip()[-2:].upper()
