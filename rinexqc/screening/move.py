"""Moving one file out of the inbox, so that a crash at any moment loses and doubles nothing.

1. The whole plan is written beside the journal.
2. The file is renamed into a folder of its own within the inbox, out of reach of a new upload.
3. Its report, its notice and then the file itself appear at the destination. If it takes the place
   of other files, `storage/replacing.py` has the order.
4. The journal gets its entry, and then the history, if there is one.
5. The file leaves the inbox, and the plan is removed. If what arrived is a copy, the original goes
   only if nothing has been added to it, and nothing can be: see `storage/writers.py`.

Every step can be done twice, so the next run simply carries out a plan that it finds.
"""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rinexqc.common.atomic import DRAFT_PATTERN, atomic_output
from rinexqc.common.errors import UsageError
from rinexqc.screening.journal import FORMAT_VERSION, Entry, Journal
from rinexqc.screening.storage import disk, replacing, writers
from rinexqc.screening.storage.places import REASON_SUFFIX, REPORT_SUFFIX, companion
from rinexqc.screening.storage.replacing import Predecessor

CLAIM_PREFIX = ".rinexqc-moving-"


@dataclass(frozen=True, slots=True)
class Move:
    """Paths are absolute. `companions` are the texts of the report and the notice, by file name."""

    source: Path
    signature: disk.Signature
    destination: Path
    companions: dict[str, str]
    entry: Entry
    predecessors: tuple[Predecessor, ...] = ()

    @property
    def claimed(self) -> Path:
        folder = self.source.parent
        if folder.name.startswith(writers.KEPT_PREFIX):  # which is to hold one file only
            folder = folder.parent
        return folder / f"{CLAIM_PREFIX}{self.entry.id}" / self.source.name

    @property
    def is_unchanged(self) -> bool:
        return disk.signature(self.claimed) == self.signature

    @property
    def has_arrived(self) -> bool:
        if not os.path.lexists(self.destination):
            return False
        return not any(
            old.path == self.destination and old.is_in_place for old in self.predecessors
        )


class Mover:
    """Moves one file at a time. The caller holds the locks."""

    def __init__(self, journal: Journal, on_moved: Callable[[Move], None]) -> None:
        self._journal, self._on_moved = journal, on_moved
        self._plan = journal.path.with_name(journal.path.name + ".pending")

    @property
    def has_unfinished_move(self) -> bool:
        return self._plan.exists()

    def move(self, move: Move) -> bool:
        """Returns False, with the file back in the inbox, if it changed after it was checked."""
        plan = {
            "format_version": FORMAT_VERSION,
            "source": str(move.source),
            "signature": move.signature,
            "destination": str(move.destination),
            "companions": move.companions,
            "entry": move.entry.model_dump(mode="json"),
            "predecessors": [list(map(str, old)) for old in move.predecessors],
        }
        with disk.writing_to(self._plan.parent):
            with atomic_output(self._plan) as stream:
                stream.write(json.dumps(plan).encode())
            disk.sync(self._plan.parent)
        return self._carry_out(move, claim=True)

    def finish_interrupted(self) -> Entry | None:
        """Finish the move that an earlier run left half done, if there is one."""
        _remove_drafts(self._plan.parent)
        if not self.has_unfinished_move:
            return None
        try:
            plan = json.loads(self._plan.read_bytes())
            source, destination = Path(plan["source"]), Path(plan["destination"])
            entry = Entry.model_validate(plan["entry"])
            olds = tuple(
                Predecessor(Path(path), sha256, Path(kept))
                for path, sha256, kept in plan.get("predecessors", [])
            )
            signature = tuple(plan["signature"])
            move = Move(source, signature, destination, plan["companions"], entry, olds)
        except (ValueError, KeyError, TypeError):
            raise UsageError(
                f"{self._plan}: not a plan of this rinexqc; look at it, and remove it"
            ) from None
        for path in (destination, *(old.kept for old in olds)):
            _remove_drafts(path.parent)
        return entry if self._carry_out(move, claim=False) else None

    def _carry_out(self, move: Move, claim: bool) -> bool:
        if self._journal.last_id != move.entry.id:
            try:
                is_delivered = self._deliver(move, claim)
            except OSError:
                # Once the file has arrived, only finishing the move keeps it from being doubled.
                if not (os.path.lexists(move.claimed) and move.has_arrived):
                    self._withdraw(move)
                raise
            if not is_delivered:
                self._withdraw(move)
                return False
            with disk.writing_to(self._journal.path):
                self._journal.append(move.entry)
        self._on_moved(move)
        with disk.writing_to(move.source.parent):
            self._release(move)
            if move.entry.released and not os.path.lexists(move.source):
                for suffix in (REPORT_SUFFIX, REASON_SUFFIX):
                    companion(move.source, suffix).unlink(missing_ok=True)
        self._tidy(move)
        return True

    def _deliver(self, move: Move, claim: bool) -> bool:
        if claim and disk.signature(move.source) == move.signature:
            with disk.writing_to(move.source.parent):
                move.claimed.parent.mkdir()
                move.source.rename(move.claimed)
                disk.sync(move.source.parent)
        if move.predecessors:
            return self._replace(move)
        if not move.is_unchanged:
            return False
        if os.path.lexists(move.destination):  # a duplicate, or this move's own earlier work
            return disk.checksum(move.destination) == (move.entry.same_as or move.entry.sha256)
        if move.entry.same_as:  # the file that it repeats has gone since
            return False
        try:
            with disk.writing_to(move.destination.parent):
                disk.make_folder(move.destination.parent)
                _write_companions(move)
                disk.add_name(move.claimed, move.destination)
        except OSError:
            if move.is_unchanged:
                raise
            return False
        if disk.signature(move.claimed) != move.signature:
            move.destination.unlink()  # it may hold more than was checked
            return False
        return True

    def _replace(self, move: Move) -> bool:
        name, olds = move.destination, move.predecessors
        # A hard link shows what a late writer adds, and is this move's own work all the same.
        is_linked = move.claimed.exists() and name.exists() and move.claimed.samefile(name)
        has_name = is_linked or disk.checksum(name) == move.entry.sha256
        if not has_name and not (
            move.is_unchanged
            and replacing.take_name(move.claimed, name, olds, lambda: move.is_unchanged)
        ):
            return False
        with disk.writing_to(name.parent):
            _write_companions(move)
            replacing.retire(olds, name)
        return True

    def _release(self, move: Move) -> None:
        """Remove the original, unless that could lose what a writer adds to it."""
        if not os.path.lexists(move.claimed):
            return
        if move.destination.exists() and move.claimed.samefile(move.destination):
            move.claimed.unlink()
            return
        has_no_writer = writers.surely_has_no_writer(move.claimed)
        if not move.is_unchanged:
            self._put_back(move)
        elif has_no_writer:
            move.claimed.unlink()
        else:
            writers.keep_for_a_day(move.claimed.parent, move.entry.id, move.signature)

    def _withdraw(self, move: Move) -> None:
        if move.predecessors:
            replacing.undo(move.predecessors)
        elif not os.path.lexists(move.destination):
            for name in move.companions:
                with suppress(OSError):
                    move.destination.with_name(name).unlink()
        self._put_back(move)
        self._tidy(move)

    def _put_back(self, move: Move) -> None:
        """If a new upload has the file's name, the next run finds the file where it is."""
        if os.path.lexists(move.claimed) and not os.path.lexists(move.source):
            move.claimed.rename(move.source)

    def _tidy(self, move: Move) -> None:
        for folder in (move.claimed.parent, move.source.parent):
            if folder.name.startswith((CLAIM_PREFIX, writers.KEPT_PREFIX)):
                with suppress(OSError):
                    folder.rmdir()
        self._plan.unlink()


def _write_companions(move: Move) -> None:
    for name, text in move.companions.items():
        with atomic_output(move.destination.with_name(name)) as stream:
            stream.write(text.encode())


def _remove_drafts(folder: Path) -> None:
    for draft in folder.glob(DRAFT_PATTERN):
        draft.unlink()
