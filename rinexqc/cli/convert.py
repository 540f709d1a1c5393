"""`rinexqc convert`."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli import shared_options as shared
from rinexqc.common.errors import RefusalError, UsageError
from rinexqc.common.vocabulary import Convention, Method
from rinexqc.common.wording import counted, visible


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

    from rinexqc.conversion.convert import convert_file
    from rinexqc.conversion.plan import Request
    from rinexqc.reports.conversion import write_conversion

    request, refused = Request(to, method, assume, force), 0
    pairs = list(_pairs(sources, out))
    taken = {Path(source).resolve() for source, _ in pairs if len(pairs) > 1}
    for source, target in pairs:
        try:
            if target.resolve() in taken:
                raise RefusalError(f"{target} is an input, or the output of another")
            write_conversion(sys.stdout, convert_file(source, target, request, policy))
            taken.add(target.resolve())
        except RefusalError as refusal:
            print(visible(f"rinexqc: {source} was not converted: {refusal}"), file=sys.stderr)
            refused += 1
    if len(pairs) > 1:
        print(f"{counted(len(pairs) - refused, 'file')} written, {refused:,} refused")
    return 1 if refused else 0


def _pairs(sources: list[str], out: str) -> Iterator[tuple[str, Path]]:
    """Each input with its output. In a folder, an output takes the name of its input."""
    from rinexqc.engine.targets import find_targets, holds_something_else, nothing_to_check

    found = find_targets(sources)
    targets = [target for target in found if not holds_something_else(target)]
    if not targets:
        raise nothing_to_check(len(found))
    if len(targets) < len(found):
        print(f"{counted(len(found) - len(targets), 'other file')} passed over", file=sys.stderr)
    is_one_file = len(found) == 1 and found[0].named
    if is_one_file and not out.endswith(("/", os.sep)) and not Path(out).is_dir():
        yield targets[0].path, Path(out)
    elif Path(out).is_file():
        raise UsageError(f"{out} is a file, but several inputs need a folder")
    else:
        yield from ((target.path, Path(out, Path(target.path).name)) for target in targets)
