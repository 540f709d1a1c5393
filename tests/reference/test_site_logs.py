from datetime import date

import pytest

import rinexqc
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reference.stations.dates import read_day, read_when
from rinexqc.reference.stations.lengths import read_metres
from tests.reference.site_logs import LOG, SINEX, receiver, site_log
from tests.reference.test_receivers import NEWER_TABLE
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


def found(text, log, name=None):
    report = report_on(text, name, site_logs=save("log", log), ignore=("name",))
    return [f"{finding.severity} {finding.rule}" for finding in report.findings]


OLD_SERIAL = put(V2, "REC #", 1, "7   ")
WRONG, VAGUE = ["error site-log/receiver"], ["note site-log/incomplete"]


def swap(removed, installed=None):
    old = receiver(1, serial="7", installed="2010-01-01", removed=removed)
    return site_log(old, receiver(2, installed=installed or removed))


@pytest.mark.parametrize(
    ("log", "with_old", "with_new"),
    [
        (swap("2020-01-01"), [], []),
        (swap("2020-01-01T00:00Z"), [], []),
        (swap("2020-01-01T00:01Z"), [], []),
        (swap("2020-01-01T15:00Z"), [], WRONG),
        (swap("2020-01-01 15:00 UTC"), [], WRONG),
        (swap("2019-12-31T23:50Z"), WRONG, []),
        (swap("2011/12"), WRONG, []),
        (swap("2019"), WRONG, []),
        (swap("2020"), VAGUE, VAGUE),
        (swap("2019/20"), VAGUE, VAGUE),
        (swap("Jan 2020"), VAGUE, VAGUE),
        (swap("2020-02"), [], WRONG),
        (swap("2020-03-01", "2020"), [], WRONG),
    ],
    ids=range(13),
)
def test_a_change_is_known_as_well_as_the_log_dates_it(log, with_old, with_new):
    assert (found(OLD_SERIAL, log), found(V2, log)) == (with_old, with_new)


def test_data_after_a_swap_on_the_same_day_get_both_entries_and_the_time():
    afternoon = OLD_SERIAL.replace(" 20  1  1  0 ", " 20  1  1 15 ")
    afternoon = afternoon.replace("1     1     0  ", "1     1    15  ")
    (finding,) = report_on(afternoon, site_logs=save("log", swap("2020-01-01T11:50Z"))).findings
    assert "since 2020-01-01 11:50 UTC: serial is '7' here and '1001'" in finding.message
    assert "from 2010-01-01 to 2020-01-01 11:50 UTC" in finding.message
    assert found(afternoon, swap("2020-01-01T11:50Z", "2020-01-01T18:00Z")) == []


@pytest.mark.parametrize(
    ("written", "first", "end"),
    [
        ("1996", "1996-01-01", "1997-01-01"),
        ("1996-MM-DDThh:mmZ", "1996-01-01", "1997-01-01"),
        ("1996/97", "1996-01-01", "1998-01-01"),
        ("2011-12", "2011-12-01", "2012-01-01"),
        ("2011-02-00", "2011-02-01", "2011-03-01"),
        ("02/2011", "2011-02-01", "2011-03-01"),
        ("??-FEB-2011", "2011-02-01", "2011-03-01"),
    ],
)
def test_a_partial_date_is_its_month_or_year(written, first, end):
    when = read_when(written)
    assert (str(when.earliest.date()), str(when.latest.date())) == (first, end)


@pytest.mark.parametrize("written", ["2011-13", "2011-02-30", "123", "9999-12-31"])
def test_a_wrong_date_is_not_taken_for_a_partial_one(written):
    with pytest.raises(ValueError, match="is no date"):
        read_when(written)


@pytest.mark.parametrize(
    "written",
    ["0.3048", "0,3048m", "30.48 cm", "304.8MM", "30.48 (cm)", "1 ft", "12 in", ".3048 (ARP)"],
)
def test_units_are_read(written):
    assert read_metres(written) == pytest.approx(0.3048)


@pytest.mark.parametrize("written", ["1 ft 6 in", "3 yd", "30.48 (in cm)", "1 234.5", "1e3", "5'"])
def test_a_length_in_doubt_is_refused(written):
    assert read_metres(written) is None


@pytest.mark.parametrize(
    ("serial", "findings"),
    [
        ("(A*, but note the first A5 is used in SINEX)", VAGUE),
        ("(A20, but note the first A5", VAGUE),
        ("(serial number)", VAGUE),
        ("TBD", VAGUE),
        ("2002 (A*, but note the first A5 is used in SINEX)", []),
    ],
)
def test_template_text_is_no_value(serial, findings):
    assert found(V2, LOG.replace(": 2002", f": {serial}")) == findings


OTHER_EQUIPMENT = site_log(receiver(1, "ROGUE SNR-8000")).replace("000.0500", "0.0700")
ELSEWHERE = OTHER_EQUIPMENT.replace("4027881.3", "4075580.7").replace("306998.0", "931853.7")
ELSEWHERE = ELSEWHERE.replace("4919499.0", "4801568.1")
ABROAD = ELSEWHERE.replace("99999M", "12345M")


@pytest.mark.parametrize(
    ("log", "name", "witness"),
    [
        (ABROAD.replace("SYNT", "ELSE"), "else0010.20o", "else0010.20o, with the marker 'SYNT"),
        (OTHER_EQUIPMENT.replace("SYNT", "ELSE"), "else0010.20o", "the marker is SYNT"),
        (OTHER_EQUIPMENT.replace("99999M", "12345M"), None, "99999M001 and not 12345M001"),
        (ELSEWHERE, None, "637.7 km away"),
        (ABROAD.replace("BEL", "DEU"), None, "SYNT00DEU"),
    ],
    ids=["all three", "marker", "domes", "position", "other country"],
)
def test_another_stations_log_is_one_finding_and_no_part_of_the_verdict(log, name, witness):
    report = report_on(V2, name, site_logs=save("log", log), ignore=("name", "igs"))
    assert [finding.rule for finding in report.findings] == ["site-log/other-station"]
    assert witness in report.findings[0].message
    assert report.cc.verdict == "synthesizable"


@pytest.mark.parametrize("marker", ["Bern", "FORT DAVIS", "SYNT00NLD"])
def test_a_place_name_or_a_country_code_is_not_another_station(marker):
    text = put(V2, "MARKER NAME", 1, marker)
    options = {"site_logs": save("log", LOG), "select": ("site-log",)}
    assert rules_fired(text, "SYNT00BEL_R_20200010000_01D_30S_MO.rnx", **options) == []


def test_a_slip_in_the_domes_number_or_position_hides_nothing():
    log = LOG.replace("99999M", "99989M").replace("306998", "-306998").replace("2002", "2003")
    assert sorted(found(V2, log)) == [
        f"error site-log/{rule}" for rule in ("antenna", "domes-number", "position")
    ]


@pytest.mark.parametrize(("made", "severity"), [("19:200", "warning"), ("20:032", "error")])
def test_a_sinex_file_older_than_the_data_gives_a_warning(made, severity):
    sinex = SINEX.replace("20:032", made).replace("0.0020", "0.0000").replace("10012", "1001 ")
    text = put(V2, "REC #", 41, "1.2.4")
    (finding,) = report_on(text, site_logs=save("igs.snx", sinex)).findings
    assert finding.severity == severity
    assert ("older than the data" in finding.message) == (severity == "warning")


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
