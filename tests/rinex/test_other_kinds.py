"""Opening, header records, lines and names serve more than observations."""

import gzip
import re

import pytest

from rinexqc.common.vocabulary import Kind
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.header import records
from rinexqc.rinex.header.labels import Labels
from rinexqc.rinex.header.opening import Grammar
from rinexqc.rinex.names import format_name, parse_name
from rinexqc.rinex.opened import OpenedFile
from simulator.rinex import header_line
from tests.support import source_of


def test_a_packed_file_is_opened_with_the_records_of_its_kind():
    sensor = records.Record("SENSOR POS XYZ/H", (records.Field("x", 1, 14, "F"),))
    grammar = Grammar(Labels([records.VERSION, sensor, records.END]), re.compile(rb" 20 "))
    text = (
        header_line("     2.11           METEOROLOGICAL DATA", "RINEX VERSION / TYPE")
        + header_line("     1234.5000", "SENSOR POS XYZ / H")
        + header_line("", "END OF HEADER")
        + " 20  1  1  0  0  0 1013.2\n"
    )
    with OpenedFile(source_of(gzip.compress(text.encode())), lambda first: grammar) as file:
        data = [(lines.first_number, lines[0]) for lines in file.data_lines() if len(lines)]
    assert file.opening.header.number(sensor) == 1234.5
    assert data == [(4, b" 20  1  1  0  0  0 1013.2")]
    assert (file.containers, list(file.flaws)) == (["gzip"], [Flaw.MISSPELT_LABEL])


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("SYNT00BEL_R_20200010000_01D_30S_MO.rnx", Kind.OBSERVATION),
        ("SYNT00BEL_R_20200010000_01D_MN.rnx", Kind.NAVIGATION),
        ("synt0010.20g", Kind.NAVIGATION),
        ("SYNT00BEL_R_20200010000_01D_05M_MM.rnx", Kind.WEATHER),
        ("synt001a.20m", Kind.WEATHER),
    ],
)
def test_a_name_is_of_one_kind(name, kind):
    assert [other for other in Kind if parse_name(name, other)] == [kind]
    assert format_name(parse_name(name, kind)) == name
