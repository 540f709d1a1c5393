import csv
import io
import json
import os
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from junitparser import JUnitXml
from sarif_pydantic import Sarif

from rinexqc.common.vocabulary import Format
from tests.reports.hostile import TEXTS, save_hostile_files
from tests.support import V2, run, save, with_receiver


@pytest.fixture
def two_files():
    save("in/a b.txt", with_receiver(V2, "Ashtech Z-XII3")), save("in/c.txt", V2)
    return ["check", "in", "--ignore", "name"]


@pytest.mark.parametrize("kind", Format)
def test_exit_codes_are_the_same_in_every_format(kind, two_files):
    assert run(*two_files, "-f", kind).exit_code == 1
    assert run("check", "in/c.txt", "-f", kind).exit_code == 0


def test_one_run_serves_the_log_and_the_artefacts(two_files):
    outputs = ["r.json", "r.xml", "r.sarif", "r.csv", "r.html", "site/"]
    result = run(*two_files, "-f", "github", *(part for name in outputs for part in ("-o", name)))
    assert result.stdout.startswith("::error ")
    starts = [Path(name).read_text()[:5] for name in [*outputs[:-1], "site/index.html"]]
    assert starts == ['{\n  "', "<?xml", '{"$sc', "path,", "<!doc", "<!doc"]


def test_junit_is_read_back(two_files):
    (suite,) = JUnitXml.fromstring(run(*two_files, "-f", "junit").stdout_bytes)
    assert (suite.tests, suite.failures, suite.errors) == (2, 1, 0)
    assert [(case.name, [result.type for result in case.result]) for case in suite] == [
        ("in/a b.txt", ["receiver/unofficial-name"]),
        ("in/c.txt", []),
    ]


def test_sarif_is_read_back(two_files):
    (sarif_run,) = Sarif.model_validate_json(run(*two_files, "-f", "sarif").stdout).runs
    (result,), (rule,) = sarif_run.results, sarif_run.tool.driver.rules
    place = result.locations[0].physical_location
    assert (result.rule_id, rule.id, result.level) == ("receiver/unofficial-name",) * 2 + ("error",)
    assert (place.artifact_location.uri, place.region.start_line, place.region.end_column) == (
        "in/a%20b.txt",
        7,
        41,
    )
    assert (
        json.loads(run("check", "in/c.txt", "--ignore", "name", "-f", "sarif").stdout)["runs"][0][
            "results"
        ]
        == []
    )


def test_github_annotates_and_appends_to_the_summary(two_files, monkeypatch):
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", str(save("summary.md", "before\n")))
    first_line = run(*two_files, "-f", "github").stdout.splitlines()[0]
    assert first_line.startswith(
        "::error file=in/a b.txt,line=7,col=21,endColumn=40,title=receiver/unofficial-name::"
    )
    assert re.match(
        r"before\n## rinexqc.*fail \| in/a b.txt.*pass \| in/c.txt",
        Path("summary.md").read_text(),
        re.S,
    )


def test_csv_has_a_row_for_each_file(two_files):
    rows = csv.DictReader(io.StringIO(run(*two_files, "-f", "csv").stdout))
    assert [(row["status"], row["verdict"], row["errors"]) for row in rows] == [
        ("fail", "synthesizable", "1"),
        ("pass", "synthesizable", "0"),
    ]


def assert_inert(text, commands_expected=0):
    assert all(char.isprintable() or char == "\n" for char in text)
    assert sum(line.lstrip().startswith("::") for line in text.split("\n")) == commands_expected


@pytest.mark.parametrize("kind", Format)
def test_text_from_a_file_stays_text(kind, monkeypatch):
    save_hostile_files(".")
    monkeypatch.setenv("GITHUB_STEP_SUMMARY", os.path.abspath("summary.md"))  # noqa: PTH100
    result = run("check", ".", "-f", kind, "--select", "receiver/unofficial-name")
    output = result.stdout
    assert (result.exit_code, r"\x1b" in output or r"\\x1b" in output) == (1, True)
    assert_inert(output, len(TEXTS) if kind == "github" else 0)
    if kind in ("terminal", "concise"):
        assert "[bold red]a[/] [/x]" in output
        assert "##[" not in output
    elif kind == "junit":
        assert {element.tag for element in ElementTree.fromstring(output).iter()} == {
            *("testsuites", "testsuite", "testcase", "failure", "system-out"),
            *("properties", "property"),
        }
    elif kind == "csv":
        assert not [
            cell for row in csv.reader(io.StringIO(output)) for cell in row if cell[:1] == "="
        ]
    elif kind == "github":
        assert "a%250A" in output
        assert not re.search(r"<script|\]\(|`", Path("summary.md").read_text())
    elif kind == "html":
        assert (output.count("<script"), "<img" in output) == (1, False)


@pytest.mark.skipif(sys.platform == "win32", reason="screen needs POSIX")
def test_text_stays_text_in_notices_and_the_other_commands():
    save_hostile_files()
    assert_inert(run("network", "in").stdout)
    assert_inert(run("convert", "in", "out", "--to", "cc").stdout)
    result = run("screen", "in", "--accepted", "yes", "--rejected", "no", "--settle", "0")
    notices = [path.read_text() for path in Path("no").glob("*.notice.txt")]
    assert len(notices) == len(TEXTS)
    assert_inert("".join([*notices, result.stderr]))
