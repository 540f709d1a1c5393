"""`rinexqc fix`."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from rinexqc.cli.support import options as shared
from rinexqc.common.errors import UsageError
from rinexqc.common.vocabulary import FailOn
from rinexqc.common.wording import visible


def fix(
    paths: Annotated[
        list[str],
        Argument(
            metavar="IN... OUT",
            help="Files, folders or globs, which are never changed. "
            "OUT is a file, whose name sets the packing; or a folder.",
        ),
    ],
    dry_run: Annotated[
        bool, Option("--dry-run", help="Show what would be mended and left. OUT is optional.")
    ] = False,
    rename: Annotated[
        bool, Option("--rename", help="Give each output its standard name, in the folder OUT.")
    ] = False,
    fail_on: Annotated[
        FailOn | None,
        Option(help="Exit with 1 if a finding this grave is left.  [default: never]"),
    ] = None,
    trust_log: Annotated[
        bool,
        Option(
            "--trust-log",
            help="Take serial and firmware from a site log that is older than the data, "
            "and values from an older SINEX file.",
        ),
    ] = False,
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
    built_in_data: shared.BuiltInData = False,
) -> int:
    """Mend what has exactly one right answer. No observation is changed."""
    policy = shared.policy_from(locals())

    from rinexqc.cli.support.rewriting import Rewriting, name_settings
    from rinexqc.mending.fix import Mending, permissions
    from rinexqc.reports.views.fix import write_fix

    flags = permissions(
        trust_log=trust_log,
        take_receiver_from_log=take_receiver_from_log,
        move_last_epoch_earlier=move_last_epoch_earlier,
    )
    batch = Rewriting(*_split(paths, dry_run, force, rename), to_folder=rename)
    failed: list[str] = []

    def mend(path: str) -> None:
        mending = Mending(path, policy, flags)
        name = mending.standard_name() if rename else None
        if target := batch.target(path, name):
            outcome = mending.deliver(target, force, dry_run, batch.require_unclaimed)
            if not outcome.refusal:
                batch.claim(target, path)
        else:
            outcome = mending.outcome(Path(name) if name else None)
        # A dry run shows which path it took for OUT.
        headed = rename or len(batch.paths) > 1 or (dry_run and target is not None)
        write_fix(sys.stdout, outcome, dry_run, headed)
        # The configuration's fail_on is for `check`.
        if fail_on and any(finding.severity in policy.failing for finding in outcome.left):
            failed.append(path)

    name_settings(policy)
    code = batch.run(mend, "mended")
    if len(batch.paths) > 1:
        failing = f", {len(failed):,} still failing" if fail_on else ""
        print(batch.summary("tried" if dry_run else "written") + failing)
    return code or int(bool(failed))


def _split(
    paths: list[str], dry_run: bool, force: bool, rename: bool
) -> tuple[list[str], str | None]:
    """The inputs and OUT. A dry run needs no OUT, so there the last path may be an input."""
    from rinexqc.rinex.names import says_observations

    *sources, last = paths
    if dry_run and not sources:
        return paths, None
    if dry_run and not (force and len(sources) == 1) and _names_observations(last):
        print(
            visible(f"{last} is taken as an input, since a dry run needs no OUT"), file=sys.stderr
        )
        return paths, None
    if not sources:
        raise UsageError(f"give {'a folder as ' * rename}OUT, or --dry-run")
    if rename and says_observations(last) and not Path(last).is_dir():
        raise UsageError(f"{last} names a file, but --rename needs a folder as OUT")
    return sources, last


def _names_observations(path: str) -> bool:
    from rinexqc.engine.targets import Target, holds_something_else

    if Path(path).is_file():
        return not holds_something_else(Target(path, named=False))
    return not Path(path).exists() and any(wildcard in path for wildcard in "*?")
