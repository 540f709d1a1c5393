from datetime import date
from pathlib import Path

import pytest

from rinexqc.common.errors import UsageError
from rinexqc.history.rows import StationRow
from rinexqc.history.store import History
from rinexqc.monitoring.attendance.ledger import Cadence
from rinexqc.monitoring.expected import read_expected
from rinexqc.monitoring.station_list import read_station_list
from tests.reference.site_logs import receiver, site_log
from tests.support import V2, V3, save


@pytest.mark.parametrize(
    "content",
    [
        "BRUX00BEL\nZIMM\n",
        "# ours\r\n\r\n brux00bel  # Brussels\r\nzimm",
        "BRUX00BEL, zimm",
        "core sites:\n- BRUX00BEL Royal Observatory\n- ZIMM Bern\n",
        'Our network\nOwner;Station\n"ROB; Uccle";BRUX00BEL\nAIUB;ZIMM\n'.encode("utf-16"),
        "#StationName,Agency\nBRUX00BEL,NASA\nZIMM,AIUB\n",
    ],
)
def test_a_list_as_people_type_it(content):
    expected = read_expected(save("list.txt", content))
    assert (list(expected.stations), expected.notes) == (["BRUX00BEL", "ZIMM"], [])


def test_a_line_may_name_kinds_and_addresses_and_a_doubtful_one_is_reported():
    entries, doubtful = read_station_list("BRUX Hourly high-rate a@b.org\nZIMM0\nWTZR ONSAA\n")
    assert entries == [
        ("BRUX", (Cadence.HOURLY, Cadence.HIGH_RATE), ("a@b.org",)),
        ("WTZR", (), ()),
    ]
    assert doubtful == [2, 3]


def test_short_and_long_codes_meet():
    known = {code: StationRow(code, None, None) for code in ("BRUX00BEL", "ZIMM", "ABCD00AUS")}
    expected = read_expected(save("list.txt", "brux ZIMM00CHE ABCD00USA"))
    assert set(expected.named_as(known)) == {"BRUX00BEL", "ZIMM", "ABCD00USA"}


def test_a_site_log_expects_files_while_a_receiver_is_in_place():
    log = save("logs/synt.log", site_log(receiver(1, removed="2020-03-01T10:00Z")))
    duty = read_expected(log.parent).stations["SYNT00BEL"].duty
    assert list(map(date.fromordinal, duty[1:])) == [date(2019, 6, 2), date(2020, 2, 29)]


@pytest.mark.parametrize("text", [V2, V3, "some words of prose\n" + "Nothing but prose\n" * 11])
def test_another_text_is_not_taken_for_a_list(text):
    with pytest.raises(UsageError, match="no list of stations"):
        read_expected(save("list.txt", text))


def test_a_history_is_not_taken_for_a_list():
    with History("h.sqlite"), pytest.raises(UsageError, match="is a database"):
        read_expected(Path("h.sqlite"))
