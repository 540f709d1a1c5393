"""Lengths as people write them in site logs."""

import re

_METRES_PER_UNIT = {
    r"m|met(?:er|re)s?": 1.0,
    r"cm|centimet(?:er|re)s?": 0.01,
    r"mm|millimet(?:er|re)s?": 0.001,
    r"km": 1000.0,
    r"ft|feet|foot": 0.3048,
    r"in|inch(?:es)?": 0.0254,
}
_UNIT = "|".join(_METRES_PER_UNIT)
_LENGTH = re.compile(
    rf"(?P<number>[+-]?(?:\d{{1,12}}(?:\.\d*)?|\.\d+)) *(?:[(\[]?(?P<unit>{_UNIT})\b[.)\]]?)? *"
    r"(?P<remark>(?:\(|\+/?-|±).*)?",
    re.A,
)


def read_metres(text: str) -> float | None:
    """None unless the number and its unit are beyond doubt. Without a unit it is in metres."""
    match = _LENGTH.fullmatch(text.lower().replace(",", ".").replace("\u2212", "-"))
    if match is None:
        return None
    unit, remark = match["unit"], match["remark"] or ""
    if unit is None and set(re.findall(rf"(?<![a-z])(?:{_UNIT})\b", remark)) - {"m"}:
        return None  # the remark's unit may be the number's too
    factor = next(m for names, m in _METRES_PER_UNIT.items() if re.fullmatch(names, unit or "m"))
    return float(match["number"]) * factor
