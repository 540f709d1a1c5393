"""GeodesyML 0.4 to 0.6, the site log as XML. Elements are matched by their local names."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime

from rinexqc.reference.stations.contacts import plain_addresses
from rinexqc.reference.stations.dates import ALWAYS, NEVER, When, read_day, read_when
from rinexqc.reference.stations.history import AXES, Form, Period, StationHistory, Value
from rinexqc.reference.stations.periods import in_turn, with_radome_apart
from rinexqc.reference.stations.site_log import without_hint
from rinexqc.reference.stations.xml_tree import Element, parse_xml

_VERSIONS = ("0.4", "0.5", "0.6")
_ROOT = re.compile(r"<(?:\w+:)?GeodesyML[\s>]")
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.S)
_CONTENT = r"(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[\s*)?"
_CODE = re.compile(rf"CharacterID{_CONTENT}(\w{{9}}|\w{{4}})\b", re.A)
_PREPARED = re.compile(rf"datePrepared{_CONTENT}(\d{{4}}-\d\d-\d\d)")
_IDS = [
    re.compile(rf"""{name}\s[^<>]*?\bid\s*=\s*["'](\w{{4}}\d\d[A-Za-z]{{3}})(?![A-Za-z0-9])""")
    for name in ("GeodesyML", "siteLog")
]
_MODEL = {"type": "igsModelCode", "serial": "manufacturerSerialNumber"}
_RECEIVER = _MODEL | {"firmware": "firmwareVersion"}
_ANTENNA = _MODEL | {"radome": "antennaRadomeType"}
_ECCENTRICITY = {axis: f"marker-arp{axis.title()}Ecc." for axis in AXES}
# The IGS writes the contact of a station with only one agency as its custodian.
_CONTACTS = ("siteContact", "siteMetadataCustodian", "siteOwner")


def is_geodesyml(text: str) -> bool:
    return text.lstrip().startswith("<") and _ROOT.search(text) is not None


def identify_geodesyml(text: str) -> tuple[list[str], date | None]:
    """The stations and the date of a document, without parsing it."""
    text = _COMMENT.sub("", text)
    written = [code.upper() for code in _CODE.findall(text)]
    longer = [code.upper() for pattern in _IDS for code in pattern.findall(text)] + written
    by_four = {code[:4]: code for code in longer if len(code) == 9}
    codes = dict.fromkeys(by_four.get(code, code) for code in written or longer[:1])
    days = []
    for day in _PREPARED.findall(text):
        with suppress(ValueError):
            days.append(read_day(day))
    return list(codes), max(filter(None, days), default=None)


def read_geodesyml(text: str, code: str, file_name: str, day: date | None) -> StationHistory:
    history = StationHistory(code, file_name, day, form=Form.GEODESYML)
    try:
        root = parse_xml(text)
        log = _site_log(root, code)
        by_id = {e.attributes["id"]: e for e in root.descendants() if "id" in e.attributes}
        receivers, antennas = (_equipment(log, k, by_id) for k in ("gnssReceiver", "gnssAntenna"))
        return replace(
            history,
            domes=_value(log, "iersDOMESNumber"),
            position=_position(log),
            receivers=_periods(receivers, _RECEIVER),
            antennas=list(map(with_radome_apart, _periods(antennas, _ANTENNA))),
            eccentricities=_periods(antennas, _ECCENTRICITY),
            contacts=_contacts(log, by_id),
        )
    except ValueError as error:
        return replace(history, fault=str(error))


def _site_log(root: Element, code: str) -> Element:
    version = root.namespace.rpartition("egeodesy:")[2]
    if version not in _VERSIONS:
        raise ValueError(f"its namespace '{root.namespace}' is not that of GeodesyML 0.4 to 0.6")
    logs = list(root.descendants("siteLog"))
    if len(logs) > 1:
        logs = [log for log in logs if _value(log, "fourCharacterID").text.upper()[:4] == code[:4]]
    if len(logs) != 1:
        raise ValueError(f"it has {len(logs) or 'no'} siteLog elements for {code}")
    return logs[0]


def _value(parent: Element, name: str) -> Value:
    if (element := parent.first(name)) is None:
        return Value("", parent.line)
    # The attribute may have lost the padding, so it only stands in for a missing text.
    text = element.text or element.attributes.get("codeListValue", "").strip()
    unit = element.attributes.get("uom", "") if text and name in _ECCENTRICITY.values() else ""
    return Value(without_hint(re.sub(r"\s*\n\s*", " ", f"{text} {unit}")), element.line)


def _linked(wrapper: Element, by_id: dict[str, Element]) -> Element | None:
    """What a wrapper stands for: itself, or an element elsewhere in the same document."""
    link = wrapper.attributes.get("href")
    return wrapper if link is None else by_id.get(link.removeprefix("#"))


def _equipment(log: Element, name: str, by_id: dict[str, Element]) -> list[Element]:
    found = []
    for wrapper in log.descendants(name):
        element = wrapper if wrapper.first("igsModelCode") else _linked(wrapper, by_id)
        if element is None:
            link = wrapper.attributes["href"]
            raise ValueError(f"line {wrapper.line}: the link '{link}' leads to nothing in the file")
        # Some writers repeat the removal in dateDeleted; others mark a mistaken entry with it.
        deleted, removed = _value(wrapper, "dateDeleted").text, _value(element, "dateRemoved").text
        is_withdrawn = deleted[:10] not in ("", removed[:10])
        if _value(element, "igsModelCode").text and not is_withdrawn:
            found.append(element)
    return found


def _periods(equipment: list[Element], names: dict[str, str]) -> list[Period]:
    periods: list[Period] = []
    for element in equipment:
        first = _when(element, "dateInstalled") or (periods[-1].last if periods else ALWAYS)
        if first == NEVER:
            raise ValueError(f"the equipment at line {element.line} has no dateInstalled")
        values = {field: _value(element, name) for field, name in names.items()}
        periods.append(Period(first, _when(element, "dateRemoved") or NEVER, values))
    return in_turn(periods)


def _when(element: Element, name: str) -> When | None:
    value = _value(element, name)
    with suppress(ValueError, OverflowError):
        if "T" in value.text:
            moment = datetime.fromisoformat(value.text)
            moment = moment.astimezone(UTC) if moment.tzinfo else moment
            return When.on(moment.date(), moment.time())
    try:
        return read_when(value.text)
    except ValueError as error:
        raise ValueError(f"line {value.line}: {error}") from None


def _position(log: Element) -> list[Value]:
    approximate = log.first("approximatePositionITRF")
    cartesian = approximate.first("cartesianPosition") if approximate else None
    if cartesian is None:
        return []
    written = _value(cartesian, "pos")
    return [Value(number, written.line) for number in written.text.split()]


def _contacts(log: Element, by_id: dict[str, Element]) -> tuple[str, ...]:
    for name in _CONTACTS:
        wrapper = log.first(name)  # any further one is a secondary contact
        if party := _linked(wrapper, by_id) if wrapper else None:
            fields = party.descendants("electronicMailAddress")
            texts = (e.text for field in fields for e in (field, *field.children))
            if addresses := plain_addresses(texts):
                return addresses
    return ()
