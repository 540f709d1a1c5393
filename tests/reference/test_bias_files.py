"""Joined files, several files, wild values, and vehicles that the history lacks."""

import json
from datetime import date

import pytest

import rinexqc
from tests.support import V2, run, save

MARCH = date(2020, 3, 15)


def dcb(*rows, month=3, pair="P1-C1"):
    title = f"CODE'S MONTHLY GPS {pair} DCB SOLUTION, YEAR 2020, MONTH {month:02d}\n"
    return title + "".join(f"G{prn:02d} {row}\n" for prn, row in enumerate(rows, 1))


def sinex(*rows):
    lines = (
        f" DSB  G{svn:03d} G{prn:02d}   C1W  C1C  {year}:{day:03d}:00000 {year}:{day:03d}:86399"
        f" ns {values}\n"
        for svn, prn, year, day, values in rows
    )
    return f"%=BIA 1.00\n+BIAS/SOLUTION\n{''.join(lines)}-BIAS/SOLUTION\n%=ENDBIA\n"


WANTED = dcb("1.250 0.002")
OTHER_PAIR, OTHER_MONTH = dcb("-4.000 0.002", pair="P1-P2"), dcb("2.000 0.002", month=8)


@pytest.mark.parametrize(
    "parts",
    [
        (WANTED, OTHER_PAIR),
        (WANTED, OTHER_MONTH),
        (WANTED.rstrip(), OTHER_MONTH.rstrip()),
        (WANTED, sinex((63, 1, 2020, 200, "2.0 0.1"))),
        (sinex((63, 1, 2020, 75, "1.25 0.1")), sinex((63, 1, 2020, 200, "2.0 0.1"))),
        (" h 2020 03 01\n data bias / 1.25d0 /\n", " h 2020 08 01\n data bias / 2.0d0 /\n"),
    ],
    ids=["pair", "month", "no-line-end", "two-formats", "sinex", "history"],
)
@pytest.mark.parametrize("order", [1, -1])
def test_each_section_is_read_as_what_it_is(parts, order):
    assert rinexqc.biases_on(MARCH, biases=save("t", "".join(parts[::order]))) == {"G01": 1.25}


def test_two_values_under_one_title_are_refused():
    with pytest.raises(rinexqc.UsageError, match="G01 has two values"):
        rinexqc.biases_on(MARCH, biases=save("t", WANTED + "G01 2.000 0.002\n"))


@pytest.mark.parametrize(
    "row", ["-1.000 528.426", "9.000 0.002", "900.000 0.002", "1.000 *******", "NaN 0.002"]
)
def test_a_wild_value_is_left_out_with_a_word(row):
    table = save("t", dcb(*["0.500 0.002"] * 5, row))
    assert list(rinexqc.biases_on(MARCH, biases=table)) == ["G01", "G02", "G03", "G04", "G05"]
    for command in (["biases"], ["check", save("a.20o", V2)], ["network", "a.20o"]):
        assert (
            "G06 in t, 2020-03-01 to 2020-03-31 is left" in run(*command, "--biases", table).stdout
        )


def test_another_datum_is_not_wild():
    assert len(rinexqc.biases_on(MARCH, biases=save("t", dcb(*["7.000 0.002"] * 5)))) == 5


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2026-01-15", None), ("2026-06-01", None), ("2026-07-19", 0.5), ("2026-09-01", 0.5)],
)
def test_a_new_vehicles_value_does_not_go_to_the_old(day, expected):
    table = save("t", sinex((99, 5, 2026, 200, "0.5 0.1"), (69, 3, 2026, 200, "1 0.1")))
    assert rinexqc.biases_on(date.fromisoformat(day), biases=table).get("G05") == expected


def test_the_vehicle_that_a_file_names_is_shown():
    shown = run("biases", "--biases", save("t", sinex((99, 5, 2020, 75, "1.0 0.1")))).stdout
    assert ["G05", "99", "+0.300", "+1.000"] in [line.split() for line in shown.splitlines()]


def test_a_vehicle_that_moves_takes_its_value_along():
    table = save("t", sinex((50, 33, 2026, 200, "0.5 0.1")))  # the history has it as G05
    assert rinexqc.biases_on(date(2026, 1, 15), biases=table) == {"G05": 0.5}
    assert rinexqc.biases_on(date(2026, 9, 1), biases=table) == {"G33": 0.5}


def test_several_files_and_a_folder():
    files = [save("in/a.dcb", WANTED), save("in/b.dcb", OTHER_MONTH)]
    save("in/c.dcb", OTHER_PAIR), save("in/notes.txt", "none")
    for biases in (files, "in"):
        assert rinexqc.biases_on(MARCH, biases=biases) == {"G01": 1.25}
        assert rinexqc.biases_on(date(2020, 8, 1), biases=biases) == {"G01": 2.0}
    later = save("later.dcb", dcb("0.750 0.002"))
    shown = run("biases", "--biases", "in", "--biases", later, "--date", MARCH).stdout
    assert ("+0.750" in shown, "c.dcb and notes.txt" in shown) == (True, True)
    save("in/d.dcb", WANTED + "G0")
    with pytest.raises(rinexqc.UsageError, match=r"d\.dcb: it is cut short"):
        rinexqc.biases_on(MARCH, biases="in")


@pytest.mark.parametrize("value", ['"a.dcb"', '["a.dcb", "jpl-1999"]', '"~/a.dcb"'])
def test_commands_obey_the_configuration_and_name_it(value, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    save("a.dcb", WANTED), save("own.toml", 'format_version = 1\n[receivers."MY BOX"]')
    config = save("rinexqc.toml", f'biases = {value}\nreceivers = "own.toml"').absolute()
    assert "+1.250" in run("biases", "--date", MARCH).stdout
    assert run("receiver", "MY BOX").exit_code == 0
    assert run("receiver", "MY BOX", "--config", save("empty.toml", "")).exit_code == 1
    tool = json.loads(run("check", save("a.20o", V2), "-f", "json").stdout)["tool"]
    assert (tool["configuration_file"], tool["bias_files"][0]) == (
        str(config),
        str(tmp_path / "a.dcb"),
    )
    assert f"Configuration: {config}" in run("check", "a.20o", "-f", "html").stdout
