"""rinexqc checks RINEX observation files, and says whether their GPS pseudoranges can be mixed.

The public interface is what `__all__` lists. Every module below this one is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rinexqc.common.version import VERSION as __version__  # noqa: N811

if TYPE_CHECKING:
    from rinexqc.api import biases_on, check, check_file, check_network, convert, find_receiver, fix
    from rinexqc.common.errors import RefusalError, UsageError
    from rinexqc.conversion.model import Conversion
    from rinexqc.mending.model import Fix
    from rinexqc.model import FileReport, Finding, Report
    from rinexqc.network.model import NetworkReport
    from rinexqc.reference.receivers.models import Receiver

__all__ = [
    "Conversion",
    "FileReport",
    "Finding",
    "Fix",
    "NetworkReport",
    "Receiver",
    "RefusalError",
    "Report",
    "UsageError",
    "__version__",
    "biases_on",
    "check",
    "check_file",
    "check_network",
    "convert",
    "find_receiver",
    "fix",
]


def __getattr__(name: str) -> object:
    # Importing on first use keeps numpy out of the commands that do not need it.
    if name in __all__:
        for home in ("common.errors", "reference.receivers.models", "model", "api"):
            if found := getattr(import_module(f"rinexqc.{home}"), name, None):
                return found
    raise AttributeError(f"module 'rinexqc' has no attribute '{name}'")
