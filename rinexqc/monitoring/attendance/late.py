"""Alarms for files that came late.

Many stations miss the IGS limits by a little every day, and a centre writes to none of them. It
writes to one that has become slow, and to one that is always far slower than the rest.
"""

from collections.abc import Mapping
from statistics import median, median_low

from rinexqc.common.wording import duration, listed, sentence
from rinexqc.monitoring.attendance.ledger import Cadence, Ledger, usual_delay_s
from rinexqc.monitoring.attendance.runs import Faults, Run, assign_blame
from rinexqc.monitoring.model import Alarm, AlarmKind

_SLACK_S = 900  # for `screen`'s own round
_TIMES_HABIT = 2
_TIMES_NETWORK = 3
_LEAST_NETWORK = 3
_EXCUSED_TIMES_LIMIT = 6
_LONE_DAY_TIMES_BAR = 2
_STANDS_FOR_DAYS = 7  # without another arrival; by then the station is missing, not late


def late_alarms(
    ledgers: Mapping[str, Ledger], until: int
) -> tuple[dict[str, list[Alarm]], list[Alarm]]:
    """Those of each station, and those of the network."""
    faults: dict[str, Faults] = {code: {} for code in ledgers}
    for cadence in Cadence:
        usual_s = {
            code: delay_s
            for code, ledger in ledgers.items()
            if (delay_s := usual_delay_s(ledger.get(cadence, {}))) is not None
        }
        if not usual_s:
            continue
        network_s = median_low(usual_s.values()) if len(usual_s) >= _LEAST_NETWORK else 0
        most_s = max(_EXCUSED_TIMES_LIMIT * cadence.limit_s, _TIMES_NETWORK * network_s)
        for code, habit_s in usual_s.items():
            bar_s = max(cadence.limit_s, min(_TIMES_HABIT * habit_s, most_s)) + _SLACK_S
            faults[code][cadence] = {
                day: delay_s / bar_s if delay_s > bar_s else 0
                for day, tally in ledgers[code][cadence].items()
                if (delay_s := tally.delay_s) is not None
            }
    blame = assign_blame(faults)
    for runs in (blame.network, *blame.stations.values()):
        for run in runs:
            run.stands &= run.last > until - _STANDS_FOR_DAYS
    stations = {
        code: [
            run.alarm(AlarmKind.LATE, _message(run, ledgers[code]))
            for run in runs
            if _matters(run, faults[code])
        ]
        for code, runs in blame.stations.items()
    }
    network = [
        run.alarm(
            AlarmKind.LATE,
            f"{listed(kind.label for kind in run.days).capitalize()} files of {blame.share(run)} "
            "came late, which points to the centre and not to them",
        )
        for run in blame.network
    ]
    return stations, network


def _matters(run: Run, faults: Faults) -> bool:
    return run.first < run.last or any(
        faults[cadence][run.first] > _LONE_DAY_TIMES_BAR for cadence in run.days
    )


def _message(run: Run, ledger: Ledger) -> str:
    parts = []
    for cadence, days in run.days.items():
        tallies = ledger[cadence]
        delay_s = median(delay_s for day in days for delay_s in tallies[day].delays_s)
        before_s = usual_delay_s({day: t for day, t in tallies.items() if day < run.first})
        habit = "" if before_s is None else f"usually {duration(round(before_s))}; "
        parts.append(
            f"{cadence.label} files came after {duration(round(delay_s))} "
            f"({habit}the IGS allows {duration(cadence.limit_s)})"
        )
    return sentence(listed(parts))
