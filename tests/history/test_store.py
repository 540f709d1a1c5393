import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta
from itertools import permutations
from pathlib import Path

import pytest

from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Kind
from rinexqc.history.figures import combined
from rinexqc.history.stations import Claim, stations_of
from rinexqc.history.store import History
from rinexqc.model import Sky
from tests.history.contents import figures_in, files_in
from tests.history.results import ALWAYS, BRUSSELS, DAY, SYDNEY, query, result
from tests.support import V2, report_on, save, without

NOON = datetime(2020, 1, 2, 12)
NEXT_DOOR = (BRUSSELS[0] + 30, *BRUSSELS[1:])


def test_a_result_is_read_back(history):
    report = result()
    assert history.add(report, NOON.replace(tzinfo=UTC)) == "added"
    (file,) = files_in(history, DAY, DAY)
    assert (file.station, file.span, file.day, file.arrival) == ("BRUX00BEL", "daily", DAY, NOON)
    assert file.equipment.antenna_serial == report.station.antenna_serial is not None
    assert [f.rule for f in history.findings(file.id)] == [f.rule for f in report.findings]
    assert figures_in(history, DAY, DAY)["BRUX00BEL"].column("count", "G", "C1").tolist() == [12]
    counted = "SELECT value FROM figures WHERE name = 'count' AND signal = 'C1'"
    assert query("h.sqlite", counted) == [(12,)]


def test_the_same_file_twice_keeps_its_row_and_its_arrival(history):
    report = result()
    history.add(report, NOON)
    elsewhere = report.model_copy(update={"path": f"copy/{report.path}"})
    repacked = report.model_copy(update={"path": report.path + ".gz", "sha256": "other"})
    assert [history.add(again) for again in (report, elsewhere, repacked)] == ["known"] * 3
    assert query("h.sqlite", "SELECT arrival FROM files") == [("2020-01-02T12:00:00",)]


def test_a_mended_header_over_the_same_data_is_a_new_version(history):
    faulty = report_on(without(V2, "OBSERVER"), "synt001a.20o")
    mended = report_on(V2, "synt001a.20o")
    assert (faulty.status, history.add(faulty), history.add(mended)) == ("pass", "added", "added")


def test_the_version_that_arrived_last_counts(history):
    history.add(result(sha256="second", epochs=5), NOON + timedelta(hours=1))
    history.add(result(), NOON)
    history.add(result())
    assert [file.epochs for file in files_in(history, *ALWAYS)] == [5]
    assert query("h.sqlite", "SELECT count(*) FROM files") == [(2,)]
    history.add(result(), NOON + timedelta(hours=2))
    assert [(f.epochs, f.arrival) for f in files_in(history, *ALWAYS)] == [(4, NOON)]


@pytest.mark.parametrize("order", [1, -1])
def test_a_header_alone_gives_way_to_the_full_result(history, order):
    for report in [result(), result(epochs=None, quality=None, sha256=None)][::order]:
        history.add(report)
    assert query("h.sqlite", "SELECT epochs FROM files") == [(4,)]
    assert figures_in(history, *ALWAYS)["BRUX00BEL"].days == [DAY]


def test_a_check_without_orbits_keeps_the_sky_figures(history):
    history.add(result(sky=Sky(mask_deg=10, position_m=BRUSSELS)))
    history.add(result(status="fail"))
    assert figures_in(history, *ALWAYS)["BRUX00BEL"].position_m.tolist() == [list(BRUSSELS)]
    assert [file.status for file in files_in(history, *ALWAYS)] == ["fail"]


@pytest.mark.parametrize("order", [1, -1])
def test_of_rinex_2_and_3_the_long_name_counts(history, order):
    history.add_many((report, None) for report in [result(), result("BRUX")][::order])
    assert [file.name for file in files_in(history, *ALWAYS)] == [result().path]


def test_navigation_files_of_two_systems_both_count(history):
    for name in ("brux0010.20n", "brux0010.20g"):
        history.add(
            result(
                "BRUX",
                path=name,
                sha256=name,
                kind=Kind.NAVIGATION,
                epochs=len(name) + ord(name[-1]),
            )
        )
    assert (len(files_in(history, *ALWAYS, Kind.NAVIGATION)), files_in(history, *ALWAYS)) == (2, [])


def test_hourly_files_make_a_day_until_the_daily_one_comes(history):
    history.add_many((result(hour=hour), None) for hour in range(3))
    series = figures_in(history, *ALWAYS)["BRUX00BEL"]
    assert (series.spans, series.column("records", "G").tolist()) == (["hourly"], [36])
    history.add(result())
    series = figures_in(history, *ALWAYS)["BRUX00BEL"]
    assert (series.spans, series.column("records", "G").tolist()) == (["daily"], [12])


def test_means_are_weighted_by_their_observations():
    keys = [(name, "G", "C1") for name in ("count", "strength", "multipath_m")]
    parts = [dict(zip(keys, values, strict=True)) for values in ((3, 40, 0), (1, 44, 2))]
    assert list(combined(parts).values()) == [4, 41, 1]


def test_a_broken_file_has_arrived_and_the_equipment_is_the_last_known(history):
    history.add(result("BRUX"))
    history.add(report_on("", "brux0020.20o"))
    last = history.last_before(DAY + timedelta(days=9))["BRUX"]
    assert (last.day.day, last.status, last.equipment.receiver_serial) == (2, "fail", "1001")


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_four_letters_join_their_own_station_in_any_order(history, order):
    far = {"position_m": SYDNEY}
    reports = [
        result("BRUX", 0, site=far),
        result("BRUX00BEL", 1),
        result("BRUX00AUS", 2, site=far),
    ]
    for index in order:
        history.add(reports[index])
    days = {code: [d.day for d in s.days] for code, s in figures_in(history, *ALWAYS).items()}
    assert days == {"BRUX00AUS": [1, 3], "BRUX00BEL": [2]}
    assert list(history.stations()) == list(days)


@pytest.mark.parametrize(
    ("claim", "station"),
    [
        (Claim("BRUX", "13101M011", BRUSSELS), "BRUX10BEL"),
        (Claim("BRUX", None, NEXT_DOOR), "BRUX10BEL"),
        (Claim("BRUX", None, BRUSSELS), "BRUX00BEL"),
        (Claim("BRUX", None, SYDNEY), "BRUX"),
        (Claim("BRUX"), "BRUX"),
    ],
)
def test_two_monuments(claim, station):
    both = [Claim("BRUX00BEL", "13101M010", BRUSSELS), Claim("BRUX10BEL", "13101M011", NEXT_DOOR)]
    assert stations_of([claim, *both]) == [station, "BRUX00BEL", "BRUX10BEL"]


def test_two_sites_without_long_codes_stay_apart():
    claims = [Claim("BRUX", None, position) for position in (BRUSSELS, SYDNEY, NEXT_DOOR)]
    assert stations_of(claims) == ["BRUX", "BRUX-2", "BRUX"]


@pytest.mark.parametrize(
    ("changes", "is_misnamed"),
    [
        ({"site": {"marker": "SYDN00AUS"}}, True),
        ({"site": {"marker": "BRUX00AUS"}}, True),
        ({"site": {"marker": "sydn"}}, True),
        ({"site": {"marker": "Sydney", "position_m": SYDNEY}}, True),
        ({"first_epoch": "2019-12-31 00:00:00", "last_epoch": "2020-01-01 00:00:00"}, True),
        ({"site": {"marker": "Ucle"}}, False),
        ({"site": {"marker": "BRU1"}}, False),
        ({"site": {"marker": "NONE"}}, False),
        ({"site": {"position_m": SYDNEY}}, False),
        ({"last_epoch": "2020-01-03 00:00:00"}, False),
    ],
)
def test_a_misnamed_file_does_not_count(history, changes, is_misnamed):
    history.add_many([(result(), None), (result("SYDN00AUS", site={"position_m": SYDNEY}), None)])
    history.add(result(sha256="other", epochs=5, **changes))
    assert [file.epochs for file in files_in(history, *ALWAYS)] == [4 if is_misnamed else 5, 4]


def test_a_failure_within_a_batch_leaves_nothing_of_it(history):
    with pytest.raises(AttributeError):
        history.add_many([(result(), None), (None, None)])
    assert history.stations() == {}


@pytest.mark.parametrize(
    ("pragma", "message"),
    [("user_version = 2", "a newer rinexqc"), ("application_id = 7", "another program's")],
)
def test_another_database_is_refused_untouched(history, pragma, message):
    query("h.sqlite", f"PRAGMA {pragma}")
    before = Path("h.sqlite").read_bytes()
    with pytest.raises(UsageError, match=message):
        History("h.sqlite")
    assert Path("h.sqlite").read_bytes() == before


@pytest.mark.parametrize(("name", "content"), [("notes", V2), ("synt0010.20o", "")])
def test_an_input_is_never_taken_for_the_history(name, content):
    with pytest.raises(UsageError, match=r"not a history|name of an input"):
        History(save(name, content))
    assert Path(name).read_text() == content


def test_version_1_opens_and_takes_more():
    with closing(sqlite3.connect("old.sqlite")) as connection:
        connection.executescript(Path(__file__).with_name("version-1.sql").read_text())
    with History("old.sqlite", create=False) as history:
        history.add(result(day=1))
        assert [(f.day.day, f.arrival) for f in files_in(history, *ALWAYS)] == [
            (1, NOON),
            (2, None),
        ]
        assert figures_in(history, *ALWAYS)["BRUX00BEL"].column("records", "G").tolist() == [12, 12]
