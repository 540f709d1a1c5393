"""Sends a stream of reports to every destination."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace

from rinexqc.cli.outputs import Destination, text_output
from rinexqc.engine.targets import require_reports
from rinexqc.model import FileReport, Summary, Tally
from rinexqc.reports.writer import Run, writer_for


def write_reports(
    reports: Iterable[FileReport | None], destinations: list[Destination], run: Run
) -> Summary:
    with ExitStack() as stack:
        writers = [
            writer_for(
                destination.format,
                stack.enter_context(text_output(destination.path)),
                replace(run, pages_folder=destination.pages_folder),
            )
            for destination in destinations
        ]
        tally = Tally()
        for report in reports:
            tally.add(report)
            if report is not None:
                for writer in writers:
                    writer.add(report)
        summary = tally.summary() if run.may_be_empty else require_reports(tally.summary())
        for writer in writers:
            writer.finish(summary)
    return summary
