"""`rinexqc.fix`, which must be as careful as the command."""

from pathlib import Path

import pytest

import rinexqc
from tests.mending.test_fix import last_epoch
from tests.mending.test_fix_from_logs import DOUBTED, LOG, records_of
from tests.support import V2, save, sound, with_receiver

FAULTY = with_receiver(V2, "ashtech z-xii3")


def rules(findings):
    return [finding.rule for finding in findings]


def test_the_result_has_what_was_mended_and_what_is_left():
    fix = rinexqc.fix(save("in", with_receiver(last_epoch(600), "ashtech z-xii3")), "out")
    assert (type(fix), fix.written, fix.target) == (rinexqc.Fix, True, "out")
    assert rules(fix.mended) == ["receiver/unofficial-name"]
    assert rules(fix.left) == rules(rinexqc.check_file("out").findings) != []
    assert records_of(Path("out").read_text()) == records_of(last_epoch(600))


@pytest.mark.parametrize("target", [None, "out"])
def test_a_dry_run_writes_nothing(target):
    fix = rinexqc.fix(save("in", FAULTY), target, dry_run=True)
    assert rules(fix.mended + fix.left) == ["receiver/unofficial-name", "name/not-standard"]
    assert (fix.written, fix.refusal, list(Path().iterdir())) == (False, None, [Path("in")])


@pytest.mark.parametrize(
    ("target", "force", "cause"),
    [("in", True, "the input itself"), ("other", True, "another station"), ("raw", False, "raw")],
)
def test_data_are_not_replaced(target, force, cause):
    save("in", FAULTY), save("other", sound(marker="ELSE")), save("raw", V2)
    before = Path(target).read_bytes()
    with pytest.raises(rinexqc.RefusalError, match=cause) as refusal:
        rinexqc.fix("in", target, force=force)
    assert rinexqc.fix("in", target, force=force, dry_run=True).refusal == str(refusal.value)
    assert Path(target).read_bytes() == before


@pytest.mark.parametrize(
    ("flag", "text", "log"),
    [
        ("move_last_epoch_earlier", last_epoch(600), LOG),
        ("take_receiver_from_log", with_receiver(V2, "JPS LEGACY"), LOG),
        ("trust_log", *next(iter(DOUBTED.values()))[:2]),
    ],
    ids=["last epoch", "receiver", "trust"],
)
def test_a_doubtful_mend_needs_its_flag(flag, text, log):
    given = {"source": save("in", text), "site_logs": save("log", log), "dry_run": True}
    assert [len(rinexqc.fix(**given, **{flag: on}).mended) for on in (False, True)] == [0, 1]


def test_a_cut_file_is_refused():
    with pytest.raises(rinexqc.RefusalError):
        rinexqc.fix(save("in", FAULTY[:-100]), "out")
    assert not Path("out").exists()


@pytest.mark.parametrize(
    "arguments", [{}, {"target": "out/"}, {"target": 1}, {"target": "out", "dry_run": "no"}]
)
def test_wrong_arguments_are_usage_errors(arguments):
    with pytest.raises(rinexqc.UsageError):
        rinexqc.fix(save("in", FAULTY), **arguments)
