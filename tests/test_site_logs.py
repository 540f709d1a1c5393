from datetime import date

import pytest

import rinexqc
from rinexqc.stations.catalogue import StationCatalogue
from rinexqc.stations.dates import read_day
from tests.site_logs import LOG, SINEX, receiver, site_log
from tests.support import (
    CORPUS,
    SHARED,
    V2,
    needs_corpus,
    put,
    report_on,
    rules_fired,
    run,
    save,
    with_receiver,
)
from tests.test_receivers import NEWER_TABLE


@pytest.mark.parametrize(
    "log",
    [
        LOG.replace("\n", "\r\n").encode("utf-16"),
        LOG.replace("\n", "\r"),
        LOG.replace("Form\n", "Form f\xfcr uns\n", 1),
        LOG.upper(),
        LOG.lower(),
        "\n".join(" ".join(line.split()) for line in LOG.splitlines()),
        LOG.replace("M_T        NONE", "M_T"),
        site_log(code="synt"),
    ],
    ids=["utf-16", "cr", "latin-1", "upper", "lower", "squeezed", "radome apart", "version 1"],
)
def test_logs_as_people_type_them(log):
    path = save("log", log)
    assert rules_fired(V2, site_logs=path) == []
    assert rules_fired(put(V2, "REC #", 1, "7"), site_logs=path) == ["site-log/receiver"]


@pytest.mark.parametrize(
    "written",
    [
        "2003-07-30T12:00Z",
        "2003-07-30Thh:mmZ",
        "(2003-7-30)",
        "30-JUL-2003",
        "30 July 03",
        "Jul 30, 2003",
        "2003/07/30",
        "30.07.2003",
        "7/30/2003",
        "20030730",
    ],
)
def test_spellings_of_a_date(written):
    assert read_day(written) == date(2003, 7, 30)


def test_the_newest_log_counts_whatever_its_version():
    save("logs/synt00bel_20190101.log", site_log(receiver(1, serial="1")))
    logs = save("logs/synt_20200201.log", site_log(code="SYNT")).parent
    save("logs/else_20200101.log", b"\x1f\x8b broken")
    assert rules_fired(V2, site_logs=logs) == []


def test_either_block_will_do_on_a_change_day():
    log = save(
        "log",
        site_log(
            receiver(1, serial="7", removed="2020-01-01T15:00Z"),
            receiver(2, installed="2020-01-01T15:00Z"),
        ),
    )
    assert (
        rules_fired(V2, site_logs=log)
        == rules_fired(put(V2, "REC #", 1, "7   "), site_logs=log)
        == []
    )


@pytest.mark.parametrize(
    ("logged", "verdict"), [("ROGUE SNR-8000", "undetermined"), ("JPS LEGACY", "synthesizable")]
)
def test_a_logged_receiver_of_the_other_class_leaves_the_verdict_open(logged, verdict):
    assert report_on(V2, site_logs=save("log", site_log(receiver(1, logged)))).cc.verdict == verdict


def test_sinex_keeps_five_characters_of_a_serial_and_has_north_before_east():
    sinex, text = save("igs.snx", SINEX), put(V2, "REC #", 1, "10012345")
    assert rules_fired(put(text, "DELTA H", 41, "2"), site_logs=sinex) == []
    assert rules_fired(put(text, "DELTA H", 27, "2"), site_logs=sinex) == ["site-log/eccentricity"]


def test_a_path_without_logs_is_wrong_usage():
    assert run("check", save("a.20o", V2), "--site-logs", save("notes", "x")).exit_code == 2


def test_a_newer_equipment_table_adds_names_and_its_edition():
    table = save("rcvr_ant.tab", NEWER_TABLE)
    assert rules_fired(with_receiver(V2, "JPS NEW"), equipment=table) == []
    (finding,) = report_on(with_receiver(V2, "JPS NEWER"), equipment=table).findings
    assert "2026-03-02" in finding.message


@needs_corpus
def test_real_files_agree_with_their_logs_and_all_of_igs_snx_loads():
    stations = SHARED / "data/stations"
    files = [*CORPUS.glob("*/BRUX*"), *CORPUS.glob("*/houz*")]
    report = rinexqc.check(files, site_logs=stations, select=["site-log"], header_only=True)
    assert [file.findings for file in report.files] == [[]] * 4
    assert len(StationCatalogue(stations / "igs.snx")) > 500


def test_a_report_never_replaces_the_log():
    log = save("own.log", LOG)
    assert run("check", save("a.20o", V2), "--site-logs", log, "-o", log).exit_code == 2
    assert log.read_text() == LOG
