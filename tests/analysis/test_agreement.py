"""Faults planted in simulated files: each is named once, and spoils no figure."""

import pytest

from simulator.faults import plant
from tests.support import SHARED, needs_corpus, report_on, sound

TYPES = ("L1", "L2", "C1", "P1", "P2", "D1", "D2", "S1", "S2")
V2 = sound(epochs=60, most_satellites=5, types=TYPES)
V3 = sound("3.04", epochs=60, most_satellites=5, types=TYPES, systems="GR")
LAST = V3.splitlines()[-1][:3]


def found(text):
    return [(f.rule, f.severity, f.message) for f in report_on(text).findings]


@pytest.mark.parametrize(
    ("fault", "rule", "severity", "says"),
    [
        (("reversed", "D1"), "reversed", "warning", "The Doppler has the wrong sign"),
        (("reversed", "L1", "L2"), "reversed", "error", "GPS L1 and L2"),
        (("other-band", "L2", "L1"), "scaled", "error", "wavelength of band 1: GPS L2"),
        (("in-metres", "D2"), "scaled", "warning", "in metres a second: GPS D2"),
        (("exchanged", "C1", "L1"), "exchanged", "error", "C1 with L1"),
        (("exchanged", "D1", "D2"), "exchanged", "warning", "D1 with D2"),
        (("exchanged", "D1", "L1"), "exchanged", "error", "D1 with L1"),
        (("copied", "C1", "P2"), "copied", "error", "P2 equals C1"),
        (("frozen",), "frozen", "error", "C1, D1, D2, L1, L2, P1 and P2"),
        (("jumping", "L2"), "jumps", "error", "GPS L2"),
    ],
)
@pytest.mark.parametrize("epochs", [slice(None), slice(10, 58)], ids=["whole", "part"])
def test_fault_is_the_only_finding(fault, rule, severity, says, epochs):
    [finding] = found(plant(V2, *fault, epochs=epochs))
    assert finding[:2] == (f"signal/{rule}", severity)
    assert says in finding[2]


@pytest.mark.parametrize("interval_s", [1, 30, 300])
def test_fault_is_found_at_any_interval(interval_s):
    text = sound(epochs=60, most_satellites=4, interval_s=interval_s)
    fired = [rule for rule, _, _ in found(plant(text, "other-band", "L2", "L1"))]
    assert [rule for rule in fired if not rule.startswith("igs/")] == ["signal/scaled"]


def test_one_satellite_is_a_warning_with_its_name_and_time():
    text = plant(V3, "reversed", "L1C", system="R", satellites=[LAST], epochs=slice(20, 41))
    [(_, severity, message)] = found(text)
    assert severity == "warning"
    assert f"GLONASS L1C, on {LAST}, from " in message
    assert message.endswith("00:10:00 to 00:20:00")


def test_fault_across_windows_is_one_finding():
    text = plant(sound(epochs=260, most_satellites=4), "frozen", "L1", epochs=slice(200, 242))
    assert [rule for rule, _, _ in found(text)] == ["signal/frozen"]


def test_rinex_2_takes_its_glonass_channels_from_the_data():
    glonass = report_on(sound(epochs=60, most_satellites=5, systems="GR")).quality.systems["R"]
    assert (glonass.frequencies_known, glonass.slips.total) == (True, 0)
    assert 0.05 < glonass.signals["C1"].multipath_m < 0.5


def test_a_wrong_channel_leaves_the_figures_as_they_were():
    text = plant(V3, "channel", system="R", satellites=[LAST], amount=3)
    assert report_on(text).quality == report_on(V3).quality


@needs_corpus
@pytest.mark.parametrize(
    ("case", "rule"),
    [("phase-sign", "reversed"), ("frozen", "frozen"), ("glonass-channel", "glonass-channel")],
)
def test_real_case(case, rule):
    [path] = (SHARED / "cases" / case).iterdir()
    grave = [name for name, severity, _ in found(path.read_bytes()) if severity != "note"]
    assert grave == [f"signal/{rule}"]


def test_noisy_codes_that_turn_over_by_chance_are_not_exchanged():
    types = ("L1", "L2", "L5", "C1", "P1", "P2", "C5")
    text = sound("3.04", epochs=600, seed=2, code_noise_m=0.6, types=types)
    assert [rule for rule, _, _ in found(text)] == [
        "quality/multipath",
        "observables/no-signal-strength",
    ]


def test_codes_that_turn_over_and_stay_so_are_exchanged():
    text = plant(sound(epochs=40), "exchanged", "P1", "P2", epochs=slice(20, None))
    assert [rule for rule, _, _ in found(text)] == ["signal/exchanged"]
