"""A small result of `monitor`, with every state that its pages draw."""

from datetime import date

from rinexqc.monitoring.model import (
    Alarm,
    AlarmKind,
    Change,
    Day,
    DayStatus,
    Equipment,
    Failure,
    Overview,
    Series,
    Station,
)

BRUSSELS_M, ZIMMERWALD_M = (4027881.0, 306998.0, 4919499.0), (4331297.0, 567556.0, 4633134.0)


def march(day):
    return date(2021, 3, day)


def sound_station(code, **fields):
    return Station(code, [Day(march(n), 1, DayStatus.PASS, 1, 1) for n in range(1, 7)], **fields)


def network(*stations, **fields):
    return Overview(march(1), march(6), list(stations), **fields)


def eventful_station(code="EVNT00BEL", text="It happened"):
    days = [
        Day(march(1), 0, DayStatus.NONE),
        Day(march(2), 24, DayStatus.PASS, 24, 24, 300),
        Day(march(3), 24, DayStatus.FAIL, 24, 23, 300),
        Day(march(4), 20, DayStatus.PASS, 24, 20, 300),
        Day(march(5), 0, DayStatus.MISSING, 24, 0),
        Day(march(6), 24, DayStatus.PASS, 24, 24, 9000),
    ]
    return Station(
        code,
        days,
        changes=[Change(march(4), text)],
        alarms=[
            Alarm(AlarmKind.LATE, march(6), text),
            Alarm(AlarmKind.DEGRADED, date(2021, 2, 20), text, march(3)),
        ],
        position_m=BRUSSELS_M,
        equipment=Equipment(text, text, text, 0.0, "cc", "ready"),
        series=[Series(text, text, [None, 0.3, 0.4, 0.5, None, 0.3])],
        failures=[Failure(march(3), text, text)],
        addresses=["operator@example.org"],
    )


def eventful_network(text="It happened"):
    swap = Alarm(AlarmKind.UNDECLARED_CHANGE, march(2), text)
    return network(
        sound_station("CALM00CHE", position_m=ZIMMERWALD_M),
        eventful_station(text=text),
        sound_station("SWAP00DEU", alarms=[swap]),
        network_alarms=[Alarm(AlarmKind.DEGRADED, march(2), text, march(2))],
        notes=[text],
    )
