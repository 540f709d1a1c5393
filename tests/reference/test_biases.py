import gzip
from datetime import date

import pytest

import rinexqc
from rinexqc.reference.biases.catalogue import BiasCatalogue
from tests.support import SHARED, needs_corpus, run, save

DCB = """CODE'S MONTHLY GPS P1-C1 DCB SOLUTION, YEAR 2020, MONTH 03
***   ****************    *****.***   *****.***
G01                           1.250       0.002
R01                           9.000       0.002
G     ALGO                   -2.000       0.002
"""
HISTORY = "* A remark\n h 2020 03 01\n      data bias /  1.250d0,  0.000d0,\n     +  -9.999d9 /\n"
PERIOD = "2020:061:00000 2020:092:00000 ns"


def sinex(*rows):
    return "%=BIA 1.00\n+BIAS/SOLUTION\n" + "".join(f"{row}\n" for row in rows) + "-BIAS/SOLUTION\n"


@pytest.mark.parametrize(
    "content",
    [
        DCB,
        gzip.compress(DCB.encode()),
        DCB.replace("\n", "\r\n").encode("utf-16"),
        HISTORY,
        sinex(f" DSB  G063 G01           C1W  C1C  {PERIOD}  1.25 0.1"),
        sinex(
            f" DSB  G063 G01           C1C  C1W  {PERIOD} -1.25 0.1",
            f" DSB  G    G01 ALGO      C1C  C1W  {PERIOD}  7.00 0.1",
            f" DSB  G063 G01           C1W  C2W  {PERIOD}  8.00 0.1",
        ),
        sinex(
            f" OSB  G063 G01           C1C       {PERIOD} -6.25E+00 0.1",
            f" OSB  G063 G01           C1W       {PERIOD} -5.0 0.1",
        ),
    ],
    ids=["dcb", "gzip", "utf-16", "history", "relative", "reversed", "absolute"],
)
def test_every_format_gives_p1_minus_c1(content):
    assert rinexqc.biases_on(date(2020, 3, 15), biases=save("table", content)) == {"G01": 1.25}


def test_a_value_follows_its_vehicle_and_not_its_prn():
    # PRN 23 passed from SVN 60 to SVN 76 in July 2020.
    table = save("table", DCB.replace("R01", "G23").replace("MONTH 03", "MONTH 01"))
    assert set(rinexqc.biases_on(date(2020, 2, 1), biases=table)) == {"G01", "G23"}
    assert set(rinexqc.biases_on(date(2020, 8, 1), biases=table)) == {"G01"}


def test_days_without_anti_spoofing_have_values_to_apply_but_none_to_compare():
    assert rinexqc.biases_on(date(1995, 6, 25)) == rinexqc.biases_on(date(1995, 6, 18))
    with pytest.raises(rinexqc.RefusalError, match="none were measured"):
        BiasCatalogue().to_compare(date(1995, 6, 25))


@pytest.mark.parametrize(
    ("content", "day", "code", "cause"),
    [
        (DCB.replace("P1-C1", "P1-P2"), "2020-03-01", 2, "it holds P1-P2 biases"),
        (DCB, "2004-03-01", 1, "no biases for 2004-03-01 in table.dcb"),
        (DCB.replace("1.250", "1.2x0"), "2020-03-01", 2, "'1.2X0' is not a number"),
        (DCB[: DCB.index("R01")] + "G1", "2020-03-01", 2, "cut short"),
        (sinex()[:-8], "2020-03-01", 2, "cut short"),
        ("", "2020-03-01", 2, "not a bias table"),
    ],
)
def test_a_wrong_table_is_refused_by_name(content, day, code, cause):
    result = run("biases", "--date", day, "--biases", save("table.dcb", content))
    assert (result.exit_code, result.stdout) == (code, "")
    assert cause in result.stderr
    assert "table.dcb" in result.stderr


def test_command_shows_metres_nanoseconds_and_the_sign():
    lines = run("biases", "--biases", "jpl-1999").stdout.splitlines()
    assert lines[1].startswith("b = P1 - C1.")
    assert ["G01", "32", "-0.134", "-0.447"] in [line.split() for line in lines]


@needs_corpus
@pytest.mark.parametrize("day", [date(1996, 1, 5), date(2004, 3, 1), date(2015, 10, 31)])
def test_built_in_table_is_the_one_of_cc2noncc(day):
    history = SHARED / "data/biases/p1c1bias.hist"
    assert rinexqc.biases_on(day) == rinexqc.biases_on(day, biases=history)
