import os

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


@pytest.fixture(autouse=True)
def _isolated(tmp_path, monkeypatch):
    """Each test runs in an empty folder, unaffected by the terminal or CI around it."""
    monkeypatch.chdir(tmp_path)
    for name in list(os.environ):
        if name in ("COLUMNS", "NO_COLOR", "FORCE_COLOR") or name.startswith("GITHUB_"):
            monkeypatch.delenv(name)
