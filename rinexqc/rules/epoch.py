"""Rules on epoch lines, events and the sequence of epochs."""

import re
from dataclasses import replace

from rinexqc.analysis.timeline import Gap
from rinexqc.common.wording import counted
from rinexqc.facts.file import File
from rinexqc.facts.losses import gaps_by_damage
from rinexqc.rinex.flaws import Flaw, Place
from rinexqc.rinex.header import records
from rinexqc.rinex.observation.epoch_line import FLAG_COLUMN
from rinexqc.rinex.times import SECOND_NS, format_time
from rinexqc.rulebook.causes import anywhere, from_there_on
from rinexqc.rulebook.needs import (
    DATA,
    EPOCHS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, merged, noted, rule
from rinexqc.rules.file import CUT_SHORT, GARBLED
from rinexqc.rules.shared.reach import WRONG_LIST

_OUTAGE_NS = 300 * SECOND_NS
# After one of these, epochs that the file has may be missing from those that were read.
EPOCHS_LOST = (
    *CUT_SHORT,
    "epoch/unreadable",
    "epoch/impossible-time",
    "epoch/unknown-flag",
    "epoch/satellite-count",
    "epoch/event-count",
    "epoch/conflicting",
    "epoch/out-of-order",
    "epoch/stray",
    "file/joined",
)
_STARRED_EPOCH = re.compile(r">?(?=.*\d)[ \d.]*\*\*")
_RECORD_LENGTH, _STRAYS, _DAMAGE = "the lines of a record", "stray epochs", "gaps at damage"


@rule("epoch/unreadable", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)])
def unreadable(file: File) -> Problems:
    """Where an epoch line is due, the text is not one.

    Most programs stop here. rinexqc goes on at the next epoch line.

    Mend: Restore the epoch line, or delete the text if it is no epoch.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    fault = "This is not an epoch line"
    found = file.flaws.get(Flaw.UNREADABLE_EPOCH)
    if found and _STARRED_EPOCH.match(found.places[0].text or ""):
        fault = "A number of this epoch line overflowed into asterisks"
    yield from noted(file, Flaw.UNREADABLE_EPOCH, fault + "; {} skipped")


@rule("epoch/misaligned", WARNING, needs=DATA)
def misaligned(file: File) -> Problems:
    """The fields of an epoch line are out of their columns.

    Programs that cut the line by column may read another time or count.

    Mend: End the seconds in column 26, the flag in 29 and the count in 32. From RINEX 3 on,
    these are 29, 32 and 35.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from noted(
        file,
        Flaw.MISALIGNED_EPOCH,
        "The epoch line's fields are out of their columns, from column {} on",
    )


@rule("epoch/impossible-time", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)])
def impossible_time(file: File) -> Problems:
    """An epoch has no date, or one that no calendar has.

    Its observations cannot be placed in time, and are skipped.

    Mend: Correct the date, or translate the receiver's data again.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from noted(file, Flaw.IMPOSSIBLE_TIME, "'{}' is no date and time")


@rule("epoch/second-60", WARNING, needs=DATA)
def second_60(file: File) -> Problems:
    """An epoch is at second 60, which only a leap second in GLONASS time can be.

    The writer rounded the seconds without carrying. rinexqc reads it as the next minute.

    Mend: Write second 0 of the next minute.
    Source: RINEX 2.11 §8.1.1; RINEX 4.00 §4.1
    """
    yield from noted(file, Flaw.SECOND_60, "Second 60 was read as the start of the next minute")


@rule("epoch/unknown-flag", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)])
def unknown_flag(file: File) -> Problems:
    """The epoch flag is not 0 to 6.

    There is no telling what the lines after it are, so they are skipped.

    Mend: Write 0 for an ordinary epoch.
    Source: RINEX 2.11 A2; RINEX 4.00 §5.3.2
    """
    yield from noted(
        file, Flaw.UNKNOWN_FLAG, "The epoch flag {} is undefined; its lines were skipped"
    )


@rule("epoch/unreadable-clock", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)])
def unreadable_clock(file: File) -> Problems:
    """What ends an epoch line is not a receiver clock offset.

    Programs that read the offset stop at it. A number that is only too wide gets a warning.

    Mend: Write the offset in seconds, in columns 69-80 (RINEX 2) or 42-56, or leave them blank.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    message = "'{}' is not a receiver clock offset"
    if (found := file.flaws.get(Flaw.UNREADABLE_CLOCK)) and "**" in found.places[0].detail:
        message = "'{}' is an overflow: the receiver clock offset did not fit its columns"
    yield from noted(file, Flaw.UNREADABLE_CLOCK, message)
    message = "The receiver clock offset {} overflows its columns"
    yield from noted(file, Flaw.CLOCK_OVERFLOW, message, at_most=WARNING)


@rule("epoch/continuation", WARNING, needs=DATA, explained_by=[anywhere(*GARBLED)])
def continuation(file: File) -> Problems:
    """A continuation line of a RINEX 2 epoch holds more than its satellites.

    The text is not read. It may be a satellite that the count leaves out, or a clock offset,
    which belongs on the first line.

    Mend: Leave columns 1-32 blank, and end the line after its last satellite.
    Source: RINEX 2.11 A2
    """
    message = "'{}' stands beside the satellites of a continuation line, and was not read"
    yield from noted(file, Flaw.TEXT_BESIDE_LIST, message)


@rule(
    "epoch/satellite-count",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*GARBLED), replace(WRONG_LIST, about=_RECORD_LENGTH)],
)
def satellite_count(file: File) -> Problems:
    """An epoch has more or fewer satellites than its line announces.

    Programs that trust the count lose their place. If the count is right, a line is lost.

    Mend: Correct the count, or restore the line.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    help = None
    if file.header.version < 300 and file.flaws.count(Flaw.SATELLITE_COUNT) > 2:
        help = (
            "If empty lines were removed, make the file anew: in RINEX 2 they are missing values."
        )
    about = _RECORD_LENGTH if file.header.version < 300 else ""
    message = "The epoch does not add up: {}"
    yield from noted(file, Flaw.SATELLITE_COUNT, message, help=help, about=about)


@rule("epoch/event-count", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED)])
def event_count(file: File) -> Problems:
    """An event has more or fewer lines than it announces.

    Programs that trust the count take header lines for data, or the reverse.

    Mend: Write the number of header lines that follow the event's line.
    Source: RINEX 2.11 A2; RINEX 4.00 §5.3.2
    """
    yield from noted(file, Flaw.EVENT_COUNT, "The count is wrong: {}")


@rule("epoch/incomplete-event", WARNING, needs=DATA)
def incomplete_event(file: File) -> Problems:
    """An event lacks what gives it its meaning.

    A new site (flag 3) needs a MARKER NAME, and an external event (flag 5) its time.

    Mend: Add what is missing, or use flag 4 for plain header lines.
    Source: RINEX 2.11 A2; RINEX 4.00 §5.3.2
    """
    column = FLAG_COLUMN[min(file.header.version // 100, 3)]
    for flag, lack in ((3, "new site has no MARKER NAME"), (5, "external event has no time")):
        yield from merged(
            Problem(f"The {lack}", Place(event.line, column, 1, event.text))
            for event in file.data.events
            if event.flag == flag
            and not (event.header.first(records.MARKER_NAME) if flag == 3 else event.dated)
        )


@rule("epoch/repeated", WARNING, needs=DATA, explained_by=[from_there_on("file/joined")])
def repeated(file: File) -> Problems:
    """An epoch stands twice, with the same values.

    It is usually where two files were spliced. rinexqc counts it once.

    Mend: Delete the repeat.
    Source: RINEX 3.04 §6.5; RINEX 4.00 §5.3.1
    """
    yield from noted(file, Flaw.IDENTICAL_EPOCH, "The epoch {} is repeated with identical values")


@rule(
    "epoch/conflicting",
    ERROR,
    needs=DATA,
    explained_by=[from_there_on("file/joined"), anywhere(*GARBLED)],
)
def conflicting(file: File) -> Problems:
    """An epoch stands twice, with different values.

    One time tag is wrong, or two receivers' data are mixed. rinexqc keeps the first.

    Mend: Translate the receiver's data again.
    Source: RINEX 3.04 §6.5; RINEX 4.00 §5.3.1
    """
    yield from noted(
        file, Flaw.CONFLICTING_EPOCH, "The epoch {} is repeated with conflicting values"
    )


@rule(
    "epoch/out-of-order",
    ERROR,
    needs=DATA,
    explained_by=[
        from_there_on("file/joined"),
        anywhere("epoch/stray", about=_STRAYS),
        anywhere(*GARBLED),
    ],
)
def out_of_order(file: File) -> Problems:
    """The epochs do not rise in time.

    Most programs drop an epoch that is earlier than the one before it.
    The format has demanded rising times since 3.01, so in earlier versions
    this is a warning.

    Mend: Sort the epochs, or correct the wrong time tag.
    Source: RINEX 3.04 §6.5; RINEX 4.00 §5.3.1
    """
    mildest = ERROR if file.header.version >= 301 else WARNING
    message = "The epoch {} is out of order"
    if Flaw.EPOCH_ORDER in file.flaws:
        about = _STRAYS if file.data.timeline.rises_but_for_strays else ""
        yield from noted(file, Flaw.EPOCH_ORDER, message, at_most=mildest, about=about)


@rule("epoch/stray", ERROR, needs=EPOCHS, explained_by=[anywhere(*GARBLED)])
def stray(file: File) -> Problems:
    """One epoch lies half a day or more from all the others.

    Its date is wrong, often by a GPS week after a restart. Programs that go by the span of the
    data file them under the wrong day. rinexqc leaves it out.

    Mend: Correct the epoch's date, or delete the epoch.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    for time_ns, place in file.data.timeline.strays:
        yield Problem(f"The epoch {format_time(time_ns)} lies far from all the others", place)


@rule(
    "epoch/gaps",
    igs=WARNING,
    needs=EPOCHS,
    explained_by=[
        anywhere(*EPOCHS_LOST, about=_DAMAGE),
        anywhere(*GARBLED, "igs/completeness"),
    ],
)
def gaps(file: File) -> Problems:
    """Epochs are missing between others.

    The interval is the commonest step, so an offset of the time tags is no gap. Gaps of less
    than five minutes get a note, as long as the file meets the target for completeness.

    Mend: If the receiver logged them, make the file again from its memory.
    Source: IGS CORS guidelines, Signal Tracking and Data Recording
    """
    by_subject: dict[str, list[Gap]] = {}
    at_damage = set(gaps_by_damage(file))
    for gap in file.data.timeline.gaps:
        by_subject.setdefault(_DAMAGE if gap in at_damage else "", []).append(gap)
    present = len(file.data.timeline)
    expected = present + sum(gap.missing_epochs for gap in file.data.timeline.gaps)
    is_complete = 100 * present >= file.demands.thresholds.completeness_percent * expected
    for about, found in by_subject.items():
        longest = max(found, key=lambda gap: gap.missing_epochs)
        missing = counted(sum(gap.missing_epochs for gap in found), "epoch")
        which = "it" if len(found) == 1 else "the longest"
        span = f"{format_time(longest.after_ns)} and {format_time(longest.before_ns)}"
        message = f"{missing} missing in {counted(len(found), 'gap')}; {which} is between {span}"
        is_mild = is_complete and longest.before_ns - longest.after_ns < _OUTAGE_NS
        yield Problem(
            message, Place(longest.line), about=about, at_most=NOTE if is_mild else WARNING
        )
