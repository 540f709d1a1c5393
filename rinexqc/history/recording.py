"""The `--history` of a run. SQLite is loaded only if there is one."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from rinexqc.common.errors import UsageError
from rinexqc.model import FileReport

if TYPE_CHECKING:
    from rinexqc.history.store import History

Result = TypeVar("Result")


@contextmanager
def opened(
    path: Path | None, inputs: Iterable[str], dry_run: bool = False
) -> Iterator["History | None"]:
    """Refuses a wrong path before any file is checked. A dry run only looks at it."""
    if path is None:
        yield None
        return
    from rinexqc.history.database import require_history
    from rinexqc.history.store import History

    require_history(path, may_be_new=True)
    # An empty file passes for a new history, but may be a failed upload or a new journal.
    is_empty = path.exists() and not path.stat().st_size
    if is_empty and any(Path(other).exists() and path.samefile(other) for other in inputs):
        raise UsageError(f"{path}: this run reads that file; give the history one of its own")
    if dry_run:
        yield None
        return
    with History(path) as history:
        yield history


def recorded(results: Iterable[Result], history: "History | None") -> Iterator[Result]:
    """Pass results on and keep their reports, in this process, wherever they were made."""
    for result in results:
        if history and isinstance(result, FileReport):
            history.add_soon(result)
        yield result
