"""Rules that hold code, phase and Doppler against each other. See `docs/methods.md`.

Each is an error if it makes a code or a phase unusable, and a warning for a Doppler, a few
satellites or a few epochs.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial

from rinexqc.analysis.agreement.faults import Fault, FaultKind
from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.facts.signals import SignalFaults
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import Cause, anywhere
from rinexqc.rulebook.needs import VALUES
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import ERROR, WARNING, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.shared.signal_faults import (
    alike,
    content_in_words,
    named,
    noun,
    problem,
    when,
)

_MISREAD = anywhere("types/count", "value/surplus", *GARBLED)
# A column that holds no range or no strength at all is already named by another rule.
_OTHER_COLUMN = Cause(
    ("value/impossible-strength", "value/impossible-range"),
    lambda cause, _: cause.about == "a whole column",
)
_signal_rule = partial(rule, severity=ERROR, needs=VALUES, explained_by=[_MISREAD])


@_signal_rule("signal/reversed")
def reversed_sign(signals: SignalFaults) -> Problems:
    """A phase or a Doppler has the wrong sign.

    Phase grows with the range, and Doppler is positive while a satellite approaches. With the
    other sign, a phase cannot be combined with the code.

    Mend: Translate the receiver's data again, with a translator that knows its sign convention.
    Source: RINEX 2.11 §3; RINEX 4.00 §4.3 and §4.4
    """
    for faults in alike(signals, FaultKind.REVERSED, noun):
        against = "phase" if noun(faults[0]) == "code" else "code"
        what = f"The {noun(faults[0])} has the wrong sign, and runs against the {against}"
        yield problem(signals, faults, f"{what}: {named(faults)}", None)


@_signal_rule("signal/scaled")
def scaled(signals: SignalFaults) -> Problems:
    """A signal follows the range, but in another unit or with another band's wavelength.

    Codes are in metres, phases in cycles of their own band, and Dopplers in hertz.

    Mend: Correct the unit or the code in the translator, and translate the data again.
    Source: RINEX 2.11 A1; RINEX 4.00 §4
    """
    for faults in alike(signals, FaultKind.SCALED, lambda f: (noun(f), content_in_words(f))):
        content, help = faults[0].diagnosis.content, None
        if content and abs(content.factor) in (10, 100, 1000):
            help = "Declare the factor in SYS / SCALE FACTOR, or translate the data without it."
        what = f"The {noun(faults[0])} {content_in_words(faults[0])}"
        yield problem(signals, faults, f"{what}: {named(faults)}", help)


@_signal_rule("signal/glonass-channel")
def glonass_channel(file: File, signals: SignalFaults) -> Problems:
    """The phases of a GLONASS satellite are on another frequency channel than the header says.

    One channel puts phase and code apart by a metre in three kilometres of range.

    Mend: Correct GLONASS SLOT / FRQ #. Translators often take it from a table that has grown old.
    Source: RINEX 3.04 A2; RINEX 4.00 A2
    """
    if not (faults := signals.of(FaultKind.CHANNEL)):
        return
    declared = file.data.agreement.channels.declared
    shown: defaultdict[str, set[int]] = defaultdict(set)
    for fault in faults:
        for name in fault.satellites:
            shown[name].add(fault.diagnosis.channel or 0)

    def clause(name: str) -> str:
        channels, stated = sorted(shown[name]), declared.get(int(name[1:]))
        found = f"{name} on channel{'s' * (len(channels) > 1)} {listed(map(str, channels))}"
        return found if stated is None else f"{found} (header: {stated})"

    names, place, help = sorted(shown), faults[0].place, None
    lines = [line for line in file.header.all(records.GLONASS_SLOTS) if names[0] in line.content]
    if lines:
        place = replace(lines[0].place(), column=lines[0].content.index(names[0]) + 1, width=6)
    else:
        help = "Translate the receiver's data again: all phases of a satellite have one channel."
    yield Problem(
        f"The phases of {named(faults)} show {listed(map(clause, names))}, {when(faults)}",
        place,
        help,
        at_most=WARNING if signals.are_few(len(names)) else ERROR,
    )


@_signal_rule("signal/exchanged")
def exchanged(signals: SignalFaults) -> Problems:
    """Two signals stand under each other's names.

    Whoever reads them by name takes one band, or one kind of measurement, for another.

    Mend: Give the list of types the order of the data, or correct the translator.
    Source: RINEX 2.11 A1; RINEX 4.00 A2
    """

    def pair(fault: Fault) -> str:
        return " with ".join(sorted([fault.diagnosis.code, fault.diagnosis.partner or ""]))

    for faults in alike(signals, FaultKind.EXCHANGED, lambda fault: None):
        yield problem(signals, faults, f"Columns are exchanged: {named(faults, pair)}", None)


@_signal_rule("signal/copied")
def copied(signals: SignalFaults) -> Problems:
    """A signal is a copy of another band's.

    It adds nothing, and a combination of the two no longer removes the ionosphere.

    Mend: Have the translator leave blank what the receiver did not measure.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """

    def pair(fault: Fault) -> str:
        relation = "equals" if noun(fault) == "code" else "is a copy of"
        return f"{fault.diagnosis.code} {relation} {fault.diagnosis.partner}"

    for faults in alike(signals, FaultKind.COPIED, noun):
        what = f"One {noun(faults[0])} was copied from another column: {named(faults, pair)}"
        yield problem(signals, faults, what, None)


@_signal_rule("signal/frozen")
def frozen(signals: SignalFaults) -> Problems:
    """A signal repeats one value from epoch to epoch, while the satellite moves.

    Such values look well formed, but are no measurements.

    Mend: Restart the receiver or its logger, which went on writing old values. Remove them.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    for faults in alike(signals, FaultKind.FROZEN, lambda fault: None):
        yield problem(signals, faults, f"Values are frozen: {named(faults)}", None)


@_signal_rule("signal/jumps", explained_by=[_MISREAD, _OTHER_COLUMN])
def jumps(signals: SignalFaults) -> Problems:
    """A signal jumps where the others of its satellite do not.

    It does so again and again, or on most satellites at once. A stray jump is not reported, and
    neither is that of a phase whose lost lock is flagged.

    Mend: Look for a fault in the receiver's tracking of this signal, or in the translator.
    Source: RINEX 2.11 §3; RINEX 4.00 §4
    """
    for faults in alike(signals, FaultKind.JUMPS, noun):
        worst = max(faults, key=lambda fault: int(fault.steps.sum()))
        times = counted(int(worst.steps.sum()), "time")
        what = f"The {noun(worst)} jumps where the other signals do not: {named(faults)}"
        size_m = float(f"{worst.size_m:.2g}")
        size = "" if noun(worst) == "Doppler" else f", by about {size_m:,.0f} m"
        yield problem(signals, faults, f"{what} ({times}{size})", None)
