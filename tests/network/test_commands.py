import json
import shlex
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from rinexqc.engine.targets import find_targets
from rinexqc.network.commands import LINE_COLUMNS, convert_commands
from tests.support import CC, run, save, sound

NAMES = ["a", "ab", "aB", "abc", "abd", "a b", "a[1]", "a[2]", "-x", "-y", "c1", "c2", "it's", ".h"]


def test_commands_name_exactly_the_wanted_files():
    paths = [f"{folder}{name}.20o" for folder in ("", "my [d]/1/", "my [d]/2/") for name in NAMES]
    for path in paths:
        save(path, "")

    @settings(max_examples=30, derandomize=True, deadline=None, database=None)
    @given(st.sets(st.sampled_from(paths)), st.booleans())
    def check(some, inverted):
        wanted = set(paths) - some if inverted else some
        commands = convert_commands(dict.fromkeys(sorted(wanted), ""), "cc", LINE_COLUMNS)
        found = [t.path for command in commands for t in find_targets(shlex.split(command)[2:-3])]
        assert sorted(map(Path, found)) == sorted(map(Path, wanted))
        assert all(len(command) <= LINE_COLUMNS for command in commands)

    check()


def test_one_short_command_converts_a_folder_and_the_mix_shows_it():
    save("my net/aaaa.20o", sound(marker="AAAA"))
    save("my net/bbbb.20o", sound(marker="BBBB", **CC))
    save("my net/README.txt", "About these files")
    command = "rinexqc convert 'my net' non-cc/ --to non-cc"
    assert f"  {command}" in run("network", "my net").stdout.splitlines()
    assert run(*shlex.split(command)[1:]).exit_code == 0

    def mix(folder):
        report = json.loads(run("network", folder, "--format", "json").stdout)
        return [(group["held"], group["stations"]) for group in report["signals"]["G"]]

    assert mix("my net") == [(["C1W", "C2W"], ["AAAA"]), (["C1C", "C2D"], ["BBBB"])]
    assert mix("non-cc") == [(["C1W", "C2W"], ["AAAA", "BBBB"])]


def test_files_of_one_name_in_two_folders_get_two_outputs():
    for folder, marker in (("in/1", "AAAA"), ("in/my 2", "BBBB")):
        save(f"{folder}/today.20o", sound(marker=marker))
    save("in/3/cccc.20o", sound(marker="CCCC", **CC))
    lines = run("network", "in").stdout.splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.endswith("--to cc")]
    assert [run(*command).exit_code for command in commands] == [0, 0, 0]
    written = sorted(path.as_posix() for path in Path("cc").rglob("*.20o"))
    assert written == ["cc/1/today.20o", "cc/cccc.20o", "cc/my 2/today.20o"]
