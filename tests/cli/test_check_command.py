import gzip
import hashlib
import json
import subprocess
from pathlib import Path

import jsonschema
import pytest

from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from tests.support import EXAMPLES, PROGRAM, ROOT, V2, V3, put, run, save

NAVIGATION = put(V2, "VERSION", 21, "N: GPS NAV DATA ")


def files_in(result):
    return [(file["path"], file["status"]) for file in json.loads(result.stdout)["files"]]


def test_json_follows_the_published_schema():
    document = json.loads(run("check", EXAMPLES, save("empty.20o", ""), "-f", "json").stdout)
    jsonschema.validate(document, json.loads((ROOT / "docs/report.schema.json").read_text()))
    rogue = document["files"][2]
    assert rogue["sha256"] == hashlib.sha256((EXAMPLES / "rogu213a.99o").read_bytes()).hexdigest()
    assert (rogue["epochs"], rogue["rinex_version"], rogue["receiver"]["style"]) == (
        120,
        "2.10",
        "cc",
    )


def test_folders_pass_over_other_files_but_never_a_name_that_says_observations():
    for name, text in {
        "in/b/obs.dat": V2,
        "in/a.20o": "<html>",
        "in/a.20n": NAVIGATION,
        "in/nav.rnx": NAVIGATION,
        "in/notes.txt": "notes",
    }.items():
        save(name, text)
    result = run("check", save("z.txt", "named"), "in", "-f", "json")
    assert files_in(result) == [("z.txt", "fail"), ("in/a.20o", "fail"), ("in/b/obs.dat", "pass")]
    assert (result.exit_code, json.loads(result.stdout)["summary"]["passed_over"]) == (1, 3)


def test_globs_and_standard_input():
    save("b.20o", V2), save("a.20o", V2)
    result = run("check", "*.20o", "-", "-f", "json", stdin=gzip.compress(V3.encode()))
    assert files_in(result) == [("a.20o", "pass"), ("b.20o", "pass"), ("-", "pass")]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.20o"], "absent.20o: no such file or folder"),
        (["other"], "nothing to check: found no observation files, only 1 other file"),
        (["a.20o", "--select", "reciever"], "unknown rule 'reciever'; did you mean 'receiver'?"),
        (
            ["a.20o", "-f", "json", "-o", "a.20o"],
            "a.20o: a report must not replace an observation file",
        ),
        (["a.20o", "-o", "report.doc"], "report.doc: the suffix names no format; give --format"),
    ],
)
def test_wrong_usage_gets_one_line_and_exit_2(arguments, cause):
    save("a.20o", V2), save("other/notes.txt", "notes")
    result = run("check", *arguments)
    assert (result.exit_code, result.stdout, result.stderr) == (2, "", f"rinexqc: {cause}\n")


def test_an_abandoned_run_leaves_the_old_report():
    save("other/notes.txt", "notes"), save("report.json", "old")
    assert run("check", "other", "-o", "report.json").exit_code == 2
    assert sorted(path.name for path in Path().iterdir()) == ["other", "report.json"]
    assert Path("report.json").read_text() == "old"


def test_terminal_report_marks_the_columns():
    lines = run("check", EXAMPLES / "typo213a.99o").stdout.splitlines()
    assert lines[1].split() == ["CC", "readiness:", "synthesizable"]
    at = next(index for index, line in enumerate(lines) if "REC # / TYPE / VERS" in line)
    assert lines[at + 1].index("^" * 20) == lines[at].index("ASHTECH Z-12")


@pytest.mark.parametrize("columns", [40, 80])
def test_terminal_report_fits_the_window(columns, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setenv("COLUMNS", str(columns))
    lines = run("check", "typo213a.99o", "bnch213a.99o").stdout.splitlines()
    assert max(map(len, lines)) <= columns


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_no_color(no_color, coloured, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", no_color)
    output = subprocess.run([*PROGRAM, "check", EXAMPLES], capture_output=True).stdout
    assert (b"\x1b[" in output) == coloured


def test_concise():
    save("a.txt", put(V3, 2, 4, "       unknown"))
    assert run("check", "a.txt", "-f", "concise", "--select", "value").stdout.splitlines() == [
        "a.txt:19:4: error[value/unreadable] 'unknown' is not a number in the form F14.3",
        "a.txt: fail, synthesizable",
        f"Data: {Policy(Options()).data.editions}.",
        "1 file checked: 0 passed, 1 failed",
    ]


def test_rules_command():
    assert "Mend" in run("rules", "receiver/unofficial-name").stdout
    assert "file/truncated" in run("rules").stdout


def test_a_mask_without_orbits_is_said_to_have_no_effect():
    path = save("synt001a.20o", V2)
    plain, masked = run("check", path), run("check", path, "--mask", 0)
    assert (masked.exit_code, masked.stderr) == (
        plain.exit_code,
        "--mask has no effect without --orbits: no elevation is known\n",
    )
    save("rinexqc.toml", f"orbits = '{EXAMPLES / 'orbits'}'")
    assert run("check", path, "--mask", 0).stderr == ""


@pytest.mark.parametrize("output", ["a.20o/report.json", "a.20o/deeper/report.jsonl"])
def test_a_file_in_the_way_of_an_output_is_named(output):
    result = run("check", save("a.20o", V2), "--output", output)
    assert (result.exit_code, result.stderr) == (
        2,
        "rinexqc: a.20o is a file, but a folder of that name is needed\n",
    )
