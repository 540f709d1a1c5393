"""Telling an upload in progress by its name."""

import re
from pathlib import Path

_WORDS = (
    "(?:file)?part|partial|te?mp|(?:cr|op)?download(?:ing)?|upload(?:ing)?|incomplete"
    "|in[-_]?progress|writing|_?copying_?|transferring|swp|!qb|!ut|lock|lck|aria2|lftp-pget-status"
)
# Never a bare prefix: PART and TEMP are station codes like any other.
_FILE = re.compile(
    rf"^[.~#]|~$|\.(?:{_WORDS})(?![a-z])|[-_](?:{_WORDS})$"
    r"|^(?:te?mp|partial)[-_.]|^tmp[a-z0-9_]{8}$",
    re.I,
)
_FOLDER = re.compile(
    r"^[.~]|(?:^|[-_.])(?:partial|te?mp|incomplete|in[-_]?progress|uploading)$"
    r"|\.(?:(?:file)?part|download)$",
    re.I,
)
# Programs that write under the final name, and keep such a file beside it until they are done.
_CONTROL_SUFFIXES = (".aria2", ".lftp-pget-status", ".lock", ".lck")
# Browsers reserve the final name with an empty file.
_RESERVING_SUFFIXES = (".part", ".crdownload")


def is_upload_folder(name: str) -> bool:
    return bool(_FOLDER.search(name))


def is_upload(path: Path, size: int, names_beside: set[str]) -> bool:
    suffixes = _CONTROL_SUFFIXES if size else _CONTROL_SUFFIXES + _RESERVING_SUFFIXES
    return bool(_FILE.search(path.name)) or any(path.name + s in names_beside for s in suffixes)
