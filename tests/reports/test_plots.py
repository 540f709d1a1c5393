from rinexqc.reports.pages.plots import Axis, Map


def test_labels_of_neighbouring_stations_are_stacked():
    axis = Axis(0, 1, 0, 1)
    points = [
        (100, 50, "AAAA00BEL", "ready"),
        (105, 51, "BBBB", "ready"),
        (200, 50, "CCCC", "ready"),
    ]
    assert Map(axis, axis, points).labels() == [
        (100, 66, "AAAA"),
        (105, 79, "BBBB"),
        (200, 66, "CCCC"),
    ]
