import os
from datetime import date

import pytest

from rinexqc.updating import update, web
from tests.updating.mirrors import MONTH, OTHER_MONTH, Server


@pytest.fixture(autouse=True)
def _direct_and_quick(monkeypatch):
    for name in list(os.environ):
        if name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setattr(web, "PAUSES_S", (0, 0))


@pytest.fixture
def server(monkeypatch):
    """Few months are sought, so that the tests take no longer as time goes by."""
    months = [date(2023, 12, 1), date(2024, 1, 1), OTHER_MONTH, MONTH]
    monkeypatch.setattr(update, "_months_before", lambda today: months)
    with Server() as started:
        yield started
        started.shutdown()
