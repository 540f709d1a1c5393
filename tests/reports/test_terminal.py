"""The order of a batch in the terminal."""

import json
import re

import pytest

from rinexqc.reports.formats import terminal
from tests.support import V2, put, run, save, without

SOUND, NOTED, WARNED, FAILED = PATHS = [f"{folder}/synt001a.20o" for folder in "abcd"]
ARGUMENTS = ("check", "--jobs", 1, "--ignore", "igs/completeness", *PATHS)


@pytest.fixture(autouse=True)
def files():
    save(SOUND, V2)
    save(NOTED, without(V2, "MARKER NUMBER"))
    save(WARNED, without(V2, "OBSERVER"))
    save(FAILED, put(V2, 2, 22, "x"))


def test_what_needs_action_comes_first_and_is_listed_last():
    output = run(*ARGUMENTS).stdout
    assert re.findall(r"(?m)^(FAIL|PASS|WARN)  (\S+)", output) == [
        ("FAIL", FAILED),
        ("PASS", WARNED),
        ("PASS", SOUND),
        ("PASS", NOTED),
        ("FAIL", FAILED),
        ("WARN", WARNED),
    ]
    sound, action = output.split("No action needed: 2 files.")[1].split("Action needed: 2 files")
    assert "igs/domes-number" in sound
    assert f"{FAILED}  value/unreadable\nWARN  {WARNED}  header/missing-record\n" in action


def test_an_error_that_may_pass_still_needs_action():
    assert f"WARN  {FAILED}  value/unreadable" in run(*ARGUMENTS, "--fail-on", "never").stdout


def test_a_full_list_says_how_many_it_leaves_out(monkeypatch):
    monkeypatch.setattr(terminal, "_LISTED_FILES", 1)
    assert "... and 1 more" in run(*ARGUMENTS, "--fail-on", "warning").stdout


def test_text_that_had_to_wait_keeps_its_colour(monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    output = run(*ARGUMENTS).stdout
    assert "\x1b[1;33mwarning[header/missing-record]" in output
    assert f"\x1b[1;32mPASS\x1b[0m  {SOUND}" in output


def test_programs_get_the_order_of_the_arguments():
    lines = run(*ARGUMENTS, "--format", "jsonl").stdout.splitlines()
    assert [json.loads(line)["path"] for line in lines] == PATHS
