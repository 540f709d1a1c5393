import math
import re
from datetime import timedelta
from html.parser import HTMLParser
from pathlib import Path

import pytest

from rinexqc.common.errors import UsageError
from rinexqc.monitoring.model import Day, DayStatus, Series
from rinexqc.reports.pages.monitor import calendar, time_series
from rinexqc.reports.pages.monitor.site import write_pages
from tests.reports.hostile import TEXTS
from tests.reports.monitored import (
    eventful_network,
    eventful_station,
    march,
    network,
    sound_station,
)
from tests.support import save

SITE = Path("site")


def files():
    return sorted(path.as_posix() for path in Path().rglob("*") if path.is_file())


def markup_of(path):
    """Each tag with the names of its attributes."""
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, *dict(attributes)))
    parser.feed(path.read_text(encoding="utf-8"))
    return found


def test_the_index_has_the_gravest_first_and_no_page_has_an_address():
    write_pages(eventful_network(), SITE)
    alarms, rest = (SITE / "index.html").read_text(encoding="utf-8").split("<h2>Stations</h2>")
    link = r'<a href="stations/(\w{4})'
    assert re.findall(link, alarms.split("<details>")[0]) == ["SWAP", "EVNT"]
    assert re.findall("<td>" + link, rest) == ["SWAP", "EVNT", "CALM"]
    assert "for want of a position: 1 station." in rest
    assert not any(b"operator@" in Path(name).read_bytes() for name in files())


def test_a_station_has_its_equipment_alarms_changes_failures_and_figures():
    write_pages(network(eventful_station(text="TEXT")), SITE)
    page = (SITE / "stations/EVNT00BEL.html").read_text(encoding="utf-8")
    sections = dict(part.split("</h2>") for part in page.split("<h2>")[1:])
    assert {title: text.count(">TEXT") for title, text in sections.items()} == {
        "Alarms": 2,
        "Declared changes": 1,
        "Equipment": 3,
        "Files": 2,
        "Figures by day": 1,
    }
    assert "50.798° N, 4.359° E" in sections["Equipment"]


def test_each_state_of_a_day_is_drawn_in_its_column():
    strip = calendar.strip(eventful_station())
    assert strip.states == ["none", "pass", "fail", "partial", "missing", "late"]
    columns = {
        classes.split()[1]: int(re.match(r"M(\d+)", path)[1]) // calendar.CELL
        for classes, path in strip.paths
    }
    assert columns == {state: n for n, state in enumerate(strip.states)} | {
        "changed": 3,
        "alarmed": 0,
    }
    assert strip.share == "75.8"


def test_only_a_whole_delivery_makes_100_per_cent():
    assert calendar.share_present([Day(march(1), 9999, DayStatus.PASS, 10_000, 9999)]) == "99.9"


@pytest.mark.parametrize("days", [1, 2, 5, 8, 22, 45, 62, 63, 365, 800])
def test_any_span_has_dates_that_name_their_own_column(days):
    dates = [march(1) + timedelta(n) for n in range(days)]
    ticks = calendar.ruler(dates)
    assert 1 <= len(ticks) <= math.ceil(days / 7)
    assert all(int(text.split()[0]) == dates[int(x * days / 100)].day for x, text in ticks)


def test_a_series_breaks_where_a_day_has_no_value():
    plot, delay = time_series.plots(eventful_station())
    assert plot.line == "M1 100 2 50 3 0M5 100"
    assert plot.ticks == [(100, "0.3"), (50, "0.4"), (0, "0.5")]
    assert (delay.name, delay.unit, delay.summary) == ("Delay", "h", "newest 2.5, median 0.1")


@pytest.mark.parametrize(
    ("unit", "values", "ticks"),
    [
        ("%", [100, 100], ["94", "96", "98", "100"]),
        ("", [0, 0], ["0.0", "0.5", "1.0"]),
        ("m", [-1, math.nan, math.inf, 1], ["\u22121", "0", "1"]),
        ("", [20_000, 31_000], ["20,000", "25,000", "30,000", "35,000"]),
    ],
)
def test_an_axis_has_round_ends_that_are_possible_values(unit, values, ticks):
    series = [Series("empty", "", [None]), Series("figure", unit, values)]
    (plot,) = time_series.plots(sound_station("AAAA", series=series))
    assert [text for _, text in plot.ticks] == ticks


def test_marks_cover_their_days_within_the_span():
    marks = time_series.marks(eventful_station(), march(1), march(6))
    assert [(mark.state, mark.x, mark.width) for mark in marks] == [
        ("degraded", 0, 50),
        ("late", 83.33, 16.67),
        ("changed", 50, 0),
    ]


def test_text_from_files_adds_no_markup():
    write_pages(eventful_network(), SITE)
    plain = [markup_of(Path(name)) for name in files()]
    write_pages(eventful_network(" ".join(TEXTS)), SITE)
    assert [markup_of(Path(name)) for name in files()] == plain


def test_any_code_gets_a_page_of_its_own_inside_the_folder():
    codes = ["../../up", "/abs", "..", "", "a\\b", "BRUX", "brux", "B" * 300, "\udcff\0", *TEXTS]
    write_pages(network(*map(sound_station, codes)), SITE)
    index, *pages = files()
    assert index == "site/index.html"
    assert len({page.lower() for page in pages}) == len(codes)
    assert all(re.fullmatch(r"site/stations/[\w-]+\.html", page) for page in pages)


def test_a_second_run_removes_its_own_stale_pages_alone():
    write_pages(network(sound_station("GONE"), sound_station("KEPT")), SITE)
    save("site/stations/COPY.html", (SITE / "stations/GONE.html").read_bytes())
    save("site/stations/MINE.html", "<p>mine</p>")
    save("site/stations/KEPT.html", "")  # as after a loss of power
    write_pages(network(sound_station("KEPT")), SITE)
    assert [Path(name).stem for name in files()] == ["index", "COPY", "KEPT", "MINE"]
    assert "<h1>KEPT</h1>" in (SITE / "stations/KEPT.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["site/index.html", "site/stations/BBBB.html", "site"])
def test_a_file_in_the_way_stops_the_run_before_it_writes(name):
    save(name, "mine")
    with pytest.raises(UsageError, match=r"is not a page of monitor|cannot be written"):
        write_pages(network(sound_station("AAAA"), sound_station("BBBB")), SITE)
    assert (files(), Path(name).read_text()) == ([name], "mine")


@pytest.mark.parametrize("name", ["index.html", "stations"])
def test_no_link_leads_a_page_out_of_the_folder(name):
    SITE.mkdir()
    (SITE / name).symlink_to(Path("elsewhere").absolute())
    with pytest.raises(UsageError):
        write_pages(network(sound_station("AAAA")), SITE)
    assert files() == []


def test_a_network_without_stations_has_an_index():
    write_pages(network(), SITE)
    assert "No alarm stands." in (SITE / "index.html").read_text(encoding="utf-8")


def test_a_command_in_a_note_is_shown_as_code():
    overview = eventful_network()
    overview.notes[:] = ["See `--until <today>` now", "A `name` and ` alone"]
    write_pages(overview, SITE)
    page = (SITE / "index.html").read_text(encoding="utf-8")
    assert (
        "<li>See <code>--until &lt;today&gt;</code> now</li><li>A `name` and ` alone</li>" in page
    )
