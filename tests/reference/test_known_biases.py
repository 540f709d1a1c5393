from datetime import date, datetime
from pathlib import Path

import pytest

import rinexqc
from rinexqc.reference.biases.catalogue import BiasCatalogue
from rinexqc.reference.biases.formats import dcb_text
from rinexqc.reference.biases.vehicles import Assignment, Vehicles, built_in_vehicles
from tests.support import CC, SHARED, needs_corpus, report_on, run, save, sound

BUILT_IN = BiasCatalogue()
JUNE_NS = BUILT_IN.to_apply(date(2026, 6, 15)).ns_by_prn


def month(first, values_ns, wild=None):
    rows = {prn: (ns, 0.001) for prn, ns in values_ns.items()} | (wild or {})
    name = f"P1C1{first:%y%m}_RINEX.DCB"
    return Path(save(name, dcb_text(first, first.replace(day=30), rows)))


def with_new_vehicle(prn, svn, day):
    rows = [
        held._replace(last=min(held.last, date.fromordinal(day.toordinal() - 1)))
        if held.prn == prn
        else held
        for held in built_in_vehicles().assignments
    ]
    return Vehicles([*rows, Assignment(prn, svn, day, date.max)], day)


def test_every_month_has_values_and_from_2021_every_vehicle():
    for day in (date(year, number, 20) for year in range(1994, 2028) for number in range(1, 13)):
        biases = BUILT_IN.to_apply(day)
        assert len(biases.ns_by_prn) >= 21, day
        assert day.year < 2021 or biases.ns_by_prn.keys() == biases.svn_by_prn.keys(), day


def test_days_before_1994_are_refused():
    with pytest.raises(rinexqc.RefusalError, match="begins in 1994"):
        BUILT_IN.to_apply(date(1993, 12, 31))


def test_a_day_between_solutions_takes_the_nearest_and_says_how_far():
    biases = BUILT_IN.to_apply(date(2025, 10, 17))
    assert (biases.source, biases.days_away) == ("CAS daily, 2025-06-26, 113 days away", 113)
    assert biases.ns_by_prn == BUILT_IN.to_apply(date(2025, 6, 26)).ns_by_prn


def test_a_prn_changes_its_value_with_its_vehicle():
    before, during, after = (BUILT_IN.to_apply(date(2026, 5, day)) for day in (2, 5, 10))
    assert (before.svn_by_prn[13], before.days_away_by_prn[13]) == (43, 310)
    assert before.ns_by_prn[13] == pytest.approx(-0.13, abs=0.03)  # 0.022 on the datum of 2025
    assert before.remarks == (
        "G13 (SVN 43) is from CAS daily, 2025-06-26, 310 days away.",
        "G13 is taken as SVN 43, but may have passed to its next vehicle already.",
    )
    assert 13 not in during.ns_by_prn
    assert (after.svn_by_prn[13], after.ns_by_prn[13]) == (83, 0.726)


def test_a_downloaded_month_extends_the_table_and_lends_its_datum():
    september = date(2026, 9, 1)
    moved_ns = {prn: round(ns + 0.2, 3) for prn, ns in JUNE_NS.items()}
    path = month(september, {prn: ns for prn, ns in moved_ns.items() if prn != 5})
    catalogue = BiasCatalogue(downloaded=[path])
    assert catalogue.measured_months - BUILT_IN.measured_months == {september}
    assert (BUILT_IN.edition, catalogue.edition) == (date(2026, 6, 30), date(2026, 9, 30))
    biases = catalogue.to_apply(date(2026, 9, 10))
    assert (biases.ns_by_prn, biases.days_away, biases.days_away_by_prn[5]) == (moved_ns, 0, 72)


def test_a_downloaded_month_outranks_a_day_but_not_a_built_in_month():
    days = date(2025, 6, 26), date(2026, 6, 26)
    paths = [month(day.replace(day=1), dict.fromkeys(JUNE_NS, 0.5)) for day in days]
    catalogue = BiasCatalogue(downloaded=paths)
    assert [catalogue.to_apply(day).ns_by_prn[1] for day in days] == [0.5, 0.626]


def test_a_wild_value_is_left_out_and_so_is_its_pull_on_the_others():
    pulled_ns = {prn: ns + 0.3 for prn, ns in JUNE_NS.items()}
    path = month(date(2026, 9, 1), pulled_ns, wild={28: (-1.0, 528.0)})
    biases = BiasCatalogue(downloaded=[path]).to_apply(date(2026, 9, 10))
    assert biases.ns_by_prn == pytest.approx(JUNE_NS, abs=0.06)
    assert "has an RMS of 528 ns" in biases.remarks[0]


def test_a_vehicle_that_was_never_measured_gets_no_value():
    day = date(2026, 10, 1)
    catalogue = BiasCatalogue(vehicles=with_new_vehicle(19, 99, day))
    biases = catalogue.to_apply(day)
    assert JUNE_NS.keys() - biases.ns_by_prn.keys() == {19}
    assert catalogue.why_lacking(19, biases) == "(SVN 99) was never measured"


def test_a_history_from_before_a_known_change_does_not_undo_it():
    rows = [held for held in built_in_vehicles().assignments if held.prn != 13]
    old = Vehicles([*rows, Assignment(13, 43, date(1997, 7, 23), date.max)], date(2026, 3, 1))
    assert BiasCatalogue(vehicles=old).to_apply(date(2026, 6, 1)).svn_by_prn[13] == 83


def test_convert_says_how_far_the_measurement_is():
    source = save("in.26o", sound(**CC, start=datetime(2026, 12, 22)))
    said = " ".join(run("convert", source, "out.26o", "--to", "non-cc").stdout.split())
    assert "175 days before this file" in said
    assert "`rinexqc update`" in said
    assert "2026-06-30, 175 days" in Path("out.26o").read_text()


def test_convert_names_a_vehicle_that_was_never_measured():
    text = sound(**CC, start=datetime(1996, 1, 5))
    text = text.replace(text.splitlines()[-7][-3:], "G28")
    assert rinexqc.convert(save("in.96o", text), "out.96o", to="non-cc").remarks == [
        "G28 (SVN 28) was never measured. Leave it out of the analysis, "
        "or give a table that has a value with --biases."
    ]


@pytest.mark.parametrize(("year", "answer"), [(2027, "flat"), (2035, "inconclusive")])
def test_a_fleet_of_like_vehicles_is_not_held_against_a_far_table(year, answer):
    alike_m = dict.fromkeys(JUNE_NS, 0.2)
    text = sound(start=datetime(year, 1, 1), epochs=480, satellite_biases_m=alike_m)
    assert report_on(text).cc.evidence.p1_c1 == answer


@needs_corpus
def test_june_2026_is_as_published():
    published = SHARED / "current/biases/P1C12606_RINEX.DCB"
    values = rinexqc.biases_on(date(2026, 6, 15), biases=published)
    assert rinexqc.biases_on(date(2026, 6, 15)) | {"G34": 0.941} == values
