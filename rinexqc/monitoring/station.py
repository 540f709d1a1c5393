"""What the result says of one station, apart from its alarms."""

from datetime import date

from rinexqc.history.deliveries import Deliveries, Delivery
from rinexqc.history.rows import StationRow
from rinexqc.monitoring.attendance.ledger import Cadence, Ledger, day_of
from rinexqc.monitoring.expected import Listed
from rinexqc.monitoring.model import Day, DayStatus, Equipment, Failure, Series, Station
from rinexqc.reference.stations.contacts import plain_addresses

_FAILURES_KEPT = 5
_MISNAMED = "It holds the data of another station or time"


def describe(
    code: str, files: list[Delivery], known: StationRow | None, entry: Listed | None
) -> Station:
    station = Station(code)
    station.position_m = (known and known.position_m) or (entry and entry.position_m) or None
    newest = next((file for file in reversed(files) if file.equipment), None)
    if newest and (said := newest.equipment):
        station.equipment = Equipment(
            said.receiver, said.firmware, said.antenna, said.up_m, said.style, newest.verdict
        )
    contacts = (f.equipment.contact for f in reversed(files) if f.equipment and f.equipment.contact)
    addresses = (entry and entry.addresses) or plain_addresses([next(contacts, "")])
    station.addresses = list(addresses)
    return station


def failures(history: Deliveries, files: list[Delivery], first: date) -> list[Failure]:
    """The newest few of the failed files that no sound one has replaced."""
    failed = {(file.span, file.start_s): file for file in files if not file.passed}
    if failed:
        for file in files:
            if file.passed:
                failed.pop((file.span, file.start_s), None)
    found = []
    for file in list(failed.values())[-_FAILURES_KEPT:]:
        if (day := date.fromordinal(day_of(file))) >= first:
            reasons = [finding.message for finding in history.findings(file.id)]
            reason = _MISNAMED if file.misnamed else next(iter(reasons), "It failed the check")
            found.append(Failure(day, file.name, reason))
    return found[::-1]


def enter_days(station: Station, ledger: Ledger, dates: list[date]) -> None:
    kinds = [ledger[cadence] for cadence in Cadence if cadence in ledger]
    for day in dates:
        ordinal = day.toordinal()
        files = expected = present = absent = failed = 0
        delay_s = None
        for tallies in kinds:
            if tally := tallies.get(ordinal):
                files += tally.files
                expected += tally.needed
                present += min((tally.passed & tally.due).bit_count(), tally.needed)
                absent += tally.absent
                failed |= tally.came & ~tally.passed
                delay_s = tally.delay_s if delay_s is None else delay_s
        if files:
            status = DayStatus.FAIL if failed else DayStatus.PASS
        else:
            status = DayStatus.MISSING if expected else DayStatus.NONE
        station.days.append(Day(day, files, status, expected, present, delay_s))
        if absent:
            station.missing.append(day)
    for cadence in Cadence:
        tallies = ledger.get(cadence, {})
        own = map(tallies.get, map(date.toordinal, dates))
        delays_s = [tally.delay_s if tally else None for tally in own]
        if any(delay_s is not None for delay_s in delays_s):
            delays_min = [None if delay_s is None else delay_s / 60 for delay_s in delays_s]
            station.series.append(Series(f"Delay of {cadence.label} files", "min", delays_min))
