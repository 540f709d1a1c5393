"""Past a limit comes a clear refusal; and a run that is stopped ends cleanly."""

import gzip
import io
import os
import signal
import subprocess
import sys
import threading
import zipfile
from itertools import chain, repeat

import hatanaka
import ncompress
import pytest

from rinexqc.engine.check import build_report, examine
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.rinex.input.source import PipeSource, as_stream
from rinexqc.rinex.observation.reader import Reader
from tests.support import EXAMPLES, PROGRAM, V3, report_on, sound, source_of

HEADER = V3[: V3.index("> 2020")].encode()
FIRST_LINE = HEADER[: HEADER.index(b"\n") + 1]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")


@pytest.mark.parametrize(
    ("start", "endless", "rule", "cause"),
    [
        (b"", bytes(4096), "file/not-rinex", "zero bytes"),
        (b"", b"x" * 4096, "file/over-limit", "a line of more than"),
        (HEADER, b"1" * 4096, "file/over-limit", "a line of more than"),
        (FIRST_LINE, (b" " * 60 + b"COMMENT\n") * 64, "file/over-limit", "a header of more than"),
    ],
    ids=["zeros", "line", "data line", "header"],
)
def test_endless_input_is_refused(start, endless, rule, cause):
    policy, source = Policy(Options()), PipeSource(as_stream(chain([start], repeat(endless))))
    (finding,) = build_report("-", None, examine(source, None, policy), policy).findings
    assert finding.rule == rule
    assert cause in finding.message


def many_members():
    with zipfile.ZipFile(archive := io.BytesIO(), "w") as packer:
        for number in range(1001):
            packer.writestr(str(number), "")
    return archive.getvalue()


def nested(content, depth):
    return nested(gzip.compress(content), depth - 1) if depth else content


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: nested(V3.encode(), 5), "4 containers"),
        (many_members, "1,000 members"),
        (lambda: gzip.compress(HEADER + (b" " * 999 + b"\n") * 40_000), "200 times"),
    ],
)
def test_limits_of_containers(make, cause):
    assert [cause in f.message for f in report_on(make()).findings if f.severity == "error"] == [
        True
    ]


def test_a_fault_on_every_line_is_one_finding():
    header, end, data = sound("3.04", epochs=100).partition("END OF HEADER\n")
    lines = (
        line if line[0] == ">" else line[:90] + "x" + line[91:] for line in data.splitlines(True)
    )
    (finding,) = [
        f for f in report_on(header + end + "".join(lines)).findings if f.severity != "note"
    ]
    assert (finding.rule, finding.count, len(finding.more_lines)) == ("value/unreadable", 300, 4)


def test_no_thread_outlives_its_file():
    compact = hatanaka.rnx2crx(sound("3.04", epochs=2880, most_satellites=32))
    threads = threading.active_count()
    with Reader(source_of(ncompress.compress(compact.encode()))) as reader:
        next(reader.blocks())
    assert threading.active_count() == threads


@posix_only
def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    ended = subprocess.run([*PROGRAM, "check", EXAMPLES], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (ended.returncode, ended.stderr) == (141, b"")


@posix_only
def test_ctrl_c_ends_quietly_and_leaves_no_output(tmp_path):
    os.mkfifo("slow")
    command = [*PROGRAM, "check", "slow", "-o", "report.json"]

    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=as_in_a_terminal)
    with (tmp_path / "slow").open("wb"):  # returns once the check has opened the other end
        process.send_signal(signal.SIGINT)
        stderr = process.communicate(timeout=30)[1]
    assert (process.returncode, stderr) == (130, b"")
    assert [path.name for path in tmp_path.iterdir()] == ["slow"]
