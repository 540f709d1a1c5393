"""What `fix` and `convert` may replace. A forgotten OUT makes raw data the target."""

import math
from pathlib import Path

from rinexqc.analysis.cc.marks import is_own_output
from rinexqc.analysis.survey import survey
from rinexqc.common.errors import RefusalError
from rinexqc.common.physics import SAME_SITE_M
from rinexqc.facts.content import Content
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.names import says_observations
from rinexqc.rinex.times import Span

_ADVICE = "The last argument is OUT: give a new name, or a folder"


def require_replaceable(target: Path, file: File, force: bool) -> None:
    """Refuse to put `file` in the place of other data, or of anything without `force`.

    --force is advised only where it cannot cost raw data.
    """
    if not (target.exists() or target.is_symlink()):
        return
    may_be_raw = False
    if target.is_file() and target.stat().st_size:
        held = File(target.name, survey(FileSource(target)), file.references, file.demands)
        if other := _other_data(held, file):
            raise RefusalError(f"{target} holds {other}, and is never replaced. {_ADVICE}")
        if held.survey.header:
            may_be_raw = not is_own_output(held.header)
        else:
            may_be_raw = says_observations(target.name) or bool(held.survey.containers)
    if not force and may_be_raw:
        raise RefusalError(f"{target} exists, and may hold raw data. {_ADVICE}")
    if not force:
        raise RefusalError(f"{target} exists; give --force to replace it")


def _other_data(held: File, file: File) -> str | None:
    """What `held` has that `file` cannot stand in for."""
    period = Period(file)
    if Flaw.UNREAD_MEMBERS in held.flaws:
        return "several files"
    if held.survey.header is None:
        found = held.flaws.get(Flaw.NOT_OBSERVATIONS)
        kind = found.places[0].detail if found else ""
        return kind if kind.startswith("a RINEX") or "archive" in kind else None
    if _is_other_station(held, file):
        return "another station's observations"
    if (held_span := Period(held).span) is None:
        return None
    first, last = held_span
    if period.span is None or (first != period.span[0] and not _overlap(held_span, period.span)):
        return f"the observations of another time, from {first:%Y-%m-%d %H:%M}"
    if held.has_epochs and not is_own_output(held.header):
        has_more = (
            not file.has_epochs
            or first < period.span[0]
            or last > period.span[1]
            or len(held.data.timeline) > len(file.data.timeline)
            or not set(Content(held).systems) <= set(Content(file).systems)
        )
        return "observations that the input lacks" if has_more else None
    return None


def _overlap(one: Span, other: Span) -> bool:
    """By more than the epoch that many writers add to the end of a file."""
    return one[0] < other[1] and other[0] < one[1]


def _is_other_station(held: File, file: File) -> bool:
    identity = Identity(file)
    short, long = sorted((Identity(held).marker_word, identity.marker_word), key=len)
    if short != long and not (len(long) == 9 and short == long[:4]):
        return True
    here, there = (each.header.vector(records.POSITION) for each in (held, file))
    if here and there and any(here) and any(there) and math.dist(here, there) > SAME_SITE_M:
        return True
    # Where the marker does not bear out the name, only the names tell two stations apart.
    code = Identity(held).station_code[:4]
    is_vouched_for = Identity(held).marker_word.startswith(code) or is_own_output(held.header)
    return bool(identity.standard_name) and code != identity.station_code[:4] and not is_vouched_for
