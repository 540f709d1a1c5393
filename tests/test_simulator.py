"""The simulator's systems agree with physics, and a planted fault changes only what it says."""

import numpy as np
import pytest

from rinexqc.common.physics import SPEED_OF_LIGHT_M_S
from rinexqc.rinex.codes import frequency_hz
from simulator import signals_for
from simulator.faults import plant
from simulator.layout import Layout
from simulator.signals import GLONASS_CHANNELS
from tests.support import rules_fired, sound

TYPES = ("L1", "L2", "L5", "C1", "P1", "P2", "C5", "D1", "D2", "D5", "S1", "S2", "S5")
MIXED = {v: sound(v, systems="GRE", types=TYPES, epochs=12) for v in ("2.11", "3.04")}
CODES_3 = {"L1": "L1C", "L2": "L2P", "C1": "C1C", "D1": "D1C"}
SATELLITE = Layout(MIXED["3.04"]).satellites("R")[1]


def wavelength_m(satellite, band, channels_off=0):
    channel = GLONASS_CHANNELS.get(satellite, 0) + channels_off
    return SPEED_OF_LIGHT_M_S / frequency_hz(satellite[0], band, channel)


def all_values(text):
    layout = Layout(text)
    return {
        (satellite, code, epoch): value
        for system in "GRE"
        for satellite in layout.satellites(system)
        for code in layout.types(system)
        for epoch, value in layout.values(satellite, code).items()
    }


@pytest.mark.parametrize("version", MIXED)
def test_a_mixed_file_is_sound(version):
    assert rules_fired(MIXED[version]) == []


@pytest.mark.parametrize("system, code", [("G", "P2"), ("R", "C1"), ("R", "P2"), ("E", "C5")])
def test_code_phase_and_doppler_measure_one_rate(system, code):
    signals, band = signals_for(systems=system, epochs=2), code[1]
    seen = signals.visible().all(axis=0)
    metres = np.array([wavelength_m(name, band) for name in signals.satellites])[seen]
    ranges, phases, dopplers = (signals.values[c][:, seen] for c in (code, f"L{band}", f"D{band}"))
    step_m = (phases[1] - phases[0]) * metres
    assert seen.sum() > 3
    assert step_m == pytest.approx(ranges[1] - ranges[0], abs=2)
    assert step_m == pytest.approx(-dopplers.mean(axis=0) * metres * 30, abs=1)


L1_M = wavelength_m(SATELLITE, "1")


@pytest.mark.parametrize("version", MIXED)
@pytest.mark.parametrize(
    "kind, codes, amount, expected",
    [
        ("reversed", "D1", None, lambda old, n: {"D1": -old("D1", n)}),
        ("scaled", "C1", 0.001, lambda old, n: {"C1": old("C1", n) / 1000}),
        ("in-metres", "L1", None, lambda old, n: {"L1": old("L1", n) * L1_M}),
        ("other-band", "L1 L2", None, lambda old, n: {"L1": old("L1", n) * 7 / 9}),
        (
            "channel",
            "L1",
            -1,
            lambda old, n: {"L1": old("L1", n) * L1_M / wavelength_m(SATELLITE, "1", -1)},
        ),
        ("exchanged", "C1 L2", None, lambda old, n: {"C1": old("L2", n), "L2": old("C1", n)}),
        ("copied", "L1 L2", None, lambda old, n: {"L2": old("L1", n)}),
        ("frozen", "C1", None, lambda old, n: {"C1": old("C1", 3)}),
    ],
)
def test_a_fault_changes_only_what_it_says(version, kind, codes, amount, expected):
    text = MIXED[version]
    named = CODES_3.get if version == "3.04" else str
    where = {"system": "R", "satellites": [SATELLITE], "epochs": slice(3, 6)}
    planted = plant(text, kind, *map(named, codes.split()), amount=amount, **where)
    before = all_values(text)
    changes = {
        (SATELLITE, named(code), epoch): value
        for epoch in (3, 4, 5)
        for code, value in expected(lambda c, n: before[SATELLITE, named(c), n], epoch).items()
    }
    assert all_values(planted) == pytest.approx(before | changes, abs=0.001, rel=0)
    assert Layout(planted).header == Layout(text).header


def test_jumps_come_at_every_fourth_epoch_of_one_code():
    text = MIXED["3.04"]
    before = all_values(text)
    after = all_values(plant(text, "jumping", "C1C", system="R", satellites=[SATELLITE]))
    assert {key[:2] for key in before if before[key] != after[key]} == {(SATELLITE, "C1C")}
    keys = [(SATELLITE, "C1C", epoch) for epoch in range(12)]
    steps_m = abs(np.diff([after[key] - before[key] for key in keys])).round()
    assert np.flatnonzero(steps_m).tolist() == [3, 7]
    assert all(300 <= step_m <= 600 for step_m in steps_m[[3, 7]])


def test_a_channel_without_codes_is_wrong_in_the_header_alone():
    planted = plant(MIXED["3.04"], "channel", system="R", satellites=["R02", "R24"], amount=3)
    assert Layout(planted).channels == GLONASS_CHANNELS | {"R02": -1, "R24": 5}
    assert all_values(planted) == all_values(MIXED["3.04"])


def test_a_fault_that_changes_nothing_is_refused():
    with pytest.raises(ValueError, match="changes nothing"):
        plant(MIXED["2.11"], "reversed", "L2", system="E")
