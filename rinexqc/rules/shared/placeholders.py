"""Text that stands in for a value that nobody filled in."""

import re

_PLACEHOLDER = re.compile(
    r"x+|\?+|[-_*#. ]*|0[0. ]*|n/?a|none|null|tbd|todo|fixme|dummy|-*unk(n|nown)?-*|undefined"
    r"|(default.*)|not (set|available)|\(a\d+.*\)"
    r"|(rec|ant|receiver|antenna|marker) ?(num(ber)?|type|vers(ion)?|name|#)",
    re.I,
)


def is_placeholder(text: str) -> bool:
    """True for blank text too."""
    return bool(_PLACEHOLDER.fullmatch(text))


def described(text: str) -> str:
    return f"the placeholder '{text}'" if text else "blank"
