"""Rules that hold the header's promises against the data."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from rinexqc.common.wording import counted, duration, listed
from rinexqc.facts.content import Content
from rinexqc.facts.dating import ROLLOVER, doubt_of_date, find_rollover, overruns, promised_start
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.losses import end_is_damaged, records_lost, start_is_damaged
from rinexqc.facts.period import Period
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.header import records
from rinexqc.rinex.times import DAY_NS, SECOND_NS, format_time, is_same_interval, nearest_second
from rinexqc.rulebook.causes import anywhere, in_same_record, on_same_line
from rinexqc.rulebook.edits import SHORTEN, Edit, set_time
from rinexqc.rulebook.needs import (
    EPOCHS,
    VALUES,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, merged, rule
from rinexqc.rules.date import ROLLOVER_HELP, WRONG_DATE, by_wrong_date
from rinexqc.rules.epoch import EPOCHS_LOST

_RECORDS_LOST = (
    *EPOCHS_LOST,
    "types/count",
    "satellite/unreadable",
    "satellite/undeclared-system",
    "satellite/repeated",
)
_MOST_COUNTED = 99_999
_HARMLESS_CLOCK_S = 1e-6
_USUAL_SURPLUS = 0.1  # as a share of the satellites with observations
_TIMES = (records.FIRST_EPOCH, records.LAST_EPOCH)
# What a problem may be `about`, where another rule can explain it.
_LOST, _MOVED, _SATELLITES = "what damage has cost", "both ends", "other satellites"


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


def _from_data(file: File, record: records.Record, flag: str | None = None) -> Edit:
    time_ns = int(file.data.timeline.time_ns[0 if record is records.FIRST_EPOCH else -1])
    line, time_system = file.header.all(record)[0], file.header.written_time_system(record)
    return set_time(line, time_ns, time_system, flag)


def _is_moved_whole(file: File) -> bool:
    """Whether the first and the last epoch are off by the same time, and so for one cause."""
    first = _disagreement(file, records.FIRST_EPOCH, 0)
    last = _disagreement(file, records.LAST_EPOCH, -1)
    return bool(
        first and last and first[0] * last[0] > 0 and _is_within_a_step(file, first[0] - last[0])
    )


def _doubt(file: File, record: records.Record) -> str | None:
    """Why the data may not simply be written into the record."""
    period = Period(file)
    name, promised_ns = Identity(file).standard_name, file.header.time_ns(record)
    if (
        name
        and name.start
        and period.span
        and promised_ns is not None
        and overruns(name, period.span)
    ):
        end = name.start + timedelta(seconds=name.period_s or 0)
        found = period.span[record is records.LAST_EPOCH]
        is_outside = not name.start <= found <= end
        if (is_outside or _is_moved_whole(file) or record is records.FIRST_EPOCH) and (
            name.start <= nearest_second(promised_ns) <= end
        ):
            return "the header agrees with the file's name, and the data overrun it"
    return doubt_of_date(file)


def _left_because(doubt: str) -> str:
    return f"Check the epochs before you change the header: {doubt}."


@rule(
    "promise/first-epoch", ERROR, needs=EPOCHS, explained_by=[anywhere(*EPOCHS_LOST, about=_LOST)]
)
def first_epoch(file: File) -> Problems:
    """TIME OF FIRST OBS is not the first epoch.

    Archives index files by it. A day or more apart, one of the dates is wrong and it is an error;
    closer, it is a warning. `rinexqc fix` writes the first epoch, unless the name, the time of
    writing or the signals suggest that the epochs are the ones at fault.

    Mend: Write the time of the first epoch, or correct the epochs' date.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    if not (found := _disagreement(file, records.FIRST_EPOCH, 0)):
        return
    later_ns, message = found
    if _is_moved_whole(file):
        message += ", and TIME OF LAST OBS is off by as much"
    place = file.header.all(records.FIRST_EPOCH)[0].span(1, 43)
    problem = Problem(message, place, at_most=ERROR if abs(later_ns) >= DAY_NS else WARNING)
    is_far = abs(later_ns) >= DAY_NS
    if start_is_damaged(file) and (not is_far or _promises_stray(file)):
        yield replace(problem, about=_LOST)
    elif (rollover := find_rollover(file)) and is_far:
        yield replace(
            problem, message=f"{message}: {rollover}", help=ROLLOVER_HELP, about=WRONG_DATE
        )
    elif doubt := _doubt(file, records.FIRST_EPOCH):
        yield replace(problem, help=_left_because(doubt), about=WRONG_DATE if is_far else "")
    else:
        wrong = _TIMES if _is_moved_whole(file) else _TIMES[:1]
        if abs(abs(later_ns) / DAY_NS - ROLLOVER.days) <= 1:
            problem = replace(problem, message=f"{message}: the header's GPS week has rolled over")
        yield replace(problem, edits=tuple(_from_data(file, record) for record in wrong))


def _promises_stray(file: File) -> bool:
    promised_ns = file.header.time_ns(records.FIRST_EPOCH) or 0
    return any(abs(ns - promised_ns) <= SECOND_NS for ns, _ in file.data.timeline.strays)


@rule(
    "promise/last-epoch",
    ERROR,
    needs=EPOCHS,
    explained_by=[
        anywhere(*EPOCHS_LOST, about=_LOST),
        anywhere("promise/first-epoch", about=_MOVED),
        by_wrong_date(),
    ],
)
def last_epoch(file: File) -> Problems:
    """TIME OF LAST OBS is not the last epoch.

    Data that end early are the only sign of a file cut between two epochs, so that is an error.
    Data that go on longer get a warning.

    Mend: If the file is cut short, transfer it again. If it is whole, correct the record.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    if not (found := _disagreement(file, records.LAST_EPOCH, -1)):
        return
    later_ns, message = found
    place = file.header.all(records.LAST_EPOCH)[0].span(1, 43)
    if later_ns < 0:
        message += ": the file may be cut short"
    problem = Problem(message, place, at_most=ERROR if later_ns < 0 else WARNING)
    if _is_moved_whole(file):
        yield replace(problem, about=_MOVED)
    elif end_is_damaged(file):
        yield replace(problem, about=_LOST)
    elif doubt := _doubt(file, records.LAST_EPOCH):
        yield replace(problem, help=_left_because(doubt))
    else:
        edit = _from_data(file, records.LAST_EPOCH, SHORTEN if later_ns < 0 else None)
        yield replace(problem, edits=(edit,))


@rule(
    "promise/interval", WARNING, needs=EPOCHS, explained_by=[on_same_line("record/invalid-value")]
)
def interval(file: File, identity: Identity) -> Problems:
    """INTERVAL is not the commonest step between epochs.

    Programs that trust it see gaps, or miss them. It is often left behind when data are thinned.
    `rinexqc fix` writes the commonest step, unless the name or other steps speak for the header.

    Mend: Write the true interval, or leave the record out.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    promised_s, timeline = file.header.number(records.INTERVAL), file.data.timeline
    if not promised_s or not timeline.interval_ns or file.later_lines(records.INTERVAL):
        return
    found_s = timeline.interval_ns / SECOND_NS
    # Among very few epochs, a longer step may as well be a gap.
    may_be_gaps = len(timeline) < 4 and found_s > promised_s
    if is_same_interval(found_s, promised_s) or may_be_gaps:
        return
    message = f"INTERVAL is {promised_s:g} s, but the commonest step is {found_s:g} s"
    line = file.header.all(records.INTERVAL)[0]
    named_s = identity.standard_name.interval_s if identity.standard_name else None
    steps_s = np.diff(timeline.time_ns) / SECOND_NS
    if named_s and not is_same_interval(found_s, named_s):
        doubt = f"the file's name says {named_s:g} s, so epochs may be missing or in excess"
    elif not named_s and any(is_same_interval(s, promised_s) for s in np.unique(steps_s)):
        doubt = f"some steps are {promised_s:g} s"
    else:
        edits = (Edit(line.number, 1, f"{found_s:10.3f}".ljust(60)),)
        yield Problem(message, line.place("interval"), edits=edits)
        return
    yield Problem(message, line.place("interval"), _left_because(doubt))


@rule("promise/system", WARNING)
def system(file: File, content: Content) -> Problems:
    """The first line names one satellite system, but the file has others.

    Programs may skip them, or take them for the one that is named.

    Mend: Write M, for mixed, in column 41 of the first line.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    line, named = file.header.first(records.VERSION), file.header.system
    others = [SYSTEM_NAMES[letter] for letter in SYSTEM_NAMES if letter in content.systems]
    if line and named in SYSTEM_NAMES and set(others) - {SYSTEM_NAMES[named]}:
        message = (
            f"The first line says {SYSTEM_NAMES[named]} only, but the file has {listed(others)}"
        )
        yield Problem(message, line.place("system"))


@rule(
    "promise/satellite-count",
    WARNING,
    needs=VALUES,
    explained_by=[anywhere(*_RECORDS_LOST, about=_LOST)],
)
def satellite_count(file: File) -> Problems:
    """# OF SATELLITES is not the number of satellites with observations.

    The header is from another file, or data were removed. Zero counts as unknown. Some
    writers count a few more than they write, so up to a tenth too many is a note, unless the
    header also counts by satellite.

    Mend: Correct the record, or leave it out.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    promised = file.header.number(records.SATELLITE_COUNT)
    found = len(file.data.coverage.satellites())
    if promised and promised != found and not ends_early(file):
        place = file.header.all(records.SATELLITE_COUNT)[0].place("count")
        about = _LOST if abs(promised - found) <= records_lost(file) else ""
        message = f"# OF SATELLITES is {promised:g}, but the data have {found}"
        is_generous = found < promised <= found * (1 + _USUAL_SURPLUS)
        is_mild = is_generous and not file.header.first(records.OBSERVATION_COUNTS)
        yield Problem(message, place, about=about, at_most=NOTE if is_mild else WARNING)


@rule(
    "promise/observation-counts",
    WARNING,
    needs=EPOCHS,
    explained_by=[
        anywhere(*_RECORDS_LOST, "value/unreadable", "value/misplaced", about=_LOST),
        anywhere("promise/satellite-count", about=_SATELLITES),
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
    problems, lost = [], records_lost(file)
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
                about = _LOST if abs(promised - found) <= lost else "" if epochs else _SATELLITES
                problems.append(Problem(message, slot.line.span(slot.column, 6), about=about))
    listed_names = {entry.head.content[3:6].replace(" ", "0")[1:] for entry in entries}
    unlisted = [name for name in coverage.satellites() if name[1:] not in listed_names]
    if entries and unlisted and not problems:
        message, about = f"PRN / # OF OBS lacks {listed(unlisted)}", _LOST if lost else _SATELLITES
        problems.append(Problem(message, entries[0].head.place(), about=about))
    problems.sort(key=lambda problem: bool(problem.about))  # what nothing explains leads
    yield from merged([] if ends_early(file) else problems)


@rule(
    "promise/glonass-slots",
    WARNING,
    needs=EPOCHS,
    explained_by=[in_same_record("record/list", "record/orphan-line", "record/overflow")],
)
def glonass_slots(file: File, content: Content) -> Problems:
    """A GLONASS satellite has data, but no frequency channel in the header.

    Without the channel, its phases cannot be turned into metres. A spare above slot 24 gets a
    note, since receivers seldom know its channel.

    Mend: Add the slot to GLONASS SLOT / FRQ #.
    Source: RINEX 3.04 A2; RINEX 4.00 A2
    """
    line, names = file.header.first(records.GLONASS_SLOTS), file.data.coverage.satellites("R")
    lacking = [name for name in names if int(name[1:]) not in content.glonass_channels]
    if line and lacking:
        message = f"No channel is given for {counted(len(lacking), 'satellite')}: {listed(lacking)}"
        yield Problem(message, line.place(), at_most=WARNING if lacking[0] <= "R24" else NOTE)


@rule("promise/clock-offsets", WARNING, needs=EPOCHS)
def clock_offsets(file: File) -> Problems:
    """Epochs carry a receiver clock offset, but the header does not say whether it was applied.

    Readers will assume that it was not. While every offset is below a microsecond, in which a
    range changes by less than a millimetre, it makes no difference, and this is a note.

    Mend: Add RCV CLOCK OFFS APPL, with 1 if time, code and phase were corrected, or else 0.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """
    largest, header = file.data.largest_clock, file.header
    if largest.size_s and not header.first(records.CLOCK_APPLIED) and header.version >= 210:
        is_harmless = largest.size_s < _HARMLESS_CLOCK_S
        size = f"{largest.size_s * 1e9:.4g} ns" if is_harmless else f"{largest.size_s * 1e3:.4g} ms"
        message = f"Epochs carry a clock offset of up to {size}, but RCV CLOCK OFFS APPL is absent"
        yield Problem(message, largest.place, at_most=NOTE if is_harmless else WARNING)


@rule("promise/future-data", WARNING, explained_by=[by_wrong_date(about="epochs")])
def future_data(file: File, period: Period) -> Problems:
    """The first epoch is more than a day after the file was written.

    The GPS week or the computer's date is wrong. Less than a day is normal, since streaming
    writers stamp a file when they open it.

    Mend: Check the translator's GPS week, and the clock of the computer that runs it.
    Source: RINEX 2.11 A1; RINEX 4.00 §5.2.2
    """
    written_at = file.header.written_at
    if written_at and period.span and (ahead := period.span[0] - written_at) > timedelta(days=1):
        message = f"The data start {duration(ahead.total_seconds())} after the file was written"
        weeks = ahead / timedelta(weeks=1024)
        if round(weeks) and abs(weeks - round(weeks)) < 0.01:
            message += ", which is a rollover of the GPS week"
        # If the header's first epoch is as late, it is not the epochs alone that are wrong.
        promised = promised_start(file) or written_at
        is_alone = promised - written_at <= timedelta(days=1) or promised == period.span[0]
        place = file.header.all(records.PROGRAM)[0].place("date")
        yield Problem(message, place, about="epochs" if is_alone else "")
