"""`rinexqc fix`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli import shared_options as shared
from rinexqc.common.errors import UsageError


def fix(
    source: Annotated[str, Argument(metavar="IN", help="The file to mend. It is never changed.")],
    out: Annotated[Path | None, Argument(metavar="OUT", help="Its name sets the packing.")] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Only show the difference.")] = False,
    take_receiver_from_log: Annotated[
        bool,
        Option("--take-receiver-from-log", help="Let the site log replace the receiver's model."),
    ] = False,
    move_last_epoch_earlier: Annotated[
        bool,
        Option(
            "--move-last-epoch-earlier", help="Accept that the data end before the header says."
        ),
    ] = False,
    force: shared.Force = False,
    site_logs: shared.SiteLogs = None,
    config: shared.ConfigFile = None,
    receivers: shared.ReceiverFile = None,
    equipment: shared.EquipmentFile = None,
) -> int:
    """Mend what has exactly one right answer. No observation is changed."""
    policy = shared.policy_from(locals())

    from rinexqc.mending.fix import fix_file
    from rinexqc.reports.fix import write_fix
    from rinexqc.rules.edits import SHORTEN, TAKE_RECEIVER

    if out is None and not dry_run:
        raise UsageError("give OUT, or --dry-run")
    given = {TAKE_RECEIVER: take_receiver_from_log, SHORTEN: move_last_epoch_earlier}
    flags = frozenset(flag for flag, is_given in given.items() if is_given)
    write_fix(sys.stdout, fix_file(source, None if dry_run else out, policy, flags, force), dry_run)
    return 0
