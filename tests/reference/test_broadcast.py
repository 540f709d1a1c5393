"""Positions from broadcast records, and which records are blamed."""

import csv
from datetime import datetime
from functools import cache, reduce

import numpy as np
import pytest

from rinexqc.reference.orbits import broadcast
from rinexqc.reference.orbits.vetting import Defect, usable, vet
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.navigation.layout import Kepler
from rinexqc.rinex.navigation.reader import read_navigation
from tests.navigation_texts import NAVIGATION, records, value_of, with_value
from tests.support import SHARED, report_on, source_of

ORBITS = SHARED / "orbits"
needs_orbits = pytest.mark.skipif(not ORBITS.is_dir(), reason="the real orbit files are absent")
SIX_EPOCHS = records(hours=10)


def systems_of(text):
    return read_navigation(source_of(text)).systems


def moved(text, epochs, by_rad):
    """With G01 further along its orbit in the records of these epochs."""

    def move(text, epoch):
        line = 1 + 16 * epoch
        return with_value(text, line, Kepler.M0, value_of(text, line, Kepler.M0) + by_rad)

    return reduce(move, epochs, text)


def blamed(text):
    return [(flag.defect, flag.record // 2) for flag in vet(systems_of(text))["G"].flags]


@pytest.mark.parametrize("system", "GER")
def test_a_record_leads_to_the_next(system):
    found = systems_of(records(systems=system))[system]
    then_s = np.repeat(broadcast.toe_s(found)[2], 2)
    positions, clocks_s = broadcast.locate(found, np.array([0, 2]), then_s)
    assert np.linalg.norm(positions[0] - positions[1]) < 5
    assert 2.5e7 < np.linalg.norm(positions[0]) < 3e7
    assert clocks_s[0] == pytest.approx(clocks_s[1], abs=1e-9)


def test_glonass_epochs_are_in_utc():
    found = systems_of(records(systems="R"))["R"]
    assert broadcast.toe_s(found)[0] % 86_400 == 15 * 60 + 18


@pytest.mark.parametrize("epochs", [[0], [1], [5], [2, 3], [0, 1], [1, 3]])
def test_the_minority_is_blamed(epochs):
    text = moved(SIX_EPOCHS, epochs, 0.5)
    assert blamed(text) == [(Defect.AT_ODDS, epoch) for epoch in epochs]
    assert len(usable(systems_of(text))["G"]) == 12 - len(epochs)


def test_of_two_lone_records_neither_is_trusted():
    text = moved(records(hours=2), [1], 0.5)
    assert blamed(text) == [(Defect.UNDECIDED, 0), (Defect.UNDECIDED, 1)]


def test_a_manoeuvre_is_no_fault():
    assert blamed(moved(SIX_EPOCHS, [4, 5], 1e-3)) == []
    assert blamed(moved(records(hours=10, unhealthy=["G01"]), [5], 1e-3)) == []


def test_a_file_of_many_days_is_not_out_of_date():
    assert blamed(records(hours=24 * 5)) == []


@needs_orbits
def test_positions_are_those_of_rtklib():
    read = cache(lambda name: read_navigation(FileSource(ORBITS / name), checking=False))
    with (ORBITS / "satellite-positions.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert {row["satellite"][0] for row in rows} == set("GRECJIS")
    for row in rows:
        found = read(row["navigation"]).systems[row["satellite"][0]]
        found = found.take(found.prn == int(row["satellite"][1:]))
        since = datetime.fromisoformat(row["epoch_gps_time"]) - datetime(1980, 1, 6)
        time_s = np.array([since.total_seconds()])
        nearest = np.abs(broadcast.toe_s(found) - time_s).argmin(keepdims=True)
        position = broadcast.locate(found, nearest, time_s)[0][0]
        assert position == pytest.approx([float(row[f"{axis}_m"]) for axis in "xyz"], abs=0.5)


@needs_orbits
@pytest.mark.parametrize(
    ("name", "rule", "lines"),
    [
        ("days/ELKO00USA_R_20182100000_01D_MN.rnx.gz", "impossible", {14683, 14747}),
        ("days/HERT00GBR_R_20240920000_01D_GN.rnx.gz", "out-of-date", {8}),
        ("nav/VILL00ESP_R_20181700000_01D_MN.rnx.gz", "out-of-date", {18383}),
        ("nav/VILL00ESP_R_20181700000_01D_MN.rnx.gz", "impossible", {11719}),
        ("nav/178a_rnx.nav.gz", "out-of-date", {6}),
        ("nav/brdc2800.15n.Z", "at-odds", {1369}),
        ("nav/046r_rnx.nav.gz", "at-odds", {1403}),
        ("nav/046r_rnx.nav.gz", "repeated", {3119}),
        ("nav/brdc0910.09g.gz", "channel", {2844}),
        ("nav/wtzz0200.12l.gz", "almanac", {45}),
        ("nav/wtzz0200.12l.gz", "week", {45}),
        ("nav/brdc2420.18n.gz", "time-sent", {38}),
    ],
)
def test_real_faults_are_found_at_their_lines(name, rule, lines):
    report = report_on((ORBITS / name).read_bytes(), **NAVIGATION)
    own = [finding for finding in report.findings if finding.rule == f"ephemeris/{rule}"]
    assert lines <= {line for finding in own for line in (finding.line, *finding.more_lines)}
    assert report.status == "pass"
