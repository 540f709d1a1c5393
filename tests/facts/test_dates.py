"""Dates, periods and intervals: which witness is believed, and what may be mended by it."""

from datetime import datetime, timedelta

import pytest

from tests.rules.date_cases import OLD
from tests.support import V3, plus_record, put, report_on, sound, splice, with_record

DAY = datetime(2020, 1, 1)
NAME = "SYNT00BEL_R_20200010000_02M_30S_GO.rnx"
HOURLY = NAME.replace("02M", "01H")


def stamp(moment):
    return (
        "".join(f"{part:6}" for part in moment.timetuple()[:5]) + f"{moment.second:13.7f}     GPS"
    )


def with_first(text, moment):
    return with_record(text, "TIME OF FIRST OBS", stamp(moment))


def with_last(text, moment):
    return with_record(text, "TIME OF LAST OBS", stamp(moment))


def written(text, day):
    return put(text, "PGM /", 41, day)


def found(text, name=None):
    return [(f.rule, f.severity, f.fixable) for f in report_on(text, name).findings]


@pytest.mark.parametrize("name", [None, NAME])
def test_epochs_that_rolled_over_are_named_and_the_header_is_left(name):
    text = written(with_last(with_first(OLD, DAY), DAY + timedelta(seconds=90)), "20200102")
    text = plus_record(text, "LEAP SECONDS", "    18")
    (finding,) = report_on(text, name).findings
    assert (finding.rule, finding.fixable) == ("promise/first-epoch", False)
    assert "1024 weeks early, a rollover" in finding.message


def test_rollover_that_only_the_name_shows():
    assert found(written(OLD, "20210101"), NAME) == [("date/rollover", "error", False)]


def test_leap_seconds_make_a_rollover_sure():
    text = plus_record(written(OLD, "20200102"), "LEAP SECONDS", "    18")
    assert found(text) == [("date/rollover", "error", False)]


def test_header_that_rolled_over_alone_is_mended():
    text = with_first(V3, datetime(2000, 5, 17))
    assert found(text, NAME) == [("promise/first-epoch", "error", True)]


def test_stale_header_is_one_finding_that_mends_both_ends():
    stale = DAY - timedelta(days=3)
    text = with_last(with_first(V3, stale), stale + timedelta(seconds=90))
    assert found(text, NAME) == [("promise/first-epoch", "error", True)]


@pytest.mark.parametrize(
    ("first", "writing", "name", "why"),
    [
        (DAY + timedelta(days=2), "20200102", NAME.replace("0010000", "0030000"), "name"),
        (DAY + timedelta(days=7), "20200108", NAME, "written agrees with the header"),
        (DAY + timedelta(days=14), "20210101", None, "whole GPS weeks"),
        (DAY - timedelta(days=5), "20191228", None, "later than"),
    ],
)
def test_header_is_left_where_the_epochs_may_be_wrong(first, writing, name, why):
    (finding,) = report_on(written(with_first(V3, first), writing), name).findings
    assert (finding.rule, finding.fixable) == ("promise/first-epoch", False)
    assert why in finding.help


def test_late_first_epoch_hides_no_wrong_name():
    assert found(splice(V3, 1, 4), NAME.replace("SYNT", "ELSE")) == [
        ("name/mismatch", "error", False),
        ("igs/completeness", "warning", False),
        ("promise/first-epoch", "warning", True),
    ]


@pytest.mark.parametrize(
    ("marker", "severity"),
    [
        ("ELSE", "error"),
        ("else", "error"),
        ("ELSE00BEL", "error"),
        ("Graz", "warning"),
        ("SYN2", "warning"),
        ("0523", "warning"),
        ("SYNT00DEU", "warning"),
    ],
)
def test_only_a_plain_code_makes_another_station(marker, severity):
    report = report_on(with_record(V3, "MARKER NAME", marker), NAME, ignore=("igs",))
    assert [(f.rule, f.severity) for f in report.findings] == [("name/mismatch", severity)]


def test_hour_cut_in_utc_starts_late_and_overruns():
    text = sound("3.04", epochs=240, interval_s=15, start=DAY + timedelta(seconds=18))
    overrun, late = report_on(text, HOURLY.replace("30S", "15S")).findings
    assert (overrun.rule, late.rule) == ("name/overrun", "name/late-start")
    assert "run 18 s past the end of the hour that the name gives" in overrun.message
    assert "UTC" in overrun.message
    assert "18 s late" in late.message


@pytest.mark.parametrize(
    ("start_h", "fault"),
    [
        (0, "run 4 h past the end of the hour that the name gives, to 2020-01-01 04:30:00"),
        (
            -1,
            "start 60 min before the hour that the name gives and run 3 h past its end, "
            "to 2020-01-01 03:30:00",
        ),
    ],
)
def test_an_overrun_may_be_longer_than_the_next_period(start_h, fault):
    text = sound("3.04", epochs=10, interval_s=1800, start=DAY + timedelta(hours=start_h))
    findings = report_on(text, HOURLY, select=("name/overrun",)).findings
    assert [finding.message for finding in findings] == [f"The data {fault}"]


@pytest.mark.parametrize("start_s", [0, -600])
def test_overrun_is_to_be_cut_and_a_header_that_fits_the_name_is_left(start_s):
    text = sound("3.04", epochs=300, start=DAY + timedelta(seconds=start_s))
    text = with_last(text, DAY + timedelta(seconds=3570))
    findings = report_on(text, HOURLY).findings
    assert [(f.rule, f.fixable) for f in findings] == [
        ("promise/last-epoch", False),
        ("name/overrun", False),
    ]
    assert "Name it" not in "".join(finding.help for finding in findings)


@pytest.mark.parametrize(("units", "epochs"), [("60M_60S", 60), ("01H_01M", 60), ("24H_60S", 4)])
def test_any_unit_is_legal_in_a_name(units, epochs):
    name, text = NAME.replace("02M_30S", units), sound("3.04", epochs=epochs, interval_s=60)
    assert report_on(text, name, select=("name",)).findings == []


@pytest.mark.parametrize(("rate", "is_mended"), [("30S", True), ("15S", False), ("05S", False)])
def test_interval_is_mended_only_if_the_name_agrees_with_the_data(rate, is_mended):
    report = report_on(put(V3, "INTERVAL", 5, "15"), NAME.replace("30S", rate), select=("promise",))
    assert [(f.rule, f.fixable) for f in report.findings] == [("promise/interval", is_mended)]


@pytest.mark.parametrize("name", [None, NAME.replace("02M", "00U")])
def test_gaps_are_not_taken_for_a_longer_interval(name):
    text = sound("3.04", epochs=8)
    for epoch in (5, 3, 1):
        text = splice(text, 4 * epoch + 1, 4)
    report = report_on(text, name)
    assert [(f.rule, f.fixable) for f in report.findings] == [("igs/completeness", False)]
    assert report.interval_s == 30
    assert "3 gaps" in report.findings[0].message
