import pytest

from rinexqc.history.store import History


@pytest.fixture
def history():
    with History("h.sqlite") as opened:
        opened._connection.execute("PRAGMA synchronous = OFF")  # no test pulls the plug
        yield opened
