"""What Python programs, code pages and code scanning expect."""

import json
import os
import subprocess
import sys

import pytest

import rinexqc
from tests.support import PROGRAM, V2, run, save, with_receiver


@pytest.mark.parametrize(
    ("call", "argument"),
    [
        (lambda: rinexqc.biases_on("1999-08-01"), "day"),
        (lambda: rinexqc.find_receiver(None), "name"),
        (lambda: rinexqc.check(7), "paths"),
        (lambda: rinexqc.check_file(b"a.20o"), "path"),
        (lambda: rinexqc.check("a.20o", jobs="2"), "jobs"),
        (lambda: rinexqc.check("a.20o", select=[1]), "select"),
        (lambda: rinexqc.check("a.20o", profile=1), "profile"),
        (lambda: rinexqc.check_network("a.20o", biases=[None]), "biases"),
        (lambda: rinexqc.convert("a.20o", "b.20o", to="cc", force="no"), "force"),
    ],
)
def test_a_wrong_type_is_a_usage_error(call, argument):
    save("a.20o", V2)
    with pytest.raises(rinexqc.UsageError, match=f"^{argument} must be"):
        call()


def test_the_home_folder_is_expanded(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    save("data/a.20o", with_receiver(V2, "MY BOX"))
    save("own.toml", '[[waivers]]\nrules = ["receiver"]\npaths = ["~/data/*"]\nreason = "New"')
    report = rinexqc.check_file("~/data/a.20o", config="~/own.toml", ignore="name")
    assert (report.status, len(report.waived)) == ("pass", 1)


@pytest.mark.parametrize(
    ("condition", "printed"),
    [('__name__ == "__main__"', "2\n"), ("True", "")],
    ids=["guarded", "unguarded"],
)
def test_spawned_workers_need_a_guard(condition, printed):
    save("in/a.20o", V2), save("in/b.20o", V2)
    script = f"""
import types, rinexqc, rinexqc.engine.batch.pool as pool
pool.sys = types.SimpleNamespace(platform="darwin")
if {condition}:
    print(rinexqc.check("in", jobs=2, ignore="name").summary.passed)
"""
    result = subprocess.run([sys.executable, save("s.py", script)], capture_output=True, text=True)
    assert result.stdout == printed
    assert ("UsageError: a worker process ended as it started" in result.stderr) == (not printed)


@pytest.mark.parametrize(
    ("command", "kind"),
    [("check", "html"), ("check", "csv"), ("check", "github"), ("network", "html")],
)
def test_standard_output_is_utf_8_under_any_code_page(command, kind):
    arguments = [*PROGRAM, command, save("Łódź.20o", V2), "-f", kind]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "Łódź" in subprocess.run(arguments, env=environment, capture_output=True).stdout.decode()


def test_a_waived_finding_opens_no_alert():
    save("rinexqc.toml", '[[waivers]]\nrules = ["receiver"]\npaths = ["a.20o"]\nreason = "New"')
    paths = [save(name, with_receiver(V2, "MY BOX")) for name in ("a.20o", "b.20o")]
    (sarif,) = json.loads(run("check", *paths, "--ignore", "name", "-f", "sarif").stdout)["runs"]
    (result,), (waived,) = sarif["results"], sarif["artifacts"][0]["properties"]["waived"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"] == {"uri": "b.20o"}
    assert ("suppressions" in result, waived["reason"]) == (False, "New")
