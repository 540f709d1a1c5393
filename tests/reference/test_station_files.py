import gzip
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import pytest

from rinexqc.common.errors import UsageError
from rinexqc.reference.stations.catalogue import StationCatalogue
from rinexqc.reference.stations.contacts import plain_addresses
from tests.reference.site_logs import LOG, SINEX
from tests.reference.station_files import (
    RECEIVER,
    STA,
    STATION_INFO,
    XML,
    bernese,
    bernese_row,
    gamit_cells,
    station_info,
)
from tests.support import V2, put, report_on, run, save

FORMS = {"xml": XML, "gamit": STATION_INFO, "bernese": STA}
each_form = pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
NOT_COMPARED = ("site-log/incomplete", "note")


def history(text):
    (found,) = StationCatalogue(save("stations", text)).find("SYNT")
    return found


def equipment(text):
    found = history(text)
    assert found.fault is None
    periods = (*found.receivers, *found.antennas, *found.eccentricities)
    return [(str(p), {name: value.text for name, value in p.values.items()}) for p in periods]


def findings(text, header=V2):
    return report_on(header, site_logs=save("stations", text)).findings


def fired(text, header=V2):
    return [(finding.rule, finding.severity) for finding in findings(text, header)]


def test_geodesyml_gives_what_the_text_log_does():
    assert equipment(XML) == [
        (when, {name: text.replace("000.", "0.") for name, text in values.items()})
        for when, values in equipment(LOG)
    ]
    assert (history(XML).code, fired(XML)) == ("SYNT00BEL", [])


@each_form
def test_files_as_people_save_them(text):
    windows = text.replace("\n", "\r\n")
    stripped = "\n".join(map(str.rstrip, text.split("\n")))
    for saved in (
        windows.encode("utf-16"),
        "\xef\xbb\xbf\n" + stripped,
        gzip.compress(text.encode()),
    ):
        assert equipment(saved) == equipment(text)


@pytest.mark.parametrize(
    ("text", "source", "line", "severity"),
    [
        (XML.replace("NorthEcc.>0.0000", "NorthEcc.>0.0200"), "GeodesyML file", 20, "error"),
        (station_info(gamit_cells() | {"Ant N": " 0.0200"}), "GAMIT table", 3, "warning"),
        (STA.replace("999999    0.0000", "999999    0.0200"), "Bernese table", 10, "error"),
    ],
    ids=FORMS,
)
def test_a_difference_names_its_axis_source_and_line(text, source, line, severity):
    (finding,) = (f for f in findings(text) if (f.rule, f.severity) != NOT_COMPARED)
    assert (finding.rule, finding.severity) == ("site-log/eccentricity", severity)
    assert source in finding.message
    assert f": north is '0.0000' here and '0.0200' at stations:{line}" in finding.message


@pytest.mark.parametrize("text", [STATION_INFO, STA], ids=["gamit", "bernese"])
def test_fix_takes_from_a_table_only_when_told_to(text):
    options = ("--site-logs", save("stations", text.replace("0.0500", "0.0700")))
    source = save("in/synt0010.20o", V2)
    run("fix", source, "synt0010.20o", *options)
    kept = Path("synt0010.20o")
    assert not kept.exists() or "        0.0500" in kept.read_text()
    run("fix", source, trusted := Path("b.20o"), *options, "--trust-log")
    assert "        0.0700" in trusted.read_text()


def test_columns_of_station_info_in_any_order_or_parted_by_tabs():
    cells = gamit_cells()
    tabbed = "\t".join(["*SITE", *cells]) + "\n " + "\t".join(["SYNT", *cells.values()])
    assert equipment(station_info(dict(reversed(cells.items())))) == equipment(STATION_INFO)
    assert equipment(tabbed) == equipment(STATION_INFO)


def test_a_value_that_runs_into_the_separator():
    text = STATION_INFO.replace("1.2.3".ljust(21), firmware := "1.2.3 Feb, 17, 2004 p")
    assert equipment(text)[0][1] == {
        "type": "ASHTECH Z-XII3",
        "serial": "1001",
        "firmware": firmware,
    }


def test_other_heights_and_gamit_codes_are_named_and_not_compared():
    cells = gamit_cells() | {"HtCod": "SLBGP", "Ant Ht": " 1.2000", "RcvCod": "TRMSSE"}
    del cells["Receiver Type"]
    (note,) = findings(station_info(cells))
    assert note.message == (
        "Not compared, for lack of a value in stations: receiver type (line 3 has only GAMIT's "
        "code TRMSSE), eccentricity up (line 3 has a height of type SLBGP, not DHARP), "
        "DOMES number, position"
    )


@pytest.mark.parametrize(("hour", "is_bridged"), [(3, True), (5, False)])
def test_station_info_bridges_six_hours(hour, is_bridged):
    rows = gamit_cells(stop="2019 365 22  0  0"), gamit_cells(f"2020   1  {hour}  0  0")
    moment = datetime(2020, 1, 1, 1)
    assert history(station_info(*rows)).covers(moment, moment) == is_bridged


def test_wildcards_cut_serials_and_undefined_equipment_are_no_fault():
    default = bernese_row("????").replace("0.0500", "9.0000")
    own = bernese_row("SYNT?99999M001", stop="2099 12 31 00 00 00").replace("1001 ", "10012")
    own = own.replace("AOAD/M_T        NONE", " *** UNDEFINED ***  ").replace("0.0500", "0.0000")
    assert fired(bernese(own, default), put(V2, "REC #", 1, "1001234")) == [NOT_COMPARED]
    assert fired(bernese(own), put(V2, "REC #", 1, "7710012")) == [NOT_COMPARED]


def test_format_1_03_gives_the_long_name():
    row = bernese_row(more="   0.0  SYNT00BEL")
    assert history(bernese(row, version="1.03")).code == "SYNT00BEL"
    with pytest.raises(UsageError, match=r"FORMAT VERSION is 1\.00"):
        history(bernese(row, version="1.00"))


@pytest.mark.parametrize(("year", "severity"), [(2019, "note"), (2021, "warning")])
def test_a_renamed_station_is_found_while_the_renaming_holds(year, severity):
    renaming = f"{'NEWN 99999M002':22}001  {f'{year} 01 01 00 00 00':42}SYNT*\n"
    text = bernese(bernese_row("NEWN 99999M002"), renamings=renaming)
    assert fired(text) == [("site-log/incomplete", severity)]


def test_linked_equipment_is_followed_only_within_the_file():
    linked = XML.replace(f">{RECEIVER}", ' xlink:href="#r1">')
    linked = linked.replace("<geo:siteLog>", RECEIVER + "<geo:siteLog>")
    assert equipment(linked) == equipment(XML)
    assert "leads to nothing in the file" in history(linked.replace("#r1", "other.xml#r1")).fault


@pytest.mark.parametrize("removed", ["2019-12-01T10:00:00Z", "2020-01-01T00:00:00Z"])
def test_xml_that_lacks_the_newest_receiver_warns(removed):
    text = XML.replace("<geo:dateRemoved/>", f"<geo:dateRemoved>{removed}</geo:dateRemoved>")
    assert fired(text.replace(">1001<", ">7<")) == [("site-log/incomplete", "warning")]


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("?>", '?><!DOCTYPE a [<!ENTITY e SYSTEM "own.txt">]>', "DOCTYPE"),
        ("<geo:siteLog>", "<a>" * 70, "line 3: elements are nested more than 64"),
        ("<geo:siteLog>", "<geo:siteLog>" + " " * 2**20, "larger than 1 MiB"),
        ("</geo:GeodesyML>", "", "damaged or cut short"),
        ("egeodesy:0.5", "egeodesy:0.2", "0.4 to 0.6"),
    ],
    ids=["entity", "depth", "size", "cut", "version"],
)
def test_xml_that_is_refused(old, new, reason, monkeypatch):
    monkeypatch.setattr("rinexqc.reference.stations.xml_tree.LARGEST_MIB", 1)
    assert reason in history(XML.replace(old, new)).fault


def test_rank_of_the_forms():
    best_first = [save(f"logs/{n}", t) for n, t in enumerate((LOG, XML, SINEX, STA, STATION_INFO))]
    for path in best_first:
        assert [h.file_name for h in StationCatalogue(path.parent).find("SYNT")] == [path.name]
        path.unlink()


def test_newer_xml_is_named_and_holds_fix_back():
    save("logs/new.xml", XML.replace("2020-02-01", "2021-02-01"))
    logs = save("logs/old.log", LOG.replace("000.0500", "0.0700")).parent
    (finding,) = report_on(V2, site_logs=logs).findings
    assert "leaves it as it is: new.xml is newer than the log" in finding.help


def test_a_horizontal_zero_in_xml_holds_fix_back():
    (finding,) = findings(XML, put(V2, "DELTA H/E/N", 23, "0.0200"))
    assert "leaves it as it is: GeodesyML often has 0" in finding.help


def test_a_bad_file_in_a_folder_is_reported_and_stops_nothing():
    save("logs/OLD.STA", STA.replace("1.01", "1.00"))
    (note,) = report_on(V2, site_logs=save("logs/a.xml", XML).parent).findings
    assert (note.rule, note.severity) == ("site-log/unreadable", "note")
    assert note.message.startswith("OLD.STA among the station files cannot be read")


def test_the_xml_library_is_imported_only_when_needed():
    script = (
        "import sys, rinexqc.reference.stations.catalogue; sys.exit('defusedxml' in sys.modules)"
    )
    root = Path(__file__).parents[2]
    assert subprocess.run([sys.executable, "-c", script], cwd=root, check=False).returncode == 0


def test_contacts_are_those_of_the_primary_contact():
    sections = """11.  On-Site, Point of Contact Agency Information
     Primary Contact
       E-mail : Desk <a@example.org>,
              : b@example.org
     Secondary Contact
       E-mail : second@example.org
12.  Responsible Agency
       E-mail : A@example.org; c@example.org
"""
    assert history(LOG + sections).contacts == ("a@example.org", "b@example.org", "c@example.org")
    parties = "".join(
        f"<geo:siteContact><electronicMailAddress><s>{name}@example.org</s>"
        "</electronicMailAddress></geo:siteContact>"
        for name in "ab"
    )
    with_parties = XML.replace("</geo:siteLog>", parties + "</geo:siteLog>")
    assert history(with_parties).contacts == ("a@example.org",)
    assert plain_addresses(["a (at) example.org", "a@b", "-o@example.org", "a@b@example.org"]) == ()
