"""Real files. These tests are skipped where the corpus is absent."""

import csv

import hatanaka
import pytest

import rinexqc
from rinexqc.rinex.flaws import Flaw
from rinexqc.rinex.input.source import FileSource
from tests.rinex.plain_reader import read_fast, read_plainly
from tests.support import CORPUS, needs_corpus, skip_if_large

pytestmark = needs_corpus

UNOFFICIAL = {"receiver/unofficial-name", "antenna/unofficial-name"}
UNNAMED = {"receiver/missing", "antenna/missing"}
UNOFFICIAL_AND_NO_ANTENNA = {"receiver/unofficial-name", "antenna/missing"}
# Every error on a whole, real file. Each was compared with the file's text.
TRUE_ERRORS = {
    "16dBatt_no_interference_coldstart.obs.gz": UNNAMED,
    "GEOP092I.24o.gz": UNOFFICIAL | {"signal/jumps"},  # BeiDou's code jumps by 1,875 m and back
    "RSW214B.obs": UNOFFICIAL_AND_NO_ANTENNA,
    "SEPT265G.21O": {"receiver/unofficial-name"},
    "gps.23O.gz": UNOFFICIAL_AND_NO_ANTENNA,
    "gps_10MSps.23O.gz": UNOFFICIAL_AND_NO_ANTENNA,
    "grca304a.03o": UNNAMED,
    "s081213a.99o": UNOFFICIAL,
    "test_input_rinex3_76193040.14o": UNOFFICIAL,
    "yamatogawa_master.obs": UNNAMED,
    "yamatogawa_rover.obs": UNOFFICIAL_AND_NO_ANTENNA,
}


def index_rows():
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "index.tsv").open() as table:
        return list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("row", index_rows(), ids=lambda row: row["file"])
def test_agrees_with_the_index_and_raises_no_false_error(row):
    report = rinexqc.check_file(CORPUS / row["file"])
    assert not report.tool_failed
    assert row["epochs"] in ("", str(report.epochs))
    assert row["verdict"] in ("", report.cc.verdict)
    folder, name = row["file"].split("/")
    if folder in ("stations", "network-2020-001"):
        errors = {finding.rule for finding in report.findings if finding.severity == "error"}
        assert errors == TRUE_ERRORS.get(name, set())


# Where one of these was noted, the plain reader has no way to go on.
BEYOND_THE_PLAIN_READER = {
    Flaw.NOT_OBSERVATIONS,
    Flaw.TRUNCATED,
    Flaw.COMPACT_DAMAGED,
    Flaw.UNREADABLE_EPOCH,
    Flaw.UNKNOWN_FLAG,
    Flaw.SATELLITE_COUNT,
    Flaw.EVENT_COUNT,
    Flaw.UNREADABLE_VALUE,
    Flaw.INVALID_SSI,
    Flaw.MISSPELT_LABEL,
}


@pytest.mark.parametrize("row", index_rows(), ids=lambda row: row["file"])
def test_fast_reader_agrees_with_the_plain_one(row):
    path = CORPUS / row["file"]
    skip_if_large(path)
    values, flaws = read_fast(FileSource(path))
    if flaws.keys() & BEYOND_THE_PLAIN_READER or path.stem.endswith(
        ("BadEpochLine", "UnSupVersion")
    ):
        assert not row["epochs"], "the index holds this file to be sound"
    else:
        assert values == read_plainly(hatanaka.decompress(path.read_bytes()).decode("latin-1"))
