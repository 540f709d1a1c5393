"""A header record beside the equipment that the station's log has for the same days."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from rinexqc.reference.stations.history import AXES, Period, Value
from rinexqc.reference.stations.lengths import read_metres
from rinexqc.rinex.times import Span

_ROUNDING_M = 0.00051  # half of the millimetre to which eccentricities are surveyed
_NOT_KNOWN = re.compile("|NA|UNK|UNKN|UNKWN|UNKNOWN|TBD|XXX+|NOTAVAILABLE|NOTKNOWN")


@dataclass(frozen=True, slots=True)
class Difference:
    field: str
    written: str
    logged: Value
    in_spelling_only: bool = False


@dataclass(frozen=True, slots=True)
class Comparison:
    """Against the period in force that fits best."""

    kind: str  # receiver, antenna or eccentricity
    period: Period
    differences: list[Difference]
    unknown: list[str]  # fields that the log does not give
    rivals: list[Period]  # in force too, with other values
    earlier: Period | None  # the last one before the data that the header matches
    later: Period | None  # failing that, the first one after them


def in_force(periods: list[Period], span: Span) -> list[Period]:
    """Data from the hours between a removal and an installation may be of either."""

    def during(first: datetime, last: datetime) -> list[Period]:
        return [p for p in periods if p.first.earliest <= last and first < p.last.latest]

    first, last = span[0], max(span[0], span[1] - timedelta(seconds=1))
    whole_days = datetime.combine(first, time.min), datetime.combine(last, time.max)
    return during(first, last) or during(*whole_days)


def compare(
    kind: str,
    written: dict[str, str],
    periods: list[Period],
    span: Span,
    official: Callable[[str], str | None],
) -> Comparison | None:
    """None if no period is in force. `official` resolves the spellings of a type."""

    def differences(period: Period) -> list[Difference]:
        pairs = ((field, text, period.values.get(field)) for field, text in written.items())
        found = (
            _difference(f, text, value, official)
            for f, text, value in pairs
            if _is_known(f, value) and value
        )
        return list(filter(None, found))

    def misfit(period: Period) -> int:
        return sum(
            1 if d.in_spelling_only else 100 if d.field == "type" else 10
            for d in differences(period)
        )

    if not (current := in_force(periods, span)):
        return None
    best = min(reversed(current), key=misfit)
    found = differences(best)
    # A period that is silent on what differs does not match the header.
    matching = [
        period
        for period in periods
        if any(not difference.in_spelling_only for difference in found)
        and period not in current
        and misfit(period) < 10
        and all(_is_known(d.field, period.values.get(d.field)) for d in found)
    ]
    earlier = next((p for p in reversed(matching) if p.first.earliest < span[0]), None)
    later = None if earlier else next(iter(matching), None)
    unknown = [field for field in written if not _is_known(field, best.values.get(field))]
    rivals = [period for period in current if _texts(period) != _texts(best)]
    return Comparison(kind, best, found, unknown, rivals, earlier, later)


def _texts(period: Period) -> list[str]:
    return [value.text for value in period.values.values()]


def _letters(text: str) -> str:
    return re.sub("[^A-Z0-9]", "", text.upper())


def _is_known(field: str, value: Value | None) -> bool:
    if value and field in AXES:
        return read_metres(value.text) is not None
    return value is not None and not _NOT_KNOWN.fullmatch(_letters(value.text))


def _difference(
    field: str, written: str, logged: Value, official: Callable[[str], str | None]
) -> Difference | None:
    ours, theirs = " ".join(written.upper().split()), " ".join(logged.text.upper().split())
    in_spelling_only = False
    if field in AXES:
        logged_m = read_metres(logged.text)
        agrees = logged_m is not None and abs(float(written) - logged_m) <= _ROUNDING_M
    elif field == "type":
        agrees = (official(written) or ours) == (official(logged.text) or theirs)
    elif field == "radome":
        agrees = (ours or "NONE") == theirs
    else:
        # A header holds 20 characters, and many logs only the 11 of the firmware that SINEX does.
        kept = logged.kept or (11 if field == "firmware" and len(logged.text) == 11 else 20)
        agrees = (
            written.upper()[:kept].strip() == logged.text.upper()[:kept].strip() or ours == theirs
        )
        # Of a serial number, some lists keep the last five characters and not the first.
        agrees = agrees or (field == "serial" and len(theirs) == kept and ours.endswith(theirs))
        in_spelling_only = _is_other_spelling(field, ours, theirs)
    return None if agrees else Difference(field, written, logged, in_spelling_only)


def _is_other_spelling(field: str, ours: str, theirs: str) -> bool:
    if _letters(ours).lstrip("0") == _letters(theirs).lstrip("0"):
        return True
    # 'Nav 7.29 Sig 3.07' is '7.29 / 3.07', and '4.52/7.711' is '4.52'; '5.3.1' is not '5.3'.
    one, other = (set(re.findall(r"\d+(?:\.\d+)+", text)) for text in (ours, theirs))
    return field == "firmware" and bool(one and other) and (one <= other or other <= one)
