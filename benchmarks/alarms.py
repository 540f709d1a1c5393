"""How many planted events `monitor` finds, how soon, and how often it raises a false alarm.

The synthetic network is judged anew on each day, as a centre would. An alarm is true if its
station has a planted event of its kind under way on its first day; every other one is false.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from rinexqc.history.store import History
from rinexqc.monitoring.model import AlarmKind
from rinexqc.monitoring.trends.judge import trends
from simulator.network import START, Event, Happening, write_network

_SPAN_DAYS = 45
_SETTLING_DAYS = 20  # without planted events, at the start
_FOLLOWED_DAYS = 70  # at the end, for the slowest drift to show


class Case(NamedTuple):
    name: str
    what: Happening
    sizes: tuple[float, float]
    days: tuple[int, int] | None = None
    ramp_days: int = 1
    kind: AlarmKind = AlarmKind.DEGRADED


_SWAPPED, _MOVED = AlarmKind.UNDECLARED_CHANGE, AlarmKind.MOVED
CASES = (
    Case("Swap: another model", Happening.SWAP, (1, 1), kind=_SWAPPED),
    Case("Swap: P1 - C1 alone, 0.1 to 0.5 m", Happening.TWIN_SWAP, (0.1, 0.5), kind=_SWAPPED),
    Case("Step: multipath, 10 to 20 %", Happening.MULTIPATH, (0.1, 0.2)),
    Case("Step: multipath, 20 to 100 %", Happening.MULTIPATH, (0.2, 1)),
    Case("Step: strength, 2 to 8 dB", Happening.STRENGTH, (2, 8)),
    Case("Step: slips, 5 to 30 times", Happening.SLIPS, (5, 30)),
    Case("Step: mask, to 5 to 15 degrees", Happening.MASK, (5, 15)),
    Case("Step: position, 2 to 20 m", Happening.MOVE, (2, 20), kind=_MOVED),
    Case("Drift: multipath, 30 to 100 % in 60 days", Happening.MULTIPATH, (0.3, 1), None, 60),
    Case("Drift: strength, 3 to 8 dB in 60 days", Happening.STRENGTH, (3, 8), None, 60),
    Case("Outage: 25 to 90 % of the epochs", Happening.SHORT_DAY, (0.25, 0.9), (1, 5)),
    Case("Outage: GLONASS", Happening.LOST_SYSTEM, (1, 1), (1, 20)),
    Case("Outage: GPS L2", Happening.LOST_SIGNAL, (1, 1), (1, 20)),
)


def faults(stations: int, days: int, random: np.random.Generator) -> list[tuple[Case, Event]]:
    """One at each of two stations in three."""
    planted: list[tuple[Case, Event]] = []
    for station in range(2 * stations // 3):
        case = CASES[station % len(CASES)]
        if case.what is Happening.TWIN_SWAP and station % 4 > 1:  # those models have no P1
            case = CASES[0]
        day = int(random.integers(_SETTLING_DAYS, days - _FOLLOWED_DAYS))
        lasting = int(random.integers(*case.days, endpoint=True)) if case.days else None
        size = random.uniform(*case.sizes)
        planted.append((case, Event(case.what, day, station, lasting, size, case.ramp_days)))
    return planted


def innocent_events(stations: int, days: int, random: np.random.Generator) -> list[Event]:
    """What must raise no alarm of these kinds."""
    events = [
        Event(what, int(random.integers(days)), None, int(random.integers(1, longest + 1)))
        for what, each_days, longest in (
            (Happening.STORM, 50, 4),
            (Happening.SICK_SATELLITE, 60, 20),
            (Happening.FLEX_POWER, 90, 10),
        )
        for _ in range(days // each_days)
    ]
    for station in range(stations):
        for day in np.flatnonzero(random.random(days) < 0.01).tolist():
            events.append(Event(Happening.GAP, day, station, int(random.geometric(0.4))))
        if station >= 2 * stations // 3 and station % 2:
            events.append(Event(Happening.DECLARED, int(random.integers(days)), station))
    return events


def first_seen(path: Path, days: int) -> dict[tuple[str, AlarmKind, int], tuple[int, str]]:
    """By station, kind and first day: the day on which an alarm first stood, and its message."""
    seen: dict[tuple[str, AlarmKind, int], tuple[int, str]] = {}
    with History(path, create=False) as history:
        for day in range(days):
            until = START + timedelta(day)
            for code, alarms in trends(
                history, until - timedelta(_SPAN_DAYS - 1), until
            ).alarms.items():
                for alarm in filter(lambda alarm: alarm.stands, alarms):
                    key = (code, alarm.kind, (alarm.date - START).days)
                    seen.setdefault(key, (day, alarm.message))
    return seen


def print_rates(folder: Path, stations: int, days: int, seed: int, verbose: bool) -> float:
    random = np.random.default_rng(seed)
    planted, path = faults(stations, days, random), folder / "rates.sqlite"
    events = [event for _, event in planted] + innocent_events(stations, days, random)
    codes = write_network(path, stations, days, events, seed=seed)
    seen = first_seen(path, days)
    delays: dict[Case, list[int | None]] = defaultdict(list)
    repeated = 0
    for case, event in planted:
        of_event = (codes[event.station or 0], case.kind)
        under_way = range(event.day, event.day + (event.days or event.ramp_days + 30))
        true = [key for key in seen if key[:2] == of_event and key[2] in under_way]
        delays[case].append(min((seen[key][0] - event.day for key in true), default=None))
        repeated += len(true) > 1
        for key in true:
            if verbose and len(true) > 1:
                print("repeated:", case.name, event.day, key, seen[key])
            del seen[key]
    print("| Planted | Found | Delay in days: median | Longest |\n|---|---|---|---|")
    for case in filter(delays.__contains__, CASES):
        found = [delay for delay in delays[case] if delay is not None]
        delay = f"{median(found):g} | {max(found)}" if found else "- | -"
        print(f"| {case.name} | {len(found)} of {len(delays[case])} | {delay} |")
    total = sum(delay is not None for each in delays.values() for delay in each)
    years = stations * days / 365
    print(f"\nFound: {total} of {len(planted)} ({total / len(planted):.0%})")
    print(f"Found under more than one first day: {repeated}")
    print(
        f"False alarms: {len(seen)} in {years:.0f} station-years ({len(seen) / years:.2f} in one)"
    )
    for key, value in seen.items() if verbose else ():
        print("false:", key, value)
    return len(seen) / years


def print_speed(folder: Path) -> None:
    write_network(folder / "speed.sqlite", 500, 100)
    with History(folder / "speed.sqlite", create=False) as history:
        started_s = time.process_time()
        trends(history, START + timedelta(100 - _SPAN_DAYS), START + timedelta(99))
        print(f"500 stations, {_SPAN_DAYS} days shown: {time.process_time() - started_s:.2f} CPU s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--stations", type=int, default=156)
    parser.add_argument("--days", type=int, default=180)
    parser.add_argument("--verbose", action="store_true", help="list false and repeated alarms")
    options = parser.parse_args()
    if options.days <= _SETTLING_DAYS + _FOLLOWED_DAYS or options.stations < 2:
        parser.error(f"needs 2 stations, and more than {_SETTLING_DAYS + _FOLLOWED_DAYS} days")
    with tempfile.TemporaryDirectory() as name:
        rate = print_rates(
            Path(name), options.stations, options.days, options.seed, options.verbose
        )
        print_speed(Path(name))
    raise SystemExit(rate >= 1)


if __name__ == "__main__":
    main()
