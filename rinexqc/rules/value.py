"""Rules on observation values and their flags."""

import re

from rinexqc.common.wording import counted, listed
from rinexqc.facts.file import File
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.observation.fields import FIELD_WIDTH
from rinexqc.rulebook.causes import Cause, anywhere
from rinexqc.rulebook.needs import (
    DATA,
)
from rinexqc.rulebook.problem import Problems
from rinexqc.rulebook.rule import ERROR, NOTE, WARNING, noted, rule
from rinexqc.rules.file import GARBLED
from rinexqc.rules.shared.reach import SEAM, SLID_RECORD, WRONG_LIST

_FEW_RECORDS, _FEW_SATELLITES = 0.2, 4
# Fortran's asterisks; more digits before the point than fit; more decimals than flags explain.
_OVERFLOW = re.compile(r"\*{3,}|(?<![\d.])[\d-]\d{10,}\.\d+|(?<![\d.])-?\d+\.\d{6,}(?![\d.])")
_SELDOM_PROCESSED = "SI"  # SBAS and NavIC, some of whose satellites have no usable clock
_NEARBY_LINES = 2000  # a fault of the steps shows some epochs after its first value
_SWAPPED = "a whole column"
_WRONG_COLUMNS = (anywhere(*GARBLED), WRONG_LIST, SLID_RECORD)
_NO_CODE = Cause(
    ("signal/scaled", "signal/exchanged", "signal/reversed"),
    lambda cause, problem: "code" in cause.about and abs(cause.line - problem.line) < _NEARBY_LINES,
)


def _or_overflow(file: File, flaw: Flaw, message: str) -> Problems:
    """The problem for a faulty value, in other words if it was too wide for its columns."""
    help = None
    if found := file.flaws.get(flaw):
        place = found.places[0]
        start = (place.column or 1) - 1
        # RINEX 3 has the satellite's number before the first value.
        name_width = start % FIELD_WIDTH
        match = _OVERFLOW.search((place.text or "")[name_width:])
        if match and match.start() <= start - name_width + 1 < match.end():
            message = f"'{match[0]}' is an overflow: the value does not fit F14.3"
            help = "Write three decimals. Wrap a phase that is too large, and flag it as lost lock."
    yield from noted(file, flaw, message, help=help)


@rule("value/unreadable", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED), SEAM])
def unreadable(file: File) -> Problems:
    """An observation is not a number.

    Programs stop at it, or read a wrong value. rinexqc treats it as missing.

    Mend: Translate the receiver's data again, or blank the field.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from _or_overflow(file, Flaw.UNREADABLE_VALUE, "'{}' is not a number in the form F14.3")


@rule("value/misplaced", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED), SEAM])
def misplaced(file: File) -> Problems:
    """An observation is out of its columns.

    Cut at the right columns, its digits become another number and flags. rinexqc treats it and
    the rest of its record as missing.

    Mend: Give each field 16 columns: 14 for the value, and two for the flags even when blank.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from _or_overflow(file, Flaw.MISPLACED_VALUE, "A value has slid out of its 14 columns")


@rule("value/not-f14-3", WARNING, needs=DATA)
def not_f14_3(file: File) -> Problems:
    """An observation is clear, but not written with three decimals and no plus sign.

    Hatanaka compression and programs that expect the point in its column reject it.

    Mend: Write values as F14.3, and a missing one as blanks.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from noted(file, Flaw.LOOSE_VALUE, "'{}' is not written as F14.3")


@rule(
    "value/surplus",
    ERROR,
    needs=DATA,
    explained_by=[anywhere(*GARBLED), SEAM, WRONG_LIST],
)
def surplus(file: File) -> Problems:
    """A record has more fields than there are types.

    A type is missing from the list, and so the others may be under the wrong names.

    Mend: List every type that the data hold, in their order.
    Source: RINEX 2.11 A2; RINEX 4.00 A3
    """
    yield from noted(file, Flaw.EXTRA_VALUES, "'{}' stands after the last declared type")


@rule("value/invalid-flag", ERROR, needs=DATA, explained_by=[anywhere(*GARBLED), SEAM])
def invalid_flag(file: File) -> Problems:
    """A loss-of-lock or signal-strength flag is not a digit of its range.

    A slip may go unmarked, and strict programs stop.

    Mend: Write the first flag as blank or 0-7, and the second as blank or 0-9.
    Source: RINEX 2.11 A2; RINEX 4.00 §6.7
    """
    yield from noted(file, Flaw.INVALID_LLI, "The loss-of-lock flag '{}' is not blank or 0-7")
    yield from noted(file, Flaw.INVALID_SSI, "The signal-strength flag '{}' is not blank or 0-9")


@rule("value/lock-flag-off-phase", NOTE, needs=DATA, explained_by=_WRONG_COLUMNS)
def lock_flag_off_phase(file: File) -> Problems:
    """Lost lock is flagged on something other than a phase.

    From RINEX 3 on, the flag belongs to phases alone.

    Mend: Have the translator leave the flag blank on other types.
    Source: RINEX 4.00 §6.7.1
    """
    yield from noted(file, Flaw.LLI_OFF_PHASE, "Lost lock is flagged on a type that is no phase")


def _out_of_bounds(file: File, flaw: Flaw, message: str) -> Problems:
    """A few wild values are the receiver's; many mean that a column is not what it claims."""
    if flaw not in file.flaws:
        return
    coverage, wild = file.data.coverage, file.data.out_of_bounds[flaw]
    names = sorted(
        {f"{s}{prn:02d}" for (s, _), by_prn in wild.items() for prn in by_prn.nonzero()[0]}
    )
    all_names = coverage.satellites()
    # Of a system with few satellites in view, such as SBAS, all may be tracked falsely.
    least = min(_FEW_SATELLITES, len(all_names) // 2)
    columns = [
        f"{SYSTEM_NAMES[system]} {code}"
        for (system, code), by_prn in wild.items()
        if by_prn.sum() > max(coverage.total(system, code) / 2, 1) and (by_prn > 0).sum() > least
    ]
    if columns:
        yield from noted(
            file, flaw, f"{message}, nor can most of {listed(columns)}", about=_SWAPPED
        )
        return
    records = sum(int(by_prn.sum()) for by_prn in coverage.records.values())
    worst_type = max(int(by_prn.sum()) for by_prn in wild.values())
    is_few = len(names) <= least or worst_type <= _FEW_RECORDS * records
    is_few |= file.flaws.count(flaw) == 1
    gravest = WARNING if is_few else ERROR
    is_aside = len(names) <= least and all(name[0] in _SELDOM_PROCESSED for name in names)
    help = "The other values fit their types. Check how the receiver tracks these satellites."
    yield from noted(
        file,
        flaw,
        f"{message}; such values are on {listed(names)}, of {counted(len(all_names), 'satellite')}",
        help=help if is_few else None,
        at_most=NOTE if is_aside and flaw is Flaw.IMPOSSIBLE_RANGE else gravest,
    )


@rule("value/impossible-range", ERROR, needs=DATA, explained_by=[*_WRONG_COLUMNS, _NO_CODE])
def impossible_range(file: File) -> Problems:
    """A pseudorange cannot be the distance to a satellite.

    It lies outside 15,000 to 50,000 km, and the receiver's clock does not explain that. Where
    only a few satellites are affected, the receiver tracked them falsely, and this is a warning.
    If those are all of SBAS or NavIC, where the fault is often the satellite's, it is a note.

    Mend: Check that the list of types has the order of the data, and that ranges are in metres.
    Source: RINEX 2.11 §3; RINEX 4.00 §4.2
    """
    yield from _out_of_bounds(file, Flaw.IMPOSSIBLE_RANGE, "{} m cannot be a pseudorange")


@rule(
    "value/impossible-strength",
    ERROR,
    needs=DATA,
    explained_by=[
        *_WRONG_COLUMNS,
        Cause(("value/impossible-range",), lambda cause, _: cause.about == _SWAPPED, _SWAPPED),
    ],
)
def impossible_strength(file: File) -> Problems:
    """A signal strength is far too large, as a phase or a range would be.

    The bound is 100 in dB-Hz, and 20,000 in a receiver's own unit. Where only a few satellites
    are affected, this is a warning.

    Mend: Check that the list of types has the order of the data.
    Source: RINEX 2.11 A1; RINEX 4.00 §6.7.2
    """
    yield from _out_of_bounds(file, Flaw.IMPOSSIBLE_STRENGTH, "{} cannot be a signal strength")
