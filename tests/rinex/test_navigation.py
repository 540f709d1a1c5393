"""The navigation reader: what it reads, and what damage costs."""

import gzip
import random
import re

import numpy as np
import pytest

from rinexqc.rinex import limits
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.navigation.layout import Kepler, State
from rinexqc.rinex.navigation.numbers import decode_fields
from rinexqc.rinex.navigation.reader import read_navigation
from tests.navigation_texts import GLONASS_3, GLONASS_305, GPS_2, GPS_3, GPS_4, records
from tests.support import V3, line_of, source_of, splice

TEXTS = {"2": GPS_2, "3": GPS_3, "4": GPS_4, "R 3.04": GLONASS_3, "R 3.05": GLONASS_305}
each_layout = pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)


def read(content):
    return read_navigation(source_of(content))


def orbits(navigation):
    return {
        (
            r.satellite(at),
            int(r.toc_ns[at]),
            *(
                f"{value:.12e}"
                for value in r.values[at, : State.AZ + 1 if r.system == "R" else None]
            ),
        )
        for r in navigation.systems.values()
        for at in range(len(r))
    }


def data_lines(text):
    return range(1, text.count("\n") - line_of(text, 0) + 1)


def test_every_version_gives_the_same_columns():
    two, three, four = (read(text).systems["G"] for text in (GPS_2, GPS_3, GPS_4))
    assert orbits(read(GPS_2)) == orbits(read(GPS_3)) == orbits(read(GPS_4))
    assert two.prn.tolist() == [1, 2] * 3
    assert (three.line[:2].tolist(), four.line[:2].tolist()) == ([6, 14], [7, 16])
    assert (three.message[0], four.message[0]) == ("", "LNAV")
    assert two.values[0, Kepler.TOE] == 259_200
    assert np.isnan(two.values[0, -2:]).all()


@pytest.mark.parametrize(("letter", "system"), [("L", "E"), ("Q", "J")])
def test_the_type_gives_the_system_in_version_2(letter, system):
    assert list(read(GPS_2.replace("N: GPS", f"{letter}     ")).systems) == [system]


def test_numbers_are_read_as_python_reads_them():
    rng = random.Random(1)
    texts = [f"{rng.uniform(-9, 9) * 10 ** rng.randint(-30, 9):19.12E}" for _ in range(397)]
    texts += [" -.123456789012D-03", "  .123456789012d+03", "+0.123456789012e+00"]
    values, is_unusual = decode_fields(np.frombuffer("".join(texts).encode(), np.uint8))
    expected = [float(text.upper().replace("D", "E")) for text in texts]
    assert values.ravel().tolist() == pytest.approx(expected, rel=1e-15, abs=0)
    assert not is_unusual.any()


@each_layout
def test_one_lost_or_doubled_line_costs_one_record(text):
    whole = orbits(read(text))
    for line in data_lines(text)[:20]:
        doubled = text.splitlines(keepends=True)[line_of(text, line) - 1]
        for damaged in (splice(text, line, 1), splice(text, line, 0, doubled)):
            navigation = read(damaged)
            assert orbits(navigation) <= whole
            assert len(orbits(navigation)) >= len(whole) - 1
            if list(navigation.flaws) != [Flaw.GLONASS_LINES] or text is not GLONASS_305:
                assert list(navigation.flaws) == [Flaw.RECORD_LENGTH]


@each_layout
def test_a_cut_inside_the_last_record_is_noticed(text):
    last_line = len(text.splitlines()[-1]) + 1
    for cut in [2, *range(last_line, 300, 7)]:
        navigation = read(text[:-cut])
        assert Flaw.TRUNCATED in navigation.flaws
        assert set(navigation.flaws) <= {Flaw.TRUNCATED, Flaw.NO_FINAL_NEWLINE}
        assert navigation.orbit_count == read(text).orbit_count - 1


@pytest.mark.parametrize(
    ("saved", "flaws"),
    [
        (gzip.compress(GPS_3.encode()), []),
        (GPS_3.replace("\n", "\r\n"), []),
        (GPS_3.encode("utf-16"), [Flaw.ENCODING]),
        (GPS_3.replace("\n    ", "\n\t"), [Flaw.TAB]),
        (re.sub(r"(?m)^ +(?=\S+E)", "", GPS_3), [Flaw.MISPLACED_VALUE]),
        (GPS_3.replace("0.0000", "0,0000"), [Flaw.DECIMAL_COMMA]),
        (GPS_3.replace("\nG", "\n\nG"), [Flaw.EMPTY_LINE]),
        (GPS_3.rstrip(), [Flaw.NO_FINAL_NEWLINE]),
        (splice(GPS_3, 0, 1), [Flaw.NO_END_OF_HEADER]),
        (splice(GPS_3, 4, 0, "Connection reset\n"), [Flaw.RECORD_LENGTH]),
    ],
    ids=range(10),
)
def test_it_is_read_however_it_was_saved(saved, flaws):
    navigation = read(saved)
    assert (orbits(navigation), list(navigation.flaws)) == (orbits(read(GPS_3)), flaws)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("-7.569842084557E-01", "-7.5698420845577E-01"),
        (" 4.571428571429E-03", " .571428571429E-03"),
        (" 00 1.966186309693E-04", " 001.966186309693E-04"),
    ],
)
def test_a_lost_or_gained_character_gives_no_wrong_value(old, new):
    navigation = read(GPS_3.replace(old, new, 1))
    assert (navigation.lost, navigation.orbit_count) == (1, 5)


def test_records_that_straddle_pieces_keep_their_lines():
    text = records("4.02", "GR", hours=24)
    navigation, lines = read(text), text.splitlines()
    assert len(navigation.pieces) > 1
    assert (navigation.orbit_count, list(navigation.flaws)) == (text.count("> EPH"), [])
    for found in navigation.systems.values():
        assert all(navigation.place(line).text == lines[line - 1] for line in found.line.tolist())


def test_other_records_of_version_4_are_checked_and_passed_over():
    number = " 1.000000000000e+00"
    offset = f"> STO G01 LNAV\n    2020 01 01 00 00 00 GPUT\n    {number * 4}\n"
    assert (read(GPS_4 + offset).passed_over, read(GPS_4 + offset).flaws) == ({"STO G": 1}, {})
    assert list(read(GPS_4 + offset.replace("e+", "x+")).flaws) == [Flaw.UNREADABLE_VALUE]


def test_another_kind_of_file_is_refused():
    navigation = read(V3)
    assert (navigation.header, list(navigation.flaws)) == (None, [Flaw.NOT_OBSERVATIONS])


def test_reading_stops_at_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "NAVIGATION_LINES", 200)
    navigation = read(records(hours=48))
    assert list(navigation.flaws) == [Flaw.OVER_LIMIT]
    assert navigation.orbit_count <= 25
