"""Undeclared changes, degraded and moved, on a synthetic network."""

import sqlite3
from contextlib import closing
from datetime import timedelta
from itertools import count
from pathlib import Path

import pytest

from rinexqc.history.store import History
from rinexqc.monitoring.trends.judge import trends
from simulator.network import START, Event, Happening, write_network

_NUMBERS = count()


def network(*events, stations=1, days=20):
    path = Path(f"network-{next(_NUMBERS)}.sqlite")
    write_network(path, stations, days, events, seed=6)
    return path


def judged(path, day=None, days=45):
    with History(path, create=False) as history:
        until = history.newest_day() if day is None else START + timedelta(day)
        return trends(history, until - timedelta(days - 1), until)


def alarms(path, day=None, days=45):
    """Station, kind, first day and last day, by their numbers."""
    return [
        (int(code[2:4]), a.kind, (a.date - START).days, a.last_date and (a.last_date - START).days)
        for code, own in sorted(judged(path, day, days).alarms.items())
        for a in own
    ]


def messages(path):
    return [alarm.message for own in judged(path).alarms.values() for alarm in own]


def change(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.executescript(statement)


@pytest.mark.parametrize(
    ("what", "kind", "delay", "words"),
    [
        (Happening.SWAP, "undeclared-change", 0, "it gained GPS C5Q, Galileo C6C, BeiDou C2I"),
        (Happening.TWIN_SWAP, "undeclared-change", 0, "its P1 - C1 offset went from"),
        (Happening.SHORT_DAY, "degraded", 0, "Epochs present fell from 100 to 50 %"),
        (Happening.LOST_SYSTEM, "degraded", 0, "Lost GLONASS"),
        (Happening.LOST_SIGNAL, "degraded", 0, "Lost GPS C2L, C2W, L2L and L2W"),
        (Happening.MASK, "degraded", 0, "GPS lowest elevation rose from 0.3 to 10.0°"),
        (Happening.MULTIPATH, "degraded", 2, "multipath rose from"),
        (Happening.STRENGTH, "degraded", 2, "strength fell from"),
        (Happening.SLIPS, "degraded", 2, "GPS slips rose from"),
        (Happening.MOVE, "moved", 0, " m east"),
    ],
)
def test_one_cause_is_one_alarm_that_ends_on_recovery(what, kind, delay, words):
    path = network(Event(what, 10, days=6))
    assert alarms(path, 9 + delay) == []
    assert alarms(path, 10 + delay) == [(0, kind, 10, None)]
    assert alarms(path) == [(0, kind, 10, 15)]
    assert words in messages(path)[0]


@pytest.mark.parametrize(
    "events",
    [
        [Event(Happening.DECLARED, 10)],
        [Event(Happening.MASK, 0, days=10, size=15)],
        [Event(Happening.DECLARED, 10), Event(Happening.MULTIPATH, 11), Event(Happening.MOVE, 10)],
        [Event(Happening.FLEX_POWER, 10, size=10)],
        [Event(Happening.SICK_SATELLITE, 10)],
        [Event(Happening.STORM, 10, days=2)],
        [Event(Happening.MULTIPATH, 10, days=2)],
        [
            Event(Happening.MULTIPATH, 0, days=10),
            Event(Happening.SLIPS, 0, days=10),
            Event(Happening.MASK, 0, days=10),
        ],
    ],
    ids=["declared", "lower mask", "explained", "flex", "sick", "storm", "snow", "repaired"],
)
def test_no_alarm_for_a_lone_station(events):
    assert alarms(network(*events)) == []


def test_three_days_months_back_are_enough():
    path = network(Event(Happening.GAP, 3, days=297), Event(Happening.SWAP, 100), days=301)
    assert alarms(path) == [(0, "undeclared-change", 300, None)]
    assert "the same receiver as on 2024-01-03" in messages(path)[0]


@pytest.mark.parametrize("what", [Happening.SWAP, Happening.MULTIPATH])
def test_a_declared_change_ends_an_alarm(what):
    (alarm,) = alarms(network(Event(what, 8), Event(Happening.DECLARED, 14)))
    assert alarm[2:] == (8, 13)


@pytest.mark.parametrize("what", [Happening.SWAP, Happening.MULTIPATH, Happening.MOVE])
def test_a_lasting_level_is_accepted(what):
    path = network(Event(what, 10), days=60)
    assert [alarm[2:] for alarm in alarms(path, 39, days=1)] == [(10, None)]
    assert [alarm[2:] for alarm in alarms(path)] == [(10, 40)]
    assert alarms(path, days=10) == []


def test_a_slow_drift_is_found_and_keeps_its_first_day():
    path = network(Event(Happening.MULTIPATH, 100, size=0.5, ramp_days=100), days=170)
    ((_, kind, first, _),) = alarms(path, 150)
    assert (kind, 110 < first < 148) == ("degraded", True)
    assert [alarms(path, first + age) for age in (7, 18, 29)] == [[(0, kind, first, None)]] * 3


def test_two_causes_are_two_alarms():
    path = network(
        Event(Happening.MULTIPATH, 8), Event(Happening.LOST_SYSTEM, 15), Event(Happening.MOVE, 8)
    )
    assert sorted(alarms(path)) == [
        (0, "degraded", 8, None),
        (0, "degraded", 15, None),
        (0, "moved", 8, None),
    ]


def test_a_relapse_is_the_same_alarm():
    path = network(Event(Happening.SHORT_DAY, 10, days=1), Event(Happening.SHORT_DAY, 12, days=1))
    assert alarms(path) == [(0, "degraded", 10, 12)]


@pytest.mark.parametrize(("stations", "storm_days"), [(2, 2), (12, 4)])
def test_what_strikes_the_network_blames_only_a_station_with_its_own_fault(stations, storm_days):
    shared = [
        Event(Happening.STORM, 8, days=storm_days),
        Event(Happening.SICK_SATELLITE, 13, size=4),
    ]
    path = network(*shared, Event(Happening.LOST_SYSTEM, 9, station=1), stations=stations)
    assert alarms(path) == [(1, "degraded", 9, None)]
    assert "stations got worse together, so none is blamed" in judged(path).notes[0]


def test_an_offset_that_steps_everywhere_is_no_swap():
    models_without_p1 = [Event(Happening.GAP, 0, station) for station in (2, 3)]
    path = network(Event(Happening.TWIN_SWAP, 10), *models_without_p1, stations=5)
    assert alarms(path) == []
    assert judged(path).notes == [
        "On 2024-01-11, the signals or offsets of 3 stations changed together, so none is blamed"
    ]


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE files SET rinex_version = '2.11' WHERE day > '2024-01-10'",
        "UPDATE files SET span = 'other' WHERE day > '2024-01-10';"
        "UPDATE days SET span = 'other' WHERE day > '2024-01-10'",
    ],
)
def test_another_type_of_file_is_not_compared(statement):
    path = network(Event(Happening.SWAP, 10), days=12)
    change(path, statement)
    assert alarms(path) == []
    assert judged(path).notes[0].startswith("Not yet held against their own past")


@pytest.mark.parametrize(("metres", "expected"), [(7, []), (50, [(0, "moved", 10, None)])])
def test_without_orbits_the_position_is_the_headers(metres, expected):
    path = network()
    change(
        path,
        f"""UPDATE days SET x_m = NULL, y_m = NULL, z_m = NULL;
        INSERT INTO claims SELECT 2, code, domes, x_m, y_m + {metres}, z_m, station FROM claims;
        UPDATE files SET claim_id = 2 WHERE day > '2024-01-10'""",
    )
    assert alarms(path) == expected


def test_series_have_a_value_or_none_for_each_day_shown():
    (series,) = judged(network(Event(Happening.GAP, 18, days=1)), days=3).series.values()
    assert {tuple(value is None for value in each.values) for each in series} == {
        (False, True, False)
    }
    names = [each.name for each in series]
    assert {"Epochs present", "GPS L1 multipath", "Position, up", "P1 - C1 offset"} < set(names)
    assert len(names) == len(set(names))
