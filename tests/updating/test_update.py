"""What `update` takes from a mirror, and what it refuses."""

import errno
import gzip
import os
import random
import subprocess
import time
from datetime import date, datetime, timedelta

import ncompress
import pytest
from filelock import FileLock

from rinexqc.common.errors import UsageError
from rinexqc.reference.downloads.folder import EQUIPMENT, METADATA, DataFolder, bias_name
from rinexqc.reference.downloads.metadata import parse_metadata
from rinexqc.reference.downloads.newer import read_downloads
from rinexqc.updating import vetting
from simulator.navigation import navigation_file
from tests.support import FULL, PROGRAM, SHARED, run, save
from tests.updating.mirrors import (
    BIASES,
    MONTH,
    NAMES_OF,
    OTHER_MONTH,
    SATELLITES_OF,
    all_files,
    biases,
    data_folder,
    equipment,
    metadata,
    stored,
    update_from_folder,
)

_TWO_VEHICLES = " G099 2026:001:00000 0000:000:00000 G01\n"
_FAULTS = {
    "a web page": lambda: (EQUIPMENT, b"<!DOCTYPE html><title>Not found</title>"),
    "is empty": lambda: (METADATA, b""),
    "not an rcvr_ant.tab": lambda: (EQUIPMENT, metadata()),
    "older than": lambda: (EQUIPMENT, equipment(date(2020, 1, 1))),
    "older than the edition": lambda: (METADATA, metadata(SATELLITES_OF - timedelta(days=9))),
    "has not come yet": lambda: (EQUIPMENT, equipment(date(2199, 1, 1))),
    "known receivers": lambda: (EQUIPMENT, equipment(every=2)),
    "%ENDSNX is missing": lambda: (METADATA, metadata()[:-9]),
    "G01 has two vehicles": lambda: (METADATA, metadata(new_row=_TWO_VEHICLES)),
    "known assignments": lambda: (METADATA, metadata().replace(b"\n G0", b"\n G1")),
    "cannot be unpacked": lambda: (EQUIPMENT, gzip.compress(equipment())[:-4]),
    "unpacks to more": lambda: (BIASES, gzip.compress(bytes(3 << 20))),
    "it is for 2024-02-01": lambda: (BIASES, biases(OTHER_MONTH)),
    "P1-C1 is needed": lambda: (BIASES, biases().replace(b"P1-C1", b"P1-P2")),
    "from those of the nearest": lambda: (BIASES, biases(factor=-1)),
}


def test_it_says_what_is_new_and_then_that_nothing_is():
    first, again = update_from_folder(all_files()), update_from_folder(all_files())
    assert (first.exit_code, again.exit_code) == (0, 0)
    assert [line.partition(";")[0] for line in first.stdout.splitlines()] == [
        f"Names: now the list of {NAMES_OF}, with 1 new receiver (SYNTH ONE).",
        f"Satellites: now the metadata of {SATELLITES_OF}, with SVN 99 as G35 from 2026-01-01.",
        "Biases: new for 2024-03",
        f"Data folder: {data_folder()}",
    ]
    assert (again.stdout.count("current"), "nothing new" in again.stdout) == (2, True)


@pytest.mark.parametrize("cause", _FAULTS)
def test_a_bad_file_changes_nothing(cause):
    name, content = _FAULTS[cause]()
    if name != BIASES:
        update_from_folder({name: all_files()[name]})
    before, result = stored(), update_from_folder({name: content})
    assert (result.exit_code, stored()) == (1, before)
    assert cause in result.stderr


def test_files_without_an_end_mark_are_refused_wherever_they_are_cut():
    packed = ncompress.compress(biases())
    for size in range(len(packed) - 1):
        with pytest.raises((ValueError, UsageError)):
            vetting.vetted_month(vetting.unpacked(packed[:size], 9999), MONTH, {})
    for size in (-81, -90, -200, -400, -9000, 30000):
        with pytest.raises(ValueError, match="cut short"):
            vetting.vetted_equipment(vetting.Unpacked(equipment()[:size]), NAMES_OF)


@pytest.mark.skipif(not (SHARED / "current").is_dir(), reason="the real files are absent")
def test_real_editions_pass():
    """Under other dates, so that they are new."""
    names = (SHARED / "current/equipment" / EQUIPMENT).read_bytes()
    satellites = (SHARED / "data/biases" / METADATA).read_bytes()
    month = (SHARED / "current/biases/P1C12606_RINEX.DCB").read_bytes()
    later = {
        EQUIPMENT: f"| {NAMES_OF:%d %b %Y}\n".encode() + names,
        METADATA: satellites.replace(b"26:035", f"{SATELLITES_OF:%y:%j}".encode(), 1),
        BIASES: ncompress.compress(month.replace(b"2026, MONTH 06", b"2024, MONTH 03")),
    }
    result = update_from_folder(later)
    assert (result.exit_code, result.stderr, len(stored())) == (0, "", 3)


def test_the_other_family_of_biases_is_not_taken():
    result = update_from_folder({BIASES.replace("_RINEX", ""): biases()})
    assert (result.exit_code, stored(), "no file that is needed" in result.stderr) == (1, {}, True)


def test_an_assignment_ends_on_the_day_before_its_midnight():
    row = " G099 2026:001:00000 2026:003:00000 G35\n"
    assert parse_metadata(metadata(new_row=row).decode()).vehicle_of(35, date(2026, 1, 2)) == 99
    assert parse_metadata(metadata(new_row=row).decode()).vehicle_of(35, date(2026, 1, 3)) is None


def test_orbits_are_for_their_day_and_never_shrink():
    def offer(text, day="2020-01-01"):
        name = f"BRDC00WRD_R_{date.fromisoformat(day):%Y%j}0000_01D_MN.rnx"
        return update_from_folder({name: text}, "--orbits", day)

    short, long = (
        navigation_file(version="3.04", systems="G", start=datetime(2020, 1, 1), epochs=epochs)
        for epochs in (120, 600)
    )
    assert f"--orbits: {data_folder() / 'orbits'}\n" in offer(long).stdout
    before = stored()
    assert "and the one held" in offer(short).stderr
    assert "cut short" in offer(long[:-100]).stderr
    assert "not for 2020-01-05" in offer(long, "2020-01-05").stderr
    assert stored() == before


@pytest.mark.parametrize(
    "options",
    [("absent",), ("",), (".", "--orbits", "1/2/2020"), (".", "--orbits", "2199-01-01")],
)
def test_wrong_usage_touches_nothing(options):
    assert (run("update", "--from", *options).exit_code, data_folder().exists()) == (2, False)


def test_a_second_update_waits_its_turn():
    data_folder().mkdir()
    with FileLock(data_folder() / ".lock"):
        result = update_from_folder(all_files(), "--timeout", "0.05")
    assert (result.exit_code, stored(), "another update" in result.stderr) == (2, {}, True)


def test_a_folder_that_cannot_be_made(monkeypatch):
    monkeypatch.setenv("RINEXQC_DATA", str(save("file", "") / "data"))
    result = update_from_folder(all_files())
    assert (result.exit_code, "cannot be written" in result.stderr) == (2, True)


def test_a_full_disk_leaves_the_old_files(monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    update_from_folder(all_files())
    before = sorted(data_folder().rglob("*")), stored()
    monkeypatch.setattr(os, "fsync", full)
    result = update_from_folder({EQUIPMENT: equipment(NAMES_OF + timedelta(days=1))})
    assert (result.exit_code, "cannot be written: No space" in result.stderr) == (2, True)
    assert (sorted(data_folder().rglob("*")), stored()) == before


@pytest.mark.skipif(not FULL, reason="it takes half a minute; .ci/run runs it")
def test_the_folder_is_usable_whenever_update_is_killed(tmp_path):
    months = [date(year, month, 1) for year in (2022, 2023, 2024) for month in range(1, 13)]
    for name, content in (all_files() | {bias_name(m): biases(m) for m in months}).items():
        save(f"mirror/{name}", content)
    rng, states = random.Random(1), set()
    for attempt in range(20):
        folder = tmp_path / f"data{attempt}"
        command = [*PROGRAM, "update", "--from", "mirror"]
        settings = {"env": os.environ | {"RINEXQC_DATA": str(folder)}, "stdout": subprocess.PIPE}
        with subprocess.Popen(command, **settings) as process:
            # By progress and not by the clock, so that a slow machine is tried as well.
            entries = rng.choice([rng.randrange(1, 6), rng.randrange(6, 38)])
            while process.poll() is None and len(list(folder.rglob("*"))) < entries:
                time.sleep(0.001)
            time.sleep(rng.uniform(0, 0.005))
            process.kill()
        downloads = read_downloads(DataFolder(folder))
        states.add((*downloads.kinds, len(downloads.bias_files)))
        assert run_in(folder, "update", "--from", "mirror").exit_code == 0
        assert len(read_downloads(DataFolder(folder)).bias_files) == len(months)
        assert list(folder.rglob("*.part")) == []
    assert len(states) > 5


def run_in(folder, *arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RINEXQC_DATA", str(folder))
        return run(*arguments)
