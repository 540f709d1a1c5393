"""Alarms for files that were due and are not in the archive."""

from collections.abc import Mapping
from datetime import date

from rinexqc.common.wording import counted, listed
from rinexqc.monitoring.attendance.ledger import Cadence, Ledger, Tally
from rinexqc.monitoring.attendance.runs import Run, assign_blame
from rinexqc.monitoring.model import Alarm, AlarmKind

_PERIODS_NAMED = 4


def missing_alarms(ledgers: Mapping[str, Ledger]) -> tuple[dict[str, list[Alarm]], list[Alarm]]:
    """Those of each station, and those of the network."""
    silent = frozenset(code for code, ledger in ledgers.items() if not _days_with_files(ledger))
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
    network = [
        run.alarm(
            AlarmKind.MISSING,
            f"{listed(kind.label for kind in run.days).capitalize()} files of {blame.share(run)} "
            "are missing, which points to the centre and not to them",
        )
        for run in blame.network
    ]
    return stations, network


def _alarm(run: Run, ledger: Ledger) -> Alarm:
    parts = [
        part
        for cadence in Cadence
        if cadence in run.days
        for part in _shortfall(cadence, [ledger[cadence][day] for day in run.days[cadence]])
    ]
    message = "; ".join(parts)
    last_sent = max(_days_with_files(ledger), default=None)
    if run.stands and all(ledger[kind][days[-1]].is_last_due for kind, days in run.days.items()):
        run.stands = False
        message += "; no longer expected"
    elif last_sent is None:
        message = f"Expected, but silent: {message}"
    elif run.stands and last_sent < run.last:
        message += f"; the last file is of {date.fromordinal(last_sent)}"
    return run.alarm(AlarmKind.MISSING, message)


def _days_with_files(ledger: Ledger) -> list[int]:
    return [day for tallies in ledger.values() for day, tally in tallies.items() if tally.files]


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
