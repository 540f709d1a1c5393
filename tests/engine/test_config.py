import json

import pytest

from tests.support import V2, put, run, save, sound, splice, with_receiver

FAULTY = put(with_receiver(V2, "MY BOX"), "ANT #", 1, "XXXX")
BOTH = [("receiver/unofficial-name", "error"), ("antenna/placeholder", "warning")]
WAIVER = '[[waivers]]\nrules = ["receiver"]\nreason = "On trial"\n'


def checked(*arguments, text=FAULTY):
    save("in/synt0011.20o", text)
    (report,) = json.loads(run("check", "in", "-f", "json", *arguments).stdout)["files"]
    return report


def found(*arguments, **content):
    return [(f["rule"], f["severity"]) for f in checked(*arguments, **content)["findings"]]


@pytest.mark.parametrize(
    ("config", "findings"),
    [
        ("", BOTH),
        ('profile = "rinex"', []),
        ('profile = "rinex"\n[severity]\n"antenna/placeholder" = "note"', [(BOTH[1][0], "note")]),
        ('ignore = ["antenna"]', BOTH[:1]),
        (
            '[severity]\n"antenna/placeholder" = "error"\nantenna = "off"',
            [BOTH[0], (BOTH[1][0], "error")],
        ),
        (WAIVER + 'stations = ["synt00bel"]', BOTH[1:]),
        (WAIVER + 'paths = ["in/*.20o"]', BOTH[1:]),
        (WAIVER + 'stations = ["ELSE"]', BOTH),
        (WAIVER + 'stations = ["SYNT"]\nuntil = 2019-12-31', BOTH),
    ],
)
def test_configuration(config, findings):
    save("rinexqc.toml", config)
    assert found() == findings


def test_the_report_shows_a_waivers_reason():
    save("rinexqc.toml", WAIVER + 'stations = ["SYNT"]')
    report = checked()
    assert (report["status"], [w["reason"] for w in report["waived"]]) == ("pass", ["On trial"])
    assert "Reason: On trial" in " ".join(run("check", "in").stdout.split())


def test_pyproject_and_the_command_lines_last_word():
    save(
        "pyproject.toml",
        '[project]\nname = "x"\n[tool.rinexqc]\nprofile = "rinex"'.encode("utf-16"),
    )
    assert (found(), found("--profile", "igs")) == ([], BOTH)


def test_thresholds():
    save("own.toml", "[thresholds]\ncompleteness_percent = 50")
    with_gap = splice(sound(epochs=8), 8, 7)
    assert found(text=with_gap) == [("igs/completeness", "warning")]
    assert found("--config", "own.toml", text=with_gap) == [("epoch/gaps", "note")]


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ('profil = "igs"', "unknown key 'profil'; did you mean 'profile'?"),
        ("[thresholds]\ncompletness_percent = 5", "did you mean 'completeness_percent'?"),
        ('ignore = ["epoch/gap"]', "unknown rule 'epoch/gap'; did you mean 'epoch/gaps'?"),
        (WAIVER, "a waiver needs stations or paths"),
        ("format_version = 2", "format_version"),
        ('history = ""', "it must name a file"),
    ],
)
def test_wrong_configuration(config, cause):
    save("rinexqc.toml", config)
    result = run("check", save("a.20o", V2))
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr
