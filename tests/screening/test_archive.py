"""--layout and --replace."""

import bz2
import errno
import gzip
import hashlib
import io
import json
import os
import random
import re
import shutil
import subprocess
import time
import zipfile
from datetime import datetime
from itertools import count, product
from pathlib import Path

import hatanaka
import ncompress
import pytest

from rinexqc.common.errors import UsageError
from rinexqc.screening.layout import Layout
from tests.screening.test_screen import BAD, JOURNAL, SCREEN, at_step, journal, pytestmark, tree  # noqa: F401
from tests.support import CC, FULL, PROGRAM, V2, as_bytes, put, report_on, run, save, slow, sound

NAME = "synt001a.20o"
OLD, NEW = as_bytes(V2), as_bytes(put(V2, "OBSERVER / AGENCY", 1, "SOMEONE ELSE".ljust(20)))
DAYS = ("--layout", "{year}/{day}")


def submit(content, *options, name=NAME):
    save(f"in/{name}", content)
    return run(*SCREEN, "--replace", *options)


def files():
    """The data files, each of which must have its own report."""
    found = {p: Path(p).read_bytes() for p in tree() if not re.search(r"\.(jsonl?|txt)$", p)}
    assert [p for p in tree() if p.endswith(".json")] == sorted(f"{p}.json" for p in found)
    checksums = {entry["sha256"] for entry in journal()}
    for path, content in found.items():
        sha256 = json.loads(Path(f"{path}.json").read_text())["files"][0]["sha256"]
        assert sha256 == hashlib.sha256(content).hexdigest()
        assert sha256 in checksums
    return found


def zipped(*contents):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in zip((NAME, "readme"), contents, strict=False):
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "template",
    [
        *("", "/{year}", "~/a", "../{year}", "a/../b", "a//b", ".rinexqc-moving-1", "replaced/a"),
        *("{month}", "{}", "{0}", "{year.real}", "{year[0]}", "{year!r}", "{year:/>9}", "{year"),
        *("{{year}}", "version-{day}", "a\nb", "a\\b"),
    ],
)
def test_templates_that_are_refused(template):
    with pytest.raises(UsageError, match="--layout"):
        Layout(template)


def test_a_wrong_option_touches_nothing():
    for options in (["--layout", "{month}"], ["--release", f"in/{NAME}"]):
        assert submit(V2, *options).exit_code == 2
        assert [path for path in tree() if path != str(JOURNAL)] == [f"in/{NAME}"]


@pytest.mark.parametrize(
    ("name", "first", "last", "code", "folder"),
    [
        ("a", "2019-12-31 23:59:59.997", "2020-01-01 23:59:30", "SYNT", "2020/001/00/SYNT"),
        ("a", "2019-12-31 23:59:59.997", "2019-12-31 23:59:59.997", "SYNT", "2020/001/00/SYNT"),
        ("a", "2020-12-31 23:59:00", "2021-01-01 00:00:00", "SYNT00DEU", "2020/366/23/SYNT00DEU"),
        ("synt0020.20o", "2020-01-01 22:00:00", "2020-01-03 00:00:00", "..", "2020/002/00/unknown"),
        (
            "synt0020.20o",
            "2020-01-05 07:00:00",
            "2020-01-05 08:00:00",
            "A/..",
            "2020/005/07/unknown",
        ),
        ("synt002b.20o", None, None, "SYNT", "2020/002/01/SYNT"),
        ("a", None, None, None, "unknown/unknown/unknown/unknown"),
    ],
)
def test_the_folder_is_that_of_the_nominal_time(name, first, last, code, folder):
    report = report_on(V2)
    station = report.station.model_copy(update={"code": code})
    update = {"first_epoch": first, "last_epoch": last, "station": station}
    layout = Layout("{kind}/{year}/{day}/{hour}/{station}/")
    assert layout.folder_of(name, report.model_copy(update=update)) == f"observation/{folder}"


def test_a_station_leads_neither_through_a_link_nor_into_another_folder_of_the_run():
    Path("outside").mkdir()
    Path("yes").mkdir()
    Path("yes/SYNT").symlink_to("../outside")
    assert "follows no link" in submit(V2, "--layout", "{station}").stderr
    Path("yes/SYNT").unlink()
    assert submit(V2, "--layout", "{station}", "--rejected", "yes/SYNT").exit_code == 2
    assert (tree(), list(Path("outside").iterdir())) == ([f"in/{NAME}", str(JOURNAL)], [])


def test_a_file_is_found_under_an_earlier_layout():
    submit(OLD, *DAYS)
    for content in (OLD, NEW):
        save(f"in/{NAME}", content)
        run(*SCREEN)
    submit(NEW + b"\n", "--layout", "{station}")
    assert files() == {
        f"yes/2020/001/{NAME}": NEW + b"\n",
        f"yes/2020/001/version-2/{NAME}": NEW,
        f"yes/replaced/2020/001/version-1/{NAME}": OLD,
    }
    assert [entry["version"] for entry in journal()] == [1, None, 2, 3]


def test_a_name_without_a_date_serves_every_day():
    for day in (1, 2):
        submit(sound(start=datetime(2020, 1, day)), *DAYS, name="today")
    assert (
        "of another time"
        in submit(sound(start=datetime(2020, 1, 2, 5)), *DAYS, name="today").stderr
    )
    assert list(files()) == ["no/held/today", "yes/2020/001/today", "yes/2020/002/today"]


def test_versions_of_any_packing_leave_one_current_file_and_a_rejected_one_changes_nothing():
    packed = gzip.compress(hatanaka.rnx2crx(NEW))
    submit(OLD)
    submit(packed, name="synt001a.20d.gz")
    submit(BAD, name="synt001a.20o")
    assert "(version 3; kept yes/replaced/version-2/synt001a.20d.gz)" in submit(OLD).stderr
    assert files() == {
        f"no/{NAME}": as_bytes(BAD),
        f"yes/replaced/version-1/{NAME}": OLD,
        "yes/replaced/version-2/synt001a.20d.gz": packed,
        f"yes/{NAME}": OLD,
    }


def test_of_two_versions_in_one_run_the_later_stays():
    os.utime(save(f"in/{NAME}.gz", packed := gzip.compress(OLD)), (0, 0))
    submit(NEW)
    assert files() == {f"yes/replaced/version-1/{NAME}.gz": packed, f"yes/{NAME}": NEW}


def test_the_same_data_repacked_are_a_duplicate_but_not_with_more_in_the_archive():
    submit(OLD)
    packings = {"o.gz": gzip.compress, "o.Z": ncompress.compress, "o.bz2": bz2.compress}
    for ending, pack in (packings | {"o.zip": zipped, "d": hatanaka.rnx2crx}).items():
        save(f"in/{NAME[:-1]}{ending}", pack(OLD))
    assert run(*SCREEN, "--replace").stderr.count("duplicate: ") == 5
    assert files() == {f"yes/{NAME}": OLD}
    assert "version 2" in submit(zipped(OLD, b"Dear centre"), name=f"{NAME}.zip").stderr


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (sound(epochs=2), "far fewer data: 2 against 4 epochs"),
        (sound(most_satellites=1), "far fewer data: .* values"),
        (put(V2, "MARKER NAME", 1, "ELSE"), "another station's: its marker is 'ELSE'"),
        (put(V2, "APPROX POSITION", 1, "  3582105.2910   532589.7313  5232754.8054"), "km away"),
    ],
    ids=range(4),
)
def test_a_doubtful_resubmission_waits_until_it_is_released(content, reason):
    submit(OLD, name="a")
    result = submit(content, name="a")
    assert re.match(f"held: in/a -> no/held/a: .*{reason}", result.stderr)
    assert (result.exit_code, files()) == (1, {"no/held/a": as_bytes(content), "yes/a": OLD})
    assert "--release no/held/a\n" in Path("no/held/a.reason.txt").read_text()
    assert "1 held file" in run(*SCREEN).stderr
    assert run(*SCREEN, "--replace", "--release", "no/held/a").exit_code == 0
    assert files() == {"yes/a": as_bytes(content), "yes/replaced/version-1/a": OLD}
    assert list(Path("no/held").iterdir()) == []


def test_a_held_file_is_shown_as_held_and_as_in_need_of_action():
    assert "HELD" not in submit(OLD, "--format", "terminal").stdout
    lines = submit(sound(epochs=2), "--format", "terminal").stdout.splitlines()
    assert [line for line in lines if NAME in line and not line.startswith(" ")] == [
        f"HELD  no/held/{NAME}",
        f"HELD  no/held/{NAME}  passed, but waits for a person; see --release",
    ]
    assert lines[-1].endswith("1 passed, 0 failed; of those that passed, 1 held")


def test_the_concise_line_of_a_held_file_says_so():
    submit(OLD)
    assert f"no/held/{NAME}: held, " in submit(sound(epochs=2), "--format", "concise").stdout


def test_a_released_file_keeps_the_time_of_its_arrival():
    submit(OLD)
    submit(sound(epochs=2))
    JOURNAL.write_text(re.sub(r'"arrival":"\d{4}', '"arrival":"2000', JOURNAL.read_text()))
    run(*SCREEN, "--replace", "--release", f"no/held/{NAME}")
    assert journal()[2]["arrival"] == journal()[1]["arrival"]


def test_a_few_epochs_fewer_and_a_corrected_marker_are_no_reason_to_wait():
    submit(put(V2, "MARKER NAME", 1, "Synthetic hill"))
    assert "version 2" in submit(sound(epochs=3)).stderr


def test_a_replaced_file_is_no_longer_part_of_the_stations_past():
    submit(sound(**CC))
    assert "class-changed" not in submit(V2).stdout
    assert "class-changed" not in submit(sound(start=datetime(2019, 1, 1)), name="b").stdout


def test_no_upload_replaces_a_record():
    submit(OLD, name="a")
    for name in ("a.json", JOURNAL.name, "replaced"):
        submit(NEW, name=name)
    assert [Path(entry["destination"]).parent.name for entry in journal()[1:]] == ["version-2"] * 3


def test_an_archive_of_the_first_release_goes_on():
    stored = Path(__file__).parents[1] / "released/stored" / JOURNAL.name
    save(JOURNAL, stored.read_text())
    for name in (NAME, f"{NAME}.gz"):
        save(f"yes/{name}", OLD)
    submit(NEW, *DAYS)
    kept = [f"yes/replaced/version-1/{name}" for name in (NAME, f"{NAME}.gz")]
    assert tree() == [*kept, str(JOURNAL), f"yes/{NAME}", f"yes/{NAME}.json"]
    assert journal()[-1]["version"] == 2


STORIES = [("kill -9", False, "same name")]
if FULL:
    STORIES = list(
        product(["kill -9", "full disk"], [False, True], ["same name", "repacked", "new", "held"])
    )


@pytest.mark.parametrize(("failure", "across_file_systems", "story"), STORIES)
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_failure_at_every_step(failure, across_file_systems, story, tmp_path, monkeypatch):
    def fail():
        if failure == "full disk":
            raise OSError(errno.ENOSPC, "No space left on device")
        os.kill(os.getpid(), 9)

    name = NAME + ".gz" * (story == "repacked")
    new = {"repacked": gzip.compress(NEW), "held": as_bytes(sound(epochs=2))}.get(story, NEW)
    expected = {f"yes/2020/001/{name}": new}
    (tmp_path / "start").mkdir()
    monkeypatch.chdir(tmp_path / "start")
    if story != "new":
        submit(OLD, *DAYS)
        expected[f"yes/replaced/2020/001/version-1/{NAME}"] = OLD
    save(f"in/{name}", new)
    if story == "held":
        run(*SCREEN, "--replace")

    def screen():
        held = Path("no/held", NAME)
        run(*SCREEN, "--replace", *DAYS, *(["--release", held] if held.exists() else []))

    for number in count(1, 1 if FULL else 4):
        monkeypatch.chdir(shutil.copytree(tmp_path / "start", tmp_path / str(number)))
        if (child := os.fork()) == 0:
            taken = at_step(number, fail, monkeypatch, across_file_systems)
            screen()
            os._exit(len(taken) >= number)
        was_reached = os.waitpid(child, 0)[1] != 0
        assert set(expected.values()) <= {Path(path).read_bytes() for path in tree()}
        current = {path.read_bytes() for path in Path("yes/2020/001").glob("synt*[oz]")}
        assert current <= {OLD, new}
        assert current or story == "new"
        screen()
        screen()  # a move that is taken back leaves a held file where it was
        assert files() == expected
        assert [entry["outcome"] for entry in journal()].count("accepted") == len(expected)
        assert not [path for path in tree() if path.endswith(".txt")]
        if not was_reached:
            break
    assert number > 15


@slow
def test_killed_at_random_times_over_100_replacements():
    names, rng = [f"s{number:03d}001a.20o" for number in range(100)], random.Random(1)
    command = [*SCREEN, "--replace", *DAYS, "--fail-on", "never", "--jobs", "1"]
    for name in names:
        save(f"in/{name}", OLD)
    run(*command)
    for name in names:
        save(f"in/{name}", NEW)
    for _ in range(6):
        process = subprocess.Popen(
            [*PROGRAM, *command], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
        for _ in range(rng.randrange(1, 15)):  # a line for each file that is done
            process.stderr.readline()
        time.sleep(rng.uniform(0, 0.02))
        process.kill()
        process.communicate()
        assert all(Path("yes/2020/001", name).read_bytes() in (OLD, NEW) for name in names)
    run(*command)
    places = {"yes/2020/001": NEW, "yes/replaced/2020/001/version-1": OLD}
    assert files() == {f"{place}/{name}": places[place] for place in places for name in names}
    assert len(journal()) == 200
