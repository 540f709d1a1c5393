"""Real files. These tests are skipped where the corpus is absent."""

import csv

import pytest

import rinexqc
from tests.support import CORPUS, needs_corpus

pytestmark = needs_corpus

UNOFFICIAL = {"receiver/unofficial-name", "antenna/unofficial-name"}
UNNAMED = {"receiver/missing", "antenna/missing"}
UNOFFICIAL_AND_NO_ANTENNA = {"receiver/unofficial-name", "antenna/missing"}
# Every error on a whole, real file. Each was compared with the file's text.
TRUE_ERRORS = {
    "16dBatt_no_interference_coldstart.obs.gz": UNNAMED,
    "GEOP092I.24o.gz": UNOFFICIAL,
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
