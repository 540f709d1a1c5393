"""Whom to write to about a file."""

import re

from rinexqc.facts.file import Subject, fact
from rinexqc.facts.site_log.logs import SiteLogs
from rinexqc.reference.stations.contacts import operator_addresses, plain_addresses
from rinexqc.rinex.header import records

# Other comments with an address are those of a converter, and name its author.
_NAMES_A_CONTACT = re.compile(r"\bcontact\b|^\W*e-?mail\s*:", re.I)
_AGENCY_AT = records.OBSERVER.field("agency").column - 1


class Contacts(Subject):
    @fact
    def addresses(self) -> tuple[str, ...]:
        return operator_addresses(SiteLogs(self.file).candidates, self._in_header())

    def _in_header(self) -> tuple[str, ...]:
        header = self.file.header
        observers = (_fields_apart(line.content) for line in header.all(records.OBSERVER))
        comments = (line.content for line in header.all(records.COMMENT))
        return plain_addresses(observers) or plain_addresses(
            filter(_NAMES_A_CONTACT.search, comments)
        )


def _fields_apart(text: str) -> str:
    """An address may run on into the agency's columns, or end just where the agency begins."""
    observer, agency = text[:_AGENCY_AT], text[_AGENCY_AT:]
    if "@" not in observer or (observer[-1:].islower() and agency[:1].isupper()):
        return f"{observer} {agency}"
    return text
