import json
import re
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

import rinexqc
from rinexqc.common.errors import UsageError
from rinexqc.history.importing import add_paths
from rinexqc.history.store import History
from tests.history.contents import figures_in, files_in
from tests.history.results import ALWAYS, query
from tests.support import FULL, ROOT, V2, run, save

STORED = ROOT / "tests/released/stored"
SCREEN = ("screen", "in", "--accepted", "yes", "--rejected", "no", "--settle", 0, "--jobs", 1)
ROWS = "SELECT name, status, arrival NOT NULL FROM files ORDER BY name"
SCREENED = [("synt001a.20o", "pass", 1), ("synt001b.20o", "fail", 1)]


@pytest.fixture(autouse=True)
def _inbox():
    save("in/synt001a.20o", V2)
    save("in/synt001b.20o", "")


def test_check_records_no_arrival():
    assert run("check", "in", "--history", "h.sqlite", "--jobs", 1).exit_code == 1
    assert query("h.sqlite", ROWS) == [("synt001a.20o", "pass", 0), ("synt001b.20o", "fail", 0)]


def test_configuration_and_python():
    save("etc/rinexqc.toml", 'history = "h.sqlite"')
    rinexqc.check("in/synt001a.20o", config="etc/rinexqc.toml")
    rinexqc.check_file("in/synt001b.20o", history="etc/h.sqlite")
    assert len(query("etc/h.sqlite", ROWS)) == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ("in", "--history", "in/synt001b.20o"),
        ("empty", "--history", "empty"),
        ("in", "--history", "in"),
        ("in", "--history", "new.json", "--output", "new.json"),
        ("in", "--format", "json", "--output", "h.sqlite"),
    ],
)
def test_nothing_is_written_over(history, arguments):
    save("empty", "")
    before = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    assert run("check", *arguments).exit_code == 2
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


def test_screen_makes_up_for_a_crash_before_the_history(monkeypatch):
    run(*SCREEN, "--history", "h.sqlite", "--dry-run")
    assert not Path("h.sqlite").exists()
    with monkeypatch.context() as patch:
        patch.setattr(History, "add", lambda *_: sys.exit(9))
        assert run(*SCREEN, "--history", "h.sqlite").exit_code == 9
    assert (Path("yes/synt001a.20o").exists(), query("h.sqlite", ROWS)) == (True, [])
    run(*SCREEN, "--history", "h.sqlite")
    assert query("h.sqlite", ROWS) == SCREENED


def test_screened_folders_are_added_with_their_arrivals(history):
    run(*SCREEN)
    assert str(add_paths(history, ["no", "yes"])) == "2 files added to the history"
    assert query("h.sqlite", ROWS) == SCREENED
    again = add_paths(history, ["no", "yes"])
    assert (again.added, again.known, again.skipped) == (0, 2, [])


@pytest.mark.parametrize("name", ["report.json", "report.jsonl"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_what_the_first_release_stored(history, name, encoding):
    save(f"old/{name}", (STORED / name).read_text().encode(encoding))
    shutil.copy(STORED / "rinexqc-journal.jsonl", "old")
    assert add_paths(history, ["old"]).skipped == []
    (file,) = files_in(history, *ALWAYS)
    arrival = datetime(2026, 12, 21, 17, 57, 53)
    assert (file.station, file.span, file.arrival) == ("SYNT", "hourly", arrival)


def test_what_is_skipped_is_said(history):
    line = (STORED / "report.jsonl").read_text()
    save("x/a.jsonl", line + line[:50])
    save("x/b.json", json.dumps({"schema_version": 2, "files": []}))
    save("x/c.json", "[1]")
    save("x/d.json", '{\n"schema_version":')
    imported = add_paths(history, ["x"])
    assert (imported.added, sorted(imported.skipped)) == (
        1,
        [
            "x/a.jsonl: 1 line of broken JSON",
            "x/b.json: written by a newer rinexqc; upgrade this one",
            "x/c.json: no JSON or JSONL report of `check`, and no journal of `screen`",
            "x/d.json: broken JSON: Expecting value: line 2 column 18 (char 19)",
        ],
    )
    with pytest.raises(UsageError, match="give a RINEX file to"):
        add_paths(history, ["in/synt001a.20o"])


WRITER = """
import sys
from rinexqc.history.store import History
from tests.history.results import result
history = History("h.sqlite")
for day in range(0, int(sys.argv[1]), 5):
    history.add_many((result(day=day + more), None) for more in range(5))
    print(day + 5, flush=True)
"""


@pytest.mark.skipif(not FULL, reason="it starts three interpreters; .ci/run runs it")
def test_two_writers_and_one_that_is_killed(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    victim, *others = (
        subprocess.Popen([sys.executable, "-c", WRITER, days], stdout=subprocess.PIPE)
        for days in ("20000", "200", "200")
    )
    promised = next(days for days in map(int, victim.stdout) if days > 200)
    victim.kill()
    for writer in (victim, *others):
        writer.communicate()
    assert [writer.returncode for writer in others] == [0, 0]
    with History("h.sqlite") as history:
        files, days = files_in(history, *ALWAYS), figures_in(history, *ALWAYS)["BRUX00BEL"].days
    assert query("h.sqlite", "SELECT count(*) FROM files") == [(len(days),)]
    assert len(files) == len(days) >= promised
    assert query("h.sqlite", "PRAGMA integrity_check") == [("ok",)]


def test_the_manual_s_queries_give_rows():
    rinexqc.check(ROOT / "examples/typo213a.99o", history="h.sqlite")
    statements = re.findall(r"(?ms)^```sql\n(.*?)^```", (ROOT / "docs/history.md").read_text())
    assert [bool(query("h.sqlite", statement)) for statement in statements] == [True] * 3


@pytest.mark.parametrize(
    ("option", "path", "message"),
    [
        ("--journal", "in", "in: a journal is a file, not a folder"),
        ("--journal", "yes", "yes: a journal is a file, not a folder"),
        ("--history", "file/h.sqlite", "file is a file, but a folder of that name is needed"),
        ("--accepted", "file", "file is a file, but a folder of that name is needed"),
    ],
)
def test_screen_refuses_a_folder_for_a_file_and_a_file_for_a_folder(option, path, message):
    save("file", "")
    result = run(*SCREEN, option, path)
    assert (result.exit_code, result.stderr) == (2, f"rinexqc: {message}\n")
    assert sorted(path.name for path in Path().iterdir()) == ["file", "in"]


@pytest.mark.parametrize(("kinds", "warnings"), [("all", 1), ("observation", 0)])
def test_screen_warns_of_orbits_that_it_will_move(kinds, warnings):
    shutil.copytree(ROOT / "examples/orbits", "in/orbits")
    result = run(*SCREEN, "--kinds", kinds, "--orbits", "in/orbits", "--history", "h.sqlite")
    assert result.stderr.count("may be gone when they are needed") == warnings
