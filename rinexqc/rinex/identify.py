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
_SIGNATURES = (
    (rb"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|body)", "an HTML page"),
    (rb"\s*<\?xml", "an XML document"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"),
    (rb"%PDF", "a PDF document"),
    (rb"\xfd7zXZ", "an xz archive, which rinexqc does not unpack"),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive, which rinexqc does not unpack"),
    (rb"7z\xbc\xaf|Rar!", "a 7-Zip or RAR archive, which rinexqc does not unpack"),
    (rb".{257}ustar", "a tar archive, which rinexqc does not unpack"),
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


def describe_rinex_type(letter: str) -> str | None:
    """Name a RINEX file of another kind by the letter in column 21 of its first line."""
    return f"a RINEX {_RINEX_TYPES[letter]} file" if letter in _RINEX_TYPES else None
