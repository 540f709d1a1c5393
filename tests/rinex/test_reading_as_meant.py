"""Overflows, continuation lines, leap seconds and events: one finding, and the meant values."""

# ruff: noqa: E501

from datetime import datetime

import pytest

from rinexqc.analysis.survey import survey
from rinexqc.rinex.header import records
from tests.rules.epoch_cases import DATA_3, MIXED_3, NAMES, THIRTEEN
from tests.support import (
    V2,
    V3,
    plus_record,
    put,
    report_on,
    rules_fired,
    sound,
    source_of,
    splice,
    with_event,
    with_record,
)

XYZ, DELTA, SLOTS = "APPROX POSITION XYZ", "ANTENNA: DELTA H/E/N", "GLONASS SLOT / FRQ #"
TYPES_2, TYPES_3, SHIFT = "# / TYPES OF OBSERV", "SYS / # / OBS TYPES", "SYS / PHASE SHIFT"
COUNTS = "PRN / # OF OBS"
WIDE_XYZ = "4027881.12345678901234306998.123456789012344919499.12345678901234"
LONG_SERIAL = V3.replace("1001".ljust(20), "1234567890123456789012", 1)
RECORD = DATA_3[1]


def raw_line(text, content, label, above="END OF HEADER", remove=0):
    return splice(text, above, remove, f"{content:60}{label}\n")


def slots(count):
    return "".join(f"R{slot:02d}  1 " for slot in range(1, count + 1))


def two_slot_lines(last, text=V3):
    return plus_record(plus_record(text, SLOTS, f"  9 {slots(8)}"), SLOTS, f"    {last}")


def with_counts(last):
    text = V3
    for name, count in zip(NAMES, ("     4", "     4", last), strict=True):
        text = plus_record(text, COUNTS, f"   {name}{count}")
    return text


def with_ranges(change, text=V3):
    """Change C1, P1 and P2 by a function of the satellite's name and the range."""
    header, end, data = text.partition("END OF HEADER\n")
    lines = data.splitlines(keepends=True)
    for at, line in enumerate(lines):
        for start in (35, 51, 67) if line[0] != ">" else ():
            value = change(line[:3], float(line[start : start + 14]))
            lines[at] = f"{lines[at][:start]}{value:14.3f}{line[start + 14 :]}"
    return header + end + "".join(lines)


# fmt: off
ONE_FINDING = {
    "wide position": (raw_line(V3, WIDE_XYZ, XYZ, XYZ, 1), "record/overflow", "x overflows"),
    "wide height": (with_record(V3, DELTA, "0.05000000000000 0.0 0.0"), "record/overflow", "up overflows"),
    "long comment": (raw_line(V3, "word " * 13, "COMMENT"), "record/overflow", "text overflows its columns by 4"),
    "long serial": (LONG_SERIAL, "record/overflow", "serial overflows"),
    "nine slots": (raw_line(V3, f"  9 {slots(9)}", SLOTS), "record/overflow", "list overflows"),
    "pushed slots": (raw_line(V3, f"  8    {slots(8)}", SLOTS), "record/overflow", "list overflows"),
    "wide shift": (raw_line(V3, "G L1C -0.2500000  01 G01".ljust(62), SHIFT, SHIFT, 1), "record/overflow", "cycles"),
    "starred position": (put(V3, XYZ, 15, "*" * 14), "record/unreadable-number", "overflow"),
    "starred count": (put(V3, TYPES_3, 4, "***"), "types/count", "overflow"),
    "starred channel": (two_slot_lines("R09 **"), "record/list", "overflow"),
    "starred value": (put(V3, 2, 4, "*" * 14), "value/unreadable", "overflow"),
    "wide phase": (splice(V3, 2, 1, RECORD[:3] + "-1234567890.123" + RECORD[17:]), "value/misplaced", "'-1234567890.123' is an overflow"),
    "wide phase in RINEX 2": (put(V2, 2, 17, "12345678901.123"), "value/misplaced", "overflow"),
    "starred clock": (put(V3, 5, 42, "*" * 15), "epoch/unreadable-clock", "overflow"),
    "wide clock": (put(plus_record(V3, "RCV CLOCK OFFS APPL", "     0"), 5, 41, "-12.345678901234"), "epoch/unreadable-clock", "overflows"),
    "starred satellite count": (put(V2, 8, 30, "***"), "epoch/satellite-count", "overflow"),
    "starred satellite count in RINEX 3": (put(V3, 5, 33, "***"), "epoch/satellite-count", "overflow"),
    "wide first second": (V3.replace("0.0000000     GPS", "0.00000000000     GPS"), "record/overflow", "second overflows"),
    "short repeat": (put(splice(V3, 5, 0, RECORD[:51] + "\n"), 1, 35, "4"), "satellite/repeated", "conflicting values"),
    "starred seconds": (put(V3, 5, 19, "*" * 11), "epoch/unreadable", "overflowed"),
    "orphan types": (raw_line(V3, "       C5Q L5Q", TYPES_3, TYPES_3), "record/orphan-line", "continues no"),
    "orphan types in RINEX 2": (raw_line(V2, "          D1", TYPES_2, TYPES_2), "record/orphan-line", "continues no"),
    "types left over": (plus_record(V2, TYPES_2, "          D1"), "record/orphan-line", "continues no"),
    "lines exchanged": (raw_line(plus_record(V3, SLOTS, "    R09  1"), f"  9 {slots(8)}", SLOTS), "record/orphan-line", SLOTS),
    "continued channel": (two_slot_lines("R09  7"), "record/list", "outside -7 to 6"),
    "continued out of columns": (two_slot_lines("  R09  1"), "record/list", "out of its columns"),
    "unreadable count": (with_counts("     x"), "record/list", "not a count"),
    "counts left over": (plus_record(with_counts("     4"), COUNTS, f"{4:12}"), "record/orphan-line", COUNTS),
    "uncounted satellite": (put(THIRTEEN, 2, 36, "G14"), "epoch/continuation", "'G14'"),
    "BeiDou leap seconds": (with_record(sound("4.00"), "LEAP SECONDS", f"{4:6}{'':18}BDS"), "record/invalid-value", "RINEX 4"),
    "ninth day": (with_record(V3, "LEAP SECONDS", "    18    18  1929     9"), "record/invalid-value", "0 to 7"),
    "no types": (plus_record(MIXED_3, TYPES_3, "E    0"), "types/count", "for Galileo is empty"),
    "no blank after the mark": (splice(V3, 1, 1, ">" + DATA_3[0][2:]), "epoch/misaligned", "column 2 on"),
    "two doubled": (put(splice(V3, 5, 0, RECORD[:51] + "\n" + DATA_3[2]), 1, 35, "5"), "satellite/repeated",
                    f"{NAMES[0]} and {NAMES[1]} stand twice in an epoch, with conflicting values in 1 of"),
    "doubled alike": (put(splice(V3, 5, 0, RECORD), 1, 35, "4"), "satellite/repeated", "the same values"),
    "new height": (put(with_event(V3, (f"{1.234:14.4f}{0:14.4f}{0:14.4f}", DELTA)), 5, 3, "2020 01 01 00 00 15.0000000"),
                   "header/site-changed", "At 2020-01-01 00:00:15, an event changes the antenna's height and offsets from 0.0500"),
    "new position": (with_event(V2, (f"{4027881:14.4f}{307998:14.4f}{4919499:14.4f}", XYZ)), "header/site-changed", "307998.0000"),
    "one false track": (with_ranges(lambda name, m: m + 6e7 * (name == NAMES[0])), "value/impossible-range", f"on {NAMES[0]}, of 3"),
}
# fmt: on


@pytest.mark.parametrize(("text", "rule", "says"), ONE_FINDING.values(), ids=ONE_FINDING)
def test_one_finding_names_the_cause(text, rule, says):
    findings = report_on(text).findings
    assert [finding.rule for finding in findings] == [rule]
    assert says in next(finding.message for finding in findings if finding.rule == rule)


def test_overflowing_fields_are_read_as_meant():
    header = survey(source_of(raw_line(LONG_SERIAL, WIDE_XYZ, XYZ, XYZ, 1))).header
    assert header.vector(records.POSITION) == pytest.approx(
        (4027881.1235, 306998.1235, 4919499.1235), abs=1e-3
    )
    fields = [header.value(records.RECEIVER, name) for name in ("serial", "type", "firmware")]
    assert fields == ["1234567890123456789012", report_on(V3).receiver.reported, "1.2.3"]


def test_leap_second_in_glonass_time_is_an_epoch_of_its_own():
    text = sound("3.04", start=datetime(2016, 12, 31, 23, 59, 58), interval_s=1)
    text = put(put(text, 9, 3, "2016 12 31 23 59 60"), 13, 20, " 0").replace("     GPS", "     GLO")
    report = report_on(text)
    assert (report.findings, report.epochs) == ([], 4)


@pytest.mark.parametrize(("version", "rules"), [("4.01", []), ("4.00", ["types/unknown-code"])])
def test_gps_codes_1r_and_2r_came_with_4_01(version, rules):
    assert rules_fired(sound(version).replace("S1C S2W", "S1R S2R")) == rules


def test_high_glonass_channels_were_once_in_use():
    old = sound("3.04", start=datetime(2004, 3, 1))
    assert rules_fired(two_slot_lines("R09 12", old)) == []


def test_a_glonass_satellite_under_test_may_be_on_channel_7():
    assert rules_fired(two_slot_lines("R28  7")) == []


def test_clock_that_gps_shows_excuses_another_systems_range():
    mixed = plus_record(MIXED_3, TYPES_3, "E    7 L1C L5Q C1C C1X C5Q S1C S5Q")
    mixed = mixed.replace(f"\n{NAMES[0]}", "\nE14")
    early = with_ranges(lambda name, m: 14.6e6 if name == "E14" else m - 5.7e6, mixed)
    assert rules_fired(early, select=("value",)) == []


def test_a_few_false_tracks_are_a_warning_that_does_not_blame_the_types():
    [finding] = report_on(ONE_FINDING["one false track"][0]).findings
    assert (finding.severity, "order" in finding.help) == ("warning", False)


def test_a_wandering_fix_in_an_event_is_a_note():
    text = with_event(V2, (f"{4027883:14.4f}{306998:14.4f}{4919499:14.4f}", XYZ))
    assert [(f.rule, f.severity) for f in report_on(text).findings] == [
        ("header/site-changed", "note")
    ]


def test_a_gap_elsewhere_is_not_hidden_by_an_unreadable_epoch():
    text = put(splice(sound("3.04", epochs=400), 41, 4), 5, 1, "<")
    assert rules_fired(text) == ["epoch/unreadable", "epoch/gaps"]


def test_joined_files_do_not_hide_an_unreadable_value():
    later = sound("3.04", start=datetime(2020, 1, 1, 0, 2))
    assert rules_fired(put(V3, 2, 9, "x") + later) == ["value/unreadable", "file/joined"]
