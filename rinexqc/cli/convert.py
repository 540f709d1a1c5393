"""`rinexqc convert`."""

import sys
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli.support import options as shared
from rinexqc.common.vocabulary import Convention, DataFormat, Method


def convert(
    sources: Annotated[list[str], Argument(metavar="IN...", help="Files, folders or globs.")],
    out: Annotated[
        str, Argument(metavar="OUT", help="A file, whose name sets the packing; or a folder.")
    ],
    to: Annotated[Convention, Option(help="The convention to reach.")],
    method: Annotated[
        Method | None, Option(help="By default, synthesis where the file allows it.")
    ] = None,
    biases: shared.BiasFile = None,
    assume: Annotated[
        Convention | None, Option(help="The class of a receiver that has none.")
    ] = None,
    force: shared.Force = False,
    format: shared.ResultFormat = DataFormat.TERMINAL,
    config: shared.ConfigFile = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
    built_in_data: shared.BuiltInData = False,
) -> int:
    """Bring GPS pseudoranges to the CC or the non-CC convention, in a new file."""
    policy = shared.policy_from(locals())

    from rinexqc.cli.support.outputs import text_output
    from rinexqc.cli.support.rewriting import Rewriting, name_settings
    from rinexqc.conversion.convert import convert_file
    from rinexqc.conversion.model import Attempt
    from rinexqc.conversion.plan import Request
    from rinexqc.reports.views import conversion as view

    request, batch = Request(to, method, assume, force), Rewriting(sources, out)
    attempts: list[Attempt] = []

    def convert_one(path: str) -> None:
        target = batch.target(path)
        assert target
        batch.require_unclaimed(target)
        conversion = convert_file(path, target, request, policy)
        batch.claim(target, path)
        if format is DataFormat.TERMINAL:
            view.write_conversion(sys.stdout, conversion)
        else:
            attempts.append(Attempt(source=path, status="written", conversion=conversion))

    def note_unwritten(path: str, cause: str, exit_code: int) -> None:
        attempts.append(
            Attempt(source=path, status="refused" if exit_code == 1 else "failed", refusal=cause)
        )

    name_settings(policy)
    with text_output(None, format) as stream:
        try:
            code = batch.run(convert_one, "converted", note_unwritten)
        finally:  # a run that is cut short still says which files it wrote
            if format is DataFormat.JSON:
                view.write_conversions_json(stream, attempts, policy.run_info)
            elif format is DataFormat.CSV:
                view.write_conversions_csv(stream, attempts)
    if len(batch.paths) > 1:
        print(batch.summary(), file=sys.stdout if format is DataFormat.TERMINAL else sys.stderr)
    return code
