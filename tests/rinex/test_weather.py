"""The weather reader: the same values from every form of a file, and its limits."""

import gzip

import ncompress
import numpy as np
import pytest

from rinexqc.analysis.survey import survey
from rinexqc.common.vocabulary import ALL_KINDS
from rinexqc.rinex import limits
from simulator.weather import ALL_TYPES, synthetic_weather
from tests.support import put, rules_fired, source_of, splice

WIDE = synthetic_weather("3.05", ALL_TYPES, epochs=4)
FIRST_VALUES = [993.6, 5.2, 80.6, 82.9, 2261.5, 2344.4, 198.8, 2.6, 0, 0]


def records_of(content):
    return survey(source_of(content), kinds=ALL_KINDS).body.content.records


def fired(content):
    return rules_fired(content, kinds=("weather",))


@pytest.mark.parametrize(
    ("content", "rules"),
    [
        (WIDE, []),
        (synthetic_weather("2.11", ALL_TYPES, epochs=4), []),
        (gzip.compress(WIDE.encode()), []),
        (ncompress.compress(WIDE.encode()), []),
        (WIDE.replace("\n", "\r\n"), []),
        (WIDE.replace("\n", "\r"), ["text/line-ends"]),
        (WIDE.encode("utf-16"), ["text/encoding"]),
        (WIDE[:-1], ["text/no-final-newline"]),
        (WIDE + "\n\n", ["text/empty-line"]),
        (WIDE.replace("993.6", "993,6"), ["text/decimal-comma"]),
        (WIDE.replace("\n        0.0", "\n\t0.0"), ["text/tab"]),
        (WIDE.replace("\n 2020", "\n2020"), ["weather/misplaced"]),
        (WIDE.replace("  993.6", "   993.6"), ["weather/misplaced"]),
    ],
    ids=range(13),
)
def test_every_form_gives_the_same_values(content, rules):
    records = records_of(content)
    assert (records.values[0].tolist(), len(records.values)) == (FIRST_VALUES, 4)
    assert fired(content) == rules


def test_reading_goes_on_after_a_damaged_record():
    damaged = put(WIDE, 3, 2, "junk")
    assert np.array_equal(records_of(damaged).values, records_of(WIDE).values[[0, 2, 3]])
    assert fired(damaged) == ["weather/unreadable-record"]


def test_a_last_record_without_its_second_line_is_cut():
    assert fired(splice(WIDE, 8, 1)) == ["file/truncated"]


@pytest.mark.parametrize("limit", ["WEATHER_LINES", "WEATHER_BYTES", "WEATHER_VALUES"])
def test_limits(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    assert fired(WIDE) == ["file/over-limit"]


def test_reading_stops_after_too_many_faults(monkeypatch):
    monkeypatch.setattr(limits, "WEATHER_FAULTS", 1)
    assert fired(WIDE.replace("\n 2020", "\n2020")) == ["file/over-limit", "weather/misplaced"]
