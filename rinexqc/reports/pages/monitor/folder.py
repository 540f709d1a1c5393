"""The folder of pages, which may hold other people's files too.

Each page is signed with its own path. Only a file so signed is ever replaced or removed; a copy
that somebody keeps under another name is theirs.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError

INDEX = "index.html"
_STATIONS = "stations"
_SIGNED_WITHIN_BYTES = 512


def page_of(code: str) -> str:
    """A path of its own for any text, also where the file system ignores case."""
    name = re.sub(r"[^A-Z0-9]", "_", code.upper())[:20]
    if name != code or not name:
        name += "-" + hashlib.sha256(code.encode(errors="surrogatepass")).hexdigest()[:12]
    return f"{_STATIONS}/{name}.html"


def signature(page: str) -> str:
    return f"rinexqc monitor, {page}"


class SiteFolder:
    def __init__(self, folder: Path, pages: list[str]) -> None:
        """Claim the places of `pages`, or refuse the folder."""
        self._folder, self._pages = folder, set(pages)
        with _explained(folder):
            if (folder / _STATIONS).is_symlink():
                raise UsageError(f"{folder / _STATIONS}: is a link; pages stay in their folder")
            for page in pages:
                if not (self._is_free(page) or self._is_own(page)):
                    raise UsageError(
                        f"{folder / page}: is not a page of monitor, and is left as it is; "
                        "move it, or name another folder"
                    )
            (folder / _STATIONS).mkdir(parents=True, exist_ok=True)

    def write(self, page: str, text: Iterable[str]) -> None:
        path = self._folder / page
        with _explained(path), atomic_output(path, durable=page == INDEX) as stream:
            stream.write("".join(text).encode())

    def remove_stale_pages(self) -> None:
        for path in (self._folder / _STATIONS).glob("*.html"):
            page = f"{_STATIONS}/{path.name}"
            if page not in self._pages and self._is_own(page):
                with _explained(path):
                    path.unlink(missing_ok=True)

    def _is_free(self, page: str) -> bool:
        """An empty file is what a loss of power leaves of a page."""
        path = self._folder / page
        is_empty = path.is_file() and not path.stat().st_size
        return not path.is_symlink() and (is_empty or not path.exists())

    def _is_own(self, page: str) -> bool:
        path = self._folder / page
        if path.is_symlink() or not path.is_file():
            return False
        try:
            with path.open("rb") as stream:
                start = stream.read(_SIGNED_WITHIN_BYTES).decode(errors="replace")
        except OSError:
            return False
        return f'<meta name="generator" content="{signature(page)}">' in start


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"{error.filename or path}: cannot be written: {error.strerror}") from None
