"""`rinexqc monitor`."""

import os
from datetime import UTC, date, datetime
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from rinexqc.cli.support.options import day_named
from rinexqc.cli.support.talking import say
from rinexqc.common.errors import UsageError, replaces_input
from rinexqc.common.wording import counted
from rinexqc.rinex.times import YEARS

if TYPE_CHECKING:
    from rinexqc.monitoring.model import Overview


class View(StrEnum):
    TERMINAL = "terminal"
    JSON = "json"
    CSV = "csv"
    PROMETHEUS = "prometheus"
    HTML = "html"


_SUFFIXES = {
    ".json": View.JSON,
    ".csv": View.CSV,
    ".prom": View.PROMETHEUS,
    ".html": View.HTML,
    ".htm": View.HTML,
}
Output = tuple[View, Path | None]


def monitor(
    history: Annotated[
        Path, Argument(metavar="HISTORY", help="The file that `--history` has filled.")
    ],
    add: Annotated[
        list[Path] | None,
        Option(metavar="PATH", help="First add a JSON report or a folder of `screen`. Repeatable."),
    ] = None,
    until: Annotated[
        str | None,
        Option(
            metavar="DATE", help="The last day: YYYY-MM-DD, yesterday or today. Else the newest."
        ),
    ] = None,
    days: Annotated[int, Option(metavar="N", min=1, max=3660, help="How many days to show.")] = 45,
    expect: Annotated[
        Path | None,
        Option(metavar="PATH", help="The stations that must send: a list, or site logs."),
    ] = None,
    format: Annotated[View | None, Option("--format", "-f", help="The kind of report.")] = None,
    output: Annotated[
        list[str] | None,
        Option("--output", "-o", metavar="PATH", help="A file, or a folder for pages. Repeatable."),
    ] = None,
    digests: Annotated[
        Path | None,
        Option(metavar="FOLDER", help="Write a message for each operator here. Nothing is sent."),
    ] = None,
    is_complete: Annotated[
        bool, Option("--all", help="List everything in the terminal, beyond one screen.")
    ] = False,
) -> int:
    """Show what is missing or late, and which station changed or got worse.

    The exit code is 1 if an alarm stands.
    """
    last_day, outputs = None if until is None else _day(until), _plan(format, output or [])
    for _, path in outputs:
        _require_apart(path, [history, *filter(None, [expect]), *(add or ())])

    from rinexqc.monitoring.expected import read_expected
    from rinexqc.monitoring.overview import survey_history
    from rinexqc.reports.views.monitor.digests import write_digests

    expected = read_expected(expect) if expect else None
    if add:
        _add(history, add)
    overview = survey_history(history, last_day, days, expected)
    if digests:
        say(f"{counted(write_digests(overview, digests), 'digest')} in {digests}")
    for view, path in outputs:
        _write(overview, view, path, is_complete)
    if not any(view in (View.TERMINAL, View.JSON, View.HTML) for view, _ in outputs):
        for note in overview.notes:  # the other formats have no place for them
            say(note)
    return overview.exit_code


def _day(text: str) -> date:
    day = day_named(text, datetime.now(UTC).date())
    if day is None or day.year not in YEARS:
        raise UsageError(f"--until takes a day as YYYY-MM-DD, yesterday or today, not '{text}'")
    return day


def _plan(chosen: View | None, outputs: list[str]) -> list[Output]:
    """As in `check`: a path's suffix decides, and standard output gets what no path has taken."""
    planned = [_output(text, chosen) for text in dict.fromkeys(outputs)]
    if all(view is not (chosen or View.TERMINAL) for view, _ in planned):
        planned.append((chosen or View.TERMINAL, None))
    if (View.HTML, None) in planned:
        raise UsageError("the pages need a folder: give --output FOLDER")
    return planned


def _output(text: str, chosen: View | None) -> Output:
    path = Path(text)
    if text == "-":
        return chosen or View.TERMINAL, None
    if text.endswith(("/", os.sep)) or path.is_dir():
        return View.HTML, path
    view = _SUFFIXES.get(path.suffix.lower(), chosen)
    if view is View.HTML and path.suffix.lower() in (".html", ".htm"):
        if path.name != "index.html":
            raise UsageError(f"{text}: the pages are several files; name a folder for them")
        return view, path.parent
    if view is None and path.suffix.lower() not in ("", ".txt", ".log"):
        raise UsageError(f"{text}: the suffix names no format; give --format")
    return view or (View.TERMINAL if path.suffix else View.HTML), path


def _require_apart(output: Path | None, inputs: list[Path]) -> None:
    if output is None or output.is_dir():
        return
    target = output.resolve()
    for read in map(Path.resolve, inputs):
        if target == read or (target.is_file() and read in target.parents):
            raise replaces_input(output)
    if target.is_file():
        with target.open("rb") as stream:
            if stream.read(15) == b"SQLite format 3":
                raise UsageError(f"{output}: a report must not replace a database")


def _add(history: Path, paths: list[Path]) -> None:
    from rinexqc.history.importing import add_paths
    from rinexqc.history.store import History

    is_new = not history.exists()
    with History(history) as store:
        try:
            imported = add_paths(store, paths)
            for line in imported.skipped:
                say(line)
            if is_new and not imported.added + imported.known:
                raise UsageError(f"{history}: was not made, for there is nothing to add")
        except UsageError:
            if is_new and not store.stations():
                history.unlink()
            raise
    say(str(imported))


def _write(overview: "Overview", view: View, path: Path | None, is_complete: bool) -> None:
    from rinexqc.cli.support.outputs import text_output
    from rinexqc.reports.views.monitor import data, terminal

    if view is View.HTML and path:
        from rinexqc.reports.pages.monitor.site import write_pages

        return write_pages(overview, path)
    writers = {
        View.JSON: data.write_json,
        View.CSV: data.write_csv,
        View.PROMETHEUS: data.write_prometheus,
    }
    with text_output(path, view) as stream:
        if view is View.TERMINAL:
            return terminal.write_terminal(stream, overview, is_complete)
        return writers[view](stream, overview)
