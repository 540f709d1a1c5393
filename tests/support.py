"""Small sound files, edits that spoil them, and ways to check the result."""

import io
import os
import sys
from functools import cache
from pathlib import Path

import pytest
from typer.testing import CliRunner

from rinexqc.cli.main import build_app
from rinexqc.engine.check import build_report, examine
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.rinex.input.source import PipeSource
from simulator import synthetic_file
from simulator.rinex import header_line

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "examples"
SHARED = Path(os.environ.get("RINEXQC_SHARED", ROOT.parent / "shared"))
CORPUS = SHARED / "corpus"
PROGRAM = [sys.executable, "-m", "rinexqc"]
FULL = bool(os.environ.get("RINEXQC_FULL_TESTS"))
slow = pytest.mark.skipif(not FULL, reason="it is slow; .ci/run runs it")
installs_packages = pytest.mark.skipif(not FULL, reason="it installs packages; .ci/run runs it")
needs_corpus = pytest.mark.skipif(not CORPUS.is_dir(), reason="the corpus of real files is absent")


def sound(version="2.11", **settings):
    """Four epochs of three satellites, on which no rule fires."""
    return synthetic_file(**{"version": version, "epochs": 4, "most_satellites": 3} | settings)


V2, V3 = sound(), sound("3.04")
CC = {"receiver": "ROGUE SNR-8000", "style": "cc", "types": ("L1", "L2", "C1", "P2", "S1", "S2")}


def as_bytes(content):
    return content.encode("latin-1") if isinstance(content, str) else content


def source_of(content):
    return PipeSource(io.BytesIO(as_bytes(content)))


@cache
def _policy(options):
    return Policy(options)


def report_on(content, name=None, **options):
    """Check text or bytes. Without a name, the rules on names are skipped."""
    policy = Policy(Options(**options)) if options else _policy(Options())
    file = examine(source_of(content), name, policy, policy.kinds)
    return build_report(name or "-", None, file, policy)


def rules_fired(content, name=None, **options):
    return [finding.rule for finding in report_on(content, name, **options).findings]


def run(*arguments, stdin=None):
    return CliRunner().invoke(
        build_app(arguments[0]), [str(argument) for argument in arguments], input=stdin
    )


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(as_bytes(content))
    return path


def line_of(text, needle):
    """The number of the first line with a text; or, for a number, of that line of the data."""
    if isinstance(needle, int):
        return line_of(text, "END OF HEADER") + needle
    return text[: text.index(needle)].count("\n") + 1


def splice(text, where, remove=0, insert=""):
    """Remove lines from a line on, and put others there."""
    lines, at = text.splitlines(keepends=True), line_of(text, where) - 1
    return "".join([*lines[:at], insert, *lines[at + remove :]])


def put(text, where, column, new):
    """Overwrite part of a line."""
    line = text.splitlines()[line_of(text, where) - 1].ljust(column - 1)
    return splice(text, where, 1, line[: column - 1] + new + line[column - 1 + len(new) :] + "\n")


def with_record(text, label, content):
    """Replace a header record, or add it."""
    if label in text:
        return splice(text, label, 1, header_line(content, label))
    return plus_record(text, label, content)


def plus_record(text, label, content):
    return splice(text, "END OF HEADER", 0, header_line(content, label))


def without(text, label):
    return splice(text, label, 1)


def with_receiver(text, name):
    return put(text, "REC #", 21, name.ljust(20))


def second_epoch(text):
    """The line of the data at which the second epoch starts."""
    return 5 if "SYS / #" in text else 8


def with_event(text, *records, flag=4, count=None):
    """Put an undated event of (content, label) pairs before the second epoch."""
    lead = ">" + " " * 30 if "SYS / #" in text else " " * 28
    opening = f"{lead}{flag}{len(records) if count is None else count:3}\n"
    return splice(text, second_epoch(text), 0, opening + "".join(header_line(*r) for r in records))


def blanked(text, type_index, satellite="G"):
    """Blank one type of a RINEX 3 file, for the satellites whose names start so."""
    header, end, data = text.partition("END OF HEADER\n")
    start = 3 + 16 * type_index
    lines = (
        (line[:start] + " " * 16 + line[start + 16 :]).rstrip()
        if line.startswith(satellite)
        else line
        for line in data.splitlines()
    )
    return header + end + "".join(line + "\n" for line in lines)


def skip_if_large(path):
    """Whole days take seconds each."""
    if not FULL and path.stat().st_size > (300_000 if path.suffix in (".gz", ".Z") else 1_000_000):
        pytest.skip("it is a large file; .ci/run takes it too")
