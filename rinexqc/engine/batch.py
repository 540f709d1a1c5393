"""Many files, with results in the order of the files."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from rinexqc.engine.check import Target, check_target, failure_report
from rinexqc.engine.policy import Policy

Result = TypeVar("Result")


@dataclass(frozen=True)
class Work(Generic[Result]):
    """What to do with each file, and how to stand in for a result when rinexqc fails."""

    on_target: Callable[[Target, Policy], Result | None]
    on_failure: Callable[[str, str], Result]

    def __call__(self, target: Target, policy: Policy) -> Result | None:
        """The result, or None if the file is passed over. One file's failure costs no other."""
        try:
            return self.on_target(target, policy)
        except OSError as error:
            return self.on_failure(target.path, f"It could not be read: {error.strerror or error}")
        except Exception as error:
            if os.environ.get("RINEXQC_DEBUG"):
                raise
            return self.on_failure(target.path, f"rinexqc crashed: {error!r}")


CHECK = Work(check_target, failure_report)


def run_batch(
    work: Work[Result], targets: Sequence[Target], policy: Policy
) -> Iterator[Result | None]:
    for target in targets:
        yield work(target, policy)
