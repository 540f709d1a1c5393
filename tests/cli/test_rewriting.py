"""Where `fix` and `convert` write, and what they never replace."""

import gzip
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from tests.support import V2, V3, put, run, save, sound, splice, with_receiver

COMMANDS = pytest.mark.parametrize(
    "command", [["fix"], ["convert", "--to", "cc"]], ids=lambda c: c[0]
)
FAULTY = with_receiver(V2, "ashtech z-xii3")
BROKEN = with_receiver(V2, "MY BOX")
NAVIGATION = f"{'     2.11':20}{'N: GPS NAV DATA':40}RINEX VERSION / TYPE\n"


def names_in(folder):
    return sorted(path.name for path in Path(folder).iterdir())


@COMMANDS
@pytest.mark.parametrize("force", [[], ["--force"]])
@pytest.mark.parametrize(
    ("held", "cause"),
    [
        (sound(marker="ELSE"), "another station's"),
        (gzip.compress(sound(marker="ELSE").encode(), mtime=0), "another station's"),
        (put(V2, "APPROX", 1, f"{1000:14.4f}"), "another station's"),
        (sound(start=datetime(2020, 1, 2)), "another time"),
        (sound(start=datetime(2020, 1, 1, 1)), "another time"),
        (sound(epochs=8), "that the input lacks"),
        (NAVIGATION, "navigation"),
    ],
    ids=["station", "packed", "site", "day", "hour", "longer", "navigation"],
)
def test_other_data_are_never_replaced(command, force, held, cause):
    before = save("b", held).read_bytes()
    result = run(*command, save("a", V2), "b", *force)
    assert (result.exit_code, Path("b").read_bytes()) == (1, before)
    assert (cause in result.stderr, "--force" in result.stderr) == (True, False)


@COMMANDS
def test_names_tell_stations_apart_where_markers_do_not(command):
    result = run(*command, save("aaaa001a.20o", FAULTY), save("bbbb001a.20o", V2), "--force")
    assert (result.exit_code, Path("bbbb001a.20o").read_text()) == (1, V2)


@COMMANDS
def test_force_is_advised_for_an_earlier_output_but_not_for_raw_data(command):
    save("in", FAULTY), save("raw", V2)
    assert run(*command, "in", "out").exit_code == 0
    for target, is_advised in (("out", True), ("raw", False)):
        result = run(*command, "in", target)
        assert (result.exit_code, "--force" in result.stderr) == (1, is_advised)
        assert run(*command, "in", target, "--force").exit_code == 0


@COMMANDS
@pytest.mark.parametrize(("second", "code"), [(V3, 1), ("Read me", 0)], ids=["data", "text"])
def test_no_observations_are_left_behind_in_an_archive(command, second, code):
    with zipfile.ZipFile("in.zip", "w") as archive:
        archive.writestr("a.20o", FAULTY)
        archive.writestr("b", second)
    assert (run(*command, "in.zip", "out").exit_code, Path("out").exists()) == (code, not code)


def test_a_folder_is_mended_past_a_file_that_is_refused():
    for name, text in {
        "a.20o": splice(V3, 16, 1),
        "b.20o": FAULTY,
        "c.20o": V2,
        "notes": "x",
    }.items():
        save(f"in/{name}", text)
    result = run("fix", "in", "out")
    assert (result.exit_code, names_in("out")) == (1, ["b.20o", "c.20o"])
    assert result.stdout.endswith("2 files written, 1 refused\n")


@pytest.mark.parametrize(
    "paths", [["a.20o", "b.20o"], ["*.20o"], ["a*", "b*"], ["."], [".", "out"]]
)
def test_a_dry_run_takes_every_file_as_an_input(paths):
    save("a.20o", FAULTY), save("b.20o", BROKEN)
    result = run("fix", *paths, "--dry-run")
    assert (result.exit_code, names_in(".")) == (0, ["a.20o", "b.20o"])
    assert result.stdout.count("would mend[receiver/") == result.stdout.count("left[receiver/") == 1


def test_a_dry_run_says_that_out_would_be_refused():
    result = run("fix", save("a", V2), save("b", sound(marker="ELSE")), "--dry-run", "--force")
    assert (result.exit_code, "would not be written" in result.stdout) == (0, True)


@pytest.mark.parametrize(
    ("source", "target", "is_blamed"),
    [("draft", "synt001a.20o", False), ("synt001a.20o", "draft", True)],
)
def test_what_is_left_is_judged_under_the_name_of_out(source, target, is_blamed):
    assert ("left[name/" in run("fix", save(source, FAULTY), target).stdout) == is_blamed


def test_rename_gives_one_name_to_one_file_only():
    save("a", FAULTY), save("b", V2)
    result = run("fix", "a", "b", "out", "--rename", "--force")
    (written,) = Path("out").iterdir()
    assert (result.exit_code, written.name[:8], written.suffix) == (1, "synt001a", ".20o")
    assert "rinexqc fix:" in written.read_text()
    assert "already the output of a" in result.stderr


def test_a_name_in_doubt_is_kept_with_the_reason():
    result = run("fix", save("draft.rnx", V3), "out", "--rename")
    assert (result.exit_code, names_in("out")) == (0, ["draft.rnx"])
    assert "The name is kept: " in result.stdout


@pytest.mark.parametrize("paths", [["a"], ["a", "b"], ["a", "new.20o"]])
def test_rename_needs_a_folder(paths):
    save("a", V2), save("b", V2)
    assert (run("fix", *paths, "--rename").exit_code, names_in(".")) == (2, ["a", "b"])


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        (BROKEN, [], 0),
        (BROKEN, ["--fail-on", "error"], 1),
        (BROKEN, ["--fail-on", "error", "--dry-run"], 1),
        (BROKEN, ["--fail-on", "never"], 0),
        (FAULTY, ["--fail-on", "error"], 0),
        (FAULTY, ["--fail-on", "warning"], 1),  # OUT has no standard name
    ],
    ids=lambda value: "",
)
def test_only_the_option_makes_what_is_left_fail(text, options, code):
    save("rinexqc.toml", 'fail_on = "warning"')
    assert run("fix", save("in", text), "out", *options).exit_code == code
