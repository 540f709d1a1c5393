"""`check` promises what `fix` does, and `fix` reports what `check` then finds."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest

from rinexqc.common.errors import RefusalError
from rinexqc.engine.check import build_report, examine
from rinexqc.engine.registry import all_rules
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.mending.fix import Mending
from rinexqc.rinex.header import records
from rinexqc.rulebook.edits import set_field
from rinexqc.rulebook.problem import Problem
from tests.reference.site_logs import LOG
from tests.rules.test_every_rule import CASES
from tests.support import (
    V2,
    V3,
    put,
    report_on,
    run,
    save,
    source_of,
    splice,
    with_event,
    with_receiver,
)

LOWER_CASE = with_receiver(V3, "ashtech z-xii3")
RULE = "receiver/unofficial-name"


def marks(content, **options):
    return [(finding.rule, finding.fixable) for finding in report_on(content, **options).findings]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.rule)
def test_a_finding_is_fixable_if_and_only_if_fix_removes_it(case):
    for name, content in case.files.items():
        save(name, content)
    policy, name = Policy(Options(**case.options)), case.name or "in"

    def findings(content):
        return build_report(name, None, examine(source_of(content), name, policy), policy).findings

    before, target = findings(case.bad), Path("out", name)
    try:
        mending = Mending(str(save(Path("raw", name), case.bad)), policy, frozenset())
        mending.write(target, force=False, dry_run=False)
    except RefusalError:
        assert [finding.rule for finding in before if finding.fixable] == []
        return
    after = Counter(finding.rule for finding in findings(target.read_bytes()))
    # The output is packed anew, and as its name says, whatever the input was.
    repacked = {"name/misleading-suffix", "file/unread-members", "file/trailing-bytes"}
    for rule in {finding.rule for finding in before} - repacked:
        assert after[rule] == sum(f.rule == rule and not f.fixable for f in before), rule
    assert Counter(finding.rule for finding in mending.outcome(target).left) == after


def test_nothing_is_fixable_in_a_file_that_fix_refuses():
    assert marks(LOWER_CASE) == [(RULE, True)]
    assert marks(splice(LOWER_CASE, 16, 1)) == [(RULE, False), ("file/truncated", False)]


def test_a_fault_that_recurs_in_an_event_is_not_fixable():
    text = with_event(V3, ("a remark", "COMENT")).replace("MARKER NUMBER", "MARKER NUMBR")
    assert [fixable for _, fixable in marks(text)] == [False]
    assert "left[header/" in run("fix", save("in", text), "out").stdout


def test_what_is_waived_is_neither_marked_nor_mended():
    config = save(
        "rinexqc.toml", '[[waivers]]\nrules = ["receiver"]\nstations = ["SYNT"]\nreason = "known"\n'
    )
    assert [w.finding.fixable for w in report_on(LOWER_CASE, config=config).waived] == [False]
    result = run("fix", save("in", LOWER_CASE), "out.rnx", "--fail-on", "error")
    assert (result.exit_code, Path("out.rnx").read_text()) == (0, LOWER_CASE)


def test_without_the_data_only_form_is_promised():
    text = put(with_receiver(V2, "ashtech z-xii3"), "DELTA H", 12, "9")
    found = dict(marks(text, header_only=True, site_logs=save("log", LOG)))
    assert found == {RULE: True, "site-log/eccentricity": False}


def test_a_narrow_selection_does_not_promise_what_the_configuration_forbids():
    assert marks(LOWER_CASE, select=(RULE,)) == [(RULE, True)]
    config = save("rinexqc.toml", 'select = ["file"]\n')
    assert marks(LOWER_CASE, config=config, select=(RULE,)) == [(RULE, False)]


def test_edits_that_undo_one_another_are_not_made(monkeypatch):
    def wanting(serial):
        def check(file):
            line = file.header.first(records.RECEIVER)
            if line.value("serial") != serial:
                yield Problem(
                    f"not {serial}", line.place(), edits=(set_field(line, "serial", serial),)
                )

        return check

    for name, serial in (("text/tab", "1"), ("text/encoding", "1001")):
        monkeypatch.setitem(all_rules(), name, replace(all_rules()[name], check=wanting(serial)))
    assert marks(V3) == [("text/tab", False)]
    run("fix", save("in", V3), "out")
    assert Path("out").read_text() == V3


def test_text_past_column_80_outlives_a_mend_of_its_line():
    text = put(LOWER_CASE, "REC #", 81, "12345")
    run("fix", save("in", text), "out")
    assert re.search(r"ASHTECH Z-XII3.*VERS 12345\n", Path("out").read_text())
