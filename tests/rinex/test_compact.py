"""The decoders against `crx2rnx`; and what that lets through, or refuses without cause."""

import gzip
from contextlib import suppress
from decimal import Decimal
from itertools import count

import hatanaka
import ncompress
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.observation.compact import expand
from rinexqc.rinex.observation.compact.dialect import UnusualTextError
from rinexqc.rinex.observation.decoding import DecodedLines
from rinexqc.rinex.observation.reader import Reader
from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import (
    CORPUS,
    FULL,
    V2,
    V3,
    needs_corpus,
    plus_record,
    put,
    report_on,
    rules_fired,
    sound,
    source_of,
)

COMPACT = hatanaka.rnx2crx(V3)


def unpacked(source, block_bytes=1 << 20):
    with Reader(source, block_bytes) as reader:
        return b"".join(reader.data_text()).decode("latin-1")


@st.composite
def ragged_files(draw):
    """Satellites and values that come and go, with flags, clock offsets and events."""
    version, types = draw(st.sampled_from(["2.11", "3.04"])), 7
    lines = [sound(version).partition("END OF HEADER\n")[0] + "END OF HEADER"]
    values = st.none() | st.integers(-(10**12) + 1, 10**13 - 1) | st.integers(-1100, 1100)
    pool = draw(st.lists(values, min_size=1, max_size=6))
    random = draw(st.randoms(use_true_random=True))
    for second in range(draw(st.integers(1, 12))):
        names = [f"G{prn:02d}" for prn in range(1, 15) if random.random() < 0.9]
        random.shuffle(names)
        clock_s = random.choice([None, random.uniform(-1, 1)])
        lines += epoch_lines(version, second, names, clock_s)
        for name in names:
            fields = [field(random.choice(pool), random) for _ in range(types)]
            if version < "3":
                lines += ["".join(fields[:5]).rstrip(), "".join(fields[5:]).rstrip()]
            else:
                lines.append((name + "".join(fields)).rstrip())
        if random.random() < 0.1:
            lines += [(">" if version > "3" else "").ljust(31 if version > "3" else 28) + "4  1"]
            lines += [f"{'a remark':60}COMMENT"]
    return "\n".join(lines) + "\n"


def epoch_lines(version, second, names, clock_s):
    if version > "3":
        clock = "" if clock_s is None else f"{clock_s:21.12f}"
        return [f"> 2020 01 01 00 00{second:11.7f}  0{len(names):3}{clock}"]
    first = f" 20  1  1  0  0{second:11.7f}  0{len(names):3}{''.join(names[:12])}"
    first = first if clock_s is None else f"{first:68}{clock_s:12.9f}"
    return [first, *([" " * 32 + "".join(names[12:])] if names[12:] else [])]


def field(thousandths, random):
    if thousandths is None:
        return " " * 16
    return f"{Decimal(thousandths) / 1000:14.3f}{random.choice('   15')}{random.choice('  779')}"


@settings(max_examples=200 if FULL else 12, derandomize=True, deadline=None)
@given(ragged_files(), st.sampled_from([None, 1, 3]), st.sampled_from([1, 3000, 1 << 20]))
def test_text_and_columns_are_those_of_the_reference(text, restart_every, block_bytes):
    compact = hatanaka.rnx2crx(text, reinit_every_nth=restart_every)
    reference = hatanaka.crx2rnx(compact)
    data = reference.partition("END OF HEADER\n")[2]
    with Reader(source_of(compact), block_bytes) as reader:
        blocks = list(reader.blocks())
    assert sum(len(b.time_ns) for b in blocks if not isinstance(b.lines, DecodedLines)) <= 1
    one_by_one = [b.lines[at].decode() for b in blocks for at in range(b.first_line, b.end_line)]
    assert one_by_one == data.splitlines()
    assert unpacked(source_of(compact), block_bytes) == data
    assert read_fast(source_of(compact), block_bytes=block_bytes) == read_fast(source_of(reference))


@settings(max_examples=100 if FULL else 8, derandomize=True, deadline=None)
@given(ragged_files(), st.integers(0, 11))
def test_careful_decoder_goes_on_from_any_epoch(text, epoch):
    compact = hatanaka.rnx2crx(text)
    with pytest.MonkeyPatch.context() as patch:
        pieces, decoded = count(), expand._decoded

        def until_that_epoch(*arguments):
            if next(pieces) == epoch:
                raise UnusualTextError
            return decoded(*arguments)

        patch.setattr(expand, "_decoded", until_that_epoch)
        data = unpacked(source_of(compact), 1)
    assert data == hatanaka.crx2rnx(compact).partition("END OF HEADER\n")[2]


@pytest.mark.parametrize(
    "text", [put(V3, 2, 18, "9"), put(V2, 2, 16, "x"), V3.replace(V3.splitlines()[-1][:3], "G00")]
)
def test_faults_that_compacting_keeps_are_found_as_in_plain_text(text):
    findings = report_on(text).findings
    assert findings
    assert report_on(hatanaka.rnx2crx(text)).findings == findings


@needs_corpus
def test_real_files_give_the_text_of_the_reference():
    paths = [*CORPUS.glob("*/*.crx*"), *CORPUS.glob("*/*.[0-9][0-9]d*")]
    compared = 0
    for path in (path for path in paths if FULL or path.stat().st_size < 300_000):
        with suppress(hatanaka.HatanakaException, ValueError):
            reference = hatanaka.decompress(path.read_bytes()).decode("latin-1")
            data = reference.partition("END OF HEADER")[2].partition("\n")[2]
            assert unpacked(FileSource(path)) == data, path.name
            compared += 1
    assert compared > 10


@pytest.mark.parametrize("junk", ["x", ".", "-", "&", "+"])
@pytest.mark.parametrize("text", [V2, V3], ids=["2", "3"])
def test_a_wrong_character_in_a_number_is_never_read_as_a_value(text, junk):
    damaged = put(hatanaka.rnx2crx(text), 8, 4, junk)
    assert rules_fired(damaged) == ["file/damaged-compact"]
    assert read_fast(source_of(damaged))[0].items() < read_plainly(text).items()


def test_an_unreadable_time_costs_only_its_epochs():
    compact = hatanaka.rnx2crx(put(V3, 5, 15, "x"))
    assert "epoch/unreadable" in rules_fired(compact)
    assert report_on(compact).findings == report_on(hatanaka.crx2rnx(compact)).findings


def test_whole_epochs_before_a_cut_in_the_container_are_read():
    stored = gzip.compress(COMPACT.encode(), compresslevel=0)
    report = report_on(stored[:-20])
    assert (report.epochs, [f.rule for f in report.findings]) == (3, ["file/truncated"])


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
