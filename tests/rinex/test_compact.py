"""What the reference decoder lets through, or refuses through no fault of the file."""

import hatanaka
import ncompress
import pytest

from rinexqc.rinex.observation.reader import Reader
from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import (
    V2,
    V3,
    plus_record,
    put,
    report_on,
    rules_fired,
    sound,
    source_of,
    with_event,
)

COMPACT = hatanaka.rnx2crx(V3)


def unpacked(source):
    with Reader(source) as reader:
        return b"".join(reader.data_text()).decode()


@pytest.mark.parametrize("version", ["2.11", "3.04"])
def test_careful_decoder_writes_what_the_reference_does(version):
    text = with_event(sound(version), ("a remark", "COMMENT"))
    text = (
        put(text, 1, 69, "-0.000123456") if version < "3" else put(text, 1, 42, "-0.000123456789")
    )
    compact = hatanaka.rnx2crx(text)
    pipe = source_of(compact)
    pipe.repeatable = False
    pipe.open = source_of(compact).open
    assert unpacked(pipe) == hatanaka.crx2rnx(compact).partition("END OF HEADER\n")[2]


@pytest.mark.parametrize("junk", ["x", ".", "-", "&", "+"])
@pytest.mark.parametrize("text", [V2, V3], ids=["2", "3"])
def test_a_wrong_character_in_a_number_is_never_read_as_a_value(text, junk):
    damaged = put(hatanaka.rnx2crx(text), 8, 4, junk)
    assert rules_fired(damaged) == ["file/damaged-compact"]
    assert read_fast(source_of(damaged))[0].items() < read_plainly(text).items()


def test_reading_resumes_at_the_next_restart():
    compact = hatanaka.rnx2crx(V3, reinit_every_nth=2)
    assert report_on(put(compact, 8, 4, "x")).epochs == 3


def test_careful_decoder_takes_over_in_the_middle_of_a_long_file():
    text = sound("3.04", epochs=1500, most_satellites=32)
    compact = hatanaka.rnx2crx(text)
    report = report_on(compact[:-3] + "x\n")
    assert (report.epochs, [f.rule for f in report.findings]) == (1499, ["file/damaged-compact"])


def test_version_3_1_with_picoseconds():
    compact = put(put(hatanaka.rnx2crx(sound("4.02")), "CRINEX VERS", 1, "3.1"), 2, 1, " 12345")
    assert (report_on(compact).epochs, rules_fired(compact)) == (4, [])
    assert unpacked(source_of(compact)).splitlines()[0][57:] == "12345"


def test_more_than_100_satellites():
    header = put(COMPACT[: COMPACT.index("> 2020")], "RINEX VERSION", 41, "M")
    names = [
        f"{system}{prn:02d}"
        for system, n in (("G", 32), ("E", 36), ("C", 40))
        for prn in range(1, n + 1)
    ]
    for system in "EC":
        header = plus_record(header, "SYS / # / OBS TYPES", f"{system}    1 L7I")
    epoch = f"> 2020 01 01 00 00  0.0000000  0108      {''.join(names)}\n\n" + "3&1000\n" * 108
    values, flaws = read_fast(source_of(header + epoch))
    assert (sorted(satellite for _, satellite, _ in values), flaws) == (sorted(names), {})


def test_joined_compact_files():
    later = COMPACT.replace("> 2020 01 01 00 00", "> 2020 01 01 01 00")
    assert (report_on(COMPACT + later).epochs, rules_fired(COMPACT + later)) == (8, ["file/joined"])


def test_a_cut_z_file_is_reported_even_between_two_values():
    assert rules_fired(ncompress.compress(V3[: V3.rindex("   ") - 5].rstrip().encode())) == [
        "file/truncated"
    ]
