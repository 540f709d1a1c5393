import json
import shutil
from collections import Counter
from datetime import datetime

import pytest

import rinexqc
from rinexqc.common.toml import read_toml
from rinexqc.reference.receivers.database import FOLDER, Database
from rinexqc.reference.receivers.equipment_table import read_equipment_table
from rinexqc.reference.receivers.models import ReceiverFile
from scripts.update_receivers import update
from tests.support import CC, SHARED, needs_corpus, report_on, run, save, sound

NEWER_TABLE = """\
| Changes:
| 02 MAR 2026  Added things
+----------------------+------+
| Receivers            |      |
| XXXXXXXXXXXXXXXXXXXX |      |
+----------------------+------+
| ACME ONE             | Has L1 only
| JPS NEW              | A JPS
| ROGUE SNR-8000 ACT   | An upgrade
+----------------------+------+
"""


def test_the_whole_file_is_valid_and_every_class_has_a_source():
    whole = ReceiverFile.model_validate(read_toml(FOLDER / "receivers.toml"))
    assert set(whole.receivers) == Database().receiver_names.names
    assert Counter(e.style for e in whole.receivers.values())["cc"] >= 30
    for entry in whole.receivers.values():
        assert set(entry.claims) <= set(whole.sources)
        assert entry.advice in (None, *whole.advice)
        assert entry.style == "unknown" or set(entry.claims) - {"rcvr-ant-tab"}


@pytest.mark.parametrize(
    ("written", "official", "style"),
    [
        ("ROGUE SNR-12", "ROGUE SNR-12", "cc"),
        ("AOA SNR-12 ACT", "AOA SNR-12 ACT", "non-cc"),
        ("AOA ICS-4000Z", "AOA ICS-4000Z", "cc"),
        ("aoa  ics-4000z act", "AOA ICS-4000Z ACT", "non-cc"),
        ("ASHTECH MICROZ", "ASHTECH UZ-12", "non-cc"),
        ("TRIMBLE 4400", "TRIMBLE 4400", "non-cc"),
        ("NOV OEM7", "NOV OEM7", "unknown"),
    ],
)
def test_look_up(written, official, style):
    receiver = rinexqc.find_receiver(written)
    assert (receiver.name, receiver.style) == (official, style)


@pytest.mark.parametrize("written", ["ROGUE SNR-8000 ACT", "TRIMBLE 4000", "NetR8", "ZY12", ""])
def test_a_near_name_settles_nothing(written):
    assert rinexqc.find_receiver(written) is None


@pytest.mark.parametrize(
    ("moment", "state"),
    [
        ("1992-07-31T12", "off"),
        ("1993-06-01T00", "unknown"),
        ("1995-04-19T20", "on"),
        ("1995-04-19T22", "off"),
        ("1997-02-26T00", "unknown"),
        ("2020-01-01T00", "on"),
    ],
)
def test_anti_spoofing(moment, state):
    moment = datetime.fromisoformat(moment)
    assert Database().history.anti_spoofing_during(moment, moment) == state


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_own_receiver_file_adds_and_overrides(encoding):
    text = (
        'format_version = 1 # f\xfcr uns\r\n[receivers."MY BOX"]\r\nstyle = "cc"\r\n'
        '[receivers."nov oem7"]\r\nstyle = "non-cc"\r\n'
    )
    path = save("own.toml", text.encode(encoding))
    report = report_on(sound(**CC | {"receiver": "MY BOX"}), receivers=path)
    assert (report.cc.verdict, report.findings) == ("ready", [])
    assert Database(path).receiver("NOV OEM7").style == "non-cc"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[receivers", "not valid TOML"),
        ("format_version = 2", "format_version"),
        ('format_version = 1\n[receivers.A]\nstlye = "cc"', "did you mean 'style'"),
        ('format_version = 1\n[receivers.A]\nstyle = "cc"\ngives_p1 = true', "gives no P1"),
        ('format_version = 1\n[retired]\nA = { successors = ["B"] }', "no receiver 'B'"),
    ],
)
def test_broken_receiver_file_gets_one_line(text, cause):
    result = run("check", save("a.20o", sound()), "--receivers", save("own.toml", text))
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert cause in result.stderr


def test_update_script_keeps_classes_and_lists_new_names(tmp_path, capsys):
    folder = shutil.copytree(FOLDER, tmp_path / "db")
    update(save("rcvr_ant.tab", NEWER_TABLE), folder)
    listed = capsys.readouterr().out.splitlines()[1:]
    assert listed == ["  ACME ONE", "  ROGUE SNR-8000 ACT"]
    updated = ReceiverFile.model_validate(read_toml(folder / "receivers.toml"))
    assert str(updated.edition) == "2026-03-02"
    assert updated.receivers["ACME ONE"].single_frequency
    assert updated.receivers["JPS NEW"].style == "non-cc"
    assert updated.receivers["ROGUE SNR-8"].style == "cc"


@needs_corpus
def test_database_has_the_names_of_its_edition():
    table, database = read_equipment_table(SHARED / "current/equipment/rcvr_ant.tab"), Database()
    assert (len(table.receivers), table.edition) == (539, database.edition)
    assert set(table.receivers) == database.receiver_names.names
    assert len(database.antenna_names.names - table.antennas) == 55
    assert table.antennas < database.antenna_names.names
    assert "NOV OEM7" in read_equipment_table(SHARED / "data/rcvr_ant_2018.tab").receivers


def test_command_explains_a_receiver_on_a_date():
    result = run("receiver", "ROGUE SNR-8000", "--date", "1995-06-25")
    assert "Anti-spoofing: off. Class that day: non-CC." in result.stdout


def test_command_publishes_the_table():
    listed = json.loads(run("receiver", "ROGUE SNR-12*", "--format", "json").stdout)["receivers"]
    assert [(r["name"], r["style"]) for r in listed] == [
        ("ROGUE SNR-12", "cc"),
        ("ROGUE SNR-12 RM", "cc"),
    ]
    assert run("receiver", "--format", "csv").stdout.count("\n") == 540
    assert run("receiver", "--format", "html").stdout.count("<tr>") == 540


def test_command_offers_the_nearest_name():
    result = run("receiver", "TRIMBEL NETR9")
    assert result.exit_code == 1
    assert "'TRIMBLE NETR9'" in result.stderr


@pytest.mark.parametrize(
    ("spoken", "official"),
    [
        ("Z-12", "ASHTECH Z-XII3"),
        ("ASHTECH Z-12", "ASHTECH Z-XII3"),
        ("ashtech z12", "ASHTECH Z-XII3"),
        ("Ashtech ZXII", "ASHTECH Z-XII3"),
        ("UZ-12", "ASHTECH UZ-12"),
        ("Septentrio PolaRx5", "SEPT POLARX5"),
        ("Topcon NetG5", "TPS NET-G5"),
        ("TurboRogue SNR-8000", "ROGUE SNR-8000"),
    ],
)
def test_a_spoken_name_leads_to_its_entry_and_settles_nothing(spoken, official):
    assert run("receiver", spoken).stdout.splitlines()[0] == official
    assert Database().receiver_names.nearest(spoken) == [official]
    assert rinexqc.find_receiver(spoken) is None


def test_spoken_names_are_of_official_ones():
    models = read_toml(FOLDER / "spoken.toml")["models"]
    assert {name for names in models.values() for name in names} <= Database().receiver_names.names
