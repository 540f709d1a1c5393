import gzip
from pathlib import Path

import hatanaka
import pytest

import rinexqc
from tests.reference.site_logs import LOG, SINEX
from tests.rinex.test_saved_forms import with_tabs
from tests.rules.promise_cases import last_epoch
from tests.support import (
    CORPUS,
    V2,
    V3,
    needs_corpus,
    put,
    report_on,
    run,
    save,
    skip_if_large,
    splice,
    with_receiver,
)
from tests.test_corpus import index_rows


def fixed(content, *options):
    result = run("fix", save("in", content), "out", "--force", *options)
    assert result.exit_code == 0, result.stderr
    return Path("out").read_bytes().decode("latin-1")


def without_comments(text):
    return [line for line in text.split("\n") if not line.endswith("COMMENT")]


@pytest.mark.parametrize(
    ("faulty", "sound"),
    [
        (with_receiver(V2, "Ashtech  Z-XII3"), V2),
        (with_receiver(V2, " ASHTECH Z-XII3"), V2),
        (with_receiver(V2, "ASHTECH MICROZ"), with_receiver(V2, "ASHTECH UZ-12")),
        (put(V2, "ANT #", 21, "AOAD/M_T NONE       "), V2),
        (put(V2, "ANT #", 21, "aoad/m_t        none"), V2),
        (put(V2, "ANT #", 21, "DORNE MARGOLIN T    "), put(V2, "ANT #", 37, "    ")),
        (with_receiver(V2, "ashtech z-xii3").replace("REC # /", "REC# /"), V2),
        (V3.replace("INTERVAL", " INTERVAL"), V3),
        (V2.replace("\n", "\r\n").encode("utf-16"), V2),
        (V3.replace("\n", "\r") + "\x1a", V3),
        ("Subject: data\n\n" + with_tabs(V3), V3),
        (put(V2, "FIRST OBS", 30, "9"), V2),
        (put(V2, "FIRST OBS", 3, "  20"), V2),
        (put(V2, "INTERVAL", 5, "15"), V2),
        (last_epoch(30), last_epoch(90)),
    ],
    ids=lambda value: "",
)
def test_what_has_one_right_answer_is_marked_and_mended(faulty, sound):
    assert {finding.fixable for finding in report_on(faulty).findings} == {True}
    result = fixed(faulty)
    assert without_comments(result) == without_comments(sound)
    assert "rinexqc fix:" in result
    assert fixed(result) == result


@pytest.mark.parametrize(
    "faulty",
    [
        with_receiver(V2, "Z-XII3"),
        put(V2, "ANT #", 21, "DORNE MARGOLIN ASH  "),
        last_epoch(600),
        put(V2, 2, 5, "x"),
    ],
    ids=["near name", "several successors", "ends early", "value"],
)
def test_nothing_is_guessed(faulty):
    assert [finding.fixable for finding in report_on(faulty).findings] == [False]
    assert fixed(faulty) == faulty


def test_moving_the_last_epoch_earlier_needs_its_flag():
    assert without_comments(
        fixed(last_epoch(600), "--move-last-epoch-earlier")
    ) == without_comments(last_epoch(90))


def test_equipment_comes_from_the_log_but_the_model_only_with_its_flag():
    other_model = put(with_receiver(V2, "JPS LEGACY"), "REC #", 1, "7")
    faulty = put(put(other_model, "ANT #", 37, "SCIS"), "DELTA H", 12, "9")
    options = ("--site-logs", save("log", LOG))
    assert without_comments(fixed(faulty, *options)) == without_comments(other_model)
    assert without_comments(
        fixed(faulty, *options, "--take-receiver-from-log")
    ) == without_comments(V2)


def test_a_serial_number_that_sinex_has_cut_is_not_taken():
    assert "10012" not in fixed(V2, "--site-logs", save("igs.snx", SINEX))


def test_dry_run_shows_the_diff_and_writes_nothing():
    result = run("fix", save("in", put(V2, "INTERVAL", 5, "15")), "out", "--dry-run")
    assert not Path("out").exists()
    assert [line[:11] for line in result.stdout.splitlines() if line.endswith("INTERVAL")] == [
        "-    15.000",
        "+    30.000",
    ]


def test_compact_text_is_passed_on_untouched():
    compact = hatanaka.rnx2crx(with_receiver(V3, "ashtech z-xii3"))
    assert run("fix", save("in", compact), "out.crx.gz").exit_code == 0
    result = gzip.decompress(Path("out.crx.gz").read_bytes()).decode()
    assert without_comments(result) == without_comments(
        compact.replace("ashtech z-xii3", "ASHTECH Z-XII3")
    )


def test_a_cut_file_and_the_input_itself_are_refused():
    assert run("fix", save("cut", splice(V3, 16, 1)), "out").exit_code == 1
    assert run("fix", save("in", V3), "in", "--force").exit_code == 1
    assert not Path("out").exists()


def data_lines(path):
    text = hatanaka.decompress(Path(path).read_bytes()).replace(b"\r", b"")
    return text.partition(b"END OF HEADER")[2].split(b"\n")[1:]


@needs_corpus
@pytest.mark.parametrize("name", [row["file"] for row in index_rows()])
def test_on_real_files_fix_keeps_the_data_adds_no_finding_and_settles(name):
    skip_if_large(original := CORPUS / name)
    once, twice = Path("once", original.name), Path("twice", original.name)
    if run("fix", original, once).exit_code:
        causes = {finding.rule for finding in rinexqc.check_file(original).findings}
        assert causes & {
            "file/not-rinex",
            "file/truncated",
            "file/damaged-compact",
            "header/missing-record",
        }
    elif once.read_bytes() != original.read_bytes():
        before, after = (
            {f.rule for f in rinexqc.check_file(path).findings} for path in (original, once)
        )
        assert after <= before
        assert data_lines(once) == data_lines(original)
        assert run("fix", once, twice).exit_code == 0
        assert twice.read_bytes() == once.read_bytes()
