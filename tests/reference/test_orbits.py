"""Which files and records serve, and that they fit the simulator's observations."""

import gzip
import pickle
from datetime import date, datetime
from pathlib import Path

import numpy as np
import pytest

import rinexqc
from benchmarks.orbits import angle_misses_deg
from rinexqc.common.errors import UsageError
from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.reference.orbits import catalogue, finding
from rinexqc.rinex.times import DAY_NS, to_datetime
from simulator import signals_for
from simulator.constellation import EARTH_RATE_RAD_S
from simulator.navigation import navigation_file, sp3_file
from tests.reference.skies import (
    FEW,
    START_NS,
    at_hours,
    miss_m,
    orbits_of,
    states_at,
    true_position_m,
)
from tests.support import FULL, V2, line_of, needs_corpus, put, run, save

NAVIGATION = navigation_file(**FEW)


def on(day):
    return navigation_file(**FEW, start=datetime(2020, 1, day))


@pytest.mark.parametrize(
    "write, version, system",
    [
        *((navigation_file, "2.11", system) for system in "GR"),
        *((navigation_file, version, system) for version in ("3.04", "4.00") for system in "RE"),
        (navigation_file, "3.05", "G"),
        (sp3_file, "3.05", "G"),
    ],
)
def test_orbits_and_clocks_explain_the_simulated_ranges(write, version, system):
    settings = {"systems": system, "epochs": 4, "interval_s": 400, "code_noise_m": 0}
    signals = signals_for(**settings, true_ranges=True, lowest_elevation_deg=20)
    orbits = orbits_of(save("orbits", write(**settings, version=version)))
    epoch, column = np.nonzero(signals.visible())
    prn, range_m = np.array(signals.prns)[column], signals.values["C1"][epoch, column]
    sent_ns = at_hours(epoch / 9) - (range_m / SPEED_OF_LIGHT_M_S * 1e9).astype(np.int64)
    states = orbits.states(system, prn, sent_ns)
    site_m, sent_m = np.array(signals.session.position_m), states.position_m
    distance_m = np.linalg.norm(sent_m - site_m, axis=1)
    turn_m = EARTH_RATE_RAD_S * np.cross(sent_m, site_m)[:, 2] / SPEED_OF_LIGHT_M_S
    sine = (sent_m - site_m) @ site_m / distance_m / np.linalg.norm(site_m)
    air_m = 2.4 / sine + 2.5 / np.sqrt(0.1 + 0.9 * sine**2)
    modelled_m = distance_m + turn_m + air_m - SPEED_OF_LIGHT_M_S * states.clock_s
    assert range_m == pytest.approx(modelled_m, abs=1.5)
    assert (states.is_fresh.all(), orbits.remarks) == (True, [])


def test_an_old_record_serves_for_angles_but_not_for_ranging():
    orbits = orbits_of(save("own.nav", navigation_file(**FEW | {"epochs": 1})))
    states = states_at(orbits, "G", 1, [2, 3, 5])
    assert states.is_known.tolist() == [True, True, False]
    assert states.is_fresh.tolist() == [True, False, False]
    assert not states_at(orbits, "G", 9, [0]).is_known.any()


def test_a_track_runs_over_midnight():
    orbits = orbits_of(save("brdc0010.20n", on(1)), save("brdc0020.20n", on(2)), hours=(23, 25))
    hours = np.linspace(23, 25, 50)
    prns, position_m, healthy = orbits.track("G", at_hours(hours))
    assert (prns.tolist(), healthy.all()) == ([1, 2, 3], True)
    assert np.linalg.norm(position_m[1] - true_position_m("G", 2, hours), axis=1).max() < 6000
    assert orbits.track("C", at_hours(hours))[1].shape == (0, 50, 3)


def test_sp3_gives_the_positions_and_broadcast_records_the_health_and_the_rest():
    broadcast = save("own.nav", navigation_file(**FEW, unhealthy=["G02"]))
    precise = save("own.sp3", sp3_file(**FEW | {"satellite_biases_m": {1: 0, 2: 0}}))
    orbits = orbits_of(broadcast, precise)
    states = orbits.states("G", np.array([1, 2, 3]), at_hours([5, 5, 5]))
    assert (states.healthy.tolist(), states.is_known.all()) == ([True, False, True], True)
    assert states.is_fresh.tolist() == [True, True, False]
    assert orbits.files == ["own.nav", "own.sp3"]


def test_a_bad_record_is_dropped_and_its_neighbours_serve():
    line = line_of(NAVIGATION, "G01 2020 01 01 12")
    text = put(NAVIGATION, line - line_of(NAVIGATION, "END OF") + 1, 62, f"{0.5:19.12E}")
    orbits = orbits_of(save("own.nav", text))
    assert orbits.remarks == [f"own.nav: 1 bad record dropped, at line {line}"]
    assert miss_m(orbits, "G", 1, [12]) < 0.01


def test_glonass_channels():
    orbits = orbits_of(save("own.nav", navigation_file(systems="R", epochs=1)))
    assert [orbits.glonass_channels[slot] for slot in (1, 2, 24)] == [1, -4, 2]


@pytest.mark.parametrize(
    "name, first, count",
    [
        ("brdc0010.20n.Z", date(2020, 1, 1), 1),
        ("S081213X45.99G", date(1999, 8, 1), 1),
        ("BRDC00IGS_R_20230010000_01D_MN.rnx.gz", date(2023, 1, 1), 1),
        ("JDPR00IND_R_20241462300_01H_30S_MN.rnx", date(2024, 5, 25), 1),
        ("ESA0OPSULT_20232320600_02D_15M_ORB.SP3.gz", date(2023, 8, 20), 3),
        ("COD20863.EPH.Z", date(2020, 1, 1), 1),
        ("igu20863_06.sp3", date(2019, 12, 31), 3),
        ("igs20867.sp3", date(2019, 12, 29), 7),
    ],
)
def test_official_names_give_the_days(name, first, count):
    days = finding.by_name(name).days
    assert (to_datetime(min(days) * DAY_NS).date(), len(days)) == (first, count)


def test_only_the_needed_days_of_a_folder_are_read_and_once(monkeypatch):
    for day in (1, 2, 3):
        save(f"years/2020/00{day}/brdc00{day}0.20n.gz", gzip.compress(on(day).encode()))
    read, load = [], catalogue.load_navigation
    monkeypatch.setattr(catalogue, "load_navigation", lambda p: read.append(p.name) or load(p))
    years = catalogue.OrbitCatalogue([Path("years")])
    for hour in (24, 30, 47):
        assert miss_m(years.covering(*at_hours([hour, hour])), "G", 1, [hour]) < 0.01
    assert read == ["brdc0020.20n.gz"]


def test_a_day_without_a_file_has_what_its_neighbour_reaches():
    save("years/brdc0010.20n", NAVIGATION)
    states = states_at(orbits_of("years", hours=(24, 47)), "G", 1, [24, 30])
    assert states.is_known.tolist() == [True, False]
    assert orbits_of("years", hours=(48, 50)).files == []


def test_other_names_are_looked_into_and_what_is_unreadable_is_remarked():
    for name, content in {
        "today.txt": NAVIGATION,
        "later.txt": on(9),
        "README": "Orbits",
        "auto0010.20n": on(9),
        "synt0010.20o": V2,
        "brdc0010.20n": "<html>",
        "torn.gz": gzip.compress(NAVIGATION.encode())[:20],
    }.items():
        save(f"years/{name}", content)
    orbits = orbits_of("years")
    assert orbits.files == ["today.txt"]
    assert [remark.partition(" (")[0] for remark in orbits.remarks] == [
        "Could not be searched for orbits: torn.gz",
        "brdc0010.20n: holds no usable orbit",
        "auto0010.20n: holds no orbit for the day in its name",
    ]


def test_a_named_file_serves_the_days_that_it_holds_whatever_its_name():
    assert orbits_of(save("brdc1000.19n", NAVIGATION)).files == ["brdc1000.19n"]


def test_of_many_stations_files_the_merged_one_comes_first(monkeypatch):
    monkeypatch.setattr(catalogue, "_MOST_FILES_A_DAY", 1)
    save("day/aaaa0010.20n", NAVIGATION), save("day/brdc0010.20n", NAVIGATION)
    orbits = orbits_of("day")
    assert orbits.files == ["brdc0010.20n"]
    assert [remark[:43] for remark in orbits.remarks] == [
        "1 orbit file not read, such as aaaa0010.20n"
    ]


@pytest.mark.parametrize(
    "arguments, cause",
    [
        (["--orbits", "nothing"], "nothing: No such file"),
        (["--orbits", "in/a.20o"], "is neither a RINEX navigation file nor an SP3 file"),
        (["--orbits", "in"], "in: holds no RINEX navigation file and no SP3 file"),
        (["--orbits", "own.nav", "--mask", "90"], "under 90 degrees"),
        (["--orbits", "own.nav", "--mask", "nan"], "under 90 degrees"),
        (["--orbits", ".", "-f", "json", "-o", "own.nav"], "must not replace"),
    ],
)
def test_wrong_usage(arguments, cause):
    save("own.nav", NAVIGATION)
    result = run("check", save("in/a.20o", V2), *arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr


@pytest.mark.parametrize("options", [{"mask": "10"}, {"mask": True}, {"mask": -1}, {"orbits": 3}])
def test_wrong_arguments_of_the_api(options):
    with pytest.raises(UsageError):
        rinexqc.check(save("a.20o", V2), **options)


def test_the_configuration_reaches_a_spawned_worker_and_an_option_wins():
    save("site/own.nav", NAVIGATION)
    config = save("site/rinexqc.toml", 'orbits = "own.nav"\nmask = 15')
    policy = pickle.loads(pickle.dumps(Policy(Options(config=config))))
    assert policy.references.orbits.covering(START_NS, START_NS).files == ["own.nav"]
    assert policy.demands.mask_deg == 15
    assert Policy(Options(config=config, mask=0)).demands.mask_deg == 0


def test_the_fingerprint_has_the_mask_only_with_orbits():
    both = ((), (save("own.nav", NAVIGATION),))
    prints = [Policy(Options(orbits=o, mask=mask)).fingerprint for o in both for mask in (None, 5)]
    assert (prints[0] == prints[1], len(set(prints))) == (True, 3)


@needs_corpus
@pytest.mark.skipif(not FULL, reason="it reads 14 real days; .ci/run runs it")
def test_look_angles_agree_with_rtklib():
    assert np.max(np.concatenate(list(angle_misses_deg().values()))) < 0.1
