from dataclasses import replace

import pytest

import rinexqc
from rinexqc.common.vocabulary import FailOn, Profile
from rinexqc.engine.registry import all_rules
from tests.support import EXAMPLES, V2, put, report_on, rules_fired, run, save, with_receiver

TWO_FAULTS = put(with_receiver(V2, "MY BOX"), 2, 22, "x")
WARNED = put(V2, "REC #", 1, "XXXX")


@pytest.mark.parametrize(
    ("options", "fired"),
    [
        ({}, ["receiver/unofficial-name", "value/unreadable"]),
        ({"profile": Profile.RINEX}, ["value/unreadable"]),
        ({"select": ("receiver",)}, ["receiver/unofficial-name"]),
        ({"select": ("receiver/*",), "profile": Profile.RINEX}, ["receiver/unofficial-name"]),
        ({"ignore": ("value/unreadable,antenna",)}, ["receiver/unofficial-name"]),
        ({"header_only": True}, ["receiver/unofficial-name"]),
    ],
)
def test_choice_of_rules(options, fired):
    assert rules_fired(TWO_FAULTS, **options) == fired


@pytest.mark.parametrize(
    ("text", "fail_on", "status"),
    [(WARNED, FailOn.ERROR, "pass"), (WARNED, FailOn.WARNING, "fail"), ("", FailOn.NEVER, "pass")],
    ids=["error", "warning", "never"],
)
def test_fail_on(text, fail_on, status):
    assert report_on(text, fail_on=fail_on).status == status


def test_skipped_rules_are_listed_with_the_reason():
    skipped = {g.reason: g.rules for g in report_on(with_receiver(V2, "UNKNOWN")).skipped}
    assert skipped["receiver/missing covers the same cause"] == ["receiver/unofficial-name"]


def test_a_crashing_rule_is_the_tools_failure_and_the_others_still_run(monkeypatch):
    crashing = replace(all_rules()["antenna/changed"], check=lambda file: [1 / 0])
    monkeypatch.setitem(all_rules(), "antenna/changed", crashing)
    assert rules_fired(WARNED) == ["tool/failure", "receiver/placeholder"]
    path = save("a.20o", V2)
    assert run("check", path, "--fail-on", "never", "--ignore", "tool").exit_code == 2


def test_api_checks_like_the_command():
    report = rinexqc.check(EXAMPLES)
    assert [(file.status, file.cc.verdict) for file in report.files] == [
        ("pass", "synthesizable"),
        ("fail", "needs-bias-table"),
        ("pass", "ready"),
        ("fail", "synthesizable"),
        ("pass", "synthesizable"),
    ]
    assert rinexqc.check_file(EXAMPLES / "typo213a.99o", profile="rinex").status == "pass"


def test_api_refuses_bad_arguments():
    with pytest.raises(rinexqc.UsageError, match="did you mean 'igs'"):
        rinexqc.check(EXAMPLES, profile="igss")
    with pytest.raises(TypeError, match="did you mean 'profile'"):
        rinexqc.check(EXAMPLES, profil="igs")


def test_every_public_name_exists():
    assert all(getattr(rinexqc, name) for name in rinexqc.__all__)
