"""Rules that hold the header's times against the epochs. They belong to the family `promise`."""

from dataclasses import replace
from datetime import timedelta

import numpy as np

from rinexqc.common.wording import duration
from rinexqc.facts.dating import ROLLOVER, doubt_of_date, find_rollover, overruns, promised_start
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.losses import end_is_damaged, start_is_damaged
from rinexqc.facts.period import Period
from rinexqc.rinex.header import records
from rinexqc.rinex.times import DAY_NS, SECOND_NS, format_time, is_same_interval, nearest_second
from rinexqc.rulebook.causes import anywhere, on_same_line
from rinexqc.rulebook.edits import SHORTEN, Edit, set_time
from rinexqc.rulebook.needs import (
    EPOCHS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, rule
from rinexqc.rules.date import ROLLOVER_HELP, WRONG_DATE, by_wrong_date
from rinexqc.rules.epoch import EPOCHS_LOST

_TIMES = (records.FIRST_EPOCH, records.LAST_EPOCH)
# What a problem may be `about`, where another rule can explain it.
_LOST, _MOVED = "what damage has cost", "both ends"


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
        weeks = ahead / ROLLOVER
        if round(weeks) and abs(weeks - round(weeks)) < 0.01:
            message += ", which is a rollover of the GPS week"
        # If the header's first epoch is as late, it is not the epochs alone that are wrong.
        promised = promised_start(file) or written_at
        is_alone = promised - written_at <= timedelta(days=1) or promised == period.span[0]
        place = file.header.all(records.PROGRAM)[0].place("date")
        yield Problem(message, place, about="epochs" if is_alone else "")
