"""What a file is, when it is no RINEX observation file."""

import re

from rinexqc.common.vocabulary import ONLY_OBSERVATIONS, Kind

_RINEX_TYPES = {
    "N": "navigation",
    "G": "GLONASS navigation",
    "L": "Galileo navigation",
    "E": "Galileo navigation",
    "H": "SBAS navigation",
    "B": "SBAS broadcast",
    "M": "weather",
    "C": "clock",
}
_ASKED_FOR = "data that --kinds asks for"
_VERSION_LINE = re.compile(rb"^.{,70}RINEX VERS", re.I | re.M)
_CLOSED_ARCHIVES = (
    (rb"\xfd7zXZ", "an xz archive"),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive"),
    (rb"7z\xbc\xaf|Rar!", "a 7-Zip or RAR archive"),
)
_OBSERVATION_HEADER = re.compile(
    rb"^ *\d[.,\d]*[ \t]+O.{,70}RINEX VERS|COMPACT RINEX FORMAT|^.{60}TIME OF FIRST OBS",
    re.I | re.M,
)
_SIGNATURES = (
    (rb"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)", "an HTML page"),
    (rb"\s*<\?xml", "an XML document"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"),
    (rb"%PDF", "a PDF document"),
    *_CLOSED_ARCHIVES,
    (rb"PK\x05\x06", "an empty zip archive"),
    (rb"%=SNX|%=BIA", "a SINEX file"),
    (rb".{0,200}Site Information Form", "a site log"),
    (rb"\s*\Z", "empty"),
    (rb"\0+\Z", "filled with zero bytes"),
    (rb".*[\0-\x08]", "binary data"),
)


def describe_content(first_bytes: bytes) -> str:
    """Complete the sentence 'The file is ...'."""
    start = first_bytes[:1024].removeprefix(b"\xef\xbb\xbf")
    matches = (kind for pattern, kind in _SIGNATURES if re.match(pattern, start, re.I | re.S))
    return next(matches, "text without a RINEX header")


def is_closed_archive(first_bytes: bytes) -> bool:
    """Whether it is of a kind that rinexqc does not unpack."""
    return any(re.match(pattern, first_bytes) for pattern, _ in _CLOSED_ARCHIVES)


def starts_observations(first_bytes: bytes) -> bool:
    """A quick look, for the members of an archive. Without its NULs, UTF-16 reads as ASCII."""
    return bool(_OBSERVATION_HEADER.search(first_bytes[:32_768].replace(b"\0", b"")))


def starts_kind(first_bytes: bytes) -> Kind | None:
    """Like `starts_observations`, for every kind."""
    if starts_observations(first_bytes):
        return Kind.OBSERVATION
    line = _VERSION_LINE.search(first_bytes[:32_768].replace(b"\0", b"").replace(b"\r", b"\n"))
    kind = kind_of_rinex_type(line[0].expandtabs().decode("latin-1")) if line else None
    return None if kind is Kind.OBSERVATION else kind


def sought_data(kinds: frozenset[Kind]) -> str:
    """What an archive is searched for, as it stands after 'holds' or 'with'."""
    return "observations" if kinds == ONLY_OBSERVATIONS else _ASKED_FOR


def may_hold_sought_data(description: str) -> bool:
    """Of an archive that is described, and not read."""
    return any(f"with {data} in it" in description for data in ("observations", _ASKED_FOR))


def leaves_nothing_unjudged(unread_members: str) -> bool:
    """Of the detail of Flaw.UNREAD_MEMBERS."""
    return unread_members.endswith(("no observations", f"no {_ASKED_FOR}"))


def describe_rinex_type(first_line: str) -> str | None:
    """Name a RINEX file of another kind than observations by its RINEX VERSION / TYPE."""
    letter = _type_letter(first_line)
    return f"a RINEX {_RINEX_TYPES[letter]} file" if letter in _RINEX_TYPES else None


def kind_of_rinex_type(first_line: str) -> Kind | None:
    """None for clock and SBAS broadcast files. A type that is unknown counts as observations."""
    if (letter := _type_letter(first_line)) not in _RINEX_TYPES:
        return Kind.OBSERVATION
    if letter == "M":
        return Kind.WEATHER
    return Kind.NAVIGATION if _RINEX_TYPES[letter].endswith("navigation") else None


def _type_letter(first_line: str) -> str:
    """The letter that belongs in column 21. Writers also start there with the system's name."""
    content = first_line[:60].upper()
    if "OBS" in content:
        return "O"
    if "METEO" in content:
        return "M"
    letter = content[20:].lstrip()[:1]
    is_navigation = _RINEX_TYPES.get(letter, "").endswith("navigation")
    return "N" if re.search(r"\bNAV(IGATION)?\b", content) and not is_navigation else letter
