"""Two causes, two findings: the edit of each case is put into every other that leaves it room."""

import re
from difflib import SequenceMatcher
from fnmatch import fnmatch
from functools import cache

import pytest

from rinexqc.engine.check import examine
from rinexqc.engine.judge import Judgement
from rinexqc.engine.registry import all_rules
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from tests.rules.test_every_rule import CASES
from tests.support import FULL, V2, V3, save, source_of

# By the rule of one fault, the rules of those that it may keep from being reported.
UNDONE = {
    # What is judged is gone, or the file is judged as one of another station, receiver or year.
    "header/missing-record": "*",
    "header/order": "header/record-of-other-version",
    "file/not-rinex": "file/truncated",
    "igs/marker-name": "name/mismatch site-log/* place/*-position",
    "receiver/*": "observables/p1-withheld site-log/incomplete antenna/no-radome",
    "observables/*": "observables/*-withheld observables/p1-under-cc-name",
    "cc/already-converted": "observables/never-filled",
    "date/*": "antenna/no-radome promise/future-data promise/last-epoch record/leap-seconds",
    "promise/future-data": "date/rollover",
    "record/creation-date": "date/rollover",
    "value/impossible-range": "quality/multipath evidence/c1-p1-flat promise/interval",
    "site-log/*": "antenna/changed",  # reported as site-log/antenna, on the same line
    # Too few epochs are left to show it, or the one does explain the other.
    "epoch/unreadable": "epoch/stray promise/interval",
    "epoch/unknown-flag": "epoch/stray",
    "epoch/impossible-time": "promise/interval",
    "epoch/out-of-order": "promise/last-epoch",
    "epoch/stray": "promise/last-epoch promise/observation-counts promise/interval",
    "epoch/satellite-count": "promise/observation-counts",
    "evidence/c1-p1-flat": "observables/p1-under-cc-name promise/interval",
    "file/truncated": "epoch/stray promise/*-count* promise/last-epoch promise/interval",
    "file/damaged-compact": "promise/last-epoch promise/interval",
    "file/joined": "promise/last-epoch",
    "promise/first-epoch": "epoch/stray promise/last-epoch",
    "types/count": "evidence/* place/* quality/* signal/* promise/*-count*",
    "types/unknown-system": "satellite/undeclared-system",
    "value/unreadable": "promise/observation-counts",
}
EPOCH_LINE = re.compile(r"> |^ \d\d( [ \d]\d){4}")


def records_of(lines):
    """For each line, its label; or, in the data, the number of its epoch."""
    records, epoch = [], 0
    for line in lines:
        epoch += bool(EPOCH_LINE.match(line))
        records.append(epoch or line[60:].strip())
    return records


@cache
def difference(text):
    """The version's sound file, the (old, new) pieces that make `text` of it, and their records."""
    base = V3 if "SYS / #" in text or "\n> " in text else V2
    old, new = base.splitlines(keepends=True), text.splitlines(keepends=True)[:200]
    pieces, touched, in_base = [], set(), records_of(old)
    for kind, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if kind != "equal":
            below = old[i : i + 1] * (i == j)  # an insertion is found by the line below it
            pieces.append(("".join(old[i:j] + below), "".join(new[k:m] + below)))
            touched |= {
                *in_base[i:j],
                *(line[60:].strip() for line in new[k:m] if line[60:61] > "9"),
            }
            touched |= {record for record in in_base[i - 1 : j + 1] if isinstance(record, int)}
    return base, pieces, touched


def is_small_edit(case):
    pieces = difference(case.bad)[1]
    is_small = 0 < sum(old.count("\n") for old, _ in pieces) <= 6 and all(old for old, _ in pieces)
    return is_small and not (case.name or case.options)


def combined(edit, host):
    """None if the two touch the same record, or the edit does not fit the host's version."""
    (base, pieces, touched), (host_base, _, host_touched) = difference(edit), difference(host)
    is_for_either = base is V2 and all(old in V3 and "END OF" not in old for old, _ in pieces)
    if touched & host_touched or not (base is host_base or is_for_either):
        return None
    for old, new in pieces:
        if host.count(old) != 1:
            return None
        host = host.replace(old, new)
    return host


@cache
def with_causes(name):
    """A rule, and all that can make it give way. No other has a say in what it reports."""
    causes = (other for cause in all_rules()[name].explained_by for other in cause.rules)
    return frozenset([name]).union(*map(with_causes, causes))


def unreported(text, rules, name, policy):
    """Those of the rules that neither fire nor say that they lack their input."""
    file = examine(source_of(text), name, policy, policy.kinds)
    wanted = set().union(*map(with_causes, rules))
    judgement = Judgement(file, {n: s for n, s in policy.severities.items() if n in wanted})
    assert file.failures == []
    lacking = [g.rules for g in judgement.skipped() if "same cause" not in g.reason]
    return rules - {found.rule.name for found in judgement.found} - set().union(*lacking)


def is_undone(rule, by):
    patterns = (p for key, listed in UNDONE.items() if fnmatch(by, key) for p in listed.split())
    return any(fnmatch(rule, pattern) for pattern in patterns)


# The edits are those of observation files.
HOSTS = [case for case in CASES if isinstance(case.bad, str) and "kinds" not in case.options]
EDITS = list(filter(is_small_edit, HOSTS))


@pytest.mark.parametrize("host", HOSTS, ids=lambda case: case.rule)
def test_both_of_two_faults_are_reported(host):
    for name, content in host.files.items():
        save(name, content)
    policy, hidden = Policy(Options(**host.options)), []
    # Two small edits make the same file whichever goes into the other.
    edits = EDITS[: EDITS.index(host)] if host in EDITS else EDITS
    for edit in edits if FULL else edits[HOSTS.index(host) % 5 :: 5]:  # .ci/run tries them all
        if edit.rule in policy.severities and (text := combined(edit.bad, host.bad)):
            if "profile" in host.options and unreported(edit.bad, {edit.rule}, None, policy):
                continue  # it is no fault in that profile
            pair = {edit.rule, host.rule}
            for rule in unreported(text, pair, host.name, policy):
                hidden.append((rule, host.rule if rule == edit.rule else edit.rule))
    assert sorted({pair for pair in hidden if not is_undone(*pair)}) == []


def test_most_cases_take_part():
    assert len(EDITS) > len(HOSTS) / 2
