"""Where a report is filed: under which station and period, and whether its content is of those."""

import hashlib
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import PurePath

from rinexqc.common.vocabulary import Kind
from rinexqc.history.rows import Equipment
from rinexqc.history.stations import Claim, claim_of
from rinexqc.model import FileReport, NominalPeriod
from rinexqc.rinex.names import is_station_code, marker_word, parse_name
from rinexqc.rinex.periods import nominal_period
from rinexqc.rinex.times import DAY_S
from rinexqc.rules.shared.placeholders import is_placeholder
from rinexqc.rules.tool import CLASS_CHANGED

_CODE_IN_NAME = re.compile(
    r"([A-Z0-9]{4}\d\d[A-Z]{3})_|([A-Z0-9]{4})\d{3}[0-9A-X](?:\d\d)?\.\d\d[A-Z]"
)
_OF_THE_PACKING = ("name/", "file/", CLASS_CHANGED)


@dataclass(frozen=True, slots=True)
class Filing:
    name: str
    claim: Claim | None
    period: NominalPeriod | None
    is_misnamed: bool
    is_borne_out: bool  # the marker starts with the four letters of the name


def filing_of(report: FileReport) -> Filing:
    name = PurePath(report.path).name
    named = parse_name(name, report.kind)
    code = _code(report, name)
    if named is None and _is_of_other_station(report, code):  # such a name promises nothing
        code = report.station.code
    first, last = _time(report.first_epoch), _time(report.last_epoch)
    period = report.period
    if period is None:  # an older report
        span = (first, last) if first and last else None
        if found := nominal_period(named, span, report.interval_s):
            period = NominalPeriod(start=found.start, length_s=found.length_s, span=found.span)
    is_misnamed = _is_of_other_station(report, code) or _is_of_other_time(report, period)
    claim = (Claim(code) if is_misnamed else claim_of(code, report.station)) if code else None
    is_borne_out = (report.station.marker or "").upper()[:4] == (code or "")[:4]
    return Filing(name, claim, period, is_misnamed, is_borne_out)


def _code(report: FileReport, name: str) -> str | None:
    """A name that is not quite standard still counts, and a placeholder for a marker does not."""
    match = _CODE_IN_NAME.match(name.upper())
    named, reported = (match[1] or match[2]) if match else None, report.station.code or ""
    if named and not reported.startswith(named):
        return named
    return reported if is_station_code(reported) and not _is_unnamed(report) else None


def _is_unnamed(report: FileReport) -> bool:
    code, marker = report.station.code or "", report.station.marker or ""
    return is_placeholder(code[:4]) or (is_placeholder(marker) and code == marker.upper()[:4])


def _time(text: str | None) -> datetime | None:
    try:
        return datetime.fromisoformat(text[:19]).replace(tzinfo=None) if text else None
    except ValueError:
        return None


def _is_of_other_station(report: FileReport, code: str | None) -> bool:
    """Whether the marker is plainly another code: no place such as 'Graz', and no number."""
    marker = (report.station.marker or "").strip()
    word = marker_word(marker)
    if not (code and is_station_code(word)) or word.isdigit() or is_placeholder(word[:4]):
        return False
    if len(word) == 9:
        differs_later = len(code) == 9 and word != code and not word.endswith("XXX")
        return word[:4] != code[:4] or differs_later
    is_numbered_receiver = word[:3] == code[:3] and word[3].isdigit()
    return marker in (word, word.lower()) and word != code[:4] and not is_numbered_receiver


def _is_of_other_time(report: FileReport, period: NominalPeriod | None) -> bool:
    first, last = _time(report.first_epoch), _time(report.last_epoch)
    if not (period and first and last) or report.kind is Kind.NAVIGATION:
        return False
    end = period.start + timedelta(seconds=period.length_s or DAY_S)
    # A stray epoch can stretch the span, so a file that starts or ends well is let pass.
    slack = (end - period.start) / 20
    return not (
        period.start - slack <= first < end - slack
        or period.start + slack < last <= end + slack
        or period.start <= first <= last < end
        or first < period.start < end < last
    )


def equipment_of(report: FileReport) -> Equipment | None:
    receiver, station = report.receiver, report.station
    if receiver.reported is None and station.antenna is None:
        return None
    up_m, east_m, north_m = station.eccentricity_m or (None, None, None)
    return Equipment(
        receiver.reported,
        receiver.official_name,
        receiver.serial,
        receiver.firmware,
        receiver.style,
        station.antenna,
        station.antenna_serial,
        up_m,
        east_m,
        north_m,
        ", ".join(station.contacts) or None,
    )


def content_digest(report: FileReport) -> str | None:
    """Alike for the same data under any packing."""
    if not report.epochs:
        return None
    systems = report.quality.systems if report.quality else {}
    signals = [
        (letter, code, signal.count, signal.mean_strength, signal.multipath_m)
        for letter, system in systems.items()
        for code, signal in system.signals.items()
    ]
    header = (report.rinex_version, report.station.marker, report.station.position_m)
    # A mended header shows in nothing but the findings that it has lost.
    rules = sorted(f.rule for f in report.findings if not f.rule.startswith(_OF_THE_PACKING))
    content = (header, report.epochs, report.first_epoch, report.last_epoch, signals, rules)
    return hashlib.sha256(repr(content).encode()).hexdigest()[:16]
