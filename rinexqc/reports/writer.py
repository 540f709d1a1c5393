"""What every format does: take reports one at a time, then a summary."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import TextIO

from rinexqc.common.vocabulary import Format
from rinexqc.model import FileReport, RunInfo, Summary


@dataclass(frozen=True, slots=True)
class Run:
    """What a format may want to know before the first report."""

    info: RunInfo
    many_files: bool
    may_be_empty: bool = False
    pages_folder: Path | None = None  # where each file gets a page of its own
    is_held: Callable[[FileReport], bool] = lambda _: False  # by `screen`, though it passed


class Spool:
    """Text that has to wait for the summary, kept on disk once it is large."""

    def __init__(self) -> None:
        import tempfile

        self._file = tempfile.SpooledTemporaryFile(1 << 22, "w+", encoding="utf-8")  # noqa: SIM115

    def write(self, texts: Iterable[str]) -> None:
        self._file.write("".join(texts))

    def chunks(self) -> Iterator[str]:
        with self._file as spooled:
            spooled.seek(0)
            while chunk := spooled.read(1 << 16):
                yield chunk


class Writer(ABC):
    """Writes as reports arrive, so that memory does not grow with their number."""

    def __init__(self, stream: TextIO, run: Run) -> None:
        self.stream, self.run = stream, run

    @abstractmethod
    def add(self, report: FileReport) -> None: ...

    @abstractmethod
    def finish(self, summary: Summary) -> None: ...


# By name, so that a run imports only the formats that it writes.
_WRITERS = {
    Format.TERMINAL: "formats.terminal:TerminalWriter",
    Format.CONCISE: "formats.concise:ConciseWriter",
    Format.JSON: "formats.json:JsonWriter",
    Format.JSONL: "formats.jsonl:JsonlWriter",
    Format.HTML: "pages.html:HtmlWriter",
    Format.JUNIT: "formats.junit:JunitWriter",
    Format.SARIF: "formats.sarif:SarifWriter",
    Format.GITHUB: "formats.github:GithubWriter",
    Format.CSV: "formats.csv:CsvWriter",
    Format.QUALITY: "formats.quality:QualityWriter",
}


def writer_for(kind: Format, stream: TextIO, run: Run) -> Writer:
    writer: Writer = resolve_name(f"rinexqc.reports.{_WRITERS[kind]}")(stream, run)
    return writer
