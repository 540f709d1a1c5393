"""`rinexqc network`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from rinexqc.cli.support import options as shared
from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.vocabulary import Format


def network(
    paths: shared.Paths,
    format: Annotated[
        Format | None,
        Option("--format", "-f", metavar="[terminal|json|html]", help="The kind of report."),
    ] = None,
    output: shared.Outputs = None,
    dcb: Annotated[
        Path | None, Option(metavar="FILE", help="Write the biases here, in CODE's layout.")
    ] = None,
    reference: Annotated[
        str | None, Option(metavar="STATION", help="Hold this receiver's bias at zero.")
    ] = None,
    biases: shared.BiasFile = None,
    config: shared.ConfigFile = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
    built_in_data: shared.BuiltInData = False,
    jobs: shared.Jobs = None,
    timeout: shared.Timeout = None,
    scheduler: shared.Scheduler = None,
) -> int:
    """Show a network's mix of CC and non-CC data, and estimate the P1-C1 biases."""
    policy = shared.policy_from(locals())

    from rinexqc.cli.support.outputs import plan_outputs, require_apart, text_output
    from rinexqc.cli.support.progress import with_progress
    from rinexqc.engine.batch.run import run_batch
    from rinexqc.engine.targets import find_targets
    from rinexqc.network.assess import assess
    from rinexqc.network.sample import SAMPLE
    from rinexqc.network.solution import solution_as_dcb
    from rinexqc.reports.views.network import WRITERS

    destinations = plan_outputs(format, output)
    if any(destination.format not in WRITERS for destination in destinations):
        raise UsageError("a network report can be terminal, json or html")
    require_apart([dcb, *(destination.path for destination in destinations)], policy)
    targets = find_targets(paths)
    samples = with_progress(run_batch(SAMPLE, targets, policy), len(targets))
    report, exit_code = assess(samples, policy, reference)
    for destination in destinations:
        with text_output(destination.path, destination.format) as stream:
            WRITERS[destination.format](stream, report)
    if dcb:
        if report.solution is None:
            raise RefusalError(f"{dcb} was not written: no file has a true C1 and P1")
        with text_output(dcb) as stream:
            stream.write(solution_as_dcb(report.solution, policy.biases.vehicles))
    return exit_code
