"""What a file is, when it is no RINEX observation file."""

import re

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
WITH_OBSERVATIONS = "with observations in it"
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


def describe_rinex_type(letter: str) -> str | None:
    """Name a RINEX file of another kind by the letter in column 21 of its first line."""
    return f"a RINEX {_RINEX_TYPES[letter]} file" if letter in _RINEX_TYPES else None
