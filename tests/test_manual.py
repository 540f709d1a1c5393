"""Runs what the manual and the CI recipes tell people to run."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from rinexqc.engine.registry import all_rules
from tests.support import EXAMPLES, ROOT, installs_packages, run, save

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the recipes are for a POSIX shell")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", Path(ROOT, page).read_text())


def shell(script, *arguments, **variables):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path} | variables
    command = ["bash", "-eo", "pipefail", "-c", script, "script", *arguments]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.fixture(autouse=True)
def _examples():
    shutil.copytree(EXAMPLES, "examples")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "console")], ids=lambda page: page.name
)
def test_commands_run_and_print_what_is_shown(page):
    for command, shown in re.findall(
        r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console"))
    ):
        result = shell(command)
        # 1 means that a file failed, as some examples do; any complaint starts with 'rinexqc:'.
        assert (result.returncode in (0, 1), "rinexqc:" in result.stderr) == (True, False), command
        assert " ".join(shown.split()) in " ".join(result.stdout.split()), command


def test_python_and_toml_examples():
    exec(blocks("docs/analysts.md", "python")[0], {})
    config = save("own.toml", blocks("docs/configuration.md", "toml")[0])
    receivers = save("receivers.toml", blocks("docs/receivers.md", "toml")[0])
    assert (
        run(
            "check", "examples/typo213a.99o", "--config", config, "--receivers", receivers
        ).exit_code
        == 0
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_rule_names_exist(page):
    text, families = page.read_text(), "|".join({name.partition("/")[0] for name in all_rules()})
    assert [
        link for link in re.findall(r"\]\(([^)#:]+)[)#]", text) if not (page.parent / link).exists()
    ] == []
    assert set(re.findall(rf"`((?:{families})/[a-z0-9-]+)`", text)) <= set(all_rules())


def test_upload_recipe_sends_only_a_sound_file():
    Path("server").mkdir()
    for name in ("zxii213a.99o", "typo213a.99o"):
        shell(
            'scp() { cp "$@"; }\n' + blocks("docs/operators.md", "sh")[0],
            f"examples/{name}",
            "server",
        )
    assert [path.name for path in Path("server").iterdir()] == ["zxii213a.99o"]


def test_gitlab_job_leaves_its_artefacts():
    job = yaml.safe_load(blocks("docs/ci.md", "yaml")[1])["rinexqc"]
    Path("examples").rename("data")
    assert shell("\n".join(job["script"])).returncode == 1
    assert all(
        Path(name).exists()
        for name in [*job["artifacts"]["paths"], job["artifacts"]["reports"]["junit"]]
    )


def test_cron_script_sorts_the_inbox():
    from tests.reference.site_logs import LOG

    script = next(block for block in blocks("docs/bureau.md", "sh") if block.startswith("#!"))
    shutil.rmtree("examples/orbits")
    Path("examples").rename("inbox"), save("logs/synt.log", LOG)
    for path in Path("inbox").iterdir():
        os.utime(path, (0, 0))
    assert shell(script.replace("/srv/gnss", ".").replace("/opt/rinexqc/bin/", "")).returncode == 1
    assert (len(list(Path("reports").iterdir())), list(Path("inbox").iterdir())) == (1, [])


def test_morning_script_monitors_though_the_update_fails():
    from simulator.network import write_network
    from tests.reference.site_logs import LOG

    script = next(block for block in blocks("docs/bureau.md", "sh") if " monitor " in block)
    script = script.replace("/srv/gnss", ".").replace("/opt/rinexqc/bin/", "")
    script = re.sub(r"rinexqc\s+update\b", "false", script)  # no test may download
    write_network(Path("history.sqlite"), stations=1, days=1), save("logs/synt.log", LOG)
    assert shell(script).returncode == 1
    written = ("www/index.html", "metrics/rinexqc.prom", "digests/centre.digest.txt")
    assert all(Path(name).is_file() for name in written)


def test_no_command_that_is_run_downloads():
    commands = "".join(block for page in PAGES for block in blocks(page, "console"))
    assert re.findall(r"(?m)^\$ .*rinexqc update(?!.* --from ).*", commands) == []


def action_steps():
    return [
        step["run"]
        for step in yaml.safe_load((ROOT / "action.yml").read_text())["runs"]["steps"]
        if "run" in step
    ]


@pytest.mark.parametrize("with_install", [False, pytest.param(True, marks=installs_packages)])
def test_action_script(with_install, tmp_path):
    Path("examples").rename("my data; $(false)")
    result = shell(
        "\n".join(action_steps()[0 if with_install else 1 :]),
        PYTHON=sys.executable,
        RUNNER_TEMP=str(tmp_path),
        GITHUB_ACTION_PATH=str(ROOT),
        GITHUB_STEP_SUMMARY="summary.md",
        PATHS="my data; $(false)/t*.99o\nmy data; $(false)/rogu213a.99o\n",
        ARGS="--fail-on warning --output rinexqc.html",
    )
    assert (result.returncode, result.stdout.count("::error ")) == (1, 1), result.stderr
    assert "1 passed, 1 failed" in Path("summary.md").read_text()
    assert Path("rinexqc.html").exists()


@pytest.mark.parametrize("step", [0, 1])
def test_action_shows_its_python_where_the_shared_library_is(step):
    show = '#!/bin/sh\necho "$LD_LIBRARY_PATH"; exit 1\n'
    for program in ("x64/bin/python", "rinexqc/bin/rinexqc"):
        save(program, show).chmod(0o755)
    variables = {"PYTHON": "x64/bin/python", "RUNNER_TEMP": ".", "LD_LIBRARY_PATH": "/own"}
    assert shell(action_steps()[step], **variables).stdout == "x64/bin/../lib:/own\n"


def test_pre_commit_recipe_pins_a_commit():
    (repository,) = yaml.safe_load(blocks("docs/ci.md", "yaml")[2])["repos"]
    assert re.fullmatch("[0-9a-f]+", repository["rev"])


@installs_packages
def test_pre_commit_hook(tmp_path):
    save("examples/notes.txt", "not checked")
    script = 'git init -q . && git add examples && pre-commit try-repo "$1" rinexqc --all-files'
    result = shell(script, str(ROOT), PRE_COMMIT_HOME=str(tmp_path / ".cache"))
    assert (result.returncode, "5 files checked: 3 passed, 2 failed" in result.stdout) == (
        1,
        True,
    ), result


def test_shell_completion():
    result = shell(
        "rinexqc",
        _RINEXQC_COMPLETE="complete_bash",
        COMP_WORDS="rinexqc check --format sa",
        COMP_CWORD="3",
    )
    assert result.stdout.split() == ["sarif"]
