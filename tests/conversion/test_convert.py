import gzip
import tempfile
from datetime import date, datetime
from pathlib import Path

import hatanaka
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rinexqc
from rinexqc.common.physics import METRES_PER_NS
from rinexqc.rinex.input.source import FileSource
from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import (
    CC,
    CORPUS,
    V2,
    V3,
    blanked,
    needs_corpus,
    plus_record,
    put,
    report_on,
    run,
    save,
    sound,
    splice,
    with_event,
)

NO_C1, NO_P1 = ("L1", "L2", "P1", "P2", "S1"), CC["types"]
NAMES = {"C1C": "C1", "C1W": "P1", "C2W": "P2", "C2D": "P2"}
VERSIONS = st.sampled_from(["2.11", "3.04", "4.00"])


def converted(content, to, **options):
    with tempfile.TemporaryDirectory() as folder:
        source, target = save(Path(folder, "in"), content), Path(folder, "out")
        summary = rinexqc.convert(source, target, to=to, **options)
        return target.read_bytes().decode("latin-1"), summary


def millimetres(text):
    return {
        (t, sat, NAMES.get(code, code)): v[0] for (t, sat, code), v in read_plainly(text).items()
    }


def data_of(text):
    return text.partition("END OF HEADER")[2]


@pytest.mark.parametrize("version", ["2.11", "3.04"])
@pytest.mark.parametrize(
    ("station", "to", "signs"),
    [
        (CC, "non-cc", {"C1": 1, "P2": 1}),
        ({}, "cc", {"P1": -1, "P2": -1}),
        ({"types": NO_C1}, "cc", {"P1": -1, "P2": -1}),
        ({"types": NO_P1, "receiver": "TRIMBLE 5700"}, "cc", {"P2": -1}),
        ({"types": NO_P1, "receiver": "TRIMBLE 5700"}, "non-cc", {"C1": 1}),
    ],
)
def test_table_method_shifts_what_it_should_and_nothing_else(version, station, to, signs):
    text, biases_ns = sound(version, **station), rinexqc.biases_on(date(2020, 1, 1))
    result, _ = converted(text, to, method="table")
    assert millimetres(result) == {
        key: value + signs.get(key[2], 0) * round(biases_ns[key[1]] * METRES_PER_NS * 1000)
        for key, value in millimetres(text).items()
    }
    report = report_on(result)
    assert (report.cc.verdict, report.cc.basis) == (
        "ready" if to == "cc" else "needs-bias-table",
        "conversion mark",
    )
    assert [f.rule for f in report.findings] == ["cc/already-converted"]


@settings(max_examples=20)
@given(
    VERSIONS,
    st.sampled_from([CC, {}, {"types": NO_C1}]),
    st.integers(1998, 2021),
    st.integers(0, 99),
)
def test_there_and_back_restores_every_byte_of_the_data(version, station, year, seed):
    text = sound(version, **station, start=datetime(year, 3, 1), seed=seed)
    there, back = ("non-cc", "cc") if station is CC else ("cc", "non-cc")
    halfway, _ = converted(text, there, method="table")
    assert data_of(halfway) != data_of(text)
    assert data_of(converted(halfway, back)[0]) == data_of(text)


@settings(max_examples=20)
@given(VERSIONS, st.integers(0, 999))
def test_synthesis_keeps_p2_minus_p1_as_p2_prime_minus_c1(version, seed):
    text = sound(version, seed=seed)
    result, summary = converted(text, "cc")
    old = millimetres(text)
    assert millimetres(result) == {
        (t, sat, code): old[t, sat, "C1"] + value - old[t, sat, "P1"] if code == "P2" else value
        for (t, sat, code), value in old.items()
        if code != "P1"
    }
    assert (summary.method, "C2D" in result, "C2W" in result) == (
        "synthesize",
        version > "3",
        False,
    )
    assert [row.count for row in summary.c1_minus_p1] == [4, 4, 4]


def test_synthesis_blanks_a_p2_that_it_cannot_convert_and_updates_the_counts():
    name = V3.splitlines()[-1][:3]
    text = plus_record(
        put(V3, 16, 52, " " * 14),
        "PRN / # OF OBS",
        f"   {name}" + "     4" * 3 + "     3" + "     4" * 3,
    )
    result, summary = converted(text, "cc")
    assert (summary.changed_records, summary.blanked_records) == (11, 1)
    assert result.splitlines()[-1][51:83] == " " * 32
    assert f"   {name}     4     4     4     0     3     4     4" in result


@pytest.mark.parametrize(
    ("encoding", "line_end"), [("ascii", "\r\n"), ("ascii", "\r"), ("utf-16", "\r\n")]
)
def test_events_flags_and_line_ends_stay(encoding, line_end):
    text = put(with_event(sound(**CC), ("a remark", "COMMENT")), 2, 47, "47")[:-1]
    original = text.replace("\n", line_end).encode(encoding)
    halfway = converted(original, "non-cc")[0].encode("latin-1")
    restored = converted(halfway, "cc")[0].encode("latin-1").decode(encoding)
    assert data_of(restored) == data_of(original.decode(encoding))
    assert restored.count("\n") in (0, restored.count("\r"))


@pytest.mark.parametrize("name", ["a.20d.gz", "a.20d.Z", "a.20o.bz2", "a.20o.zip", "a.20d"])
def test_output_is_packed_as_its_name_says(name):
    rinexqc.convert(save("in.gz", gzip.compress(hatanaka.rnx2crx(V2).encode())), name, to="cc")
    assert millimetres(hatanaka.decompress(Path(name).read_bytes()).decode()) == millimetres(
        converted(V2, "cc")[0]
    )
    assert rinexqc.check_file(name, select=["name/misleading-suffix"]).findings == []


def test_a_satellite_without_a_bias_is_named_and_left_alone():
    text = sound(**CC)
    text = text.replace(text.splitlines()[-7][-3:], "G33")
    result, summary = converted(text, "non-cc")
    assert summary.satellites_without_bias == ["G33"]
    assert "No bias, unchanged: G33" in result
    assert {k: v for k, v in millimetres(text).items() if k[1] == "G33"}.items() < millimetres(
        result
    ).items()


def test_a_file_in_the_wanted_convention_is_copied():
    result = run("convert", save("in", V2), "out", "--to", "non-cc")
    assert (result.exit_code, Path("out").read_text()) == (0, V2)
    assert "Copied unchanged" in result.stdout


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (sound(**CC, comments=["CC2nonCC executed 2015"]), [], "already converted"),
        (sound(**CC | {"receiver": "MY BOX"}), [], "--assume"),
        (sound(**CC), ["--assume", "non-cc"], "contradicts"),
        (sound(**CC, start=datetime(2024, 1, 1)), ["--biases", "jpl-1999"], "no biases for 2024"),
        (sound(**CC), ["--method", "synthesize"], "leads only to CC"),
        (splice(V3, 16, 1), [], "cut short"),
        (put(V3, 2, 8, "x"), [], "damaged"),
        (blanked(V3, 4), [], "not-ready"),
        ("", [], "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusals_leave_no_output(text, options, cause, tmp_path):
    result = run("convert", save("in", text), "out", "--to", "non-cc", *options)
    assert (result.exit_code, [path.name for path in tmp_path.iterdir()]) == (1, ["in"])
    assert cause in result.stderr


def test_a_stated_class_stands_in_for_an_unknown_one():
    assert (
        converted(sound(**CC | {"receiver": "MY BOX"}), "non-cc", assume="cc")[1].changed_records
        == 12
    )


def test_nothing_is_overwritten_unasked_and_never_the_input():
    save("in", V2), save("out", "precious")
    Path("link").hardlink_to("in")
    for target, force in (("out", []), ("in", ["--force"]), ("link", ["--force"])):
        assert run("convert", "in", target, "--to", "cc", *force).exit_code == 1
    assert (Path("in").read_text(), Path("out").read_text()) == (V2, "precious")
    assert run("convert", "in", "out", "--to", "cc", "--force").exit_code == 0


def test_many_files_go_to_a_folder():
    for name, text in {"in/a.20o": V2, "in/b.20o": "", "in/c/a.20o": V3, "in/notes": "x"}.items():
        save(name, text)
    result = run("convert", "in", "out", "--to", "cc", "--force")
    assert (result.exit_code, [path.name for path in Path("out").iterdir()]) == (1, ["a.20o"])
    assert result.stdout.endswith("1 file written, 2 refused\n")


@needs_corpus
@pytest.mark.parametrize("name", ["dubo0610.04o", "holb0610.04o"])
def test_agrees_with_cc2noncc(name):
    rinexqc.convert(CORPUS / "cc2noncc" / name, "out", to="non-cc")
    ours, theirs = (
        read_fast(FileSource(p))[0] for p in (Path("out"), CORPUS / f"cc2noncc/{name}.out2")
    )
    assert ours.keys() == theirs.keys()
    assert max(abs(ours[key][0] - theirs[key][0]) for key in ours) <= 1


@pytest.mark.parametrize("text", [V2, V3], ids=["2", "3"])
def test_another_reader_opens_what_we_write(text):
    sidereon = pytest.importorskip(
        "sidereon", reason="sidereon, of the bench extra, is not installed"
    )
    for method in ("synthesize", "table"):
        observations = sidereon.parse_rinex_obs(converted(text, "cc", method=method)[0])
        assert len(observations.epochs) == 4


def test_data_that_end_before_the_header_says_get_a_remark():
    text = plus_record(V3, "TIME OF LAST OBS", "  2020     1     1    23    59   30.0000000")
    assert ["cut short" in remark for remark in converted(text, "cc")[1].remarks] == [True]
