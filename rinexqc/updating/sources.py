"""Where files come from: the publishers' addresses, or a mirror."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import product
from pathlib import Path
from urllib.parse import urlsplit

from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.paths import at_home
from rinexqc.rinex.limits import MIB
from rinexqc.updating.web import Web, shown

_PACKINGS = ("", ".gz", ".Z")


@dataclass(frozen=True, slots=True)
class Publisher:
    variable: str  # of the environment, which overrides the address
    address: str
    trees: tuple[str, ...]  # where a mirror may keep the files, if not at its top
    packing: str
    most_bytes: int  # packed or not; many times the size of today's files


IGS = Publisher(
    "RINEXQC_IGS_ADDRESS",
    "https://files.igs.org/pub/station/general",
    ("pub/station/general", "station/general"),
    "",
    8 * MIB,
)
CODE = Publisher(
    "RINEXQC_CODE_ADDRESS",
    "https://www.aiub.unibe.ch/download/CODE/{yyyy}",
    ("CODE/{yyyy}",),
    ".Z",
    2 * MIB,
)
BKG = Publisher(
    "RINEXQC_ORBITS_ADDRESS",
    "https://igs.bkg.bund.de/root_ftp/IGS/BRDC/{yyyy}/{ddd}",
    ("IGS/BRDC/{yyyy}/{ddd}", "BRDC/{yyyy}/{ddd}"),
    ".gz",
    64 * MIB,
)
PUBLISHERS = (IGS, CODE, BKG)


@dataclass(frozen=True, slots=True)
class Wanted:
    publisher: Publisher
    names: tuple[str, ...]  # official, without a packing's suffix; the best first
    day: date = date.min


@dataclass(frozen=True, slots=True)
class Found:
    name: str
    origin: str
    content: bytes


def addresses(wanted: Wanted, mirror: str | None) -> Iterator[tuple[str, str]]:
    """Each official name with an address at which it may be, the likeliest first."""
    publisher = wanted.publisher
    base = _base(publisher, mirror).rstrip("/")
    folders = [base, *(f"{base}/{tree}" for tree in publisher.trees if mirror)]
    packings = [publisher.packing]
    if base != publisher.address:
        packings += [packing for packing in _PACKINGS if packing not in packings]
    for name, packing, folder in product(wanted.names, packings, folders):
        yield name, f"{_dated(folder, wanted.day)}/{name}{packing}"


def _base(publisher: Publisher, mirror: str | None) -> str:
    return mirror or os.environ.get(publisher.variable) or publisher.address


def _dated(template: str, day: date) -> str:
    return template.replace("{yyyy}", f"{day:%Y}").replace("{ddd}", f"{day:%j}")


def _is_web_address(place: str) -> bool:
    if "://" not in place:
        return False
    try:
        parts = urlsplit(place)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return True
    except ValueError:
        pass
    raise UsageError("a source must be a folder, or a valid http:// or https:// address")


class _Folder:
    """A mirror on disk. Its files are found at any depth, and in any letter case."""

    def __init__(self, path: Path) -> None:
        self._path = path

    @cached_property
    def _files(self) -> dict[str, Path]:
        paths = sorted(self._path.rglob("*"), key=lambda path: (-len(path.parts), path))
        return {path.name.lower(): path for path in paths if path.is_file()}

    def find(self, wanted: Wanted) -> Found | None:
        most_bytes = wanted.publisher.most_bytes
        for name, packing in product(wanted.names, (*_PACKINGS, ".bz2", ".zip")):
            if path := self._files.get(f"{name}{packing}".lower()):
                try:
                    if path.stat().st_size > most_bytes:
                        raise RefusalError(f"{path}: it has more than {most_bytes >> 20} MiB")
                    return Found(name, str(path), path.read_bytes())
                except OSError as error:
                    raise RefusalError(f"{path}: {error.strerror}") from None
        return None


class Sources:
    """Raises UsageError for a mirror that is neither a folder nor an address."""

    def __init__(self, mirror: str | None, web: Web) -> None:
        # An empty one, as from a script's unset variable, must not send us to the publishers.
        if mirror is not None and not (mirror.strip() and self._exists(mirror)):
            raise UsageError(f"--from '{mirror}': neither a folder nor a web address")
        self.mirror, self._web = mirror, web
        self._folders: dict[str, _Folder] = {}

    def place_of(self, publisher: Publisher) -> str:
        base = _base(publisher, self.mirror)
        return shown(base) if _is_web_address(base) else base

    def is_remote(self, publisher: Publisher) -> bool:
        return _is_web_address(_base(publisher, self.mirror))

    def find(self, wanted: Wanted) -> Found | None:
        """None if it is not there. Raises RefusalError if that cannot be told."""
        base = _base(wanted.publisher, self.mirror)
        if not _is_web_address(base):
            folder = at_home(_dated(base, wanted.day))
            return self._folders.setdefault(folder, _Folder(Path(folder))).find(wanted)
        for name, address in addresses(wanted, self.mirror):
            if (content := self._web.get(address, wanted.publisher.most_bytes)) is not None:
                return Found(name, shown(address), content)
        return None

    @staticmethod
    def _exists(mirror: str) -> bool:
        return _is_web_address(mirror) or Path(at_home(mirror)).is_dir()
