from rinexqc.page_model import ElevationCurve, SkyTrack
from rinexqc.reports.pages.elevation_plot import BOTTOM, elevation_plot
from rinexqc.reports.pages.sky_plot import CENTRE, RADIUS, point, sky_plot


def rising(satellite, azimuth_deg, is_missed=lambda elevation_deg: False):
    elevations_deg = list(range(1, 80, 2))
    states = "".join("#."[is_missed(elevation_deg)] for elevation_deg in elevations_deg)
    return SkyTrack(satellite, [azimuth_deg] * len(states), elevations_deg, states)


def sky(is_missed):
    """Two satellites rise in each sector."""
    return [
        rising(f"G{azimuth // 5:02}", azimuth, lambda deg, at=azimuth: is_missed(at, deg))
        for azimuth in range(2, 360, 5)
    ]


def test_north_is_up_and_east_to_the_right():
    assert [point(0, 0), point(90, 45), point(123, 90)] == [
        (CENTRE, CENTRE - RADIUS),
        (CENTRE + RADIUS / 2, CENTRE),
        (CENTRE, CENTRE),
    ]


def test_tracked_and_missed_stretches_meet_halfway_and_a_slip_is_crossed():
    plot = sky_plot([SkyTrack("G01", [0, 0, 0], [0, 30, 60], ".#x")], 10)
    assert plot.missed == "M255 29l0 37.5"
    assert plot.standing == "M255 66.5l0 38 0 75 0 0"
    assert plot.slips == "M252 177l6 6m0-6l-6 6"


def test_a_geostationary_satellite_is_a_dot():
    plot = sky_plot([SkyTrack("S23", [180] * 9, [45] * 9, "#" * 9)], 10)
    assert (plot.tracked, plot.standing) == ("", "M255 368l0 0")


def test_an_obstruction_across_north_is_one_sector():
    plot = sky_plot(sky(lambda azimuth, deg: deg < (5 if 30 < azimuth < 340 else 30)), 10)
    assert plot.blind_sectors == "up to 29° at azimuth 340\u201330°"


def test_a_cutoff_is_named_only_above_the_mask():
    tracks = sky(lambda azimuth, deg: deg < 16)
    assert sky_plot(tracks, 10).blind_sectors == "all round, up to 15° at least and 15° at most"
    assert sky_plot(tracks, 15).blind_sectors == ""


def test_one_satellites_bad_pass_is_no_obstruction():
    plot = sky_plot([rising("G01", 100, lambda deg: deg < 50)], 10)
    assert (plot.skyline, plot.blind_sectors) == ("", "")


def test_satellites_that_were_never_tracked_are_named_and_not_drawn():
    tracks = [rising("G01", 5), *(rising(name, 5, lambda deg: True) for name in ("C30", "C31"))]
    plot = sky_plot(tracks, 10)
    assert (plot.missed, plot.left_out) == ("", "C30 and C31")
    assert sky_plot(tracks, 10, "C") is None


def test_curves_differ_in_more_than_colour():
    curves = [ElevationCurve("E", f"C{band}X", [10, 20], [0.4, 0.2]) for band in range(1, 9)]
    lines = elevation_plot(curves, "E").lines
    assert len({(line.shape, "hollow" in line.classes) for line in lines}) == 8


def test_the_overview_has_the_first_signal_of_each_system():
    names = [("E", "C5Q"), ("E", "C1C"), ("G", "C2W"), ("G", "C1C")]
    plot = elevation_plot([ElevationCurve(*name, [10], [0.0]) for name in names], from_zero=True)
    assert [line.label for line in plot.lines] == ["GPS C1C", "Galileo C1C"]
    assert plot.ticks[0] == (BOTTOM, "0")
