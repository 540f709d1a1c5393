import numpy as np
import pytest

import rinexqc
from rinexqc.analysis import survey
from rinexqc.rinex.observation.reader import Reader
from simulator import signals_for
from simulator.rinex import Station, rinex_text
from tests.support import CORPUS, V3, blanked, needs_corpus, plus_record, report_on, sound

MILLISECOND_M = 299_792.458


@pytest.fixture
def signals():
    return signals_for(epochs=300)


def always_seen(signals):
    return np.flatnonzero(signals.visible().all(axis=0))


def quality_of(signals):
    return report_on(rinex_text(Station(version="3.04"), signals)).quality


@pytest.mark.parametrize("epoch", [50, 239, 240, 241])  # around the end of a window
@pytest.mark.parametrize(
    ("l1_cycles", "l2_cycles", "flagged", "counts"),
    [
        (0, 0, False, (0, 0, 0, 0)),
        (0, 0, True, (1, 0, 0, 1)),
        (1, 0, False, (0, 1, 0, 1)),
        (77, 60, False, (0, 0, 1, 1)),
        (0, 500, True, (1, 1, 1, 1)),
    ],
)
def test_a_planted_slip_is_counted_once(signals, epoch, l1_cycles, l2_cycles, flagged, counts):
    satellite = always_seen(signals)[0]
    signals.values["L1"][epoch:, satellite] += l1_cycles
    signals.values["L2"][epoch:, satellite] += l2_cycles
    signals.lost_lock[epoch, satellite] = flagged
    gps = quality_of(signals).systems["G"]
    assert tuple(gps.slips.model_dump().values()) == counts
    assert gps.observations_per_slip == (gps.records if counts[-1] else None)


def test_a_wild_code_is_no_slip(signals):
    signals.values["C1"][100, always_seen(signals)[0]] += 50
    assert quality_of(signals).systems["G"].slips.total == 0


@pytest.mark.parametrize("jumping", ["CP", "L", "CPL"])
def test_clock_jumps_are_counted_and_are_no_slips(signals, jumping):
    before = quality_of(signals).systems["G"]
    units = {
        "C1": MILLISECOND_M,
        "P1": MILLISECOND_M,
        "P2": MILLISECOND_M,
        "L1": 1575420,
        "L2": 1227600,
    }
    for epoch in (70, 240):
        for name in (name for name in units if name[0] in jumping):
            signals.values[name][epoch:] += units[name]
    after = quality_of(signals)
    assert (after.clock_jumps, after.systems["G"]) == (2, before)


def test_gaps(signals):
    signals.values["L1"][[20, *range(100, 110)]] = np.nan
    quality = quality_of(signals)
    assert (quality.epochs_expected, quality.epochs_present) == (300, 289)
    assert (quality.gaps, quality.longest_gap_s, quality.systems["G"].slips.total) == (2, 330, 0)


def test_multipath_and_strength_are_the_planted_ones(signals):
    visible = signals.visible()
    signals.values["C1"] = signals.values["P1"] + np.random.default_rng(1).normal(
        0, 2, visible.shape
    )
    figures = quality_of(signals).systems["G"].signals
    assert figures["C1C"].multipath_m == pytest.approx(2, rel=0.05)
    assert figures["S1C"].mean_strength == pytest.approx(
        signals.values["S1"][visible].mean(), abs=0.01
    )


def test_glonass_needs_its_channels(signals):
    for name, band_hz, glonass_hz in (
        ("L1", 1575.42, 1602 + 9 / 16),
        ("L2", 1227.6, 1246 + 7 / 16),
    ):
        signals.values[name] *= glonass_hz / band_hz
    text = rinex_text(Station(version="3.04"), signals).replace("\nG", "\nR")
    assert not report_on(text).quality.systems["R"].frequencies_known
    for prn in signals.prns:
        text = plus_record(text, "GLONASS SLOT / FRQ #", f"    R{prn:02d}  1")
    glonass = report_on(text).quality.systems["R"]
    assert (glonass.slips.total, glonass.signals["C1C"].multipath_m < 0.3) == (0, True)


def test_completeness_by_satellite_and_signal():
    name = V3.splitlines()[-1][:3]
    gps = report_on(blanked(V3, 4, V3.splitlines()[-1][:12])).quality.systems["G"]
    assert (gps.satellites[name].completeness["C2W"], gps.signals["C2W"].completeness) == (
        0.75,
        0.9167,
    )


def test_the_report_does_not_depend_on_the_size_of_blocks(monkeypatch):
    text = sound("3.04", epochs=1000, most_satellites=32)
    whole = report_on(text)
    monkeypatch.setattr(survey, "Reader", lambda source: Reader(source, block_bytes=1))
    assert report_on(text) == whole


@needs_corpus
def test_multipath_is_within_15_percent_of_anubis():
    signals = rinexqc.check_file(CORPUS / "stations/york0440.15d").quality.systems["G"].signals
    assert [signals["C1"].multipath_m, signals["P2"].multipath_m] == pytest.approx(
        [0.374, 0.48], rel=0.15
    )
