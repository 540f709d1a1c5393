from datetime import timedelta

import numpy as np
import pytest

import rinexqc
from rinexqc.analysis import survey
from rinexqc.rinex.observation.reader import Reader
from simulator import signals_for
from simulator.rinex import Station, rinex_text
from tests.support import CORPUS, V3, blanked, needs_corpus, report_on, sound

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
        (0, 0, True, (1, 0, 0, 0)),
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
    slips = gps.slips
    assert (slips.flagged, slips.geometry_free, slips.melbourne_wubbena, slips.total) == counts
    assert slips.flagged_without_jump == (flagged and not slips.total)
    assert gps.satellites[signals.satellites[satellite]].slips == slips.total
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


def quality_findings(signals, **station):
    report = report_on(rinex_text(Station(**station), signals))
    return report.quality, [(f.rule, f.message) for f in report.findings if "quality/" in f.rule]


def test_one_phase_is_judged_by_its_code_and_its_flags(signals):
    first, second, *_ = always_seen(signals)
    signals.values["L1"][50:, first] += 100
    signals.values["C1"][70, first] += 50
    signals.lost_lock[90, second] = True
    slips = quality_findings(signals, types=("L1", "C1"))[0].systems["G"].slips
    assert (slips.code_minus_phase, slips.flagged_untested, slips.total) == (1, 1, 2)


def test_minutes_of_scintillation_seldom_pass_for_slips(signals):
    seen = always_seen(signals)
    signals.values["L2"][100:130, seen] += np.random.default_rng(1).normal(0, 0.4, (30, len(seen)))
    false_slips = quality_of(signals).systems["G"].slips.total
    assert false_slips < 0.05 * 30 * len(seen)
    signals.values["L1"][115:, seen[0]] += 10
    assert quality_of(signals).systems["G"].slips.total == false_slips + 1


def test_sbas_noise_is_no_slip(signals):
    signals.values["L5"] += np.random.default_rng(1).normal(0, 4, signals.lost_lock.shape)
    text = rinex_text(Station(version="3.04", types=("L1", "L5", "C1", "C5")), signals)
    assert report_on(text).quality.systems["G"].slips.total > 50
    assert report_on(text.replace("\nG", "\nS")).quality.systems["S"].slips.total == 0


EVENTS = pytest.mark.parametrize(
    ("version", "interval_s", "epoch"),
    [("2.11", 30, 239), ("3.04", 30, 240), ("2.11", 30, 241), ("3.04", 1, 1), ("2.11", 300, 9)],
)


@EVENTS
@pytest.mark.parametrize(
    ("units", "says"),
    [
        (dict.fromkeys(("C1", "P1", "P2"), -MILLISECOND_M), "codes jump by -1 ms and the phases"),
        ({"L1": 1575420, "L2": 1227600}, "phases jump by +1 ms and the codes"),
    ],
)
def test_a_code_jump_is_told_once_with_its_size(version, interval_s, epoch, units, says):
    signals = signals_for(epochs=epoch + 5, interval_s=interval_s)
    for name, unit in units.items():
        signals.values[name][epoch:] += unit
    quality, findings = quality_findings(signals, version=version)
    time = signals.session.start + timedelta(seconds=epoch * interval_s)
    assert findings == [("quality/code-jumps", f"All {says} do not, at {time}")]
    assert (quality.code_jumps, quality.systems["G"].slips.total) == (1, 0)


@EVENTS
@pytest.mark.parametrize("types", [("L1", "L2", "C1", "P2"), ("L1", "C1")])
def test_a_break_of_all_phases_is_no_slip_and_no_clock_jump(version, interval_s, epoch, types):
    signals = signals_for(epochs=epoch + 5, interval_s=interval_s)
    spread = 1 if "L2" in types else 300  # alike on two bands, they look like a clock jump
    signals.values["L1"][epoch:] += 200 + spread * np.arange(len(signals.prns))
    signals.values["L2"][epoch:] += 100
    signals.lost_lock[epoch] = True
    quality, findings = quality_findings(signals, version=version, types=types)
    time = signals.session.start + timedelta(seconds=epoch * interval_s)
    assert findings == [("quality/phase-breaks", f"All phases break at {time}")]
    assert (quality.clock_jumps, quality.systems["G"].slips.total) == (0, 0)


def test_a_jump_of_one_systems_codes_leaves_the_others_alone():
    signals = signals_for(epochs=10, systems="GE")
    galileo = [name[0] == "E" for name in signals.satellites]
    for name in (name for name in signals.values if name[0] in "CP"):
        signals.values[name][4:, galileo] += MILLISECOND_M
    quality, findings = quality_findings(signals, version="3.04")
    assert [message[:31] for _, message in findings] == ["All Galileo codes jump by +1 ms"]
    assert [system.slips.total for system in quality.systems.values()] == [0, 0]


def test_slips_at_every_epoch_of_a_short_file_are_slips():
    signals = signals_for(epochs=30)
    signals.values["L2"] += np.random.default_rng(1).integers(0, 40, signals.lost_lock.shape)
    findings = report_on(rinex_text(Station(), signals)).findings
    assert [(f.rule, f.severity) for f in findings] == [
        ("quality/slips", "warning"),
        ("quality/multipath", "note"),
    ]


@needs_corpus
def test_flags_without_a_jump_leave_the_figure_near_that_of_anubis():
    report = rinexqc.check_file(next(CORPUS.glob("network-2020-001/BOGT*")))
    assert 628 / 2 < report.quality.systems["G"].observations_per_slip < 628 * 2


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


def test_glonass_has_no_figures_where_nothing_shows_its_channels():
    assert not report_on(sound(epochs=2, systems="GR")).quality.systems["R"].frequencies_known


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
    monkeypatch.setattr(survey, "Reader", lambda source, **how: Reader(source, 1, **how))
    assert report_on(text) == whole


@needs_corpus
def test_multipath_is_within_15_percent_of_anubis():
    signals = rinexqc.check_file(CORPUS / "stations/york0440.15d").quality.systems["G"].signals
    assert [signals["C1"].multipath_m, signals["P2"].multipath_m] == pytest.approx(
        [0.374, 0.48], rel=0.15
    )
