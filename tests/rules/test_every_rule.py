import pkgutil
from importlib import import_module

import pytest

import tests.rules
from rinexqc.engine.registry import all_rules
from tests.support import line_of, report_on, rules_fired, save

CASES = [
    case
    for module in pkgutil.iter_modules(tests.rules.__path__, "tests.rules.")
    if module.name.endswith("_cases")
    for case in import_module(module.name).CASES
]


@pytest.fixture(params=CASES, ids=lambda case: case.rule)
def case(request):
    for name, content in request.param.files.items():
        save(name, content)
    return request.param


def test_fault_gives_one_finding_at_its_place(case):
    findings = report_on(case.bad, case.name, **case.options).findings
    own = [finding for finding in findings if finding.rule not in case.also]
    place = (line_of(case.bad, case.at[0]), case.at[1]) if case.at else (None, None)
    assert [(f.rule, f.severity, f.line, f.column) for f in own] == [
        (case.rule, case.severity, *place)
    ]
    assert case.says in f"{own[0].message} {own[0].help}"


def test_near_miss_is_silent(case):
    fired = rules_fired(case.near_miss, case.near_miss_name or case.name, **case.options)
    assert [rule for rule in fired if rule not in case.also] == []


def test_every_rule_has_a_case():
    # No single file causes these two: see test_engine.py and test_screen.py.
    assert {case.rule for case in CASES} | {"tool/failure", "receiver/class-changed"} == set(
        all_rules()
    )


@pytest.mark.parametrize("rule", all_rules().values(), ids=lambda rule: rule.name)
def test_rule_is_documented(rule):
    assert all([rule.summary.endswith("."), rule.reason, rule.mend, rule.source])
