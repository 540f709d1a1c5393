"""Text in the encodings that people's editors produce."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # ahead of UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def detect_encoding(start: bytes) -> tuple[str, bytes]:
    """Return the encoding that the first bytes of a file show, and its byte-order mark."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding, mark
    even, odd = start[0:16:2], start[1:16:2]
    if odd and all(even) and not any(odd):
        return "utf-16-le", b""
    if odd and all(odd) and not any(even):
        return "utf-16-be", b""
    return "utf-8", b""


def decode_text(content: bytes) -> str:
    """Decode a whole file to text with LF line ends."""
    encoding, mark = detect_encoding(content)
    body = content.removeprefix(mark)
    try:
        text = body.decode(encoding)
    except UnicodeDecodeError:
        text = body.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\xa0", " ").rstrip("\x1a\n") + "\n"
