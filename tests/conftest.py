import compileall
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, so that a failure in CI repeats at the desk.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Set for the whole run, child processes included: no test sees the developer's own downloads, and
# a bare `rinexqc update`, as in the manual, looks into a folder that is not there.
_NOWHERE = str(Path(__file__).with_name("nowhere"))
for _place in ("DATA", "IGS_ADDRESS", "CODE_ADDRESS", "ORBITS_ADDRESS"):
    os.environ[f"RINEXQC_{_place}"] = _NOWHERE


def pytest_configure(config):
    """Where Python is told to write no bytecode, each child process would compile all again."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(Path(__file__).parents[1] / "rinexqc", quiet=2)


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test runs in an empty folder, unaffected by the terminal or CI around it."""
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name in ("COLUMNS", "NO_COLOR", "FORCE_COLOR") or name.startswith("GITHUB_"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("RINEXQC_DATA", str(tmp_path / ".rinexqc-data"))
