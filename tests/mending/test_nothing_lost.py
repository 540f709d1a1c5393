"""`fix` and `convert` keep every digit that they do not mean to change, or refuse."""

import tempfile
from datetime import date
from decimal import Decimal
from pathlib import Path

import hatanaka
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rinexqc
from rinexqc.common.errors import RefusalError
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.mending.fix import Mending
from rinexqc.rinex.observation.compact import compacting
from tests.support import CC, V2, V3, plus_record, put, run, save, sound, with_event, with_receiver

POLICY = Policy(Options())
NAMES = [f"a.20{form}{packing}" for form in "od" for packing in ("", ".gz", ".Z", ".bz2", ".zip")]
TYPES = ("L1", "L2", "C1", "P1", "P2")  # a record is one line in every version
# What is written over the first epoch line, from the clock's column on, or over the first field.
CLOCKS_2 = ["", " 0.123456789", "-0.000000001", "  .000000000", "    0.123456"]
CLOCKS_3 = [
    "",
    " 0.000123456789",
    "-0.000000000001",
    " 0.000123456789 12345",
    f"{'':16}00001",
    "       0.000123",
]
FIELDS = [
    "  12345678.90117",
    "        -0.001 9",
    "         0.000  ",
    "        -0.0001 ",
    "9999999999.999  ",
    "-999999999.999  ",
    "              15",
    "               5",
    " +12345678.901  ",
    "0012345678.901  ",
    "    12345678.9  ",
    "  12345678.9    ",
    "  12345678,901  ",
]


@st.composite
def odd_files(draw):
    version = draw(st.sampled_from(["2.10", "2.11", "3.02", "3.05", "4.00", "4.02"]))
    is_old = version < "3"
    text = with_receiver(sound(version, types=TYPES), "ashtech z-xii3")
    if flag := draw(st.sampled_from([0, 4, 2])):
        lines = text.splitlines(keepends=True)
        event = f"{'' if is_old else '>':{28 if is_old else 31}}{flag}  1\n{'0.50 m':60}COMMENT\n"
        text = "".join([*lines[:-4], event, *lines[-4:]])
    if clock := draw(st.sampled_from(CLOCKS_2 if is_old else CLOCKS_3)):
        text = put(text, 1, 69 if is_old else 42, clock)
    text = put(text, 2, 1 if is_old else 4, draw(st.sampled_from(FIELDS)))
    if not is_old and draw(st.booleans()):
        text = plus_record(text, "SYS / SCALE FACTOR", "G   10   1 L2W")
    return text


def meaning(text, without_ranges):
    """Each number by its value and every other character as it is, read column by column."""
    header, _, data = text.replace("\r", "").partition("END OF HEADER")
    is_old, rows = "TYPES OF OBSERV" in header, []

    def number(field):
        return Decimal(field.replace(",", ".")) if field.strip() else None

    for line in data.rstrip().split("\n")[1:]:
        line = line.ljust(90)
        if "COMMENT" in line:
            rows.append(line)
        elif line[0] == ">":
            rows.append((line[:41], number(line[41:56]), line[56:]))
        elif is_old and (line.startswith(" 20  1") or not line[:28].strip()):
            rows.append((line[:68], number(line[68:80]), line[80:]))
        else:
            start = 0 if is_old else 3
            fields = [line[at : at + 16] for at in range(start, start + 80, 16)]
            kept = fields[:3] if without_ranges else fields
            rows.append((line[:start], [number(f[:14]) for f in kept], [f[14:] for f in fields]))
    return rows


def rewrite(command, source, target):
    if command == "fix":
        Mending(str(source), POLICY, frozenset()).write(target, force=False, dry_run=False)
    else:
        rinexqc.convert(source, target, to="cc", method="table")


@settings(max_examples=120)
@given(
    odd_files(), st.sampled_from(["fix", "convert"]), st.sampled_from(NAMES), st.sampled_from(NAMES)
)
def test_every_digit_is_kept_or_the_file_is_refused(text, command, first, second):
    with tempfile.TemporaryDirectory() as folder:
        source = save(Path(folder, "in"), text)
        for step, name in ((command, first), ("fix", second)):
            target = Path(folder, step + source.name, name)
            try:
                rewrite(step, source, target)
            except RefusalError as refusal:
                is_damaged = step == "convert" and "damaged" in str(refusal)
                assert is_damaged or ".20d" in name
                assert not target.parent.exists()
                return
            # Unpacked by another library than ours.
            result = hatanaka.decompress(target.read_bytes()).decode()
            assert meaning(result, command == "convert") == meaning(text, command == "convert")
            source = target


@pytest.mark.parametrize("command", [["fix"], ["convert", "--to", "cc"]], ids=lambda c: c[0])
@pytest.mark.parametrize("clock", [" 0.000123456789", " " * 15], ids=["clock", "no clock"])
def test_picoseconds_are_kept_in_plain_text_and_named_in_a_refusal(command, clock):
    save("in", put(sound("4.02"), 5, 42, f"{clock} 12345"))
    result = run(*command, "in", "out.crx")
    assert (result.exit_code, Path("out.crx").exists()) == (1, False)
    assert "picoseconds of the epochs, first at 2020 01 01 00 00 30.0000000" in result.stderr
    assert run(*command, "in", "out.rnx").exit_code == 0
    assert f"{clock} 12345\n" in Path("out.rnx").read_text()


@pytest.mark.parametrize("version", ["3.0", "3.1"])
def test_picoseconds_in_compact_text_outlive_unpacking(version):
    compact = hatanaka.rnx2crx(put(sound("4.02"), 1, 42, " 0.000123456789"))
    save("in", version + compact[3:].replace("3&123456789\n", "3&123456789 12345\n"))
    assert run("fix", "in", "out.rnx").exit_code == 0
    assert ".000123456789 12345\n" in Path("out.rnx").read_text()


@pytest.mark.parametrize(
    "text",
    [
        V2,
        put(V2, 1, 69, "-0.000000001"),
        put(with_event(V3, ("0.5", "COMMENT")), 2, 4, "        -0.00117"),
    ],
    ids=["plain", "clock", "small value"],
)
def test_the_decoders_way_of_writing_numbers_is_no_loss(text):
    assert run("fix", save("in", text), "out.crx").exit_code == 0


def test_whatever_the_compressor_alters_is_named(monkeypatch):
    run_rnx2crx = compacting._run_rnx2crx

    def faulty(plain, compact):
        run_rnx2crx(plain, compact)
        compact.write_bytes(compact.read_bytes().replace(b"3&12345678901", b"3&12345678900"))

    monkeypatch.setattr(compacting, "_run_rnx2crx", faulty)
    result = run("fix", save("in", put(V3, 2, 4, "  12345678.901")), "out.crx")
    assert (result.exit_code, Path("out.crx").exists()) == (1, False)
    assert "turn '12345678.901' into '12345678.900'" in result.stderr


def remarks_on_the_way_back(text, **options):
    return rinexqc.convert(save("halfway", text), "back", to="cc", force=True, **options).remarks


def test_going_back_with_another_table_is_warned_of():
    rinexqc.convert(save("in", sound(**CC)), "there", to="non-cc")
    text = Path("there").read_text()
    assert remarks_on_the_way_back(text) == []
    name = text[text.index("b in ns: ") + 9 :][:3]
    bias_ns = rinexqc.biases_on(date(2020, 1, 1))[name]
    other = text.replace(f"{name}={bias_ns:+.3f}", f"{name}={bias_ns + 1:+.3f}")
    (remark,) = remarks_on_the_way_back(other)
    assert f"another table, so up to 0.300 m remain on {name}." in remark
    (remark,) = remarks_on_the_way_back(text.replace(f"{name}=", "    "))
    assert f"remain on {name}." in remark


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ([" biases applied by CC2nonCC by PRN (ps):", *["  9000" * 10] * 4], "another table"),
        ([], "no table"),
    ],
)
def test_going_back_after_another_program_is_warned_of(table, warning):
    (remark,) = remarks_on_the_way_back(sound(**CC, comments=["CC2nonCC executed 2015", *table]))
    assert warning in remark
