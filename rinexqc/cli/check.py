"""`rinexqc check`."""

from typing import Annotated

from typer import Option

from rinexqc.cli.support import options as shared


def check(
    paths: shared.Paths,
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
    resume: Annotated[
        bool, Option("--resume", help="Go on with the run in a jsonl --output.")
    ] = False,
) -> int:
    """Give each file a compliance report and a CC-readiness verdict."""
    arguments = dict(locals())

    from rinexqc.cli.support.outputs import (
        plan_outputs,
        require_apart,
        require_no_file_in_the_way,
        wants_page_data,
    )
    from rinexqc.cli.support.progress import with_progress
    from rinexqc.cli.support.reporting import resumed, write_reports
    from rinexqc.engine.batch.run import run_batch
    from rinexqc.engine.batch.work import CHECK
    from rinexqc.engine.targets import find_targets
    from rinexqc.history.recording import opened, recorded
    from rinexqc.reports.writer import Run

    targets, destinations = find_targets(paths), plan_outputs(format, output)
    policy = shared.policy_from(
        arguments | {"for_pages": wants_page_data(destinations, len(targets))}
    )
    history = history or policy.config.history
    require_apart((d.path for d in destinations), policy, *filter(None, [history]))
    if history:
        require_no_file_in_the_way(history.parent)
    run = Run(policy.run_info, many_files=len(targets) > 1)
    targets, earlier = resumed(targets, destinations, run) if resume else (targets, None)
    with opened(history, (target.path for target in targets)) as store:
        reports = with_progress(recorded(run_batch(CHECK, targets, policy), store), len(targets))
        earlier = None if earlier is None else recorded(earlier, store)
        return write_reports(reports, destinations, run, earlier).exit_code
