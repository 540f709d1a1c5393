"""Rules that hold the header's promises against the data."""

from datetime import timedelta

from rinexqc.common.wording import counted, duration, listed
from rinexqc.rinex import records
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.header_line import HeaderLine
from rinexqc.rinex.times import DAY_NS, SECOND_NS, format_time
from rinexqc.rules.base import EPOCHS, ERROR, NOTE, VALUES, WARNING, merged, rule
from rinexqc.rules.causes import anywhere
from rinexqc.rules.edits import SHORTEN, Edit, set_time
from rinexqc.rules.epoch import EPOCHS_LOST
from rinexqc.rules.problem import Problem, Problems
from rinexqc.rules.subject import File

_RECORDS_LOST = (
    *EPOCHS_LOST,
    "types/count",
    "satellite/unreadable",
    "satellite/undeclared-system",
    "satellite/repeated",
)
_MOST_COUNTED = 99_999


def _is_within_a_step(file: File, difference_ns: int) -> bool:
    """Writers round the time, or give the start and end of the period for those of the data."""
    step_ns = file.data.timeline.interval_ns or 30 * SECOND_NS
    return abs(difference_ns) <= max(step_ns, SECOND_NS) + SECOND_NS // 10


def _disagreement(file: File, record: records.Record, index: int) -> tuple[int, str] | None:
    """By how much the data's epoch is later than the header's, and both in words."""
    promised_ns, found_ns = file.header.time_ns(record), int(file.data.timeline.time_ns[index])
    if promised_ns is None or abs(found_ns - promised_ns) <= SECOND_NS:
        return None
    later_ns = found_ns - promised_ns
    is_inside_promise = later_ns > 0 if index == 0 else later_ns < 0
    # Exactly one step at the start is a lost epoch; at the end it may be the period's end.
    if is_inside_promise and _is_within_a_step(file, later_ns + (SECOND_NS if index == 0 else 0)):
        return None
    verb = "start" if index == 0 else "end"
    words = f"{record.label} is {format_time(promised_ns)}, but the data {verb} at "
    return later_ns, words + format_time(found_ns)


def ends_early(file: File) -> bool:
    """Whether the data end before the header says. Counts that differ then have that cause."""
    found = _disagreement(file, records.LAST_EPOCH, -1)
    return found is not None and found[0] < 0


def _from_data(file: File, line: HeaderLine, index: int, flag: str | None = None) -> tuple[Edit]:
    time_ns = int(file.data.timeline.time_ns[index])
    return (
        set_time(
            line, time_ns, file.header.written_time_system(line.record or records.FIRST_EPOCH), flag
        ),
    )


@rule(
    "promise/first-epoch",
    ERROR,
    needs=EPOCHS,
    explained_by=[
        anywhere(
            "epoch/unreadable",
            "epoch/impossible-time",
            "epoch/unknown-flag",
            "epoch/out-of-order",
            "epoch/stray",
        )
    ],
)
def first_epoch(file: File) -> Problems:
    """TIME OF FIRST OBS is not the first epoch.

    Archives index files by it. A day or more apart, one of the dates is wrong and it is an error;
    closer, it is a warning.

    Mend: Write the time of the first epoch, or correct the epochs' date.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    if found := _disagreement(file, records.FIRST_EPOCH, 0):
        later_ns, message = found
        line = file.header.all(records.FIRST_EPOCH)[0]
        gravest = ERROR if abs(later_ns) >= DAY_NS else WARNING
        yield Problem(message, line.span(1, 43), at_most=gravest, edits=_from_data(file, line, 0))


@rule("promise/last-epoch", ERROR, needs=EPOCHS, explained_by=[anywhere(*EPOCHS_LOST)])
def last_epoch(file: File) -> Problems:
    """TIME OF LAST OBS is not the last epoch.

    Data that end early are the only sign of a file cut between two epochs, so that is an error.
    Data that go on longer get a warning.

    Mend: If the file is cut short, transfer it again. If it is whole, correct the record.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    if found := _disagreement(file, records.LAST_EPOCH, -1):
        later_ns, message = found
        line = file.header.all(records.LAST_EPOCH)[0]
        if later_ns < 0:
            message += ": the file may be cut short"
        edits = _from_data(file, line, -1, SHORTEN if later_ns < 0 else None)
        yield Problem(
            message, line.span(1, 43), at_most=ERROR if later_ns < 0 else WARNING, edits=edits
        )


@rule("promise/interval", WARNING, needs=EPOCHS, explained_by=[anywhere("record/invalid-value")])
def interval(file: File) -> Problems:
    """INTERVAL is not the commonest step between epochs.

    Programs that trust it see gaps, or miss them. It is often left behind when data are thinned.

    Mend: Write the true interval, or leave the record out.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    promised_s, timeline = file.header.number(records.INTERVAL), file.data.timeline
    if not promised_s or not timeline.interval_ns or file.later_lines(records.INTERVAL):
        return
    found_s = timeline.interval_ns / SECOND_NS
    # Among very few epochs, a longer step may as well be a gap.
    may_be_gaps = len(timeline) < 4 and found_s > promised_s
    if abs(found_s - promised_s) > 0.01 * promised_s + 0.001 and not may_be_gaps:
        message = f"INTERVAL is {promised_s:g} s, but the commonest step is {found_s:g} s"
        line = file.header.all(records.INTERVAL)[0]
        edits = (Edit(line.number, 1, f"{found_s:10.3f}".ljust(60)),)
        yield Problem(message, line.place("interval"), edits=edits)


@rule(
    "promise/system",
    WARNING,
    explained_by=[anywhere("record/invalid-value", "types/unknown-system")],
)
def system(file: File) -> Problems:
    """The first line names one satellite system, but the file has others.

    Programs may skip them, or take them for the one that is named.

    Mend: Write M, for mixed, in column 41 of the first line.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    line, named = file.header.first(records.VERSION), file.header.system
    others = [SYSTEM_NAMES[letter] for letter in SYSTEM_NAMES if letter in file.systems]
    if line and named in SYSTEM_NAMES and set(others) - {SYSTEM_NAMES[named]}:
        message = (
            f"The first line says {SYSTEM_NAMES[named]} only, but the file has {listed(others)}"
        )
        yield Problem(message, line.place("system"))


@rule("promise/satellite-count", WARNING, needs=VALUES, explained_by=[anywhere(*_RECORDS_LOST)])
def satellite_count(file: File) -> Problems:
    """# OF SATELLITES is not the number of satellites with observations.

    The header is from another file, or data were removed. Zero counts as unknown.

    Mend: Correct the record, or leave it out.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    promised = file.header.number(records.SATELLITE_COUNT)
    found = len(file.data.coverage.satellites())
    if promised and promised != found and not ends_early(file):
        place = file.header.all(records.SATELLITE_COUNT)[0].place("count")
        yield Problem(f"# OF SATELLITES is {promised:g}, but the data have {found}", place)


@rule(
    "promise/observation-counts",
    WARNING,
    needs=EPOCHS,
    explained_by=[
        anywhere(*_RECORDS_LOST, "promise/satellite-count", "value/unreadable", "value/misplaced")
    ],
)
def observation_counts(file: File) -> Problems:
    """PRN / # OF OBS does not agree with the data.

    The header is from another file, or data were removed. Some writers count the values that are
    zero too, so only a count that no way of counting explains is reported.

    Mend: Have the records written anew, or leave them out.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    entries, coverage = file.header.entries(records.OBSERVATION_COUNTS), file.data.coverage
    problems = []
    for entry in entries:
        name = entry.head.content[3:6]
        letter, prn = name[0].strip() or "G", int(name[1:]) if name[1:].strip().isdecimal() else 0
        epochs = int(coverage.records[letter][prn]) if letter in coverage.records else 0
        for code, slot in zip(file.header.types_of(letter), entry.slots(), strict=False):
            by_prn = coverage.filled.get(letter, {}).get(code)
            found = min(0 if by_prn is None else int(by_prn[prn]), _MOST_COUNTED)
            promised = int(slot.text) if slot.text.isdecimal() else 0
            if promised and not found <= min(promised, _MOST_COUNTED) <= epochs:
                message = f"{name} is said to have {promised} values of {code}, but has {found}"
                problems.append(Problem(message, slot.line.span(slot.column, 6)))
    listed_names = {entry.head.content[3:6].replace(" ", "0")[1:] for entry in entries}
    unlisted = [name for name in coverage.satellites() if name[1:] not in listed_names]
    if entries and unlisted and not problems:
        problems.append(
            Problem(f"PRN / # OF OBS lacks {listed(unlisted)}", entries[0].head.place())
        )
    yield from merged([] if ends_early(file) else problems)


@rule("promise/glonass-slots", WARNING, needs=EPOCHS, explained_by=[anywhere("record/list")])
def glonass_slots(file: File) -> Problems:
    """A GLONASS satellite has data, but no frequency channel in the header.

    Without the channel, its phases cannot be turned into metres. A spare above slot 24 gets a
    note, since receivers seldom know its channel.

    Mend: Add the slot to GLONASS SLOT / FRQ #.
    Source: RINEX 3.04 A2; RINEX 4.00 A2
    """
    line, names = file.header.first(records.GLONASS_SLOTS), file.data.coverage.satellites("R")
    lacking = [name for name in names if int(name[1:]) not in file.glonass_channels]
    if line and lacking:
        message = f"No channel is given for {counted(len(lacking), 'satellite')}: {listed(lacking)}"
        yield Problem(message, line.place(), at_most=WARNING if lacking[0] <= "R24" else NOTE)


@rule("promise/clock-offsets", WARNING, needs=EPOCHS)
def clock_offsets(file: File) -> Problems:
    """Epochs carry a receiver clock offset, but the header does not say whether it was applied.

    Readers will assume that it was not.

    Mend: Add RCV CLOCK OFFS APPL, with 1 if time, code and phase were corrected, or else 0.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    place = file.data.first_clock_offset
    if place and not file.header.first(records.CLOCK_APPLIED) and file.header.version >= 210:
        yield Problem("Epochs carry a clock offset, but RCV CLOCK OFFS APPL is absent", place)


@rule("promise/future-data", WARNING, explained_by=[anywhere("promise/first-epoch")])
def future_data(file: File) -> Problems:
    """The first epoch is more than a day after the file was written.

    The GPS week or the computer's date is wrong. Less than a day is normal, since streaming
    writers stamp a file when they open it.

    Mend: Check the translator's GPS week, and the clock of the computer that runs it.
    Source: RINEX 2.11 A1; RINEX 4.00 §5.2.2
    """
    written_at = file.header.written_at
    if written_at and file.span and (ahead := file.span[0] - written_at) > timedelta(days=1):
        message = f"The data start {duration(ahead.total_seconds())} after the file was written"
        weeks = ahead / timedelta(weeks=1024)
        if round(weeks) and abs(weeks - round(weeks)) < 0.01:
            message += ", which is a rollover of the GPS week"
        yield Problem(message, file.header.all(records.PROGRAM)[0].place("date"))
