"""Uploads in progress, late files, a full disk, and what a notice asks of the station."""

import errno
import json
import os
import re
import sys
from datetime import datetime
from pathlib import Path

import pytest

from rinexqc.engine.registry import all_rules
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.reports.views.notice import rejection_notice
from rinexqc.screening.journal import Journal
from rinexqc.screening.storage import disk, writers
from tests.screening.test_screen import (
    BAD,
    JOURNAL,
    SCREEN,
    assert_sorted_exactly_once,
    journal,
    tree,
)
from tests.support import CC, V2, report_on, run, save, sound

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="screen needs POSIX")
UPLOADS = [
    *(f"a.20o{end}" for end in (".part", ".filepart", ".TMP", ".crdownload", ".1f3a.partial", "~")),
    *(".a.20o.Xy12Zq", ".in.a.20o.", "a.20o.gz.tmp4711", "a.20o._COPYING_", "tmpk3_9xq1z"),
    *(".~tmp~/a.20o", ".rsync-partial/b/a.20o", "tmp/a.20o", "b.20o", "b.20o.aria2"),
]
CUT = V2.rindex(" 20  1  1")
NO_P1 = {"receiver": "LEICA GRX1200+GNSS", "types": CC["types"]}


def test_uploads_in_progress_stay_and_are_named_once_they_are_old():
    paths = [save(f"in/{name}", V2) for name in UPLOADS]
    assert run(*SCREEN).stderr == f"in progress: {len(paths)} uploads\n"
    for path in paths:
        os.utime(path, (0, 0))
    result = run(*SCREEN)
    assert sorted(re.findall(r"left: (.*): it looks", result.stderr)) == sorted(map(str, paths))
    assert (result.exit_code, tree()) == (0, sorted([*map(str, paths), str(JOURNAL)]))


def test_names_that_only_resemble_an_upload_are_sorted():
    names = ["part0010.20o", "temp0010.20o", "tmp10010.20o", "upload/lock0010.20o", "a.20o"]
    for name in [*names, "a.20o.part"]:
        save(f"in/{name}", V2)
    run(*SCREEN)
    assert [path for path in tree() if path.startswith("in")] == ["in/a.20o.part"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows open files")
def test_a_file_that_is_open_for_writing_stays():
    path = save("in/a.20o", V2)
    with path.open("a"):
        assert "open for writing" in run(*SCREEN).stderr
        assert not writers.surely_has_no_writer(path)
    with path.open():
        run(*SCREEN)
    assert_sorted_exactly_once({"a.20o": V2})


@pytest.fixture
def unseen_writer(monkeypatch):
    """Holds the start of a file open, in an inbox on another file system than the folders."""

    def link(*arguments, **settings):
        raise OSError(errno.EXDEV, "Invalid cross-device link")

    monkeypatch.setattr(os, "link", link)
    monkeypatch.setattr(writers, "open_for_writing", set)
    with save("in/a.20o", V2[:CUT]).open("ab", buffering=0) as stream:
        yield stream


@pytest.mark.parametrize("moment", ["before the copy", "after the copy", "after the run"])
def test_what_a_writer_adds_is_never_lost(moment, unseen_writer, monkeypatch):
    def after_the_rest(real):
        def step(*arguments):
            unseen_writer.write(V2[CUT:].encode())
            return real(*arguments)

        return step

    with monkeypatch.context() as patch:
        if moment == "before the copy":
            patch.setattr(disk, "add_name", after_the_rest(disk.add_name))
        elif moment == "after the copy":
            patch.setattr(Journal, "append", after_the_rest(Journal.append))
        run(*SCREEN)
    if moment == "after the run":
        run(*SCREEN)
        unseen_writer.write(V2[CUT:].encode())
    unseen_writer.close()
    monkeypatch.setattr(writers, "surely_has_no_writer", lambda path: True)
    run(*SCREEN)
    sorted_texts = [Path(entry["destination"]).read_text() for entry in journal()]
    assert sorted_texts == ([V2] if moment == "before the copy" else [V2[:CUT], V2])
    assert list(Path("in").iterdir()) == []


def test_an_original_that_nothing_was_added_to_goes_after_a_day(unseen_writer):
    run(*SCREEN)
    (kept,) = Path("in").iterdir()
    os.utime(kept, (0, 0))
    run(*SCREEN)
    assert_sorted_exactly_once({"a.20o": V2[:CUT]})


def test_a_full_disk_is_blamed_and_not_the_file(monkeypatch):
    def add_name(existing, new):
        if new.parent.name == "yes":
            raise OSError(errno.ENOSPC, "No space left on device", str(existing))
        os.link(existing, new)

    save("in/a.20o", V2)
    save("in/b.20o", BAD)
    with monkeypatch.context() as patch:
        patch.setattr(disk, "add_name", add_name)
        result = run(*SCREEN, "-o", "run.json")
    assert result.exit_code == 2
    assert f"rinexqc: {Path('yes').absolute()}: No space left on device" in result.stderr
    assert [file["path"] for file in json.loads(Path("run.json").read_text())["files"]] == [
        "no/b.20o"
    ]
    run(*SCREEN)
    assert_sorted_exactly_once({"a.20o": V2, "b.20o": BAD})


def changes_on_arrival(day, **settings):
    save(f"in/{day}.20o", sound(start=datetime(2020, 1, day), **settings))
    return re.findall(r"class-changed\] (.*)", run(*SCREEN).stdout)


def test_a_change_is_found_once_by_the_time_of_the_data():
    assert changes_on_arrival(5) == []
    assert changes_on_arrival(2, **CC) == [
        "The receiver has changed class: ROGUE SNR-8000 (CC) here, "
        "then ASHTECH Z-XII3 (non-CC) in 5.20o"
    ]
    assert changes_on_arrival(6) == changes_on_arrival(3, **CC) == changes_on_arrival(1, **CC) == []


@pytest.mark.parametrize("is_old_journal", [False, True])
def test_losing_or_gaining_p1_is_a_change(is_old_journal):
    found = []
    for day, settings in enumerate([{}, NO_P1, NO_P1, {}, {}], start=1):
        found.append([change.split(":")[0] for change in changes_on_arrival(day, **settings)])
        if is_old_journal:
            JOURNAL.write_text(re.sub(r',"has_p1":\w+', "", JOURNAL.read_text()))
    gained = "The station has gained " + ("C1 or P1" if is_old_journal else "P1")
    assert found == [[], ["The station has lost P1"], [], [gained], []]


def notice_with(help):
    report = report_on(BAD)
    findings = [report.findings[0].model_copy(update={"help": help})]
    report = report.model_copy(update={"findings": findings})
    return " ".join(rejection_notice("a", report, Policy(Options()).run_info).split())


def test_a_notice_names_no_option_that_only_the_data_centre_has():
    for help in [report_on(BAD).findings[0].help, *(rule.mend for rule in all_rules().values())]:
        assert "--" not in re.sub(r"`rinexqc fix [^`]*`", "", notice_with(help))
    assert "Mend: Do so. If the file is right" in notice_with("Do so, or give `--biases`.")
    assert "Mend: `rinexqc fix --x` can. Rule" in notice_with("`rinexqc fix --x` can.")
