"""The two promises: what was offered keeps working, and what was stored still opens.

The files in `stored/` were written or accepted by the first release, on synthetic data.
"""

import json
import shutil
from datetime import datetime
from pathlib import Path

import rinexqc
from tests.released.surface import surface
from tests.support import CC, run, save, sound

HERE = Path(__file__).parent
STORED = HERE / "stored"
OLD_FILE = "inbox/synt001a.20o"


def test_nothing_released_is_gone():
    assert sorted(set((HERE / "surface.txt").read_text().splitlines()) - set(surface())) == []


def test_configuration_and_receiver_file_open():
    path = save(OLD_FILE, sound(**CC | {"receiver": "SYNTH ONE"}))
    report = rinexqc.check_file(path, config=STORED / "settings.toml")
    assert (report.status, report.receiver.style) == ("pass", "cc")
    assert [finding.rule for finding in report.findings] == ["receiver/disputed-class"]
    assert [waived.reason for waived in report.waived] == ["A short file"]


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_report_opens_whole():
    text = (STORED / "report.json").read_text()
    assert holds(rinexqc.Report.model_validate_json(text).model_dump(mode="json"), json.loads(text))


def test_run_is_resumed():
    save(OLD_FILE, sound(**CC))
    save("inbox/synt001b.20o", sound(start=datetime(2020, 1, 1, 1)))
    old = Path(shutil.copy(STORED / "report.jsonl", ".")).read_text()
    assert (
        run("check", "inbox", "-o", "report.jsonl", "--resume", "--profile", "rinex").exit_code == 2
    )
    assert run("check", "inbox", "-o", "report.jsonl", "--resume").exit_code == 0
    first, second = Path("report.jsonl").read_text().splitlines(keepends=True)
    assert (first, json.loads(second)["path"]) == (old, "inbox/synt001b.20o")


def test_journal_goes_on():
    old = save(
        "a/rinexqc-journal.jsonl", (STORED / "rinexqc-journal.jsonl").read_text()
    ).read_text()
    save("inbox/synt0020.20o", sound(start=datetime(2020, 1, 2)))
    result = run(
        "screen", "inbox", "--accepted", "a", "--rejected", "r", "--settle", 0, "-f", "json"
    )
    rules = [finding["rule"] for finding in json.loads(result.stdout)["files"][0]["findings"]]
    assert rules == ["igs/completeness", "receiver/class-changed"]
    assert Path("a/rinexqc-journal.jsonl").read_text().startswith(old)
