import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from rinexqc.engine.batch.run import run_batch
from rinexqc.engine.batch.work import CHECK, Work
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import find_targets
from tests.support import EXAMPLES, PROGRAM, V2, V3, run, save, with_receiver

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX")


@pytest.fixture
def names():
    texts = [V2, V3, with_receiver(V2, "MY BOX"), ""]
    save("in/notes", "passed over")
    return [str(save(f"in/{number:02d}.20o", texts[number % 4])) for number in range(12)]


def test_two_jobs_give_the_report_of_one(names):
    one, two = (run("check", "in", "-", "-f", "json", "-j", jobs, stdin=V2) for jobs in (1, 2))
    assert (two.exit_code, two.stdout) == (1, one.stdout)


def die_or_hang(target, policy):
    if "03" in target.path:
        os._exit(9)
    if "06" in target.path:
        time.sleep(600)
    return CHECK(target, policy)


def test_a_worker_that_dies_or_hangs_costs_one_file(names):
    policy = Policy(Options(jobs=2, timeout=3))
    reports = list(run_batch(Work(die_or_hang, CHECK.on_failure), find_targets(names), policy))
    assert [report.path for report in reports] == names
    failures = {r.path[3:5]: r.findings[0].message.split()[5] for r in reports if r.tool_failed}
    assert failures == {"03": "died", "06": "hung,"}


def test_a_stopped_run_resumes_to_the_same_lines_and_totals(names):
    whole = run("check", "in", "-o", "whole.jsonl", "-f", "concise")
    lines = Path("whole.jsonl").read_text().splitlines(keepends=True)
    assert [json.loads(line)["path"] for line in lines] == names
    save("part.jsonl", "".join(lines[:5]) + lines[5][:200])
    os.utime(save(names[0], "not checked again, since it looks old"), (0, 0))
    for _ in range(2):
        resumed = run("check", "in", "-o", "part.jsonl", "-f", "concise", "--resume")
        assert (resumed.exit_code, resumed.stdout) == (1, whole.stdout)
        assert Path("part.jsonl").read_text() == "".join(lines)


def test_resume_checks_again_where_the_tool_failed_or_the_file_changed(names):
    resume = ["check", *names[:2], "-o", "run.jsonl", "--resume"]
    run(*resume)
    first, second = map(json.loads, Path("run.jsonl").read_text().splitlines())
    failed = first | CHECK.on_failure(names[0], "died").model_dump()
    os.utime(save("run.jsonl", f"{json.dumps(failed)}\n{json.dumps(second)}\n"), (9, 9))
    os.utime(names[0], (0, 0)), save(names[1], "")
    assert run(*resume).exit_code == 1
    lines = Path("run.jsonl").read_text().splitlines()
    assert [json.loads(line)["status"] for line in lines] == ["pass", "fail"]


def test_resume_refuses_other_settings_and_other_files(names):
    run("check", "in", "-o", "run.jsonl"), save("other.jsonl", "precious")
    assert run("check", "in", "-o", "run.jsonl", "--resume", "--fail-on", "never").exit_code == 2
    assert run("check", "in", "-o", "other.jsonl", "--resume").exit_code == 2
    assert Path("other.jsonl").read_text() == "precious"


@posix_only
def test_the_progress_bar_goes_only_to_a_terminal(names):
    screen, terminal = os.openpty()
    command = [*PROGRAM, "check", *names[:2], "-f", "csv"]
    subprocess.run(command, stdout=terminal, stderr=terminal)
    assert re.search(rb"1 of 2 files, \d:\d\d:\d\d left", os.read(screen, 65536))
    assert subprocess.run(command, capture_output=True).stderr == b""


@pytest.mark.parametrize(
    "arguments", [["--version"], ["--help"], ["receiver", "ROGUE SNR-8"]], ids=str
)
def test_light_commands_load_no_numpy(arguments):
    ended = subprocess.run(
        [sys.executable, "-X", "importtime", *PROGRAM[1:], *arguments], capture_output=True
    )
    assert (ended.returncode, b"typer" in ended.stderr, b"numpy" in ended.stderr) == (
        0,
        True,
        False,
    )


def test_without_dask_a_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("check", EXAMPLES, "--scheduler", "tcp://127.0.0.1:1")
    assert (result.exit_code, '".[cluster]"' in result.stderr) == (2, True)
