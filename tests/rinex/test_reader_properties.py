import bz2
import gzip

import hatanaka
import ncompress
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rinexqc.rinex.observation.fields import decode_fields
from scripts.fuzz import zipped
from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import V2, V3, report_on, sound, source_of, with_event

# Hypothesis keeps what it samples until the exit, where ncompress would call its function leaked.
PACKERS = [bytes, gzip.compress, bz2.compress, lambda plain: ncompress.compress(plain), zipped]


@settings(max_examples=60)
@given(
    version=st.sampled_from(["2.10", "2.11", "3.04", "4.02"]),
    types=st.permutations(["L1", "L2", "C1", "P1", "P2", "S1", "S2"]),
    count=st.integers(1, 7),
    epochs=st.sampled_from([1, 3, 150]),
    compact=st.booleans(),
    pack=st.sampled_from(PACKERS),
    block_bytes=st.integers(1, 50_000),
)
def test_a_simulated_file_reads_back_exactly(
    version, types, count, epochs, compact, pack, block_bytes
):
    text = sound(version, types=tuple(types[:count]), epochs=epochs, most_satellites=32)
    content = pack((hatanaka.rnx2crx(text) if compact else text).encode())
    assert read_fast(source_of(content), block_bytes=block_bytes) == (read_plainly(text), {})


@given(st.lists(st.integers(-999_999_999_999, 9_999_999_999_999), min_size=1, max_size=20))
def test_every_f14_3_value_decodes(thousandths):
    text = "".join(f"{value / 1000:14.3f}17" for value in thousandths).encode()
    fields = decode_fields(np.frombuffer(text, np.uint8).reshape(-1, 16))
    assert (fields.thousandths.tolist(), len(fields.odd)) == (thousandths, 0)


@settings(max_examples=400)
@given(st.sampled_from([V2, V3]), st.data())
def test_a_single_damage_is_harmless_or_reported(text, data):
    at = data.draw(st.integers(text.index("END OF HEADER"), len(text) - 1))
    # A digit or sign in place of another character can give a file that is just as sound.
    new = data.draw(st.sampled_from(["", "x", ",", "\n", "\t", "\0", "*", "\xff"]))
    damaged = text[:at] + new + text[at + data.draw(st.integers(0, 1)) :]
    report = report_on(damaged)
    assert not report.tool_failed
    assert report.findings or read_fast(source_of(damaged))[0] == read_plainly(text)


@settings(max_examples=150)
@given(st.sampled_from([V2, V3]), st.booleans(), st.sampled_from(PACKERS), st.data())
def test_a_cut_anywhere_but_between_epochs_is_reported(text, compact, pack, data):
    content = pack((hatanaka.rnx2crx(text) if compact else text).encode())
    cut = content[: data.draw(st.integers(0, len(content) - 1))]
    values, flaws = read_fast(source_of(cut))
    whole = read_plainly(text)
    epochs_read = {time_ns for time_ns, _, _ in values}
    assert flaws or values == {key: value for key, value in whole.items() if key[0] in epochs_read}


@settings(max_examples=150)
@given(
    st.sampled_from([b"", b"\x1f\x8b\x08", b"\x1f\x9d\x90", b"BZh9", b"PK\x03\x04", b"\xff\xfe"])
    | st.integers(0, len(V3)).map(lambda size: V3[:size].encode()),
    st.binary(max_size=200),
)
def test_no_bytes_give_a_crash(start, rest):
    assert not report_on(start + rest).tool_failed


def test_an_event_changes_the_layout_from_there_on():
    reordered = ("L2", "L1", "C1", "P1", "P2")
    later = sound(types=reordered)
    event = with_event(
        V2, ("     5" + "".join(f"{c:>6}" for c in reordered), "# / TYPES OF OBSERV")
    )
    second_epoch = " 20  1  1  0  0 30"
    text = event[: event.index(second_epoch)] + later[later.index(second_epoch) :]
    for content in (text, hatanaka.rnx2crx(text)):
        assert read_fast(source_of(content)) == (read_plainly(text), {})
        assert report_on(content).findings == []
