"""From bytes as people save them to whole lines that end in LF or CRLF."""

import codecs
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain

from rinexqc.common.encoding import detect_encoding
from rinexqc.rinex.flaws import Flaw, Flaws, StreamError
from rinexqc.rinex.input.source import batched
from rinexqc.rinex.limits import LINE_BYTES

END_MARK = b"\x1a"  # Ctrl-Z
# The ways in which tabs come to stand for blanks: editors' tab stops, or plain replacement.
TAB_READINGS: tuple[Callable[[bytes], bytes], ...] = (
    lambda text: text.expandtabs(8),
    lambda text: text.replace(b"\t", b" "),
    lambda text: text.expandtabs(4),
    lambda text: text.replace(b"\t", b" " * 8),
    lambda text: text.replace(b"\t", b" " * 4),
)


@dataclass(slots=True)
class TextForm:
    """How a file was saved: enough to write it the same way again."""

    encoding: str = "utf-8"
    byte_order_mark: bytes = b""
    bare_cr: bool = False
    ending: bytes = b""  # what follows the last line end
    final_newline: bool = True
    first_bytes: bytes = b""


def whole_lines(chunks: Iterator[bytes], form: TextForm, flaws: Flaws) -> Iterator[bytes]:
    """Yield the text in pieces that each end a line, and describe its form in `form`."""
    form.first_bytes = start = next(batched(chunks, 2048), b"")
    form.encoding, form.byte_order_mark = detect_encoding(start)
    chunks = chain([start.removeprefix(form.byte_order_mark)], chunks)
    if form.encoding != "utf-8":
        flaws.add_once(Flaw.ENCODING, f"is saved as {form.encoding[:6].upper()}")
        chunks = (text.encode() for text in codecs.iterdecode(chunks, form.encoding, "replace"))
    elif form.byte_order_mark:
        flaws.add_once(Flaw.ENCODING, "starts with a byte-order mark")
    start = next(chunks, b"")
    form.bare_cr = start.count(b"\r") > 2 * start.count(b"\n") + 2
    if form.bare_cr:
        flaws.add_once(Flaw.LINE_ENDS, "a bare CR")
    elif b"\r\r\n" in start:
        flaws.add_once(Flaw.LINE_ENDS, "CR CR LF")

    rest = b""
    for chunk in chain([start], chunks):
        text = rest + (chunk.replace(b"\r", b"\n") if form.bare_cr else chunk)
        end = text.rfind(b"\n") + 1
        rest = text[end:]
        if end:
            yield _without_end_mark_line(text[:end], form, flaws)
        if len(rest) > LINE_BYTES:
            raise StreamError(Flaw.OVER_LIMIT, f"a line of more than {LINE_BYTES:,} bytes")
    last_line = rest.rstrip(END_MARK + b"\0")
    if last_line != rest:
        flaws.add_once(Flaw.END_MARK, "NUL bytes" if rest.endswith(b"\0") else "a Ctrl-Z byte")
        form.ending = rest[len(last_line) :]
    if last_line:
        form.final_newline = False
        yield last_line + b"\n"


def _without_end_mark_line(text: bytes, form: TextForm, flaws: Flaws) -> bytes:
    for ending in (END_MARK + b"\n", END_MARK + b"\r\n"):
        if text.endswith(b"\n" + ending) or text == ending:
            flaws.add_once(Flaw.END_MARK, "a Ctrl-Z byte")
            form.ending = ending
            return text.removesuffix(ending)
    return text
