"""`rinexqc convert`."""

import sys
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli.support import options as shared
from rinexqc.common.vocabulary import Convention, Method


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
    config: shared.ConfigFile = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
) -> int:
    """Bring GPS pseudoranges to the CC or the non-CC convention, in a new file."""
    policy = shared.policy_from(locals())

    from rinexqc.cli.support.rewriting import Rewriting, name_settings
    from rinexqc.conversion.convert import convert_file
    from rinexqc.conversion.plan import Request
    from rinexqc.reports.views.conversion import write_conversion

    request, batch = Request(to, method, assume, force), Rewriting(sources, out)

    def convert_one(path: str) -> None:
        target = batch.target(path)
        assert target
        batch.require_unclaimed(target)
        conversion = convert_file(path, target, request, policy)
        batch.claim(target, path)
        write_conversion(sys.stdout, conversion)

    name_settings(policy)
    code = batch.run(convert_one, "converted")
    if len(batch.paths) > 1:
        print(batch.summary())
    return code
