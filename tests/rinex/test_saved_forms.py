"""Files as people really save them: the same values and verdict, and at most one finding."""

import gzip
import re

import hatanaka
import pytest

from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import V2, V3, report_on, source_of


def with_tabs(text):
    """As `unexpand -a` would write it."""
    cells = (re.findall(".{1,8}", line) for line in text.splitlines())
    return "".join(
        "".join(re.sub("  +$", "\t", cell) if len(cell) == 8 else cell for cell in line) + "\n"
        for line in cells
    )


FORMS = {
    "crlf": (lambda text: text.replace("\n", "\r\n"), []),
    "cr": (lambda text: text.replace("\n", "\r"), ["text/line-ends"]),
    "cr-cr-lf": (lambda text: text.replace("\n", "\r\r\n"), ["text/line-ends"]),
    "bom": (lambda text: text.encode("utf-8-sig"), ["text/encoding"]),
    "notepad": (lambda text: text.replace("\n", "\r\n").encode("utf-16"), ["text/encoding"]),
    "utf-16-no-bom": (lambda text: text.encode("utf-16-be"), ["text/encoding"]),
    "latin-1": (lambda text: text.replace("REAL", "R\xc9AL"), ["text/non-ascii"]),
    "utf-8-by-letters": (lambda text: text.replace("REAL", "RÉAL").encode(), ["text/non-ascii"]),
    "utf-8-by-bytes": (lambda text: text.replace("REAL", "RÉL").encode(), ["text/non-ascii"]),
    "tabs": (with_tabs, ["text/tab"]),
    "ctrl-z": (lambda text: text + "\x1a", ["text/end-mark"]),
    "mail": (lambda text: "Subject: RINEX data\n\n" + text, ["text/preamble"]),
    "gzip-twice": (lambda text: gzip.compress(gzip.compress(text.encode())), []),
    "gzip-members": (
        lambda t: gzip.compress(t[:999].encode()) + gzip.compress(t[999:].encode()),
        [],
    ),
}
PLAIN_FORMS = {
    "empty-lines": (lambda text: "\n\n" + text + "\n\n", ["text/empty-line"]),
    "no-last-newline": (lambda text: text[:-1], ["text/no-final-newline"]),
    "padded": (lambda text: "".join(f"{line:80}\n" for line in text.splitlines()), []),
}


@pytest.mark.parametrize("text", [V2, V3], ids=["2", "3"])
@pytest.mark.parametrize(
    ("form", "compact"),
    [*((form, False) for form in FORMS | PLAIN_FORMS), *((f, True) for f in FORMS)],
)
def test_saved_form(text, form, compact):
    save_as, rules = (FORMS | PLAIN_FORMS)[form]
    content = save_as(hatanaka.rnx2crx(text) if compact else text)
    report = report_on(content)
    assert [finding.rule for finding in report.findings] == rules
    assert (report.epochs, report.cc.verdict) == (4, "synthesizable")
    assert read_fast(source_of(content))[0] == read_plainly(text)
