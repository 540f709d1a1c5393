"""E-mail addresses as people write them in station files."""

import re
from collections.abc import Iterable, Sequence

from rinexqc.reference.stations.history import StationHistory

_LABEL = r"[A-Za-z0-9](?:[A-Za-z0-9-]*[A-Za-z0-9])?"
_PLAIN = re.compile(rf"\w[\w+'-]*(?:\.[\w+'-]+)*@(?:{_LABEL}\.)+[A-Za-z]{{2,}}", re.A)
_LONGEST = 254  # RFC 5321


def operator_addresses(
    logs: Sequence[StationHistory], from_header: Iterable[str] = ()
) -> tuple[str, ...]:
    """Whom to write to. `logs` are those that the station's code can mean: two name nobody."""
    return (logs[0].contacts if len(logs) == 1 else ()) or plain_addresses(from_header)


def plain_addresses(texts: Iterable[str]) -> tuple[str, ...]:
    """Each address once, without the names around it. 'a (at) b.org' is not guessed at."""
    found: dict[str, str] = {}
    for text in texts:
        for word in re.split(r"(?i)mailto:|[\s,;/<>()\[\]\"]+", text):
            address = word.strip(".'")
            if len(address) <= _LONGEST and _PLAIN.fullmatch(address):
                found.setdefault(address.lower(), address)
    return tuple(found.values())
