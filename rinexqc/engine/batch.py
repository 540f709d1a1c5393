"""Many files, with reports in the order of the files."""

from collections.abc import Iterator, Sequence

from rinexqc.engine.check import Target, check_target
from rinexqc.engine.policy import Policy
from rinexqc.model import FileReport


def check_targets(targets: Sequence[Target], policy: Policy) -> Iterator[FileReport | None]:
    """A report for each target, or None for one that is passed over."""
    for target in targets:
        yield check_target(target, policy)
