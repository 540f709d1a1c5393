"""What a batch does with each file."""

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

from rinexqc.engine.check import check_target, failure_report
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.tally import PassedOver
from rinexqc.engine.targets import Target
from rinexqc.model import FileReport

Result = TypeVar("Result")
# Ten times what the slowest way through the reader takes.
_LEAST_TIMEOUT_S, _TIMEOUT_S_PER_MB = 60, 10


@dataclass(frozen=True)
class Work(Generic[Result]):
    """A function of one file, and a stand-in for its result when rinexqc fails."""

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


CHECK: Work[FileReport | PassedOver] = Work(check_target, failure_report)


def size_mb(target: Target) -> float:
    with suppress(OSError):
        return target.location.stat().st_size / 1e6
    return 0


def timeout_s(file_mb: float, policy: Policy) -> float:
    """How long a worker may take before it counts as hung."""
    return policy.options.timeout or _LEAST_TIMEOUT_S + _TIMEOUT_S_PER_MB * file_mb
