"""Rules on whether the epochs can be of the date that they bear."""

from rinexqc.common.wording import listed
from rinexqc.facts.dating import ROLLOVER, find_rollover, signals_before_launch
from rinexqc.facts.file import File
from rinexqc.facts.period import Period
from rinexqc.rinex.header import records
from rinexqc.rinex.times import leap_seconds
from rinexqc.rulebook.causes import Cause
from rinexqc.rulebook.needs import (
    EPOCHS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, rule

WRONG_DATE = "wrong date"  # what a problem is `about` if it blames the epochs' date
ROLLOVER_HELP = "Translate the receiver's data again, and tell the translator the true GPS week."


def by_wrong_date(*rules: str, about: str | None = None) -> Cause:
    """For what is judged by the epochs' date, once one of `rules` has found that to be wrong."""
    rules = rules or (
        "promise/first-epoch",
        "date/before-launch",
        "date/rollover",
        "place/time-tags",
    )
    return Cause(rules, lambda cause, problem: cause.about == WRONG_DATE, about)


@rule(
    "date/before-launch", ERROR, needs=EPOCHS, explained_by=[by_wrong_date("promise/first-epoch")]
)
def before_launch(file: File, period: Period) -> Problems:
    """The data hold a system or a signal that no satellite sent on their date.

    The date is wrong, most often by a rollover of the GPS week, or the signal has a wrong name.

    Mend: Correct the date in the receiver or the translator, and make the file again.
    Source: The launch dates of each system's first satellites
    """
    if not (too_early := signals_before_launch(file)) or period.day is None:
        return
    signals = listed(f"{name} (since {day:%Y-%m})" for name, day in too_early.items())
    message, help = f"The epochs are of {period.day}, before there was {signals}", None
    if rollover := find_rollover(file):
        message, help = f"{message}: {rollover}", ROLLOVER_HELP
    elif max(too_early.values()) <= (later := period.day + ROLLOVER):
        message += f". After a rollover of the GPS week, they would be of {later}"
    yield Problem(message, file.data.timeline.place_of(0), help, about=WRONG_DATE)


@rule(
    "date/rollover",
    ERROR,
    needs=EPOCHS,
    explained_by=[by_wrong_date("promise/first-epoch", "date/before-launch")],
)
def rollover(file: File, period: Period) -> Problems:
    """The epochs are 1024 weeks from the date that the name or the time of writing gives.

    Satellites send the GPS week in ten bits, and old firmware guesses the rest wrongly. Old data
    may have been translated on just that day, so the time of writing alone gives a warning.

    Mend: Translate the receiver's data again, and tell the translator the true GPS week.
    Source: IS-GPS-200, the week number
    """
    if (found := find_rollover(file)) and period.day:
        leap = file.header.number(records.LEAP_SECONDS)
        leap_agrees = leap == leap_seconds(found.true_day) != leap_seconds(period.day)
        is_sure = found.is_stated or leap_agrees
        yield Problem(
            f"The date {period.day} {'is' if is_sure else 'may be'} wrong: {found}",
            file.data.timeline.place_of(0),
            at_most=ERROR if is_sure else WARNING,
            about=WRONG_DATE if is_sure else "",
        )
