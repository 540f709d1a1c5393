"""How the other commands use the data folder."""

import json
import pickle
import re
from datetime import date, datetime
from pathlib import Path

import pytest

import rinexqc
from rinexqc.common.vocabulary import Format
from rinexqc.engine.batch import cluster
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.updating.store import store
from tests.support import report_on, run, save, sound
from tests.updating.mirrors import (
    MONTH,
    NAMES_OF,
    NEW_RECEIVER,
    all_files,
    data_folder,
    equipment,
    update_from_folder,
)

_LATER = datetime(NAMES_OF.year + 1, 1, 1)


@pytest.fixture
def updated():
    assert update_from_folder(all_files()).exit_code == 0


def test_downloads_serve_unless_pinned_or_outranked(updated):
    save("pin.toml", "built_in_data = true")
    save("own.tab", equipment().replace(NEW_RECEIVER.encode(), b"SYNTH TWO"))
    ways = ([], ["--built-in-data"], ["--config", "pin.toml"], ["--equipment", "own.tab"])
    assert [run("receiver", NEW_RECEIVER, *way).exit_code for way in ways] == [0, 1, 1, 1]
    assert rinexqc.find_receiver(NEW_RECEIVER, built_in_data=True) is None
    assert rinexqc.biases_on(MONTH)["G01"] == 0.123
    assert rinexqc.biases_on(MONTH, built_in_data=True)["G01"] != 0.123
    assert Policy(Options()).biases.vehicles.vehicle_of(35, date(2026, 1, 2)) == 99
    assert Policy(Options(biases=Path("jpl-1999"))).data.downloads.kinds == ["names", "satellites"]


def test_a_download_that_a_release_has_overtaken_is_not_used(updated):
    store(data_folder() / "rcvr_ant.tab.gz", equipment(date(2020, 1, 1)))
    assert rinexqc.find_receiver(NEW_RECEIVER) is None


def test_every_format_and_the_journal_name_the_editions(updated):
    save("in/a.20o", sound())
    for format in Format:
        text = " ".join(run("check", "in", "--format", format).stdout.split())
        assert re.search(f"{NAMES_OF}.*downloaded", text), format
    run("screen", "in", "--accepted", "yes", "--rejected", "no", "--settle", "0")
    editions = json.loads(Path("yes/rinexqc-journal.jsonl").read_text())["editions"]
    assert (editions["names"], editions["downloaded_months"]) == (str(NAMES_OF), 1)


def test_workers_cannot_judge_by_other_data():
    before = Policy(Options())
    update_from_folder(all_files())
    assert pickle.loads(pickle.dumps(before)).run_info == before.run_info
    with pytest.raises(rinexqc.UsageError, match=rf"a worker has .*{NAMES_OF} \(downloaded\)"):
        cluster._task(None, None, Options(), "other data", cluster._described(before))


@pytest.mark.parametrize(
    "name", ["format-version", "rcvr_ant.tab.gz", "biases/P1C12403_RINEX.DCB.gz"]
)
def test_damage_stops_a_command_until_update_mends_it(updated, name):
    path = data_folder() / name
    path.write_bytes(path.read_bytes()[:-5])
    assert f"{path} is damaged" in run("biases").stderr
    assert run("biases", "--built-in-data").exit_code == 0
    assert update_from_folder(all_files()).exit_code == 0
    assert Policy(Options()).data.downloads.kinds == ["names", "satellites", "biases"]


def test_a_newer_format_is_neither_read_nor_written():
    save(data_folder() / "format-version", "2\n")
    for result in (run("biases"), update_from_folder(all_files())):
        assert (result.exit_code, "a newer rinexqc" in result.stderr) == (2, True)
    assert [path.name for path in data_folder().iterdir()] == ["format-version"]


def test_only_data_newer_than_the_list_call_for_an_update():
    def helps(start):
        text = sound(receiver=NEW_RECEIVER, start=start)
        findings = report_on(text, select=("receiver/unofficial-name",)).findings
        return [(finding.severity, "`rinexqc update`" in finding.help) for finding in findings]

    assert (helps(_LATER), helps(datetime(2020, 1, 1))) == ([("error", True)], [("error", False)])


def test_a_station_is_not_told_to_update():
    save("in/a.obs", sound(receiver=NEW_RECEIVER, start=_LATER))
    run("screen", "in", "--accepted", "yes", "--rejected", "no", "--settle", "0")
    (notice,) = (" ".join(path.read_text().split()) for path in Path("no").rglob("*.txt"))
    assert ("update" in notice, "tell the data centre" in notice) == (False, True)
