"""Whom a notice is addressed to."""

from email import message_from_string, policy
from pathlib import Path

import pytest

from rinexqc.reports.views.mail import as_mail
from tests.reference.test_station_files import LOG
from tests.screening.test_screen import BAD, SCREEN, pytestmark  # noqa: F401
from tests.support import put, report_on, run, save, splice

CONTACT = """
11.  On-Site, Point of Contact Agency Information
     Primary Contact
       E-mail                 : log@example.org
"""


def with_observer(text):
    return put(BAD, "OBSERVER / AGENCY", 1, text.ljust(60))


def with_comment(text):
    return splice(with_observer("A PERSON"), "OBSERVER / AGENCY", insert=f"{text:60}COMMENT\n")


@pytest.mark.parametrize(
    ("content", "addresses"),
    [
        (with_observer("a@example.org       AGENCY"), ["a@example.org"]),
        (with_observer("gnss-ops@example.orgAGENCY"), ["gnss-ops@example.org"]),
        (with_observer("gnss@geodesy.example.org"), ["gnss@geodesy.example.org"]),
        (with_observer("Twenty letters, justa@example.org"), ["a@example.org"]),
        (with_observer("a (at) example.org  -oQ@example.org |sh@example.org"), []),
        (with_comment("For more, contact a@example.org"), ["a@example.org"]),
        (with_comment("Converted by a program of a@example.org"), []),
    ],
    ids=range(7),
)
def test_addresses_in_a_header(content, addresses):
    assert report_on(content).station.contacts == addresses


def test_the_site_log_comes_before_the_header():
    save("synt.log", LOG + CONTACT)
    for name, options in (("a", []), ("b", ["--site-logs", "synt.log"])):
        save(f"in/{name}", with_observer("a@example.org"))
        run(*SCREEN, *options)
    assert [Path(f"no/{name}.notice.txt").read_text().splitlines()[:3] for name in "ab"] == [
        ["Subject: RINEX file rejected: a", "To: a@example.org", ""],
        ["Subject: RINEX file rejected: b", "To: log@example.org", ""],
    ]


def test_no_text_adds_a_header_or_ends_the_message():
    text = as_mail("é\nBcc: x@example.org\r\n", ["nobody\nBcc: x"], [".", "é"])
    mail = message_from_string(text, policy=policy.default)
    assert mail.keys() == ["Subject", "MIME-Version", "Content-Type", "Content-Transfer-Encoding"]
    assert (mail["Subject"][0], "\n.\n" in text) == ("é", False)
