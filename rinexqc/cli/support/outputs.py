"""Where reports go, and in which format."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from rinexqc.common.atomic import atomic_output
from rinexqc.common.errors import UsageError, replaces_input
from rinexqc.common.vocabulary import Format

if TYPE_CHECKING:
    from rinexqc.engine.settings.policy import Policy

_FILES_WITH_PLOTS_ON_ONE_PAGE = 250
# The formats that a suffix can mean, the usual one first.
_FORMATS_OF_SUFFIX = {
    ".json": (Format.JSON, Format.SARIF, Format.JSONL),
    ".jsonl": (Format.JSONL,),
    ".sarif": (Format.SARIF,),
    ".xml": (Format.JUNIT,),
    ".csv": (Format.CSV, Format.QUALITY),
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
    pages_folder: Path | None = None


def plan_outputs(chosen: Format | None, outputs: Iterable[str] | None) -> list[Destination]:
    """A file takes `chosen` if its suffix allows; if none does, standard output gets it."""
    planned = []
    for output in dict.fromkeys(outputs or ()):
        if output == "-":
            planned.append(Destination(chosen or Format.TERMINAL, None))
            continue
        if _names_folder(output, chosen):
            planned.append(Destination(Format.HTML, Path(output, "index.html"), Path(output)))
            continue
        suffix = Path(output.removesuffix(".json") if ".sarif." in output else output).suffix
        formats = _FORMATS_OF_SUFFIX.get(suffix.lower(), ())
        if chosen and (chosen in formats or not formats):
            planned.append(Destination(chosen, Path(output)))
        elif formats:
            planned.append(Destination(formats[0], Path(output)))
        else:
            raise UsageError(f"{output}: the suffix names no format; give --format")
    if all(destination.format is not (chosen or Format.TERMINAL) for destination in planned):
        planned.append(Destination(chosen or Format.TERMINAL, None))
    return planned


def _names_folder(output: str, chosen: Format | None) -> bool:
    path = Path(output)
    is_new_and_bare = not path.exists() and not path.suffix and chosen in (None, Format.HTML)
    return output.endswith(("/", os.sep)) or path.is_dir() or is_new_and_bare


def require_apart(outputs: Iterable[Path | None], policy: "Policy", *others: Path) -> None:
    """Refuse an output that is one of the run's reference files, or one of `others`."""
    inputs = [*policy.reference_paths.values(), *others, *filter(None, [policy.options.config])]
    inputs += policy.biases.files
    orbits = policy.references.orbits
    for output in filter(None, outputs):
        if orbits and orbits.holds(output):
            raise replaces_input(output)
        for read in inputs:
            is_a_log = (
                read.is_dir()
                and output.suffix == ".log"
                and read.resolve() in output.resolve().parents
            )
            if output.resolve() == read.resolve() or is_a_log:
                raise replaces_input(output)


def wants_page_data(destinations: list[Destination], file_count: int) -> bool:
    """A single page cannot hold the plots of a whole network."""
    pages = [destination for destination in destinations if destination.format is Format.HTML]
    return any(page.pages_folder or file_count <= _FILES_WITH_PLOTS_ON_ONE_PAGE for page in pages)


@contextmanager
def text_output(path: Path | None, kind: str = Format.TERMINAL) -> Iterator[TextIO]:
    """Standard output, or a file that appears only when it is whole.

    A file is in UTF-8. So is standard output, unless the `kind` of text is for a terminal.
    """
    if path is None:
        if kind not in (Format.TERMINAL, Format.CONCISE) and isinstance(
            sys.stdout, io.TextIOWrapper
        ):
            sys.stdout.reconfigure(encoding="utf-8", errors=sys.stdout.errors)
        yield sys.stdout
        return
    _refuse_observation_file(path)
    with ExitStack() as stack:
        try:
            _make_folder_for(path)
            raw = stack.enter_context(atomic_output(path))
        except OSError as error:
            raise UsageError(f"{path}: cannot be written: {error.strerror}") from None
        stream = io.TextIOWrapper(raw, encoding="utf-8", newline="\n")
        stack.callback(stream.detach)
        yield stream


def growing_output(path: Path, append: bool) -> TextIO:
    """A file that is written in place, so that a run that is stopped leaves what it has done."""
    _refuse_observation_file(path)
    _make_folder_for(path)
    return path.open("a" if append else "w", encoding="utf-8", newline="\n")


def require_no_file_in_the_way(*folders: Path) -> None:
    """The system's own word for this is "File exists", as if the output were there already."""
    for folder in folders:
        if file := next((path for path in (folder, *folder.parents) if path.is_file()), None):
            raise UsageError(f"{file} is a file, but a folder of that name is needed")


def _make_folder_for(path: Path) -> None:
    require_no_file_in_the_way(path.parent)
    path.parent.mkdir(parents=True, exist_ok=True)


def _refuse_observation_file(path: Path) -> None:
    if path.is_file():
        from rinexqc.analysis.survey import survey
        from rinexqc.history.database import is_database
        from rinexqc.rinex.input.source import FileSource
        from rinexqc.rinex.names import says_observations
        from rinexqc.rinex.observation.reader import Reader

        if is_database(path):
            raise UsageError(f"{path}: a report must not replace a history or another database")
        with Reader(FileSource(path)) as reader:
            if reader.opening or says_observations(path.name):
                raise UsageError(f"{path}: a report must not replace an observation file")
        if kind := survey(FileSource(path), header_only=True).found_kind:
            raise UsageError(f"{path}: a report must not replace a {kind} file")
