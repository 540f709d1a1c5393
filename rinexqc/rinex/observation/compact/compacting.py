"""Hatanaka compression that is read back before it is trusted.

`rnx2crx` drops in silence what it has no place for, such as the picoseconds of RINEX 4.02.
"""

import importlib.util
import re
import subprocess
import sys
import tempfile
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import chain, zip_longest
from pathlib import Path

from rinexqc.common.errors import RefusalError
from rinexqc.rinex.flaws import StreamError
from rinexqc.rinex.input.source import FileSource
from rinexqc.rinex.limits import MIB
from rinexqc.rinex.observation.reader import Reader

_PICOSECONDS = re.compile(rb"> (.{27}).{27} [ \d]{4}\d\s*$")
_LEADING_ZEROS = re.compile(rb"(?:([-+])|(?<![\d.]))0*(\d*\.)")
_MINUS_ZERO = re.compile(rb"-(?=\.000(?:0*|\d{1,2})(?:[ -]|$))")


class _ProgramError(Exception):
    """`rnx2crx` refused its input."""


@contextmanager
def compacted(text: Iterable[bytes]) -> Iterator[Iterator[bytes]]:
    """The compact form of `text`. Raises RefusalError if it would lose a digit."""
    with tempfile.TemporaryDirectory(prefix="rinexqc-") as folder:
        plain, compact = Path(folder, "plain"), Path(folder, "compact")
        with plain.open("wb") as stream:
            stream.writelines(text)
        try:
            _run_rnx2crx(plain, compact)
            loss = _first_loss(plain, compact)
        except _ProgramError as error:
            loss = _picoseconds(plain) or f"rnx2crx takes only strict RINEX, and says '{error}'"
        if loss:
            raise RefusalError(f"{loss}. An OUT that ends in .rnx or .rnx.gz keeps everything")
        with closing(_chunks(compact)) as chunks:
            yield chunks


def _run_rnx2crx(plain: Path, compact: Path) -> None:
    """The `hatanaka` package's functions hold a whole file in memory; its program streams."""
    # Finding the package without importing it saves its start-up time.
    package = importlib.util.find_spec("hatanaka")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("the hatanaka package is not installed")
    name = "rnx2crx.exe" if sys.platform == "win32" else "rnx2crx"
    with plain.open("rb") as text, compact.open("wb") as output:
        command = [str(Path(package.origin).parent / "bin" / name), "-"]
        run = subprocess.run(
            command, stdin=text, stdout=output, stderr=subprocess.PIPE, check=False
        )
    if run.returncode:
        words = " ".join(run.stderr[:200].decode("latin-1").split())
        raise _ProgramError(words or f"rnx2crx ended with status {run.returncode}")


def _chunks(path: Path) -> Generator[bytes, None, None]:
    with path.open("rb") as stream:
        yield from iter(partial(stream.read, MIB), b"")


def _picoseconds(plain: Path) -> str | None:
    with plain.open("rb") as lines:
        if not (found := next(filter(None, map(_PICOSECONDS.match, lines)), None)):
            return None
    epoch = " ".join(found[1].decode("latin-1").split())
    return f"Hatanaka compression would lose the picoseconds of the epochs, first at {epoch}"


def _first_loss(plain: Path, compact: Path) -> str | None:
    with plain.open("rb") as lines, Reader(FileSource(compact)) as reader:
        try:
            pairs = zip_longest(lines, _decoded_lines(reader), fillvalue=b"")
            for number, (given, decoded) in enumerate(pairs, start=1):
                old, new = given.rstrip(), decoded.rstrip()
                if old != new and not _same_numbers(old, new):
                    return _picoseconds(plain) or _describe(old, new, number)
        except StreamError as error:
            return f"the compact text could not be read back: {error.detail}"
    return None


def _decoded_lines(reader: Reader) -> Iterator[bytes]:
    if reader.opening is None:
        return iter(())
    data = (chunk.split(b"\n")[:-1] for chunk in reader.data_text())
    return chain((line.raw for line in reader.opening.header.lines), chain.from_iterable(data))


def _same_numbers(old: bytes, new: bytes) -> bool:
    """The decoder writes no plus sign and no zero ahead of a number, and no minus before a zero."""
    is_usual = old.replace(b" 0.", b"  .").replace(b" -0.", b"  -.") == new  # the quick way
    return is_usual or _bare(old) == _bare(new)


def _bare(line: bytes) -> bytes:
    def shortened(match: re.Match[bytes]) -> bytes:
        return (b"-" * (match[1] == b"-") + match[2]).rjust(len(match[0]))

    return _MINUS_ZERO.sub(b" ", _LEADING_ZEROS.sub(shortened, line))


def _describe(old: bytes, new: bytes, number: int) -> str:
    width = max(len(old), len(new))
    old, new = old.ljust(width), new.ljust(width)
    at = next(at for at, (a, b) in enumerate(zip(_bare(old), _bare(new), strict=True)) if a != b)
    start, end = old.rfind(b" ", 0, at) + 1, (old + b" ").index(b" ", at + 1)
    was, now = (line[start:end].strip().decode("latin-1") for line in (old, new))
    change = f"turn '{was}' into '{now}'" if now else f"lose '{was}'"
    return f"Hatanaka compression would {change} (line {number:,}, column {at + 1} of the output)"
