"""Helpers for messages."""

from collections.abc import Iterable


def counted(number: int, noun: str, plural: str | None = None) -> str:
    """'1 epoch', '2,880 epochs'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(items: Iterable[str], last: str = "and", at_most: int = 16) -> str:
    """'A, B and C', cut short where the list is long."""
    words = list(items)
    if len(words) > at_most:
        words = [*words[:at_most], f"{len(words) - at_most} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def duration(seconds: float) -> str:
    """'30 s', '12 min', '3.5 h', '9 days'."""
    for unit, length_s, from_s in (("days", 86400, 172800), ("h", 3600, 7200), ("min", 60, 120)):
        if abs(seconds) >= from_s:
            return f"{round(seconds / length_s, 1):g} {unit}"
    return f"{seconds:g} s"


def visible(text: str) -> str:
    """Spell out control characters and undecodable bytes, so that they show and do nothing."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else _escaped(ord(char)) for char in text)


def in_place(text: str) -> str:
    """Like `visible`, but with one character for each, so that columns stay where they are."""
    if text.isprintable():
        return text
    pictures = (
        c if c.isprintable() else chr(0x2400 + ord(c)) if c < " " else "\ufffd" for c in text
    )
    return "".join(pictures)


def inert_in_logs(line: str) -> str:
    """Break up what a CI runner would take for a command: '::' at the start, or '##[' anywhere."""
    line = line.replace("##[", "## [")
    return line.replace("::", ": :", 1) if line.lstrip().startswith("::") else line


def _escaped(code_point: int) -> str:
    if 0xDC80 <= code_point <= 0xDCFF:  # how Python carries a file name's non-UTF-8 byte
        code_point -= 0xDC00
    return f"\\x{code_point:02x}" if code_point <= 0xFF else f"\\u{code_point:04x}"


def percent_down(part: int, whole: int) -> float:
    """To a tenth, and rounded down so that 100 means all."""
    return 1000 * part // whole / 10


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
