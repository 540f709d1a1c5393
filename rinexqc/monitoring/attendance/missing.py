"""Alarms for files that were due and are not in the archive."""

from collections.abc import Mapping
from datetime import date

from rinexqc.common.wording import counted, listed
from rinexqc.monitoring.attendance.ledger import Cadence, Ledger, Tally, days_with_files
from rinexqc.monitoring.attendance.runs import Blame, Run, assign_blame
from rinexqc.monitoring.model import Alarm, AlarmKind

_PERIODS_NAMED = 4
EMPTY_DAYS_CAUSE = "none came, or none was checked with --history"


def missing_alarms(ledgers: Mapping[str, Ledger]) -> tuple[dict[str, list[Alarm]], list[Alarm]]:
    """Those of each station, and those of the network."""
    silent = frozenset(code for code, ledger in ledgers.items() if not days_with_files(ledger))
    faults = {
        code: {
            cadence: {day: float(t.lacking) for day, t in tallies.items() if t.needed}
            for cadence, tallies in ledger.items()
        }
        for code, ledger in ledgers.items()
    }
    blame = assign_blame(faults, silent)
    stations = {
        code: [_alarm(run, ledgers[code]) for run in runs] for code, runs in blame.stations.items()
    }
    empty = empty_days(ledgers)
    network = [
        run.alarm(AlarmKind.MISSING, _network_message(run, blame, empty)) for run in blame.network
    ]
    return stations, network


def empty_days(ledgers: Mapping[str, Ledger]) -> set[int]:
    """The days for which files were due, and of which the history holds none."""
    due = {
        day
        for ledger in ledgers.values()
        for tallies in ledger.values()
        for day, tally in tallies.items()
        if tally.needed
    }
    return due - days_with_files(*ledgers.values())


def _network_message(run: Run, blame: Blame, empty: set[int]) -> str:
    """A history cannot tell an outage from days on which nobody filled it."""
    kinds = listed(kind.label for kind in run.days).capitalize()
    lead = f"{kinds} files of {blame.share(run)} are missing"
    if all(empty.issuperset(days) for days in run.days.values()):
        return f"{lead}, and the history has no file at all: {EMPTY_DAYS_CAUSE}"
    return f"{lead}, which points to the centre and not to them"


def _alarm(run: Run, ledger: Ledger) -> Alarm:
    parts = [
        part
        for cadence in Cadence
        if cadence in run.days
        for part in _shortfall(cadence, [ledger[cadence][day] for day in run.days[cadence]])
    ]
    message = "; ".join(parts)
    last_sent = max(days_with_files(ledger), default=None)
    if run.stands and all(ledger[kind][days[-1]].is_last_due for kind, days in run.days.items()):
        run.stands = False
        message += "; no longer expected"
    elif last_sent is None:
        message = f"Expected, but silent: {message}"
    elif run.stands and last_sent < run.last:
        message += f"; the last file is of {date.fromordinal(last_sent)}"
    return run.alarm(AlarmKind.MISSING, message)


def _shortfall(cadence: Cadence, tallies: list[Tally]) -> list[str]:
    noun = f"{cadence.label} file"
    absent = sum(tally.absent for tally in tallies)
    rejected = sum(tally.lacking for tally in tallies) - absent
    parts = []
    if absent:
        parts.append(f"{counted(absent, noun)} did not come{_periods(cadence, tallies)}")
    if rejected:
        parts.append(f"{counted(rejected, noun)} came but failed the check")
    return parts


def _periods(cadence: Cadence, tallies: list[Tally]) -> str:
    """' (05:00 and 06:00)', if they are few and of one day."""
    gaps = tallies[0].due & ~tallies[0].came
    if cadence is Cadence.DAILY or len(tallies) > 1 or gaps.bit_count() > _PERIODS_NAMED:
        return ""
    starts_min = (n * cadence.period_s // 60 for n in range(cadence.per_day) if gaps >> n & 1)
    return f" ({listed(f'{start // 60:02}:{start % 60:02}' for start in starts_min)})"
