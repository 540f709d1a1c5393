from datetime import date

import pytest

from rinexqc.history.deliveries import Delivery
from rinexqc.monitoring.attendance.habit import Calendar, Duty, enter_dues
from rinexqc.monitoring.attendance.late import late_alarms
from rinexqc.monitoring.attendance.ledger import Cadence, ledger_of, midnight_s
from rinexqc.monitoring.attendance.missing import missing_alarms

ZERO = date(2020, 1, 1).toordinal()
HOUR_S = 3600


def file(day, period=0, cadence=Cadence.DAILY, delay_s=None, passed=True):
    start_s = midnight_s(ZERO + day) + period * cadence.period_s
    arrival_s = None if delay_s is None else start_s + cadence.period_s + delay_s
    return Delivery(0, "", cadence.label, start_s, arrival_s, passed, False, 9, "3", "ready", "any")


def daily(days, but=(), **settings):
    return [file(day, **settings) for day in days if day not in but]


def hourly(days, hours=range(24), **settings):
    return [file(day, hour, Cadence.HOURLY, **settings) for day in days for hour in hours]


def network(files, count=5):
    return {f"OK{number}": files for number in range(count)}


def found(stations, until=19, duties=None, now_day=999.0, is_open=True):
    """(station, kind, first day, last day), and the messages."""
    ledgers = {code: ledger_of(files) for code, files in stations.items()}
    now_s = midnight_s(ZERO) + now_day * 24 * HOUR_S
    open_day = ZERO + until if is_open else None
    enter_dues(ledgers, duties, Calendar(ZERO, ZERO + until, open_day, now_s))
    pairs = []
    for own, general in (missing_alarms(ledgers), late_alarms(ledgers, ZERO + until)):
        pairs += [(code, a) for code, some in (own | {"all": general}).items() for a in some]
    return [
        (code, a.kind, a.date.toordinal() - ZERO, a.last_date and a.last_date.toordinal() - ZERO)
        for code, a in pairs
    ], [alarm.message for _, alarm in pairs]


DAYS = range(20)
TIMELY = daily(DAYS, delay_s=300)
CASES = {
    "a gap ends": (daily(DAYS, but=(5, 6, 7)), [("missing", 5, 7)]),
    "a silence stands": (daily(range(15)), [("missing", 15, None)]),
    "not before the first file": (daily(range(12, 20)), []),
    "not before the first hour": (hourly([12], range(9, 24)) + hourly(range(13, 20)), []),
    "once a week": (daily(range(0, 20, 7)), []),
    "at weekends": (daily([0, 1, 7, 8, 14, 15]), []),
    "three days of hourly files": (daily(DAYS) + hourly([4, 5, 6]), []),
    "asleep at night": (hourly(DAYS, range(6, 18)), []),
    "every kind stops": (daily(range(15)) + hourly(range(15)), [("missing", 15, None)]),
    "hourly files stop": (daily(DAYS) + hourly(range(15)), [("missing", 15, None)]),
    "rejected": ([*TIMELY[:-1], file(19, delay_s=9, passed=False)], [("missing", 19, None)]),
    "rejected and sent again": ([file(9, delay_s=9, passed=False), *TIMELY], []),
    "sent again days later": ([*TIMELY, file(9, delay_s=90 * HOUR_S)], []),
    "become slow": (TIMELY[:16] + daily(range(16, 20), delay_s=5000), [("late", 16, None)]),
    "one slow day": ([*TIMELY[:19], file(19, delay_s=3000)], []),
    "one very slow day": ([*TIMELY[:9], file(9, delay_s=9000), *TIMELY[10:]], [("late", 9, 9)]),
    "always a little slow": (daily(DAYS, delay_s=HOUR_S), []),
    "always very slow": (daily(DAYS, delay_s=9 * HOUR_S), [("late", 0, None)]),
    "a backfill": ([file(day, delay_s=(20 - day) * 24 * HOUR_S) for day in DAYS], []),
}


@pytest.mark.parametrize(("files", "alarms"), CASES.values(), ids=CASES)
def test_one_station_among_sound_ones(files, alarms):
    assert found(network(TIMELY) | {"A": files})[0] == [("A", *alarm) for alarm in alarms]


def test_a_missing_period_is_named():
    files = [file(day, n, Cadence.HIGH_RATE) for day in range(2) for n in range(96)]
    del files[96 + 21]
    assert found({"A": files}, until=1)[1] == ["1 high-rate file did not come (05:15)"]


def test_a_silent_station_is_given_up_in_the_end():
    stations = {"A": daily(range(5)), "B": daily(range(100))}
    assert found(stations, until=90)[0] == [("A", "missing", 5, None)]
    assert found(stations, until=99)[0] == [("A", "missing", 5, 94)]


def test_the_networks_bad_day_blames_only_who_stays_away():
    stations = network(daily(DAYS, but=(10, 11))) | {"A": daily(range(10))}
    assert found(stations)[0] == [("A", "missing", 10, None), ("all", "missing", 10, 11)]


def test_a_file_that_is_sent_again_keeps_the_delay_of_its_first_version():
    late = file(9, delay_s=5 * HOUR_S)
    assert found(network(TIMELY) | {"A": [*TIMELY[:9], late, *TIMELY[10:]]})[0] == [
        ("A", "late", 9, 9)
    ]
    assert found(network(TIMELY) | {"A": [*TIMELY[:10], late, *TIMELY[10:]]})[0] == []


def test_the_networks_late_day_is_said_once():
    files = [*TIMELY[:9], file(9, delay_s=5 * HOUR_S), *TIMELY[10:]]
    assert found(network(files))[0] == [("all", "late", 9, 9)]


@pytest.mark.parametrize(("last_daily", "hours"), [(18, 10), (17, 1)])
def test_the_newest_day_is_due_as_far_as_the_network_has_got(last_daily, hours):
    before = daily(range(10, last_daily + 1)) + hourly(range(10, 19))
    stations = network(before + hourly([19], range(hours))) | {"A": before}
    assert found(stations)[0] == [("A", "missing", 19, None)]


@pytest.mark.parametrize(
    ("now_day", "alarms"), [(20.1, []), (20.4, [("all", "missing", 19, None)])]
)
def test_the_clock_says_when_yesterday_is_due(now_day, alarms):
    assert found(network(daily(range(19))), now_day=now_day, is_open=False)[0] == alarms


def test_a_list_takes_the_place_of_habit():
    stations = {"NEW": daily(range(5, 20)), "GONE": daily(range(9)), "KIND": daily(DAYS)}
    stations |= network([])
    duties = dict.fromkeys(["NEW", *network([])], Duty()) | {"KIND": Duty((Cadence.HOURLY,))}
    assert sorted(found(stations, duties=duties)[0]) == [
        ("KIND", "missing", 0, None),
        ("NEW", "missing", 0, 4),
        *((code, "missing", 0, None) for code in network([])),
    ]
