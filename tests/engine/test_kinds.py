"""Which files --kinds brings in, and what becomes of the others."""

import gzip
import io
import json
import tarfile
import zipfile
from pathlib import Path

import pytest

import rinexqc
from simulator.weather import synthetic_weather
from tests.support import CC, V2, run, save, sound

WEATHER = synthetic_weather()
OBSERVED, MEASURED = "synt001a.20o", "synt0010.20m"


def outcomes(path=".", **options):
    files = rinexqc.check(path, profile="rinex", **options).files
    return [(Path(f.path).name, f.kind, [finding.rule for finding in f.findings]) for f in files]


def zipped(**members):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packer:
        for name, content in members.items():
            packer.writestr(name, content)
    return archive.getvalue()


@pytest.fixture
def upload():
    save(f"in/{OBSERVED}", V2), save(f"in/{MEASURED}", WEATHER), save("in/notes.txt", "none")


@pytest.mark.parametrize(
    ("kinds", "checked"),
    [
        (None, ["observation"]),
        ("weather", ["weather"]),
        ("all", ["weather", "observation"]),
        ("Weather, observation", ["weather", "observation"]),
        (["observation", "weather"], ["weather", "observation"]),
    ],
)
def test_a_folder_gives_the_kinds_that_are_asked_for(upload, kinds, checked):
    assert [(kind, rules) for _, kind, rules in outcomes(kinds=kinds)] == [(k, []) for k in checked]


def test_what_is_left_out_names_the_option(upload):
    summary = run("check", "in", "-f", "concise").stdout
    assert "2 other files passed over (1 weather: see --kinds)" in summary
    named = run("check", f"in/{MEASURED}", "-f", "concise")
    assert (named.exit_code, "check --kinds weather" in named.stdout) == (1, True)
    with pytest.raises(rinexqc.UsageError, match=r"no navigation files.*see --kinds"):
        rinexqc.check("in", kinds="navigation")
    with pytest.raises(rinexqc.UsageError, match="unknown kind 'met'"):
        rinexqc.check("in", kinds="met")


def test_the_option_replaces_the_configuration_and_reaches_workers(upload):
    config = save("own.toml", 'kinds = "weather"')
    assert outcomes(config=config, jobs=2) == [(MEASURED, "weather", [])]
    assert outcomes(config=config, kinds="observation") == [(OBSERVED, "observation", [])]


def test_report_of_a_weather_file():
    report = rinexqc.check_file(save(MEASURED, WEATHER), kinds="all", require_cc="ready")
    assert (report.status, report.cc.verdict, report.skipped) == ("pass", "not-applicable", [])
    assert (report.epochs, report.interval_s, report.station.code) == (48, 1800, "SYNT")
    assert (report.quality, report.receiver.reported) == (None, None)


@pytest.mark.parametrize("kinds", ["observation", "navigation", "weather", "all"])
@pytest.mark.parametrize(
    ("name", "content"), [(MEASURED, V2), (OBSERVED, WEATHER), ("synt0010.20n", WEATHER)]
)
def test_content_under_the_name_of_another_kind_always_fails(name, content, kinds):
    save(name, content)
    ((_, _, rules),) = outcomes(kinds=kinds)
    assert rules in (["name/other-kind"], ["file/not-rinex"])


@pytest.mark.parametrize(
    ("content", "rule"),
    [
        ("", "file/not-rinex"),
        ("<html>", "file/not-rinex"),
        (WEATHER[:200], "file/truncated"),
        (WEATHER[:-4], "file/truncated"),
        (WEATHER[:-8], "file/truncated"),
        (WEATHER[:-30], "file/truncated"),
        (gzip.compress(WEATHER.encode())[:30], "file/truncated"),
        (WEATHER + WEATHER, "file/joined"),
    ],
    ids=range(8),
)
def test_a_damaged_file_is_judged_only_if_its_kind_is_asked_for(content, rule):
    name = MEASURED + ".gz" * isinstance(content, bytes)
    save(name, content), save(OBSERVED, V2)
    assert outcomes(kinds="weather") == [(name, "weather", [rule])]
    assert outcomes() == [(OBSERVED, "observation", [])]


@pytest.mark.parametrize(
    ("kinds", "kind", "severity"),
    [
        ("observation", "observation", "warning"),
        ("weather", "weather", "warning"),
        ("all", "weather", "error"),
    ],
)
def test_no_member_that_is_asked_for_passes_unjudged(kinds, kind, severity):
    path = save("upload.zip", zipped(first=WEATHER, second=V2))
    report = rinexqc.check_file(path, kinds=kinds, profile="rinex")
    found = [(finding.rule, finding.severity) for finding in report.findings]
    assert (report.kind, found) == (kind, [("file/unread-members", severity)])


def test_a_tar_archive_with_a_kind_that_is_asked_for_fails(upload):
    with tarfile.open("in/upload.tar", "w") as archive:
        archive.add(f"in/{MEASURED}", "member")
    assert outcomes(kinds="weather")[1][::2] == ("upload.tar", ["file/not-rinex"])
    assert outcomes() == [(OBSERVED, "observation", [])]


def test_fix_neither_promises_nor_mends_a_weather_file():
    save("rinexqc.toml", 'kinds = "all"')
    path = save(MEASURED, WEATHER.replace("MARKER NAME", "MARKER  NAME"))
    findings = rinexqc.check_file(path, kinds="all", profile="rinex").findings
    assert [(f.rule, f.fixable) for f in findings] == [("header/misspelt-label", False)]
    assert (run("fix", path, "out.20m").exit_code, Path("out.20m").exists()) == (1, False)


def test_fix_passes_over_a_misnamed_file_of_another_kind():
    save(f"in/{OBSERVED}", V2), save("in/synt0010.20n", WEATHER)
    assert run("fix", "in", "out", "--fail-on", "never").exit_code == 0
    assert [path.name for path in Path("out").iterdir()] == [OBSERVED]


def test_a_report_does_not_replace_a_weather_file(upload):
    run("check", "in", "--format", "json", "--output", f"in/{MEASURED}")
    assert Path("in", MEASURED).read_text() == WEATHER


def test_screen_sorts_weather_files_and_keeps_them_out_of_the_receivers_history():
    save("in/synt001a.20o", V2), save("in/synt001b.20m", WEATHER), save("in/synt001c.20m", "")
    save("in/synt001d.20o", sound(**CC))
    options = ("--accepted", "yes", "--rejected", "no", "--settle", 0, "--profile", "rinex")
    result = run("screen", "in", *options, "--kinds", "all", "--format", "concise")
    journal = map(json.loads, Path("yes/rinexqc-journal.jsonl").read_text().splitlines())
    assert [(entry["kind"], entry["outcome"]) for entry in journal] == [
        ("observation", "accepted"),
        ("weather", "accepted"),
        ("weather", "rejected"),
        ("observation", "accepted"),
    ]
    (change,) = (line for line in result.stdout.splitlines() if "class-changed" in line)
    assert (change.startswith("yes/synt001d.20o"), "in synt001a.20o" in change) == (True, True)
    assert "Not a RINEX weather file" in Path("no/synt001c.20m.notice.txt").read_text()
