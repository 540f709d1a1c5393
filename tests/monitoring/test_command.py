import csv
import email
import json
from pathlib import Path

import pytest

from rinexqc.history.store import History
from scripts import month
from simulator.network import Event, Happening, write_network
from tests.history.results import result
from tests.support import FULL, SHARED, run, save

HOSTILE = 'A"\\\nBcc: x@y.org\x1b[2J'


def history_of(*reports):
    with History("h.sqlite") as history:
        history.add_many((report, None) for report in reports)


def monitor(*arguments):
    return run("monitor", "h.sqlite", *arguments)


def stations(*arguments):
    return {s["code"]: s for s in json.loads(monitor("-f", "json", *arguments).stdout)["stations"]}


def with_firmware(report, firmware):
    receiver = report.receiver.model_copy(update={"firmware": firmware})
    return report.model_copy(update={"receiver": receiver})


@pytest.fixture
def _silent_station():
    """BRUX changes its firmware on the third day, and misses the fourth."""
    site = {"contacts": ["gnss@brux.example"]}
    brux = [result(day=day, site=site) for day in range(3)]
    brux[2] = with_firmware(brux[2], HOSTILE)
    history_of(*brux, *(result("ZIMM00CHE", day) for day in range(4)))


@pytest.mark.usefixtures("_silent_station")
class TestWithASilentStation:
    def test_json_and_exit_codes(self):
        brux = stations()["BRUX00BEL"]
        assert [(day["date"], day["files"], day["status"]) for day in brux["days"]] == [
            (f"2020-01-0{day}", 1, "pass") for day in (1, 2, 3)
        ]
        assert brux["missing"] == ["2020-01-04"]
        assert [(a["kind"], a["date"], a["stands"]) for a in brux["alarms"]] == [
            ("missing", "2020-01-04", True)
        ]
        assert (monitor().exit_code, monitor("--until", "2020-01-03").exit_code) == (1, 0)

    def test_what_came_before_the_span_counts(self):
        changes = stations("--until", "2020-01-03", "--days", 1)["BRUX00BEL"]["changes"]
        (alarm,) = stations("--until", "2020-03-01", "--days", 1)["BRUX00BEL"]["alarms"]
        assert ([c["date"] for c in changes], alarm["date"]) == (["2020-01-03"], "2020-01-04")
        assert stations("--until", "2020-09-01") == {}

    def test_text_from_files_stays_text(self):
        shown = monitor("-o", "m.prom", "-o", "m.csv", "--days", 2).stdout
        metrics = Path("m.prom").read_text().splitlines()
        assert "\x1b" not in shown
        assert 'rinexqc_alarms{station="BRUX00BEL",kind="missing"} 1' in metrics
        assert any(r'firmware="A\"\\\\x0aBcc: x@y.org\\x1b[2J"' in line for line in metrics)
        rows = csv.DictReader(Path("m.csv").read_text().splitlines())
        assert [(row["status"], row["alarms"]) for row in rows] == [
            ("pass", ""),
            ("missing", "missing"),
            *[("pass", "")] * 2,
        ]

    def test_digests_are_those_that_are_true_now(self):
        save("list.txt", "BRUX ZIMM ONSA"), save("mail/own.digest.txt", "mine")
        for _ in range(2):
            monitor("--digests", "mail", "--expect", "list.txt")
        centre, operator, _ = (
            email.message_from_bytes(path.read_bytes()) for path in sorted(Path("mail").iterdir())
        )
        assert (operator.keys(), operator["To"]) == (["Subject", "To"], "gnss@brux.example")
        assert centre.items() == [("Subject", "ONSA: state of 2020-01-04")]
        monitor("--digests", "mail", "--until", "2020-01-03")
        assert [path.name for path in Path("mail").iterdir()] == ["own.digest.txt"]

    @pytest.mark.parametrize(
        ("arguments", "cause"),
        [
            ("--output h.sqlite --format json", "must not replace"),
            ("--format html", "need a folder"),
            ("--until 1/2/2020", "YYYY-MM-DD"),
            ("--until 2019-01-01", "begins on 2020-01-01"),
            ("--expect nowhere", "no such file"),
            ("--digests h.sqlite", "takes a folder"),
        ],
    )
    def test_wrong_usage(self, arguments, cause):
        before, outcome = Path("h.sqlite").read_bytes(), monitor(*arguments.split())
        assert (outcome.exit_code, cause in outcome.stderr) == (2, True)
        assert Path("h.sqlite").read_bytes() == before


def test_only_a_sound_addition_makes_a_history():
    assert (monitor().exit_code, monitor("--add", "nowhere").exit_code) == (2, 2)
    assert not Path("h.sqlite").exists()
    save("r.json", json.dumps({"schema_version": 1, "files": [result().model_dump(mode="json")]}))
    assert list(stations("--add", "r.json")) == ["BRUX00BEL"]


def test_a_failed_file_is_shown_and_a_future_one_does_not_move_the_span():
    history_of(result(), result(day=1, status="fail"), result(day=30_000))
    brux = stations()["BRUX00BEL"]
    assert [day["status"] for day in brux["days"]] == ["pass", "fail"]
    assert [failure["date"] for failure in brux["failures"]] == ["2020-01-02"]


def test_many_alarms_fit_a_screen():
    events = [Event(Happening.GAP, day=4, station=number) for number in range(30)]
    codes = write_network(Path("h.sqlite"), stations=60, days=6, events=events)
    assert len(monitor().stdout.splitlines()) < 40
    assert monitor("--all").stdout.count("did not come") == len(codes[:30])


def test_the_synthetic_month_shows_what_was_planted():
    codes = write_network(Path("h.sqlite"), month.STATIONS, month.DAYS, month.EVENTS)
    found = stations("--output", "pages/")
    assert {
        codes.index(code): [a["kind"] for a in s["alarms"]]
        for code, s in found.items()
        if s["alarms"]
    } == {
        1: ["missing"],
        2: ["missing"],
        3: ["late"],
        5: ["undeclared-change"],
        6: ["degraded"],
        7: ["moved"],
    }
    changes = [(code, change["date"]) for code, s in found.items() for change in s["changes"]]
    assert changes == [(codes[4], "2024-01-15")]
    assert len(list(Path("pages/stations").iterdir())) == month.STATIONS


@pytest.mark.skipif(not (FULL and (SHARED / "series").is_dir()), reason="it reads 40 real files")
def test_real_runs_raise_no_alarm_but_for_gaps():
    run("check", SHARED / "series", "--history", "h.sqlite", "--jobs", 1)
    found = stations("--days", 3600)
    assert {alarm["kind"] for s in found.values() for alarm in s["alarms"]} == {"missing"}
    assert [change["date"] for change in found["AGGO00ARG"]["changes"]] == ["2020-10-29"]


FOUR = ["AAAA00BEL", "BBBB00BEL", "CCCC00BEL", "DDDD00BEL"]


def test_a_list_makes_nothing_due_before_the_history_is_taken_up():
    history_of(result(FOUR[0], -900), *(result(code, day) for code in FOUR for day in range(3)))
    found = stations("--expect", save("list.txt", "\n".join(FOUR)))
    assert [(s["missing"], s["alarms"]) for s in found.values()] == [([], [])] * 4


@pytest.mark.parametrize("count", [2, 4])
def test_a_day_without_any_file_may_be_one_that_was_not_recorded(count):
    history_of(*(result(code, day) for code in FOUR[:count] for day in (0, 1, 2, 4)))
    shown = " ".join(monitor("--expect", save("list.txt", "\n".join(FOUR[:count]))).stdout.split())
    assert shown.count("none came, or none was checked with --history") == 1
    assert "points to the centre" not in shown
