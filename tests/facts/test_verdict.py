from datetime import datetime

import pytest

from tests.support import CC, V3, blanked, report_on, sound, with_event, with_receiver

NO_P1 = {"types": CC["types"]}
FIRST_SATELLITE = V3.splitlines()[-1][:3]
GALILEO = V3.replace("\nG", "\nE").replace("\nEEODETIC", "\nGEODETIC")


@pytest.mark.parametrize(
    ("text", "verdict", "basis"),
    [
        (sound(**CC), "ready", "database"),
        (sound(receiver="ROGUE SNR-8000", style="cc"), "ready", "database"),
        (sound("3.04", **CC | {"receiver": "MY BOX"}), "ready", "observation codes"),
        (
            sound(**CC | {"style": "non-cc"}, start=datetime(1995, 6, 25)),
            "needs-bias-table",
            "database",
        ),
        (sound(**CC, start=datetime(1993, 6, 1)), "undetermined", None),
        (sound(), "synthesizable", "data"),
        (sound(receiver="MY BOX"), "synthesizable", "data"),
        (blanked(V3, 4, FIRST_SATELLITE), "synthesizable", "data"),
        (blanked(V3, 2), "needs-bias-table", "data"),
        (sound(receiver="TRIMBLE 5700", **NO_P1), "needs-bias-table", "database"),
        (sound("3.04", receiver="MY BOX", **NO_P1), "needs-bias-table", "observation codes"),
        (sound(**CC, comments=["CC2nonCC executed 2015"]), "needs-bias-table", "conversion mark"),
        (blanked(V3, 4), "not-ready", "data"),
        (sound(receiver="MY BOX", **NO_P1), "undetermined", None),
        (with_receiver(sound(), "ROGUE SNR-8000"), "undetermined", "data"),
        (
            with_event(sound(**CC), (f"{'1':20}TRIMBLE 5700", "REC # / TYPE / VERS")),
            "undetermined",
            "data",
        ),
        ("no RINEX", "undetermined", None),
        (GALILEO, "not-applicable", "data"),
    ],
    ids=lambda value: value if value is None or len(value) < 20 else "",
)
def test_verdict(text, verdict, basis):
    cc = report_on(text).cc
    assert (cc.verdict, cc.basis) == (verdict, basis)


@pytest.mark.parametrize(("day", "convention"), [(1, "cc"), (2, "non-cc")])
def test_convention_changes_on_2_april_2000(day, convention):
    assert report_on(sound(start=datetime(2000, 4, day))).cc.convention == convention


def test_header_only_does_not_believe_a_cc_receivers_declared_p1():
    report = report_on(sound(receiver="ROGUE SNR-8000", style="cc"), header_only=True)
    assert (report.cc.verdict, report.cc.declared_types_only) == ("ready", True)
    assert (report.epochs, report.findings) == (None, [])
    assert report.skipped[0].reason == "the data were not read"
