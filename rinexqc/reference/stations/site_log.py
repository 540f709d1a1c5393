"""IGS site logs, versions 1 and 2.0. Labels are matched loosely, since people type them."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

from rinexqc.reference.stations.contacts import plain_addresses
from rinexqc.reference.stations.dates import ALWAYS, NEVER, When, read_when
from rinexqc.reference.stations.history import AXES, Period, StationHistory, Value
from rinexqc.reference.stations.periods import in_turn, with_radome_apart

Section = dict[str, Value]  # by label, in lower-case letters only
_CODE = re.compile(r"(?im)^\s*(?:four|nine)\s*character\s*id\s*:[ \t]*(\w{9}|\w{4})\b")
_PREPARED = re.compile(r"(?im)^\s*date\s*prepared\s*:(.*)")
_HEADING = re.compile(r"\s{0,4}(\d{1,2})\.(\d+|x)?\.?\s+(?=[a-z])", re.I)
# What the blank form has in a field: alone, or left standing after the value.
_HINT = re.compile(
    r"^\((?:[AF]\d.*|CCYY.*|m|deg.*|[a-z]+ [a-z &/,;]+)\)$"
    r"| *\((?:A\*|(?:A4|A9|A11|A20|F8\.4)\b).*|^A(?:\*|\d+), .*",
    re.I,
)


def identify_log(text: str) -> tuple[str | None, date | None]:
    """The station and the date of a log, without reading the rest."""
    code, written, prepared = _CODE.search(text), _PREPARED.search(text), None
    with suppress(ValueError):
        when = read_when(written[1].strip()) if written else None
        prepared = when.earliest.date() if when else None
    return code[1].upper() if code else None, prepared


def read_site_log(text: str, code: str, file_name: str, day: date | None = None) -> StationHistory:
    """`day` is the date of the log, if it states none itself."""
    history = StationHistory(code, file_name, identify_log(text)[1] or day)
    history.contacts = plain_addresses(_primary_mail(text))
    sections = _sections(text)
    site = {
        label: value
        for number, section in sections
        if number in (1, 2)
        for label, value in section.items()
    }
    try:
        receivers = _periods(
            [section for number, section in sections if number == 3], "receivertype"
        )
        antennas = _periods([section for number, section in sections if number == 4], "antennatype")
    except ValueError as error:
        return replace(history, fault=str(error))
    return replace(
        history,
        domes=_find(site, "domes"),
        position=[value for axis in "xyz" if (value := _find(site, f"{axis}coordinate"))],
        receivers=[
            _with(period, type="receivertype", serial="serialnumber", firmware="firmware")
            for period in receivers
        ],
        antennas=list(map(_antenna, antennas)),
        eccentricities=[_with(period, **{a: f"{a}ecc" for a in AXES}) for period in antennas],
    )


def without_hint(written: str) -> str:
    return _HINT.sub("", written.strip())


def _sections(text: str) -> list[tuple[int, Section]]:
    """Each numbered section or block with its fields. The template blocks (3.x) get number 0."""
    sections: list[tuple[int, Section]] = [(0, {})]
    for number, line in enumerate(text.split("\n"), start=1):
        if heading := _HEADING.match(line):
            sections.append((0 if heading[2] in ("x", "X") else int(heading[1]), {}))
        label, colon, written = line.partition(":")
        if colon and (key := re.sub("[^a-z]", "", label.lower())):
            sections[-1][1].setdefault(key, Value(without_hint(written), number))
    return sections


def _find(section: Section, part_of_label: str) -> Value | None:
    return section.get(part_of_label) or next(
        (
            value
            for label, value in section.items()
            if part_of_label in label and "radomeserial" not in label
        ),
        None,
    )


def _when(section: Section, label: str) -> When | None:
    value = section.get(label)
    try:
        return read_when(value.text) if value else None
    except ValueError as error:
        raise ValueError(f"line {value.line if value else 0}: {error}") from None


def _periods(sections: list[Section], type_label: str) -> list[Period]:
    blocks = [section for section in sections if type_label in section and section[type_label].text]
    if not blocks:
        raise ValueError(f"it lists no {type_label.removesuffix('type')}")
    periods: list[Period] = []
    for block in blocks:
        first = _when(block, "dateinstalled") or (periods[-1].last if periods else ALWAYS)
        if first == NEVER:
            raise ValueError(f"the block at line {block[type_label].line} has no Date Installed")
        if first.is_partial and periods:
            first = _not_before(first, periods[-1])
        periods.append(Period(first, _when(block, "dateremoved") or NEVER, block))
    return in_turn(periods)


def _not_before(installed: When, previous: Period) -> When:
    """A month or a year, less the part in which the block before it was surely in force."""
    known = (when.earliest for when in (installed, previous.first, previous.last))
    return replace(installed, earliest=max(t for t in known if t < installed.latest))


def _with(period: Period, **labels: str) -> Period:
    found = {name: _find(period.values, label) for name, label in labels.items()}
    return replace(period, values={name: value for name, value in found.items() if value})


def _antenna(period: Period) -> Period:
    labels = {"type": "antennatype", "radome": "radometype", "serial": "serialnumber"}
    return with_radome_apart(_with(period, **labels))


def _primary_mail(text: str) -> Iterator[str]:
    """The E-mail fields of the primary contacts in sections 11 and 12, with their further lines."""
    section, is_secondary, is_mail = 0, False, False
    for line in text.split("\n"):
        if heading := _HEADING.match(line):
            section, is_secondary = int(heading[1]), False
        if section not in (11, 12):
            continue
        label, colon, written = line.partition(":")
        key = re.sub("[^a-z]", "", label.lower())
        is_secondary = is_secondary or key.startswith("secondarycontact")
        if colon and key:
            is_mail = key.startswith("email")
        if is_mail and not is_secondary:
            yield written if colon else line
