"""What `fix` takes from a site log, and that `check` promises just that."""

from pathlib import Path

import pytest

from tests.reference.site_logs import LOG, SINEX, receiver, site_log
from tests.support import V2, put, report_on, run, save

FIRMWARE, HEIGHT = put(V2, "REC #", 41, "1.2.4"), put(V2, "DELTA H", 12, "9")
RADOME = put(V2, "ANT #", 37, "SCIS")
UNDATED = LOG.replace("2020-02-01", "(CCYY-MM-DD)")
BEFORE = receiver(1, firmware="1.2.4", installed="2010-01-01")
AFTER = receiver(2, firmware="1.2.4", installed="2020-01-20")
FITTING_SINEX = SINEX.replace("0.0020", "0.0000").replace("10012", "1001 ")


def old(log):
    return log.replace("2020-02-01", "2019-07-01").replace("20:032", "19:200")


def records_of(text):
    return [line.rstrip() for line in text.splitlines() if not line.endswith("COMMENT")]


def fixed(text, log, *options, name="in"):
    result = run(
        "fix", save(name, text), "out", "--force", "--site-logs", save("log", log), *options
    )
    assert result.exit_code == 0, result.stderr
    return records_of(Path("out").read_text())


def findings(text, log, name=None):
    return report_on(text, name, site_logs=save("log", log), select=("site-log",)).findings


MENDED = {
    "newer log": (FIRMWARE, LOG),
    "stale header": (FIRMWARE, old(site_log(BEFORE, receiver(2)))),
    "closed entry": (FIRMWARE, old(site_log(receiver(1, removed="2020-03-01")))),
    "height from an old log": (HEIGHT, old(LOG)),
    "radome from an undated log": (RADOME, UNDATED),
    "millimetres": (HEIGHT, LOG.replace("000.0500", "50 mm")),
    "name in lower case": (put(V2, "ANT #", 28, "B"), LOG.lower()),
    "newer sinex": (HEIGHT, FITTING_SINEX),
}
DOUBTED = {
    "old log": (FIRMWARE, old(LOG), "older than the data"),
    "log of the same day": (FIRMWARE, LOG.replace("2020-02-01", "2020-01-01"), "older than"),
    "undated log": (FIRMWARE, UNDATED, "has no date"),
    "silent earlier entry": (
        FIRMWARE,
        old(site_log(BEFORE.replace("1.2.4", ""), receiver(2))),
        "older than",
    ),
    "old sinex": (HEIGHT, old(FITTING_SINEX), "SINEX file is older"),
    "later entry": (FIRMWARE, site_log(receiver(1), AFTER), "a later entry"),
    "partial date": (FIRMWARE, site_log(receiver(1, installed="2020")), "too coarse"),
    "next monument": (HEIGHT, LOG.replace("M001", "M002"), "another station's"),
    "300 m away": (HEIGHT, LOG.replace("306998", "306698"), "another station's"),
    "30 m away and no DOMES number": (
        HEIGHT,
        LOG.replace("306998", "306968").replace("99999M001", ""),
        "another station's",
    ),
    "unit left out": (put(V2, "DELTA H", 11, "0005"), LOG, "another unit"),
}
NEVER = {
    "other station": (LOG.replace("99999M", "12345M").replace("2002", "7"), "this station's"),
    "centimetres without a unit": (LOG.replace("000.0500", "46.89"), "not a plausible"),
    "unofficial antenna": (LOG.replace("AOAD/M_T", "AOAD/M-T"), "not an official"),
    "unofficial radome": (LOG.replace("T        NONE", "T        DOOM"), "not an official"),
    "unofficial receiver": (site_log(receiver(1, "Ashtech Z12")), "not an official"),
    "placeholder": (LOG.replace("2002", "00000"), "not fit"),
    "change day": (
        site_log(receiver(1, serial="7"), receiver(2, serial="8", installed="2020-01-01")),
        "more than one entry",
    ),
}


@pytest.mark.parametrize("case", MENDED)
def test_a_log_that_knows_better_mends_the_header(case):
    text, log = MENDED[case]
    assert [finding.fixable for finding in findings(text, log)] == [True]
    assert fixed(text, log) == records_of(V2)


@pytest.mark.parametrize("case", DOUBTED)
def test_a_log_in_doubt_is_taken_only_when_trusted(case):
    text, log, why = DOUBTED[case]
    (offered,) = (finding for finding in findings(text, log) if "--trust-log" in finding.help)
    assert why in offered.help
    assert not offered.fixable
    assert fixed(text, log) == records_of(text)
    assert fixed(text, log, "--trust-log") == records_of(V2)


@pytest.mark.parametrize("case", NEVER)
def test_no_option_takes_what_cannot_be_right(case):
    log, why = NEVER[case]
    (finding,) = findings(V2, log)
    assert why in finding.help
    assert not finding.fixable
    assert fixed(V2, log, "--trust-log", "--take-receiver-from-log") == records_of(V2)


def test_the_date_in_its_name_stands_in_for_date_prepared():
    report = report_on(FIRMWARE, site_logs=save("synt_20200301.log", UNDATED))
    assert [(f.fixable, "log of 2020-03-01" in f.message) for f in report.findings] == [
        (True, True)
    ]


def test_nothing_is_taken_while_the_day_is_in_doubt():
    assert fixed(HEIGHT, LOG, name="synt2000.20o") == records_of(HEIGHT)
