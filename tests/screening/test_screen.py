import errno
import hashlib
import json
import os
import random
import subprocess
import sys
import time
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

import pytest

import rinexqc
from rinexqc.engine.batch.work import CHECK, Work
from rinexqc.screening import screen as screening
from tests.support import CC, PROGRAM, V2, run, save, slow, sound, with_receiver

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="screen needs POSIX")
SCREEN = ["screen", "in", "--accepted", "yes", "--rejected", "no", "--settle", "0", "-f", "concise"]
BAD = with_receiver(V2, "MY BOX")
JOURNAL = Path("yes/rinexqc-journal.jsonl")


def tree():
    return sorted(
        str(path)
        for top in ("in", "yes", "no")
        for path in Path(top).rglob("*")
        if not path.is_dir()
    )


def journal():
    entries = []
    for line in JOURNAL.read_bytes().splitlines():
        with suppress(ValueError):
            entries.append(json.loads(line))
    return entries


def assert_sorted_exactly_once(contents):
    """`contents` has the text of each file by name."""
    places = {
        name: f"{'no' if 'MY BOX' in text else 'yes'}/{name}" for name, text in contents.items()
    }
    companions = [p + ".json" for p in places.values()] + [
        p + ".notice.txt" for p in places.values() if p[0] == "n"
    ]
    assert tree() == sorted([*places.values(), *companions, str(JOURNAL)])
    assert {name: Path(place).read_text() for name, place in places.items()} == contents
    assert Counter((e["name"], e["sha256"], e["outcome"]) for e in journal()) == {
        (
            name,
            hashlib.sha256(text.encode()).hexdigest(),
            "rejected" if "MY BOX" in text else "accepted",
        ): 1
        for name, text in contents.items()
    }


def fill_inbox(contents):
    for name, text in contents.items():
        save(f"in/{name}", text)
    return contents


def test_each_file_goes_to_its_side_with_its_report():
    contents = fill_inbox({"a.20o": V2, "b.20o": BAD})
    assert run(*SCREEN).exit_code == 1
    assert_sorted_exactly_once(contents)
    assert (
        rinexqc.Report.model_validate_json(Path("no/b.20o.json").read_text()).files[0].status
        == "fail"
    )
    notice = Path("no/b.20o.notice.txt").read_text()
    assert all(part in notice for part in ("Subject:", "'MY BOX'", "line 7, column 21", "Mend:"))
    assert run(*SCREEN).exit_code == 0


def test_dry_run_touches_nothing(tmp_path):
    fill_inbox({"a.20o": V2})
    assert "would be accepted" in run(*SCREEN, "--dry-run").stderr
    assert ([path.name for path in tmp_path.iterdir()], tree()) == (["in"], ["in/a.20o"])


def test_a_resubmission_keeps_both_versions_and_an_identical_one_is_recognised():
    for text in (V2, sound(seed=2), V2):
        fill_inbox({"a.20o": text})
        run(*SCREEN)
    assert [(e["outcome"], e["destination"]) for e in journal()] == [
        ("accepted", "yes/a.20o"),
        ("accepted", "yes/version-2/a.20o"),
        ("duplicate", "yes/a.20o"),
    ]
    assert (Path("yes/a.20o").read_text(), list(Path("in").iterdir())) == (V2, [])


def test_no_name_overwrites_a_report_or_the_journal():
    contents = fill_inbox(
        dict.fromkeys(["a", "a.json", JOURNAL.name, "version-2", "x" * 255, "-\n.."], V2)
    )
    assert run(*SCREEN).exit_code == 0
    assert len(journal()) == len(contents)
    assert sum(Path(path).read_text() == V2 for path in tree()) == len(contents)


def test_what_stays_in_the_inbox(monkeypatch):
    fill_inbox({"fresh.20o": V2, "notes": "x", "old.20o": V2})
    for name in ("notes", "old.20o"):
        os.utime(f"in/{name}", (0, 0))
    Path("in/link.20o").symlink_to(save("outside/secret.20o", V2).absolute())
    Path("in/folder").symlink_to(Path("outside").absolute())
    crashing = Work(
        lambda target, policy: 1 / 0 if "old" in target.path else None, CHECK.on_failure
    )
    monkeypatch.setattr(screening, "CHECK", crashing)
    result = run(*SCREEN, "--settle", "60")
    assert (result.exit_code, result.stderr.count("left: "), journal()) == (2, 5, [])
    assert len(list(Path("in").iterdir())) == 5


def test_a_file_replaced_during_its_check_waits(monkeypatch):
    def check_then_replace(target, policy):
        report = CHECK(target, policy)
        save("new", BAD).replace(target.path)
        return report

    fill_inbox({"a.20o": V2})
    monkeypatch.setattr(screening, "CHECK", Work(check_then_replace, CHECK.on_failure))
    run(*SCREEN)
    assert tree() == ["in/a.20o", str(JOURNAL)]


def test_a_torn_line_does_not_spoil_the_journal_and_a_change_of_class_is_noticed():
    fill_inbox({"a.20o": sound(**CC)})
    run(*SCREEN)
    with JOURNAL.open("a") as stream:
        stream.write('{"format_version":1,"id":"to')
    fill_inbox({"b.20o": V2, "c.20o": V2})
    lines = [line for line in run(*SCREEN).stdout.splitlines() if "receiver/class-changed" in line]
    assert [line[:9] for line in lines] == ["yes/b.20o"]
    assert [entry["name"] for entry in journal()] == ["a.20o", "b.20o", "c.20o"]


def at_step(number, action, patch, across_file_systems):
    """Call `action` in place of the numbered change to the disk. Returns the steps taken."""
    taken = []

    def watched(name, real):
        def step(*arguments, **settings):
            taken.append(name)
            if len(taken) == number:
                action()
            if name == "link" and across_file_systems:
                raise OSError(errno.EXDEV, "Invalid cross-device link")
            return real(*arguments, **settings)

        return step

    for name in ("rename", "replace", "link", "unlink", "mkdir", "rmdir", "fsync"):
        patch.setattr(os, name, watched(name, getattr(os, name)))
    return taken


@pytest.mark.parametrize("across_file_systems", [False, True])
@pytest.mark.parametrize("failure", ["kill -9", "full disk"])
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_failure_at_every_step_of_a_move(failure, across_file_systems, tmp_path, monkeypatch):
    def fail():
        if failure == "full disk":
            raise OSError(errno.ENOSPC, "No space left on device")
        os.kill(os.getpid(), 9)

    for number in count(1):
        (tmp_path / str(number)).mkdir()
        monkeypatch.chdir(tmp_path / str(number))
        contents = fill_inbox({"b.20o": BAD})
        if (child := os.fork()) == 0:
            taken = at_step(number, fail, monkeypatch, across_file_systems)
            run(*SCREEN)
            os._exit(len(taken) >= number)
        was_reached = os.waitpid(child, 0)[1] != 0
        assert any(Path(path).read_text() == BAD for path in tree())
        run(*SCREEN)
        assert_sorted_exactly_once(contents)
        if not was_reached:
            break
    assert number > 15


def many_files():
    return fill_inbox(
        {f"{n:03d}.20o": (BAD if n % 3 else V2).replace("1001", f"1{n:03d}") for n in range(200)}
    )


@slow
def test_killed_at_random_times_over_200_files():
    contents, rng = many_files(), random.Random(1)
    for _ in range(6):
        process = subprocess.Popen(
            [*PROGRAM, *SCREEN], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
        for _ in range(rng.randrange(1, 25)):  # a line for each file that is done
            process.stderr.readline()
        time.sleep(rng.uniform(0, 0.01))
        process.kill()
        process.communicate()
    run(*SCREEN)
    assert_sorted_exactly_once(contents)


def test_two_runs_at_once():
    contents = many_files()
    runs = [
        subprocess.Popen([*PROGRAM, *SCREEN], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        for _ in "ab"
    ]
    assert sorted(process.wait() for process in runs) == [0, 1]
    assert_sorted_exactly_once(contents)


def test_the_journal_is_never_replaced_and_is_never_another_file():
    fill_inbox({"a.20o": V2})
    run(*SCREEN)
    assert (
        run(*SCREEN, "-o", JOURNAL).exit_code
        == run(*SCREEN, "--journal", "yes/a.20o").exit_code
        == 2
    )
    assert_sorted_exactly_once({"a.20o": V2})
