"""Where the data folder is, and how it is laid out.

Each file stands alone and is replaced in one step, so the folder is usable at every moment. All are
kept in gzip, whose checksum shows later damage.
"""

import gzip
import os
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TypeVar

from rinexqc.common.encoding import decode_text
from rinexqc.common.errors import UsageError
from rinexqc.common.paths import at_home

FORMAT_VERSION = 1
EQUIPMENT, METADATA = "rcvr_ant.tab", "igs_satellite_metadata.snx"
_BIAS_NAME = re.compile(r"P1C1(\d\d)(0[1-9]|1[0-2])_RINEX\.DCB\.gz")
WITHOUT_FOLDER = "--built-in-data does without the folder"

Parsed = TypeVar("Parsed")


class DamagedError(UsageError):
    """A file of the data folder is not as `update` left it."""

    def __init__(self, path: Path, cause: str) -> None:
        mend = f"`rinexqc update` mends that, and {WITHOUT_FOLDER}"
        super().__init__(f"{path} is damaged: {cause}; {mend}")
        self.cause = cause


def bias_name(month: date) -> str:
    return f"P1C1{month:%y%m}_RINEX.DCB"


@dataclass(frozen=True, slots=True)
class DataFolder:
    path: Path

    @classmethod
    def of_user(cls) -> "DataFolder":
        if given := os.environ.get("RINEXQC_DATA"):
            return cls(Path(at_home(given)))
        from platformdirs import user_data_path

        return cls(user_data_path("rinexqc", appauthor=False))

    @property
    def version_file(self) -> Path:
        return self.path / "format-version"

    @property
    def equipment(self) -> Path:
        return self.path / f"{EQUIPMENT}.gz"

    @property
    def metadata(self) -> Path:
        return self.path / f"{METADATA}.gz"

    @property
    def orbits(self) -> Path:
        return self.path / "orbits"

    def biases_of(self, month: date) -> Path:
        return self.path / "biases" / f"{bias_name(month)}.gz"

    def months(self) -> list[date]:
        """The first day of each month that has a bias file."""
        folder = self.path / "biases"
        names = (_BIAS_NAME.fullmatch(p.name) for p in folder.iterdir()) if folder.exists() else ()
        return sorted(date(2000 + int(name[1]), int(name[2]), 1) for name in names if name)

    def has_data(self) -> bool:
        """Raises UsageError for a folder that this release cannot read."""
        if self.path.exists() and not self.path.is_dir():
            raise UsageError(f"{self.path}: the data folder is not a folder; see RINEXQC_DATA")
        # The version is written first and read last, so a first update under way looks sound.
        has_files = self.equipment.exists() or self.metadata.exists() or bool(self.months())
        if not self.version_file.exists():
            if has_files:
                raise DamagedError(self.version_file, "it is missing")
            return False
        version = decode_text(self.version_file.read_bytes()).strip()
        if re.fullmatch("[0-9]{1,9}", version) and int(version) > FORMAT_VERSION:
            raise UsageError(
                f"{self.path}: a newer rinexqc wrote it, in format {version}; upgrade this one, or "
                f"name another folder in RINEXQC_DATA; {WITHOUT_FOLDER}"
            )
        if version != str(FORMAT_VERSION):
            raise DamagedError(self.version_file, "it holds no version")
        return has_files


def read_stored(path: Path, parse: Callable[[str], Parsed]) -> Parsed | None:
    """None if there is no such file. Raises DamagedError, and OSError if it cannot be opened."""
    try:
        packed = path.read_bytes()
    except FileNotFoundError:
        return None
    try:
        return parse(decode_text(gzip.decompress(packed)))
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise DamagedError(path, "it cannot be unpacked") from None
    except (ValueError, OverflowError, UsageError) as error:
        raise DamagedError(path, str(error)) from None
