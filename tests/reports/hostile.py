"""Text that would act in some format, for header fields and file names."""

import sys

from tests.support import V2, put, save, with_receiver

TEXTS = [
    "<script>x=1</script>",
    "\"'><img onerror=x=1>",
    "[bold red]a[/] [/x]",
    "\x1b[2J\x9b\x07\x08\xff",
    "::error::a%0A##[a]",
    "=1+1 | [a](b) `c`",
]


def save_hostile_files(folder="in"):
    for number, text in enumerate(TEXTS):
        content = put(with_receiver(V2, text), "MARKER NAME", 1, text)
        # Only Linux takes any bytes in a name.
        name = text.replace("/", "") + "\n\udcff" if sys.platform == "linux" else str(number)
        save(f"{folder}/{name}.20o", content)
