"""SP3 files give the simulator's true orbits, and damage costs only what it touches."""

import bz2
import gzip
from datetime import datetime

import numpy as np
import pytest

from rinexqc.reference.orbits import sp3
from rinexqc.rinex.times import SECOND_NS
from simulator.navigation import sp3_file
from tests.reference.skies import FEW, START_NS, at_hours, miss_m, orbits_of, states_at
from tests.support import line_of, put, save, splice

TEXT = sp3_file(**FEW)
NOON = line_of(TEXT, "*  2020  1  1 12  0")
HOURS = np.arange(0.1, 23.7, 0.25)


def read(content):
    return orbits_of(save("own.sp3", content))


def edited(line, column, new):
    lines = TEXT.splitlines(keepends=True)
    lines[line - 1] = lines[line - 1][: column - 1] + new + lines[line - 1][column - 1 + len(new) :]
    return "".join(lines)


def hours_without_orbit(orbits, prn=1):
    return HOURS[~states_at(orbits, "G", prn, HOURS).is_known].round(2).tolist()


def test_positions_are_true_to_a_centimetre():
    orbits = read(TEXT)
    assert miss_m(orbits, "G", 2, HOURS).max() < 0.02
    assert states_at(orbits, "G", 2, HOURS).is_fresh.all()
    assert (orbits.prns("G").tolist(), orbits.prns("E").tolist()) == ([1, 2, 3], [])
    assert (orbits.files, orbits.remarks, orbits.glonass_channels) == (["own.sp3"], [], {})


def test_the_last_minutes_serve_for_angles_until_the_next_day_is_given():
    alone = read(TEXT)
    both = orbits_of(
        save("syn20863.sp3", TEXT),
        save("syn20864.sp3", sp3_file(**FEW, start=datetime(2020, 1, 2))),
    )
    assert miss_m(alone, "G", 1, [23.99]) < 100
    assert miss_m(both, "G", 1, [23.99]) < 0.02
    fresh = [bool(states_at(orbits, "G", 1, [23.99]).is_fresh[0]) for orbits in (alone, both)]
    assert fresh == [False, True]


FORMS = {
    "version a": TEXT.replace("#dP", "#aP").replace("PG0", "P  ").replace(" GPS ", " ccc "),
    "1992": TEXT.replace("#dP", "#  "),
    "velocities": TEXT.replace("\nPG02", "\nVG01" + "  12345.000000" * 4 + "\nEP  1 2\nPG02"),
    "a low orbiter": TEXT.replace("\nPG02", "\nPL51" + "   4000.000000" * 4 + "\nPG02"),
    "from a web page": TEXT.replace(" ", "\N{NO-BREAK SPACE}").encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "Windows": TEXT.replace("\n", "\r\n").encode("utf-16"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_file(form):
    orbits = read(FORMS[form])
    assert (miss_m(orbits, "G", 1, HOURS).max() < 0.02, orbits.remarks) == (True, [])


@pytest.mark.parametrize("system, behind_s", [("UTC", 18), ("BDT", 14), ("TAI", -19), ("GAL", 0)])
def test_time_systems(system, behind_s):
    rows = sp3.read_sp3([TEXT.replace(" GPS ", f" {system} ").encode()]).rows
    assert rows["time_ns"][0] == START_NS + behind_s * SECOND_NS


@pytest.mark.parametrize("column, new", [(9, "x"), (13, "0"), (10, "0"), (5, "99999")])
def test_a_bad_position_is_dropped_and_its_hole_is_not_bridged(column, new):
    orbits = read(edited(NOON + 1, column, new))
    assert orbits.remarks == [f"own.sp3: 1 bad record dropped, at line {NOON + 1}"]
    assert (hours_without_orbit(orbits), hours_without_orbit(orbits, 2)) == ([11.85, 12.1], [])
    assert np.nanmax(miss_m(orbits, "G", 1, HOURS)) < 0.05


def test_a_bad_first_position_is_not_used():
    orbits = read(edited(line_of(TEXT, "PG01"), 10, "0"))
    assert np.nanmax(miss_m(orbits, "G", 1, HOURS)) < 0.05
    assert hours_without_orbit(orbits) == [0.1, 0.35, 0.6, 0.85, 1.1]


def test_zeros_are_no_position_and_no_fault():
    orbits = read(edited(NOON + 1, 5, f"{0:14.6f}" * 3))
    assert (hours_without_orbit(orbits), orbits.remarks) == ([11.85, 12.1], [])


@pytest.mark.parametrize("clock_us", [999999.999999, 777.0])
def test_a_missing_or_wild_clock_leaves_the_position(clock_us):
    states = states_at(read(edited(NOON + 1, 47, f"{clock_us:14.6f}")), "G", 1, HOURS)
    assert states.is_known.all()
    assert HOURS[~states.is_fresh].round(2).tolist() == [11.85, 12.1]


@pytest.mark.parametrize(
    "text", [splice(TEXT, "*  2020  1  1 12  0", 1), put(TEXT, "*  2020  1  1 12  0", 9, "13")]
)
def test_a_lost_epoch_line_costs_that_epoch(text):
    orbits = read(text)
    assert hours_without_orbit(orbits) == [11.85, 12.1]
    assert [remark.partition(",")[0] for remark in orbits.remarks] == [
        "own.sp3: 3 bad records dropped"
    ]


def test_a_file_that_is_cut_short_serves_as_far_as_it_goes():
    orbits = read(TEXT[: TEXT.index("*  2020  1  1 12  0")])
    assert orbits.remarks == ["own.sp3: is cut short: it ends before its last epoch"]
    assert hours_without_orbit(orbits)[0] == 12.1
    assert read(TEXT.removesuffix("EOF\n")).remarks == []


def test_a_second_product_adds_satellites_but_not_their_clocks():
    first = save("first.sp3", sp3_file(**FEW | {"satellite_biases_m": {1: 0}}))
    orbits = orbits_of(first, save("second.sp3", TEXT))
    states = orbits.states("G", np.array([1, 2]), at_hours([5.1, 5.1]))
    assert (states.is_known.all(), states.is_fresh.tolist()) == (True, [True, False])


def test_the_limit_is_stated(monkeypatch):
    monkeypatch.setattr(sp3, "MOST_POSITIONS", 50)
    orbits = read(TEXT)
    assert ["read only as far as" in remark for remark in orbits.remarks] == [True]
    assert orbits.track("G", at_hours([1]))[0].tolist() == [1, 2, 3]
