import gzip
from pathlib import Path

import pytest

from rinexqc.common.errors import UsageError
from rinexqc.reference.receivers import antex as reader
from rinexqc.reference.receivers.antex import Calibration, read_antex
from tests.reference.antex_files import antex
from tests.support import V2, put, report_on, run, save, with_event

SATELLITE = f"{'BLOCK IIA':20}{'G01':20}{'G032':10}1992-079A"
TEXT = antex(SATELLITE, "AOAD/M_T        NONE", "LEIAR25.R4      LEIT007259")
READ = {"AOAD/M_T": [Calibration("NONE", "")], "LEIAR25.R4": [Calibration("LEIT", "007259")]}


def read(content):
    save("igs.atx", content)
    return read_antex(Path("igs.atx")).by_antenna


@pytest.mark.parametrize(
    "content",
    [
        TEXT,
        TEXT.rstrip(),
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.encode("utf-16"),
        gzip.compress(TEXT.encode("utf-8-sig")),
        antex(SATELLITE, "AOAD/M_T") + antex("LEIAR25.R4      LEIT007259"),
        TEXT.replace("END OF ANTENNA", "COMMENT", 1),
        TEXT.replace("LEIT007259 ", " LEIT007259"),
    ],
    ids=["plain", "unended", "crlf", "cr", "utf-16", "gzip", "joined", "excerpt", "late"],
)
def test_receiver_antennas_are_read_however_the_file_was_saved(content):
    assert read(content) == READ


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("", "not an ANTEX file"),
        (V2, "not an ANTEX file"),
        (antex("AOAD/M_T", version="2.0"), "version '2.0'"),
        (antex("AOAD/M_T", kind="R"), "relative"),
        (antex(SATELLITE), "no receiver antenna"),
        (TEXT[:200], "ends within its header"),
        (TEXT[:-100], "the antenna from line 19 has no end"),
        (TEXT + " " * 30, "cut short, in line 26"),
        (gzip.compress(TEXT.encode())[:-20], "stops before its end"),
        (
            TEXT.replace("START OF ANTENNA", "COMMENT", 1),
            "line 6: TYPE .* out of order",
        ),
        (TEXT.replace("AOAD/M_T        ", "AOAD/M_T "), "line 13: .* out of its columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_wrong_file_is_the_users_error(content, says):
    with pytest.raises(UsageError, match=f"igs.atx: .*{says}"):
        read(content)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ANTENNAS"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(reader, limit, 2)
    with pytest.raises(UsageError, match="the limit for an ANTEX file"):
        read(TEXT)


def report(serial, name, content=TEXT):
    save("igs.atx", content)
    return report_on(put(V2, "ANT # / TYPE", 1, f"{serial:20}{name:20}"), antex=Path("igs.atx"))


@pytest.mark.parametrize(
    ("serial", "name", "rules"),
    [
        ("7259", "LEIAR25.R4      LEIT", []),
        ("7260", "LEIAR25.R4      LEIT", ["antenna/uncalibrated"]),
        ("1", "AOAD/M_X        NONE", ["antenna/unofficial-name"]),
        ("1", "AOAD/M_T        SCIX", ["antenna/unofficial-radome"]),
        ("1", "TRM59800.00     SCIX", ["antenna/unofficial-radome", "antenna/uncalibrated"]),
        ("1", "", ["antenna/missing"]),
        ("1", "UNKNOWN", ["antenna/missing"]),
        ("1", "AOAD/M_T", ["antenna/no-radome"]),
        ("1", "AOAD/M_T        UNKN", ["antenna/no-radome"]),
        ("1", "AOAD/M_T NONE", ["antenna/misplaced"]),
        ("1", "DORNE MARGOLIN T", ["antenna/retired-name"]),
    ],
)
def test_one_cause_gives_one_finding(serial, name, rules):
    assert sorted(finding.rule for finding in report(serial, name).findings) == sorted(rules)


def reasons(judged):
    return [group.reason for group in judged.skipped if "antenna/uncalibrated" in group.rules]


def test_silent_without_the_option():
    assert reasons(report_on(V2)) == []


def test_individual_calibrations_alone_blame_no_other_antenna():
    judged = report("1", "AOAD/M_T        NONE", antex("LEIAR25.R4      LEIT007259"))
    assert judged.findings == []
    assert reasons(judged) == ["the ANTEX file has only individual calibrations, of other antennas"]


def test_an_antenna_that_an_event_brings_is_judged_too():
    save("igs.atx", TEXT)
    text = with_event(V2, (f"{'9':20}TRM59800.00     NONE", "ANT # / TYPE"))
    findings = report_on(text, antex=Path("igs.atx")).findings
    assert [finding.rule for finding in findings] == ["antenna/changed", "antenna/uncalibrated"]


def test_a_cut_file_stops_the_command_before_any_station_is_blamed():
    save("igs.atx", TEXT[:-100])
    save("a.obs", V2)
    result = run("check", "a.obs", "--antex", "igs.atx")
    assert (result.exit_code, result.stdout) == (2, "")
