from datetime import datetime, timedelta

import numpy as np
import pytest

from rinexqc.analysis.sky.view import look_angles_deg
from tests.analysis.skies import ASIDE, HALF_DAY, HOUR, OPTIONS, START, sky
from tests.support import V3, report_on, run, save, with_record

LONG, SHORT = sky(**HALF_DAY), sky(**HOUR)
TWO_SYSTEMS = sky(systems="GE", epochs=250, interval_s=120)  # more than one window
DENSE = sky(epochs=160)


def checked(own, text=None, orbits=None, **options):
    save("orbits.nav", orbits or own.orbits())
    return report_on(text or own.text(), **OPTIONS, **options)


def findings(report):
    return [(f.rule, f.severity) for f in report.findings if f.rule not in ASIDE]


def message(report, rule):
    return next(f.message for f in report.findings if f.rule == rule)


def about(cells):
    """A satellite within a hundredth of a degree of the mask may fall on either side."""
    return pytest.approx(int(cells.sum()), abs=2)


def test_up_is_normal_to_the_ellipsoid():
    station_m = (4_517_590.9, 0.0, 4_487_348.4)  # at 45 degrees of geodetic latitude
    offsets_m = 2e7 * np.array([[1, 0, 1], [-1, 0, 1], [0, -1, 0]])
    azimuth_deg, elevation_deg = look_angles_deg(station_m, station_m + offsets_m)
    assert elevation_deg == pytest.approx([90, 0, 0], abs=1e-3)
    assert azimuth_deg[1:] % 360 == pytest.approx([0, 270])


def test_without_orbits_there_is_no_sky():
    assert report_on(V3).sky is None


@pytest.mark.parametrize("mask_deg", [0, 7.25, 10, 60])
def test_counts_above_any_mask(mask_deg):
    hidden = (LONG.epoch + range(len(LONG.names))) % 30 == 0
    report = checked(LONG, LONG.text(hidden), mask=mask_deg)
    above, own = LONG.elevation_deg >= mask_deg, report.sky.systems["G"]
    assert (own.expected, own.present) == (about(above), about(above & ~hidden))
    assert (own.no_orbit, report.sky.mask_deg, findings(report)) == (0, mask_deg, [])
    assert report.sky.lowest_elevation_deg < 0.3


def test_gaps_are_expected_and_reported_once():
    in_gap = (LONG.epoch >= 20) & (LONG.epoch < 50)
    report = checked(LONG, LONG.text(in_gap))
    above, own = LONG.elevation_deg >= 10, report.sky.systems["G"]
    assert (own.expected, own.present) == (about(above), about(above & ~in_gap))
    assert findings(report) == [("igs/completeness", "warning")]


def test_system_that_starts_late_is_expected_from_the_first_epoch():
    own, is_galileo = TWO_SYSTEMS, np.char.startswith(TWO_SYSTEMS.names, "E")
    report = checked(own, own.text(is_galileo & (own.epoch < 242)))
    assert report.sky.systems["E"].expected == about((own.elevation_deg >= 10) & is_galileo)
    assert "Galileo (missing altogether at times)" in message(report, "sky/completeness")


def test_system_that_is_never_tracked_is_left_out():
    report = checked(SHORT, orbits=SHORT.orbits(systems="GE"))
    assert (list(report.sky.systems), findings(report)) == (["G"], [])


def test_unhealthy_satellite_leaves_every_figure():
    is_sick = DENSE.names == DENSE.highest
    text = DENSE.text(L1=10 * (DENSE.epoch // 20) * is_sick)
    assert checked(DENSE, text).sky.systems["G"].slips == 7
    report = checked(DENSE, text, DENSE.orbits([DENSE.highest]))
    own, counted = report.sky.systems["G"], about((DENSE.elevation_deg >= 10) & ~is_sick)
    assert (own.expected, own.present, own.slips) == (counted, counted, 0)
    assert (own.unhealthy, findings(report)) == ([DENSE.highest], [])


def test_many_gps_satellites_that_are_never_tracked_are_not_excused():
    report = checked(LONG, LONG.text(np.isin(LONG.names, ["G01", "G02", "G03", "G05"])))
    assert findings(report) == [("sky/completeness", "warning")]
    assert report.sky.systems["G"].never_tracked == ["G01", "G02", "G03", "G05"]


@pytest.mark.parametrize("written", [(0, 0, 0), (-4027881, 306998, -4919499)])
def test_figures_do_not_rest_on_the_header_position(written):
    text = with_record(SHORT.text(), "APPROX POSITION XYZ", "".join(f"{m:14.4f}" for m in written))
    report = checked(SHORT, text)
    assert report.sky.systems == checked(SHORT).sky.systems
    assert report.sky.position_m == pytest.approx(SHORT.signals.session.position_m, abs=10)


def test_orbits_of_another_month_are_not_held_against_the_station():
    report = checked(SHORT, orbits=SHORT.orbits(start=START + timedelta(days=30)))
    own = report.sky.systems["G"]
    assert (own.expected, own.no_orbit) == (0, SHORT.signals.visible().sum())
    assert "no orbit file covers the data" in report.sky.remarks[0]
    assert findings(report) == []
    assert any("sky/cut-off" in group.rules for group in report.skipped)


def test_system_without_orbits_is_counted_and_named():
    own = sky(systems="GE", **HOUR)
    report = checked(own, orbits=own.orbits(systems="G"))
    assert report.sky.systems["E"].no_orbit == report.quality.systems["E"].records
    assert (report.sky.remarks[0].endswith("Galileo."), findings(report)) == (True, [])


def test_wrong_day_raises_nothing_about_the_sky():
    orbits = LONG.orbits(start=START + timedelta(days=10))
    text = LONG.text().replace("> 2023 06 01", "> 2023 06 11").replace("6     1  ", "6    11  ")
    report = checked(LONG, text, orbits)
    assert "the time tags are in doubt" in report.sky.remarks[0]
    assert [rule for rule, _ in findings(report) if rule.startswith("sky/")] == []


@pytest.mark.parametrize(("cut_off_deg", "severity"), [(10, "note"), (15, "warning")])
def test_older_data_are_held_to_ten_degrees(cut_off_deg, severity):
    old = sky(datetime(2020, 1, 1), **HALF_DAY)
    report = checked(old, old.text(old.elevation_deg < cut_off_deg))
    assert findings(report) == [("sky/cut-off", severity)]
    assert report.sky.lowest_elevation_deg == pytest.approx(cut_off_deg, abs=0.3)


def test_satellites_that_are_found_late_are_no_cut_off_in_a_short_file():
    own = sky(systems="GE", epochs=60, interval_s=180)
    is_low = own.elevation_deg < 10
    assert findings(checked(own, own.text(is_low))) == [("sky/cut-off", "warning")]
    text = own.text(is_low & np.char.startswith(own.names, "G"))
    assert "sky/cut-off" not in dict(findings(checked(own, text)))


def test_file_in_beidou_time_has_the_same_sky():
    early = sky(START + timedelta(seconds=14), **HOUR)
    text = early.text().replace(" 14.0000000", "  0.0000000").replace("     GPS  ", "     BDT  ")
    report = checked(early, text)
    assert (report.sky.systems, report.sky.remarks) == (checked(early).sky.systems, [])


def test_cut_off_and_obstruction_are_two_findings():
    report = checked(LONG, LONG.text(LONG.wall(30, 60, 35) | (LONG.elevation_deg < 15)))
    assert findings(report) == [("sky/cut-off", "warning"), ("sky/obstruction", "warning")]
    assert "north-east" in message(report, "sky/obstruction")


def test_obstruction_may_lie_across_north():
    own = sky(position_m=(6_378_137.0, 0.0, 0.0), epochs=288, interval_s=300)
    report = checked(own, own.text(own.wall(320, 80, 30)))
    assert "to the north (azimuth 320° to 40°" in message(report, "sky/obstruction")


@pytest.mark.parametrize(
    ("low_deg", "high_deg", "expected"), [(0, 4, []), (20, 90, [("quality/slips", "warning")])]
)
def test_slips_are_judged_above_five_degrees(low_deg, high_deg, expected):
    is_within = (DENSE.elevation_deg > low_deg) & (DENSE.elevation_deg < high_deg)
    slipped = is_within & ((DENSE.epoch + range(len(DENSE.names))) % (25 if expected else 4) == 0)
    text = DENSE.text(L1=10 * slipped.cumsum(axis=0))
    assert "quality/slips" in dict(findings(report_on(text)))
    assert findings(checked(DENSE, text)) == expected


@pytest.mark.parametrize(
    ("high_deg", "noise_m", "expected"), [(3, 3, []), (90, 0.7, [("quality/multipath", "warning")])]
)
def test_multipath_is_judged_above_five_degrees(high_deg, noise_m, expected):
    def noise(seed):
        values_m = np.random.default_rng(seed).normal(0, noise_m, DENSE.elevation_deg.shape)
        return values_m * (DENSE.elevation_deg < high_deg)

    text = DENSE.text(C1=noise(1), P1=noise(1))
    assert "quality/multipath" in dict(findings(report_on(text)))
    assert findings(checked(DENSE, text)) == expected


def test_page_has_tracks_with_what_was_missed_and_what_slipped():
    is_high = DENSE.names == DENSE.highest
    text = DENSE.text(is_high & (DENSE.epoch < 20), L1=10 * (is_high & (DENSE.epoch > 55)))
    page = checked(DENSE, text, for_pages=True).page
    [track] = [track for track in page.sky_tracks if track.satellite == DENSE.highest]
    assert track.states == "..###x" + "#" * 10
    assert track.elevation_deg == pytest.approx(DENSE.elevation_deg[5::10, is_high][:, 0], abs=0.3)
    strength = page.strength_by_elevation[0]
    truth = 34 + 17 * np.sin(np.radians(strength.elevation_deg))
    assert (strength.code, strength.values) == ("S1C", pytest.approx(truth, abs=0.5))


@pytest.mark.parametrize("form", ["terminal", "html"])
def test_figures_are_shown(form):
    expected = checked(LONG).sky.systems["G"].expected
    path = save("synt.rnx", LONG.text())
    shown = run("check", path, "--orbits", "orbits.nav", "--format", form).stdout
    assert shown.count("above 10°, by the orbits of orbits.nav") == 1
    assert f"{expected:,}" in shown
