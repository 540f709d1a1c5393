"""Rules that hold the header's systems, counts and channels against the data."""

from rinexqc.common.wording import counted, listed
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.losses import records_lost
from rinexqc.rinex.codes import SYSTEM_NAMES
from rinexqc.rinex.header import records
from rinexqc.rulebook.causes import anywhere, in_same_record
from rinexqc.rulebook.needs import (
    EPOCHS,
    VALUES,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, merged, rule
from rinexqc.rules.epoch import EPOCHS_LOST
from rinexqc.rules.promise_times import ends_early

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
# What a problem may be `about`, where another rule can explain it.
_LOST, _SATELLITES = "what damage has cost", "other satellites"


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
