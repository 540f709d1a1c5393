import pytest

from rinexqc.history.deliveries import Delivery
from rinexqc.history.rows import Equipment
from rinexqc.monitoring.changes import declared_changes

OLD = Equipment("ONE", None, "1", "1.0", "non-cc", "ANT  NONE", "2", 0.05, 0.0, 0.0, None)


def file(day, span="daily", major="3", verdict="synthesizable", **header):
    start_s = round(day * 86_400)
    return Delivery(
        0, "", span, start_s, None, True, False, 9, major, verdict, OLD._replace(**header)
    )


CASES = {
    "one day, one change": (
        [file(0), file(1, receiver="TWO", style="cc", verdict="ready", up_m=0.1)],
        [
            "2: receiver from ONE to TWO; class from non-CC to CC; height from 0.0500 m to "
            "0.1000 m; verdict from synthesizable to ready"
        ],
    ),
    "there and back": (
        [file(0), file(1, firmware="2"), file(2)],
        ["2: firmware from 1.0 to 2", "3: firmware from 2 to 1.0"],
    ),
    "after a gap": (
        [file(0), file(9, antenna="ANT  LEIS")],
        ["10: antenna from ANT to ANT LEIS (some time after 1970-01-01)"],
    ),
    "hourly files show it first": (
        [
            *(file(0), file(0, "hourly"), file(1), file(1.5, "hourly", firmware="2.0")),
            file(2, firmware="2.00"),
        ],
        ["2: firmware from 1.0 to 2.0"],
    ),
    "with a new version of RINEX": (
        [file(0, major="2"), file(1, receiver="TWO")],
        ["2: receiver from ONE to TWO"],
    ),
    "two sorts that differ": (
        [
            file(day, major="2", firmware="1", verdict="ready") if day % 2 else file(day)
            for day in range(6)
        ],
        [],
    ),
    "spelling": ([file(0), file(1, receiver="one", antenna="ANT", east_m=-0.0)], []),
    "unknown": ([file(0), file(1, up_m=None, style="unknown", verdict="undetermined")], []),
    "corrected": ([file(0), file(1, receiver="TYPO"), file(1), file(2)], []),
    "one bad hour": (
        [file(n / 3, "hourly", verdict="not-ready" if n == 4 else "ready") for n in range(9)],
        [],
    ),
}


@pytest.mark.parametrize(("files", "changes"), CASES.values(), ids=CASES)
def test_declared_changes(files, changes):
    found = declared_changes(files)
    assert [f"{c.date.day}: {c.message.removeprefix('Changed ')}" for c in found] == changes
