"""The IGS rules on headers and data that a file alone can show. `docs/igs-rules.md` maps them."""

import re
from datetime import date

import numpy as np

from rinexqc.common.wording import counted, listed, percent_down
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.losses import (
    end_is_damaged,
    epochs_lost_in_gaps,
    start_is_damaged,
)
from rinexqc.facts.period import Period
from rinexqc.rinex.codes import SYSTEM_NAMES, format_version
from rinexqc.rinex.header import records
from rinexqc.rinex.names import is_station_code
from rinexqc.rinex.times import DAY_S, SECOND_NS
from rinexqc.rulebook.causes import anywhere, on_same_line
from rinexqc.rulebook.needs import (
    EPOCHS,
)
from rinexqc.rulebook.problem import Problem, Problems
from rinexqc.rulebook.rule import NOTE, WARNING, rule
from rinexqc.rules.epoch import EPOCHS_LOST
from rinexqc.rules.promise_times import ends_early
from rinexqc.rules.shared.placeholders import described, is_placeholder

_LOST = "what damage has cost"
GUIDELINES_SINCE = date(2023, 1, 1)
_DOMES_SINCE = date(1996, 1, 1)  # IGS Mail 1045 is of 1995
_INTERVALS_S: dict[float | None, tuple[int, ...]] = {DAY_S: (30, 15), 3600: (30, 15), 900: (1,)}


@rule("igs/marker-name", igs=WARNING)
def marker_name(file: File, period: Period) -> Problems:
    """MARKER NAME is not the station's code in upper case.

    Data centres match it to the file's name and the site log. Data from before the guidelines of
    2023 get a note, unless the name is blank or a placeholder.

    Mend: Write the nine-character code, or the four-character one, and nothing else.
    Source: IGS CORS guidelines, RINEX Headers
    """
    if (line := file.header.first(records.MARKER_NAME)) is None:
        return
    if is_placeholder(name := line.value()):
        yield Problem(f"The marker name is {described(name)}", line.place())
    elif not is_station_code(name):
        mildest = NOTE if period.predates(GUIDELINES_SINCE) else WARNING
        message = f"The marker name '{name}' is not a station code in upper case"
        yield Problem(message, line.place(), at_most=mildest)


@rule("igs/domes-number", igs=WARNING, explained_by=[on_same_line("site-log/domes-number")])
def domes_number(file: File, identity: Identity, period: Period) -> Problems:
    """MARKER NUMBER is not a DOMES number.

    The number ties the data to a point of the ITRF. A missing one in data from before the
    guidelines of 2023 gets a note.

    Mend: Write the station's DOMES number, such as 50212M002.
    Source: IGS CORS guidelines, RINEX Headers; IGS Mail 1045
    """
    line, number = (
        file.header.first(records.MARKER_NUMBER),
        file.header.value(records.MARKER_NUMBER),
    )
    if period.predates(_DOMES_SINCE) or not identity.is_fixed_station:
        return
    if line is None or is_placeholder(number):
        mildest = NOTE if period.predates(GUIDELINES_SINCE) else WARNING
        yield Problem(
            "The header gives no DOMES number",
            line.place("text") if line else None,
            at_most=mildest,
        )
    elif not re.fullmatch(r"\d{5}[MS]\d{3}", number, re.A):
        yield Problem(f"The marker number '{number}' is not a DOMES number", line.place("text"))


@rule("igs/marker-type", igs=WARNING)
def marker_type(file: File, period: Period) -> Problems:
    """MARKER TYPE is not GEODETIC.

    The guidelines of 2023 demand the record in RINEX 3 and 4, though the format does not. To the
    format, a marker without a type is fixed to the earth, so a missing record gets a note.

    Mend: Add a MARKER TYPE record that says GEODETIC.
    Source: IGS CORS guidelines, RINEX Headers
    """
    line, written = file.header.first(records.MARKER_TYPE), file.header.value(records.MARKER_TYPE)
    if (
        file.header.version >= 300
        and written != "GEODETIC"
        and not period.predates(GUIDELINES_SINCE)
    ):
        what = f"'{written}'" if written else "not given"
        yield Problem(
            f"The marker type is {what}; the IGS wants GEODETIC",
            line.place("text") if line else None,
            at_most=WARNING if written else NOTE,
        )


@rule("igs/observer", on_request=NOTE)
def observer(file: File, period: Period) -> Problems:
    """OBSERVER / AGENCY does not give a contact address and an agency.

    The guidelines of 2023 recommend a generic e-mail address, and no person's name. Few stations
    follow that, and the site log has the contact, so no profile has this rule.

    Mend: Write an address of up to 20 characters, and from column 21 the agencies' abbreviations.
    Source: IGS CORS guidelines, RINEX Headers
    """
    line = file.header.first(records.OBSERVER)
    if line and not period.predates(GUIDELINES_SINCE):
        if "@" not in line.value("observer"):
            yield Problem("The observer is not an e-mail address", line.place("observer"))
        elif is_placeholder(agency := line.value("agency")):
            yield Problem(f"The agency is {described(agency)}", line.place("agency"))


@rule("igs/new-station", igs=NOTE)
def new_station(file: File, period: Period, content: Content) -> Problems:
    """The file would not do for a station that joins the IGS.

    Since 2023, new stations need RINEX 3.04 or later and all four global systems. A file cannot
    show whether its station is new, so this is a note.

    Mend: Write a current version, and track GPS, GLONASS, Galileo and BeiDou.
    Source: IGS CORS guidelines, File Naming Conventions and GNSS Receiver
    """
    if period.predates(GUIDELINES_SINCE):
        return
    wants = [SYSTEM_NAMES[system] for system in "GREC" if system not in content.systems]
    if file.header.version < 304:
        wants = [f"RINEX 3.04 or later rather than {format_version(file.header.version)}"]
    if wants:
        yield Problem(f"A new IGS station would need {listed(wants)}")


@rule("igs/sampling", igs=WARNING, needs=EPOCHS)
def sampling(file: File, identity: Identity, period: Period) -> Problems:
    """The interval is not one that the IGS takes for a file of this length.

    Daily and hourly files are at 30 s or 15 s, and 15-minute files at 1 s. The list dates from
    2023; of older data, only an interval above 30 s is reported.

    Mend: Record at 30 s or faster, and thin the data when you make the daily file.
    Source: IGS CORS guidelines, Signal Tracking and Data Recording
    """
    timeline, name = file.data.timeline, identity.standard_name
    if not timeline.interval_ns or len(timeline) < 4:
        return
    interval_s = timeline.interval_ns / SECOND_NS
    due = (
        _INTERVALS_S.get(name.period_s) if name and not period.predates(GUIDELINES_SINCE) else None
    )
    if interval_s > 30 or (due and interval_s not in due):
        wanted = listed(map(str, due), "or") if due else "at most 30"
        yield Problem(f"The interval is {interval_s:g} s; the IGS wants {wanted} s")


@rule("igs/off-second", igs=NOTE, needs=EPOCHS)
def off_second(file: File, period: Period) -> Problems:
    """Time tags are more than 1 ms from the whole second.

    The guidelines of 2023 want all stations to sample at the same instants.

    Mend: Turn on the receiver's clock steering.
    Source: IGS CORS guidelines, GNSS Receiver
    """
    timeline = file.data.timeline
    grid_ns = min(timeline.interval_ns or SECOND_NS, SECOND_NS)
    offsets_ns = np.abs((timeline.time_ns + grid_ns // 2) % grid_ns - grid_ns // 2)
    if offsets_ns.max() > 1_000_000 and not period.predates(GUIDELINES_SINCE):
        message = f"Time tags are up to {offsets_ns.max() / 1e6:g} ms from the whole second"
        yield Problem(message, timeline.place_of(int(offsets_ns.argmax())))


@rule(
    "igs/completeness",
    igs=WARNING,
    needs=EPOCHS,
    explained_by=[anywhere(*EPOCHS_LOST, "promise/last-epoch", about=_LOST)],
)
def completeness(file: File, identity: Identity, period: Period) -> Problems:
    """Fewer epochs are present than the target, 99 % by default.

    They are counted against the period that the file's name promises, or else against the span
    of the data.

    Mend: If the receiver logged the rest, make the file again from its memory.
    Source: IGS CORS guidelines, Signal Tracking and Data Recording
    """
    present, expected = len(file.data.timeline), period.expected_epochs
    target = file.demands.thresholds.completeness_percent
    if expected and 100 * present < target * expected:
        name = identity.standard_name
        which = "that the name promises" if name and name.period_s else "from first to last"
        share = f"{percent_down(present, expected):g} %"
        gaps = file.data.timeline.gaps
        in_gaps = sum(gap.missing_epochs for gap in gaps)
        where = f"; {in_gaps:,} are missing in {counted(len(gaps), 'gap')}" if gaps else ""
        lost = epochs_lost_in_gaps(file)
        if start_is_damaged(file) or end_is_damaged(file) or ends_early(file):
            lost += expected - present - in_gaps
        yield Problem(
            f"Only {present:,} of the {expected:,} epochs {which} are present: {share}, "
            f"against a target of {target:g} %{where}",
            about=_LOST if 100 * (present + lost) >= target * expected else "",
        )
