"""What every format does: take reports one at a time, then a summary."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from importlib import import_module
from typing import TextIO

from rinexqc.common.vocabulary import Format
from rinexqc.model import FileReport, RunInfo, Summary


@dataclass(frozen=True, slots=True)
class Run:
    """What a format may want to know before the first report."""

    info: RunInfo
    many_files: bool
    may_be_empty: bool = False


class Writer(ABC):
    """Writes as reports arrive, so that memory does not grow with their number."""

    def __init__(self, stream: TextIO, run: Run) -> None:
        self.stream, self.run = stream, run

    @abstractmethod
    def add(self, report: FileReport) -> None: ...

    @abstractmethod
    def finish(self, summary: Summary) -> None: ...


def writer_for(kind: Format, stream: TextIO, run: Run) -> Writer:
    """Each format is `<Name>Writer` in the module of its name, imported only when it is used."""
    module = import_module(f"rinexqc.reports.{kind}")
    writer: Writer = getattr(module, f"{kind.title()}Writer")(stream, run)
    return writer
