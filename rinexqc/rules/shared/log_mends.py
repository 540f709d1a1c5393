"""When `fix` may copy from a site log. `docs/site-logs.md` gives the same steps in words."""

import math
import re
from datetime import timedelta

from rinexqc.common.wording import listed
from rinexqc.facts.dating import doubt_of_date
from rinexqc.facts.file import File
from rinexqc.facts.identity import Identity
from rinexqc.facts.period import Period
from rinexqc.facts.site_log.comparison import Comparison, Difference
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.facts.site_log.witnesses import Says
from rinexqc.reference.stations.history import AXES, Form, StationHistory
from rinexqc.reference.stations.lengths import read_metres
from rinexqc.rinex.header.line import HeaderLine
from rinexqc.rulebook.edits import TAKE_RECEIVER, TRUST_LOG, Edit, set_field
from rinexqc.rules.antenna import antenna_type
from rinexqc.rules.shared.placeholders import is_placeholder

_PLAUSIBLE_M = {"up": (-1, 5), "east": (-1, 1), "north": (-1, 1)}


class _UnfitError(Exception):
    """The log has no value that any option should copy."""


def mend(
    file: File, log: StationHistory, comparison: Comparison, line: HeaderLine
) -> tuple[tuple[Edit, ...], str | None]:
    """The edits that bring a line into agreement, and why `fix` does not make them unasked."""
    try:
        _require_one_answer(file, comparison, line)
        texts = {d.field: _text_to_copy(file, comparison.kind, d) for d in comparison.differences}
        edits = _edits(file, comparison.kind, line, texts)
    except _UnfitError as error:
        return (), str(error)
    reasons = []
    if doubt := _doubt_of_file(file, line) or _doubt_of_log(file, log, comparison):
        edits.append(Edit(line.number, flag=TRUST_LOG))
        reasons.append(doubt)
    if comparison.kind == "receiver" and "type" in texts:
        edits.append(Edit(line.number, flag=TAKE_RECEIVER))
        reasons.append("another model needs a second option" if doubt else "the model differs")
    return tuple(edits), "; ".join(reasons) or None


def _require_one_answer(file: File, comparison: Comparison, line: HeaderLine) -> None:
    if SiteLogs(file).is_of_other_station:
        raise _UnfitError("the log is another station's")
    if line not in file.header.lines:
        raise _UnfitError("the record stands in an event")
    if comparison.rivals:
        raise _UnfitError("the log has more than one entry for the time of the data")


def _text_to_copy(file: File, kind: str, difference: Difference) -> str:
    field, logged, database = difference.field, difference.logged, file.database
    text = logged.text
    if field in AXES:
        offset_m, (least_m, most_m) = read_metres(text), _PLAUSIBLE_M[field]
        if offset_m is None or not least_m <= offset_m <= most_m:
            raise _UnfitError(f"the log's '{text}' is not a plausible offset in metres")
        return f"{offset_m:14.4f}"
    if field in ("type", "radome"):
        models = database.receiver_names if kind == "receiver" else database.antenna_names
        official = (models if field == "type" else database.radome_names).match(text).official
        if official is None:
            raise _UnfitError(f"the log's '{text}' is not an official name")
        return official
    if logged.kept and len(text) >= logged.kept:
        raise _UnfitError(f"SINEX may have cut '{text}' short")
    if is_placeholder(text) or "?" in text or not re.fullmatch("[ -~]{1,20}", text):
        raise _UnfitError(f"the log's '{text}' is not fit for a header")
    return text


def _edits(file: File, kind: str, line: HeaderLine, texts: dict[str, str]) -> list[Edit]:
    if kind == "antenna" and texts.keys() & {"type", "radome"}:
        written, texts = antenna_type(file, line), dict(texts)
        radome = texts.pop("radome", written.radome or "")
        texts["type"] = f"{texts.get('type', written.antenna):15} {radome}".rstrip()
        if len(texts["type"]) > 20:
            raise _UnfitError("the antenna's name leaves no room for the radome")
    return [set_field(line, field, text) for field, text in texts.items()]


def _doubt_of_file(file: File, line: HeaderLine) -> str | None:
    """Whether the right station and day were looked up."""
    identity, period = Identity(file), Period(file)
    assert period.span and line.record
    if unsure := [w.difference for w in SiteLogs(file).witnesses if w.says is Says.UNSURE]:
        return f"the log may be another station's, as {listed(unsure)}"
    if doubt := doubt_of_date(file):
        return f"the date of the data is in doubt, as {doubt}"
    named = identity.standard_name.start if identity.standard_name else None
    if named and not -timedelta(days=1) < period.span[0] - named < timedelta(days=1):
        return "the file's name and its data disagree on the day"
    if any(later.content != line.content for later in file.later_lines(line.record)):
        return "the record changes within the file, which the log may have missed"
    return None


def _doubt_of_log(file: File, log: StationHistory, comparison: Comparison) -> str | None:
    period = Period(file)
    assert period.span
    entry, (first, last) = comparison.period, period.span
    if comparison.later:
        return "the header matches a later entry, so the log's date may be what is wrong"
    if any(when.is_partial and when.overlaps(first, last) for when in (entry.first, entry.last)):
        return "the log's dates are too coarse to say what was in place"
    if any(map(_may_be_in_other_unit, comparison.differences)):
        return "the log seems to give the same offset in another unit"
    if log.form.is_table:
        return "analysts keep the table for their own processing, and it is not the station's log"
    if log.form is Form.GEODESYML and any(map(_may_be_filler, comparison.differences)):
        return "GeodesyML often has 0 for a horizontal offset that the text log leaves blank"
    if newer := SiteLogs(file).newer_geodesyml:
        return f"{newer.file_name} is newer than the log"
    if log.prepared and log.prepared > last.date():
        return None
    age = "is older than the data" if log.prepared else "has no date"
    if log.form is Form.SINEX:
        return f"the SINEX file {age}, so the header may be the newer"
    # Receivers write their own serial number and firmware; people type the antenna and its height.
    # An entry that the log has closed shows that it was kept up after the data.
    if comparison.kind == "receiver" and not comparison.earlier and entry.is_open:
        return f"the log {age}, so the header may be the newer"
    return None


def _may_be_filler(difference: Difference) -> bool:
    return difference.field in ("east", "north") and read_metres(difference.logged.text) == 0


def _may_be_in_other_unit(difference: Difference) -> bool:
    if difference.field not in AXES:
        return False
    written_m, logged_m = float(difference.written), read_metres(difference.logged.text) or 0
    in_cm_mm_and_ft = (written_m * 100, written_m * 1000, written_m / 0.3048)
    return bool(written_m) and any(math.isclose(logged_m, n, rel_tol=2e-3) for n in in_cm_mm_and_ft)
