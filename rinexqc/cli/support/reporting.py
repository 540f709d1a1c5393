"""Sends a stream of reports to every destination."""

import sys
from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from rinexqc.cli.support.outputs import Destination, growing_output, text_output
from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Format
from rinexqc.common.wording import visible
from rinexqc.engine.tally import PassedOver, Tally
from rinexqc.engine.targets import Target, require_reports
from rinexqc.model import FileReport, Summary
from rinexqc.reports.writer import Run, Writer, writer_for


def resumed(
    targets: list[Target], destinations: list[Destination], run: Run
) -> tuple[list[Target], Iterable[FileReport]]:
    """The targets that the jsonl output lacks, and the reports that it has of the others."""
    from rinexqc.reports.formats.jsonl import prepare_resumption, read_reports

    paths = [d.path for d in destinations if d.format is Format.JSONL and d.path]
    if len(paths) != 1:
        raise UsageError("--resume needs one --output in the jsonl format")
    wanted = {_absolute(visible(target.path)) for target in targets}
    done = set(map(_absolute, prepare_resumption(paths[0], run.info, _remark))) & wanted
    earlier = (report for report in read_reports(paths[0]) if _absolute(report.path) in done)
    return [target for target in targets if _absolute(visible(target.path)) not in done], earlier


def _remark(text: str) -> None:
    print(visible(text), file=sys.stderr)


def _absolute(path: str) -> str:
    return str(Path(path).absolute())


def write_reports(
    reports: Iterable[FileReport | PassedOver | None],
    destinations: list[Destination],
    run: Run,
    earlier: Iterable[FileReport] | None = None,
) -> Summary:
    """`earlier` reports, of a resumed run, are in the jsonl file already and go to the others."""
    with ExitStack() as stack:
        writers: dict[Destination, Writer] = {}
        growing = {d: d.path for d in destinations if d.format is Format.JSONL and d.path}
        for destination in destinations:
            if path := growing.get(destination):
                stream = stack.enter_context(growing_output(path, append=earlier is not None))
            else:
                stream = stack.enter_context(text_output(destination.path, destination.format))
            own_run = replace(run, pages_folder=destination.pages_folder)
            writers[destination] = writer_for(destination.format, stream, own_run)

        tally = Tally()
        others = [writer for destination, writer in writers.items() if destination not in growing]
        for source, receivers in ((earlier or (), others), (reports, list(writers.values()))):
            for report in source:
                tally.add(report)
                if isinstance(report, FileReport):
                    for writer in receivers:
                        writer.add(report)
        summary = tally.summary()
        if not run.may_be_empty:
            require_reports(summary, run.info.kinds)
        for writer in writers.values():
            writer.finish(summary)
    return summary
