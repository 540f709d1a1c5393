"""`rinexqc screen`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from rinexqc.cli.support import options as shared
from rinexqc.cli.support.talking import say
from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import visible

if TYPE_CHECKING:
    from rinexqc.model import FileReport


def screen(
    inbox: Annotated[Path, Argument(metavar="INBOX", help="The folder where files arrive.")],
    accepted: Annotated[Path, Option(metavar="DIR", help="Where files that pass go.")],
    rejected: Annotated[Path, Option(metavar="DIR", help="Where files that fail go.")],
    journal: Annotated[
        Path | None, Option(metavar="FILE", help="By default, rinexqc-journal.jsonl in --accepted.")
    ] = None,
    settle: Annotated[
        float, Option(metavar="SECONDS", min=0, help="Leave files that were written more recently.")
    ] = 60,
    layout: Annotated[
        str | None,
        Option(
            metavar="TEMPLATE",
            help="Folders in --accepted, from {year}, {day}, {hour}, {station} and {kind}.",
        ),
    ] = None,
    replace: Annotated[
        bool, Option("--replace", help="Give a resubmission the name, and keep the old file aside.")
    ] = False,
    release: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Let a held file replace the accepted one.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only say what would be done.")] = False,
    format: shared.ReportFormat = None,
    output: shared.Outputs = None,
    profile: shared.ProfileName = None,
    config: shared.ConfigFile = None,
    select: shared.Selected = None,
    ignore: shared.Ignored = None,
    fail_on: shared.FailingLevel = None,
    require_cc: shared.RequiredVerdict = None,
    header_only: shared.HeaderOnly = False,
    kinds: shared.Kinds = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
    built_in_data: shared.BuiltInData = False,
    biases: shared.BiasFile = None,
    site_logs: shared.SiteLogs = None,
    antex: shared.AntexFile = None,
    orbits: shared.OrbitFiles = None,
    mask: shared.Mask = None,
    history: shared.HistoryFile = None,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> int:
    """Check an inbox, and move each file to its side with its report."""
    arguments = dict(locals())

    from rinexqc.cli.support.outputs import (
        plan_outputs,
        require_apart,
        require_no_file_in_the_way,
        wants_page_data,
    )
    from rinexqc.cli.support.reporting import write_reports
    from rinexqc.history.recording import opened
    from rinexqc.reports.writer import Run
    from rinexqc.screening import held
    from rinexqc.screening.archive import Habits
    from rinexqc.screening.layout import Layout
    from rinexqc.screening.screen import Screening, sole_use
    from rinexqc.screening.storage.places import JOURNAL_NAME, Places

    if release and not replace:
        raise UsageError("--release needs --replace")
    folders = None if layout is None else Layout(layout)
    destinations = plan_outputs(format, output)
    waiting = sum(1 for _ in inbox.rglob("*"))
    policy = shared.policy_from(arguments | {"for_pages": wants_page_data(destinations, waiting)})
    places = Places(inbox, accepted, rejected, journal or accepted / JOURNAL_NAME)
    history = history or policy.config.history
    own_files = list(filter(None, [places.journal, history]))
    require_no_file_in_the_way(accepted, rejected, *(path.parent for path in own_files))
    # The inbox and the journal are each locked, so a run would wait for itself for ever.
    if places.journal.is_dir() or places.journal.resolve() in map(
        Path.resolve, (accepted, rejected)
    ):
        raise UsageError(f"{places.journal}: a journal is a file, not a folder")
    require_apart((destination.path for destination in destinations), policy, *own_files)
    if Kind.NAVIGATION in policy.run_info.kinds:
        _warn_of_orbits_in(inbox, policy.options.orbits or policy.config.orbits)
    with (
        sole_use(places, dry_run, say),
        opened(history, [str(places.journal)], dry_run) as store,
    ):
        habits = Habits(folders, replace, held.named(release or (), places.held))
        screening = Screening(places, policy, dry_run, say, habits, store)
        # An empty inbox is the usual state under cron, and no error.
        run = Run(
            policy.run_info,
            many_files=True,
            may_be_empty=True,
            is_held=lambda report: _is_held(report, places.held),
        )
        summary = write_reports(screening.run(settle), destinations, run)
    screening.require_all_moved()
    return summary.exit_code or int(screening.files_held > 0)


def _warn_of_orbits_in(inbox: Path, orbits: tuple[Path, ...]) -> None:
    folder = inbox.resolve()
    for path in orbits:
        if path.resolve().is_relative_to(folder) or folder.is_relative_to(path.resolve()):
            say(
                f"--orbits {path}: navigation files in the inbox are moved by this run, and may "
                "be gone when they are needed; give orbits that lie outside it"
            )


def _is_held(report: "FileReport", held_folder: Path) -> bool:
    """The report of a screened file bears the path that the file was given."""
    return report.status == "pass" and Path(report.path).is_relative_to(visible(str(held_folder)))
