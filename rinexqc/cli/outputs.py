"""Where reports go, and in which format."""

import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Format

# The formats that a suffix can mean, the usual one first.
_FORMATS_OF_SUFFIX = {
    ".json": (Format.JSON,),
    ".html": (Format.HTML,),
    ".htm": (Format.HTML,),
    ".txt": (Format.TERMINAL, *Format),
    ".log": (Format.TERMINAL, *Format),
}


@dataclass(frozen=True, slots=True)
class Destination:
    """A format and its path, or None for standard output."""

    format: Format
    path: Path | None


def plan_outputs(chosen: Format | None, outputs: Iterable[str] | None) -> list[Destination]:
    """A file takes `chosen` if its suffix allows; if none does, standard output gets it."""
    planned = []
    for output in dict.fromkeys(outputs or ()):
        if output == "-":
            planned.append(Destination(chosen or Format.TERMINAL, None))
            continue
        formats = _FORMATS_OF_SUFFIX.get(Path(output).suffix.lower(), ())
        if chosen and (chosen in formats or not formats):
            planned.append(Destination(chosen, Path(output)))
        elif formats:
            planned.append(Destination(formats[0], Path(output)))
        else:
            raise UsageError(f"{output}: the suffix names no format; give --format")
    if all(destination.format is not (chosen or Format.TERMINAL) for destination in planned):
        planned.append(Destination(chosen or Format.TERMINAL, None))
    return planned


@contextmanager
def text_output(path: Path | None) -> Iterator[TextIO]:
    """Standard output, or a file that appears only when it is whole."""
    if path is None:
        yield sys.stdout
        return
    _refuse_observation_file(path)
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            raw = stack.enter_context(atomic_output(path))
        except OSError as error:
            raise UsageError(f"{path}: cannot be written: {error.strerror}") from None
        stream = io.TextIOWrapper(raw, encoding="utf-8", newline="\n")
        stack.callback(stream.detach)
        yield stream


def _refuse_observation_file(path: Path) -> None:
    if path.is_file():
        from rinexqc.rinex.names import says_observations
        from rinexqc.rinex.reader import Reader
        from rinexqc.rinex.source import FileSource

        with Reader(FileSource(path)) as reader:
            if reader.opening or says_observations(path.name):
                raise UsageError(f"{path}: a report must not replace an observation file")
