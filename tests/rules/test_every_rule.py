import pkgutil
from importlib import import_module

import pytest

import tests.rules
from rinexqc.rules.registry import all_rules
from tests.support import line_of, report_on, rules_fired

CASES = [
    case
    for module in pkgutil.iter_modules(tests.rules.__path__, "tests.rules.")
    if module.name.endswith("_cases")
    for case in import_module(module.name).CASES
]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)


@each_case
def test_fault_gives_one_finding_at_its_place(case):
    findings = report_on(case.bad, case.name, **case.options).findings
    own = [finding for finding in findings if finding.rule not in case.also]
    place = (line_of(case.bad, case.at[0]), case.at[1]) if case.at else (None, None)
    assert [(f.rule, f.severity, f.line, f.column) for f in own] == [
        (case.rule, case.severity, *place)
    ]
    assert case.says in f"{own[0].message} {own[0].help}"


@each_case
def test_near_miss_is_silent(case):
    fired = rules_fired(case.near_miss, case.near_miss_name or case.name, **case.options)
    assert [rule for rule in fired if rule not in case.also] == []


def test_every_rule_has_a_case():
    # No input causes a failure of the tool; test_engine.py provokes one.
    assert {case.rule for case in CASES} | {"tool/failure"} == set(all_rules())


@pytest.mark.parametrize("rule", all_rules().values(), ids=lambda rule: rule.name)
def test_rule_is_documented(rule):
    assert all([rule.summary.endswith("."), rule.reason, rule.mend, rule.source])
