from datetime import datetime

import numpy as np
import pytest

import rinexqc
from simulator import signals_for, synthetic_file
from simulator.rinex import Station, rinex_text
from tests.rules.evidence_cases import HOURS, ROGUE, TRIMBLE, Z12
from tests.support import (
    CC,
    CORPUS,
    needs_corpus,
    report_on,
    rules_fired,
    save,
    sound,
    with_receiver,
)


@pytest.mark.parametrize(
    ("text", "p2", "p1_c1"),
    [
        (ROGUE, "cross-correlated", "inconclusive"),
        (Z12, "independent", "matches"),
        (sound(start=datetime(2026, 1, 1), **HOURS), "independent", "matches"),
        (sound(**CC, epochs=20, most_satellites=32), "inconclusive", "inconclusive"),
        (sound(**CC, **HOURS, code_noise_m=0.03), "inconclusive", "inconclusive"),
        (
            sound(**CC, epochs=2400, interval_s=1, most_satellites=32),
            "cross-correlated",
            "inconclusive",
        ),
    ],
    ids=["rogue", "z-12", "after the table", "short", "smoothed", "1 Hz"],
)
def test_answers(text, p2, p1_c1):
    evidence = report_on(text).cc.evidence
    assert (evidence.p2, evidence.p1_c1) == (p2, p1_c1)


def test_a_table_that_does_not_fit_is_no_evidence():
    other_m = dict(enumerate(np.random.default_rng(5).normal(0, 0.35, 32).tolist(), start=1))
    assert report_on(sound(**HOURS, satellite_biases_m=other_m)).cc.evidence.p1_c1 == "inconclusive"


def test_an_ionospheric_storm_gives_no_wrong_answer_and_no_slips():
    signals = signals_for(epochs=240)
    delay_m = 2 * np.sin(np.arange(240)[:, None] / 8 + np.arange(len(signals.prns)))
    alpha = (1575.42 / 1227.6) ** 2
    for name, factor in {
        "C1": 1,
        "P1": 1,
        "P2": alpha,
        "L1": -1 / 0.190294,
        "L2": -alpha / 0.24421,
    }.items():
        signals.values[name] += factor * delay_m
    report = report_on(rinex_text(Station(), signals))
    assert (report.cc.evidence.p2, report.quality.systems["G"].slips.total) == ("independent", 0)


@pytest.mark.parametrize(
    ("text", "verdict"), [(ROGUE, "ready"), (TRIMBLE, "needs-bias-table")], ids=["cc", "non-cc"]
)
def test_evidence_settles_the_verdict_of_an_unknown_receiver(text, verdict):
    cc = report_on(with_receiver(text, "NOV OEM7")).cc
    assert (cc.verdict, cc.basis) == (verdict, "data")


def test_a_lying_header_is_undetermined_not_converted_and_left_out():
    lying = save("lying", with_receiver(ROGUE, "TRIMBLE 5700"))
    swapped = save("swapped", Z12.replace("C1    P1", "P1    C1"))
    for path in (lying, swapped):
        assert rinexqc.check_file(path).cc.verdict == "undetermined"
        with pytest.raises(rinexqc.RefusalError, match="The data show"):
            rinexqc.convert(path, "out", to="cc")
    report = rinexqc.check_network([lying, swapped])
    assert report.solution is None
    assert all(file.left_out.startswith("The data show") for file in report.files)


def test_a_conversion_mark_explains_the_data():
    rinexqc.convert(save("in", Z12), "out", to="cc")
    report = rinexqc.check_file("out", ignore=["name", "observables/unused-type"])
    assert (report.cc.evidence.p2, report.cc.verdict) == ("cross-correlated", "ready")
    assert [finding.rule for finding in report.findings] == ["cc/already-converted"]


@needs_corpus
@pytest.mark.parametrize(
    ("name", "old", "new", "rule"),
    [
        ("cc2noncc/dubo0610.04o", "ROGUE SNR-8000", "TRIMBLE 5700  ", "p2-against-class"),
        ("stations/york0440.15d", "TRIMBLE 5700  ", "ROGUE SNR-8000", "p2-against-class"),
        ("stations/coco0610.04o", "C1    P2    P1", "P1    P2    C1", "c1-p1-swapped"),
        ("cc2noncc/holb0610.04o.out1", "", "", "c1-p1-flat"),
    ],
)
def test_real_files_made_to_lie(name, old, new, rule):
    content = (CORPUS / name).read_bytes().replace(old.encode(), new.encode(), 1)
    assert rules_fired(content, select=("evidence", "observables/p1-under-cc-name")) == [
        f"evidence/{rule}"
    ]


def test_the_receiver_s_offset_follows_a_shift_of_p1():
    sound = synthetic_file(version="2.11", epochs=20, types=("C1", "P1", "P2", "L1", "L2"))
    header, end, data = sound.partition("END OF HEADER\n")
    shifted = "".join(
        f"{line[:16]}{float(line[16:30]) + 1.5:14.3f}{line[30:]}" if line[26:27] == "." else line
        for line in data.splitlines(keepends=True)
    )
    before, after = (report_on(text).receiver.p1_c1 for text in (sound, header + end + shifted))
    assert after.offset_m - before.offset_m == pytest.approx(1.5, abs=0.002)
    assert 0 < before.sigma_m == after.sigma_m < 0.1
