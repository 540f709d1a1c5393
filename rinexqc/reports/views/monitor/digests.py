"""One message for each operator, as a file for the data centre's own mailer. Nothing is sent."""

import hashlib
import re
import textwrap
from collections.abc import Iterator
from datetime import date
from pathlib import Path

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.common.wording import listed, visible
from rinexqc.monitoring.model import Alarm, Failure, Overview, Station
from rinexqc.reports.views.mail import as_mail

_SUFFIX = ".digest.txt"
_SIGNATURE = "Written by rinexqc monitor."
_WIDTH = 76
_RECENT_DAYS = 3
Addresses = tuple[str, ...]


def recent_failures(station: Station, until: date) -> list[Failure]:
    return [failure for failure in station.failures if (until - failure.date).days < _RECENT_DAYS]


def operators(overview: Overview) -> dict[Addresses, list[Station]]:
    """The stations that need a word, the gravest first, by their addresses; () if none is known."""
    alarmed = [station for station, _ in overview.standing]
    failing = [s for s in overview.stations if recent_failures(s, overview.until)]
    spellings: dict[frozenset[str], Addresses] = {}
    groups: dict[Addresses, list[Station]] = {}
    for station in {station.code: station for station in (*alarmed, *failing)}.values():
        people = frozenset(map(str.lower, station.addresses))
        groups.setdefault(spellings.setdefault(people, tuple(station.addresses)), []).append(
            station
        )
    return groups


def write_digests(overview: Overview, folder: Path) -> int:
    """Leave in `folder` the digests that are true now, and no older one. Return their number."""
    groups = operators(overview)
    if any(alarm.stands for alarm in overview.network_alarms):
        groups.setdefault((), [])
    texts = {folder / _name(to): _digest(to, stations, overview) for to, stations in groups.items()}
    if folder.exists() and not folder.is_dir():
        raise UsageError(f"{folder}: --digests takes a folder")
    folder.mkdir(parents=True, exist_ok=True)
    earlier = set(filter(_is_digest, folder.glob(f"*{_SUFFIX}")))
    for path in texts.keys() - earlier:
        if path.exists() or path.is_symlink():
            raise UsageError(f"{path}: is in the way of a digest; it was left as it is")
    for path, text in texts.items():
        with atomic_output(path, durable=False) as stream:
            stream.write(text.encode())
    for path in earlier - texts.keys():
        path.unlink(missing_ok=True)
    return len(texts)


def _is_digest(path: Path) -> bool:
    if path.is_symlink() or not path.is_file():
        return False
    content = path.read_bytes().rstrip()
    return not content or content.endswith(_SIGNATURE.encode())


def _name(addresses: Addresses) -> str:
    if not addresses:
        return f"centre{_SUFFIX}"
    people = sorted(map(str.lower, addresses))
    checksum = hashlib.sha256(" ".join(people).encode()).hexdigest()[:8]
    return f"{re.sub(r'[^a-z0-9@.]', '_', people[0])[:80]}-{checksum}{_SUFFIX}"


def _digest(addresses: Addresses, stations: list[Station], overview: Overview) -> str:
    about = listed((station.code for station in stations), at_most=4) or "The network"
    body = [f"The data centre's monitor found the following, up to {overview.until}."]
    if not addresses:
        general = [line for a in overview.network_alarms if a.stands for line in _alarm(a)]
        body += ["", "The whole network", *general] * bool(general)
        body += ["", "No address is known for these stations."] * bool(stations)
    for station in stations:
        body += ["", visible(station.code), *_station(station, overview.until)]
    return as_mail(f"{about}: state of {overview.until}", addresses, [*body, "", _SIGNATURE])


def _station(station: Station, until: date) -> Iterator[str]:
    for alarm in station.standing:
        yield from _alarm(alarm)
    for failure in recent_failures(station, until):
        yield from _item(f"{failure.name} failed: {failure.reason}")
    for change in station.changes[-1:]:
        yield from _item(f"For reference, the headers of {change.date}: {change.message}")


def _alarm(alarm: Alarm) -> list[str]:
    kind = alarm.kind.replace("-", " ").capitalize()
    return _item(f"{kind} since {alarm.date} (day {alarm.date:%j}): {alarm.message}")


def _item(text: str) -> list[str]:
    sentence = f"{visible(text).rstrip('.')}."
    return textwrap.wrap(
        sentence, _WIDTH, initial_indent="- ", subsequent_indent="  ", break_on_hyphens=False
    )
