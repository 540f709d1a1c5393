"""A finished move, into the history.

It is written before the move's plan is removed, so the run after a crash makes up for it.
"""

from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from rinexqc.model import Report
from rinexqc.screening.move import Move
from rinexqc.screening.storage.places import REPORT_SUFFIX

if TYPE_CHECKING:
    from rinexqc.history.store import History


def arrival_of(path: Path) -> datetime:
    """When a file became whole in the inbox. A sender can set its mtime, but not its ctime."""
    changed = datetime.fromtimestamp(path.lstat().st_ctime, UTC)
    return min(changed, datetime.now(UTC)).replace(microsecond=0)


def keep_in_history(history: "History | None", move: Move) -> None:
    """A file that is held for a person must not count before they have released it."""
    if history is None or move.entry.reason:
        return
    for name, text in move.companions.items():
        if name.endswith(REPORT_SUFFIX):
            (report,) = Report.model_validate_json(text).files
            history.add(report, move.entry.arrival or move.entry.time)
