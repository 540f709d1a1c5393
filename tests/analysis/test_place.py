import math
from datetime import datetime
from functools import cache
from pathlib import Path

import pytest

from rinexqc.analysis.place.sample import Sample
from rinexqc.analysis.windows import Windows
from rinexqc.rinex.observation.reader import Reader
from rinexqc.rules.shared.place_words import lateness, likely_cause
from simulator import synthetic_file
from simulator.faults import plant
from simulator.layout import layout_of
from simulator.misplacing import lengthened, renumbered, retagged, with_position
from simulator.navigation import navigation_file, sp3_file
from tests.rules.place_cases import HERE, ONE, ORBITS, SESSION, TRUE, east
from tests.support import CORPUS, SHARED, needs_corpus, put, report_on, run, save, source_of

HOURS = SESSION | {"epochs": 24, "interval_s": 900}


@cache
def hours():
    return synthetic_file(**HOURS), navigation_file(**HOURS)


def report(text, orbits=ORBITS):
    return report_on(text, orbits=(save("orbits.txt", orbits),))


def found(text, orbits=ORBITS):
    """The findings on place and time."""
    findings = report(text, orbits).findings
    return [f for f in findings if f.rule.startswith(("place/", "position/", "tool/"))]


def says(findings, rule, words):
    return [f.rule for f in findings] == [
        rule
    ] and words in f"{findings[0].message} {findings[0].help}"


@pytest.mark.parametrize("systems", ["G", "E", "R", "GRE"])
@pytest.mark.parametrize("write_orbits", [navigation_file, sp3_file])
def test_position_is_solved_with_any_system(systems, write_orbits):
    types = ("L1", "L2", "L5", "C1", "P2", "C5")
    settings = SESSION | {"version": "3.04", "systems": systems, "types": types}
    solved = report(synthetic_file(**settings), write_orbits(**settings))
    assert math.dist(solved.sky.position_m, HERE) < 3
    assert [f.rule for f in solved.findings if f.rule.startswith("place/")] == []


def test_one_frequency_widens_the_limit():
    single = synthetic_file(**SESSION, types=("L1", "C1"))
    assert found(with_position(single, east(55))) == []
    assert says(found(with_position(TRUE, east(55))), "place/header-position", "55 m")


def test_antenna_height_is_allowed_for():
    marker_m = [m * (1 - 80 / math.hypot(*HERE)) for m in HERE]
    lowered = with_position(TRUE, marker_m)
    assert says(found(lowered), "place/header-position", "m from")
    assert found(put(lowered, "DELTA H", 1, f"{80:14.4f}")) == []


@pytest.mark.parametrize(
    ("position_m", "rule"),
    [((0, 0, 0), "position/placeholder"), ((4027.881, 306.998, 4919.499), "position/off-earth")],
)
def test_a_position_that_is_none_gets_the_solved_one_as_its_mend(position_m, rule):
    assert says(found(with_position(TRUE, position_m)), rule, "The ranges give 40278")


def test_a_vehicle_has_no_position_to_get_wrong():
    settings = SESSION | {"version": "3.04"}
    text = with_position(synthetic_file(**settings), east(5000))
    assert says(found(text), "place/header-position", "5,00")
    assert found(put(text, "MARKER TYPE", 1, "GROUND_CRAFT")) == []


def test_a_receiver_that_moves_is_not_held_to_its_header():
    here, there = (layout_of(synthetic_file(**SESSION, position_m=east(m))) for m in (300, 900))
    lines = here.lines[: here.epochs[2].lines.start] + there.lines[there.epochs[2].lines.start :]
    assert found(with_position("\n".join(lines), HERE)) == []


@pytest.mark.parametrize(
    ("late_s", "words"),
    [
        (0.3, "0.3 s late"),
        (-1, "1 s early"),
        (3582, "59 minutes 42 s late"),
        (-604_800, "1 week early"),
    ],
)
def test_wrong_tags_are_named(late_s, words):
    assert says(found(retagged(TRUE, late_s)), "place/time-tags", words)


def test_tags_in_the_time_that_the_header_names_are_right():
    assert found(put(retagged(TRUE, -18), "FIRST OBS", 49, "GLO")) == []
    assert found(put(retagged(TRUE, -14), "FIRST OBS", 49, "BDT")) == []


def test_with_few_satellites_wrong_seconds_rest_on_the_header():
    few = synthetic_file(**SESSION | {"most_satellites": 4, "epochs": 6})
    findings = found(retagged(few, -3))
    assert says(findings, "place/time-tags", "3 s early")
    assert (findings[0].severity, found(few)) == ("warning", [])


def test_tags_that_go_wrong_halfway():
    text, orbits = hours()
    findings = found(retagged(text, 1, first_epoch=12), orbits)
    assert says(findings, "place/time-tags", "from 2020-01-01 09:00:01 to 11:45:01 are 1 s late")


def test_wrong_tags_hide_neither_a_wrong_header_nor_a_stray():
    text = retagged(with_position(lengthened(TRUE, ONE, 5000), east(300)), -18)
    rules = {finding.rule for finding in found(text)}
    assert rules == {"place/time-tags", "place/header-position", "place/stray-ranges"}


def test_ranges_under_a_number_without_an_orbit():
    assert says(found(renumbered(TRUE, {ONE: "G40"})), "place/wrong-satellite", f"orbit of {ONE}")


def test_an_unhealthy_satellite_gets_no_finding():
    assert found(lengthened(TRUE, ONE, 1000), navigation_file(unhealthy=[ONE], **SESSION)) == []


def test_one_wrong_clock_record_is_not_blamed_on_the_station():
    text, orbits = hours()
    layout = layout_of(text)
    name = next(
        n for n in layout.satellites("G") if all(n in e.records for e in layout.epochs[3:14])
    )
    start = f"{int(name[1:]):2} 20  1  1  8  0  0.0"
    at = orbits.index(start) + len(start)
    spoilt = f"{orbits[:at]}{float(orbits[at : at + 19]) + 2e-6:19.12E}{orbits[at + 19 :]}"
    assert found(text, spoilt) == []


def test_orbits_of_another_day_give_no_finding_but_a_reason():
    other = report(TRUE, navigation_file(**SESSION | {"start": datetime(2020, 1, 2, 6)}))
    assert [f.rule for f in other.findings if f.rule.startswith("place/")] == []
    assert any("place/time-tags" in group.rules for group in other.skipped)


def test_a_faulty_signal_explains_what_it_spoils():
    settings = SESSION | {"epochs": 30, "types": ("L1", "L2", "C1", "P2")}
    text = plant(synthetic_file(**settings), "frozen", "C1", "P2")
    rules = {finding.rule for finding in report(text).findings}
    assert "signal/frozen" in rules
    assert not any(rule.startswith("place/") for rule in rules)


def test_no_finding_offers_to_change_a_position():
    save("in.20o", wrong := with_position(TRUE, east(500)))
    save("orbits.20n", ORBITS)
    save("rinexqc.toml", 'orbits = ["orbits.20n"]\n')
    assert "place/header-position" in run("check", "in.20o", "--format", "concise").output
    run("fix", "in.20o", "out.20o")
    assert (
        not Path("out.20o").exists()
        or wrong.split("APPROX")[0][-60:] in Path("out.20o").read_text()
    )


def test_sample_is_bounded_and_spread():
    sample, windows = Sample(211), Windows()
    with Reader(source_of(synthetic_file(epochs=700, most_satellites=2))) as reader:
        full = [window for block in reader.blocks() for window in windows.add(block)]
    for window in [*full, *windows.flush()]:
        sample.add(window, 0)
    assert sorted(set(sample.ranges().epoch)) == list(range(0, 700, 8))


@pytest.mark.parametrize(
    ("late_s", "amount", "cause"),
    [
        (18.04, "18 s late", "added to GPS time"),
        (-14, "14 s early", "BeiDou time"),
        (19_800, "5 hours 30 minutes late", "local time"),
        (-864_000, "10 days early", "the day is wrong"),
        (-1024 * 604_800, "1,024 weeks early", "rolled over"),
    ],
)
def test_words_for_a_shift(late_s, amount, cause):
    assert lateness(late_s) == amount
    assert cause in likely_cause(late_s, datetime(2020, 1, 1).date())[0]


@needs_corpus
@pytest.mark.parametrize(
    ("observations", "orbits"),
    [
        ("excerpts/pdel0010.21o", "cbw10010.21n.gz"),  # five satellites fit 12 hours later
        ("stations/SEPT265G.21O", "SEPT2650.21P.gz"),  # a car that mostly stands
    ],
)
def test_real_files_that_tempt_a_false_alarm(observations, orbits):
    options = {"orbits": (SHARED / "orbits/days" / orbits,)}
    findings = report_on((CORPUS / observations).read_bytes(), **options).findings
    assert [f.rule for f in findings if f.rule.startswith("place/")] == []
