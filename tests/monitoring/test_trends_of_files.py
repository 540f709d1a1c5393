"""Undeclared changes in the reports of files, synthetic and real."""

from datetime import datetime, timedelta
from functools import cache

import pytest

from rinexqc.history.store import History
from rinexqc.monitoring.trends.judge import trends
from simulator import synthetic_file
from tests.support import CORPUS, FULL, SHARED, needs_corpus, report_on

WITHOUT_P1 = ("L1", "L2", "C1", "P2", "S1", "S2")


def alarms(reports):
    with History("history.sqlite") as history:
        history.add_many((report, None) for report in reports)
        until = history.newest_day()
        found = trends(history, until - timedelta(2000), until)
    return [(a.kind, str(a.date), a.message) for own in found.alarms.values() for a in own]


@cache
def synthetic(day, **settings):
    start = datetime(2020, 1, day)
    text = synthetic_file(**{"start": start, "seed": day, "epochs": 120} | settings)
    return report_on(text, f"synt{start:%j}a.20o")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, None),
        ({"interval_s": 15, "epochs": 240, "code_noise_m": 0.05}, None),
        ({"version": "3.04"}, None),
        ({"receiver": "ROGUE SNR-8000", "style": "cc", "types": WITHOUT_P1}, None),
        ({"style": "cc", "types": WITHOUT_P1}, "it lost GPS P1; its P2 now has the noise of a"),
        ({"receiver_bias_m": 1.0}, "its P1 - C1 offset went from"),
    ],
)
def test_a_fourth_day(settings, words):
    found = alarms([synthetic(1), synthetic(2), synthetic(3), synthetic(4, **settings)])
    assert [alarm[:2] for alarm in found] == [("undeclared-change", "2020-01-04")] * bool(words)
    assert all(words in message for *_, message in found)


@cache
def real(station):
    folders = (SHARED / "series", CORPUS / "network-2020-001")
    paths = [path for folder in folders for path in folder.glob(f"{station}*.gz")]
    return [report_on(p.read_bytes(), p.name) for p in sorted(paths, key=lambda path: path.name)]


@needs_corpus
@pytest.mark.skipif(not FULL, reason="it reads 16 daily files; .ci/run runs it")
class TestRealRuns:
    def test_they_raise_no_alarm(self):
        assert alarms([*real("AGGO"), *real("BRUX"), *real("zimm")]) == []

    @pytest.mark.parametrize(
        ("station", "words"),
        [("AGGO", "it lost GPS C1W and C2L"), ("BRUX", "offset went from -0.32 to -0.51 m")],
    )
    def test_day_303_under_the_old_header(self, station, words):
        *earlier, swapped = real(station)
        old = earlier[-1].receiver.model_copy(update={"p1_c1": swapped.receiver.p1_c1})
        ((kind, day, message),) = alarms([*earlier, swapped.model_copy(update={"receiver": old})])
        assert (kind, day, words in message) == ("undeclared-change", "2020-10-29", True)
