"""One run over an inbox."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from rinexqc.common.errors import RinexqcError, UsageError
from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import counted, listed, visible
from rinexqc.engine.batch.run import run_batch
from rinexqc.engine.batch.work import CHECK
from rinexqc.engine.check import with_finding
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.tally import PassedOver, Tally
from rinexqc.engine.targets import Target
from rinexqc.model import FileReport, Report
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.views.notice import rejection_notice
from rinexqc.rules.tool import CLASS_CHANGED
from rinexqc.screening import held
from rinexqc.screening.archive import Archive, Habits
from rinexqc.screening.changes import Tracking, p1_is_filled
from rinexqc.screening.inbox import Inbox, look_into
from rinexqc.screening.journal import Entry, Journal, Replaced
from rinexqc.screening.keeping import arrival_of, keep_in_history
from rinexqc.screening.move import Move, Mover
from rinexqc.screening.resubmission import plain_name
from rinexqc.screening.storage import disk, writers
from rinexqc.screening.storage.places import (
    NOTICE_SUFFIX,
    REASON_SUFFIX,
    REPORT_SUFFIX,
    Places,
    companion_name,
)

if TYPE_CHECKING:
    from rinexqc.history.store import History

Log = Callable[[str], None]


@contextmanager
def sole_use(places: Places, dry_run: bool, log: Log) -> Iterator[None]:
    """Check and make the folders, and keep other runs out of them. A dry run touches nothing."""
    if os.name != "posix":
        raise UsageError("screen needs the file locks of Linux, macOS or another POSIX system")
    if not places.inbox.is_dir():
        raise UsageError(f"{places.inbox}: no such folder")
    if len({path.resolve() for path in (places.inbox, places.accepted, places.rejected)}) < 3:
        raise UsageError("the inbox, --accepted and --rejected must be three different folders")
    with ExitStack() as locks:
        if not dry_run:
            for folder in (places.accepted, places.rejected, places.journal.parent):
                folder.mkdir(parents=True, exist_ok=True)
            for path in (places.inbox, places.journal):
                locks.enter_context(
                    disk.locked(path, lambda: log("waiting for another run to end"))
                )
        yield


class Screening:
    """To be used within `sole_use`."""

    def __init__(
        self,
        places: Places,
        policy: Policy,
        dry_run: bool,
        log: Log,
        habits: Habits,
        history: "History | None" = None,
    ) -> None:
        self.files_held = 0
        self._habits = habits
        self._places, self._policy, self._dry_run, self._log = places, policy, dry_run, log
        self._journal = Journal(places.journal)
        self._mover = Mover(self._journal, lambda move: keep_in_history(history, move))
        self._obstacles: dict[str, None] = {}
        if self._journal.torn_lines:
            log(f"{places.journal}: torn lines skipped: {self._journal.torn_lines}")
        if not dry_run and (entry := self._mover.finish_interrupted()):
            self.files_held += entry.reason is not None
            moved = f"{entry.name} -> {entry.destination}"
            log(f"{entry.outcome}: {moved} (finishing an earlier run){_remark(entry)}")

    def run(self, settle_s: float) -> Iterator[FileReport | PassedOver | None]:
        """Sort each file that is ready, and yield its report, or that it was passed over."""
        places = self._places
        own = {path.resolve() for path in (places.accepted, places.rejected, places.journal)}
        inbox = look_into(places.inbox, settle_s, own)
        for path, reason in inbox.left.items():
            self._log(f"left: {path}: {reason}")
        if inbox.uploads:
            self._log(f"in progress: {counted(inbox.uploads, 'upload')}")
        self._look_at_held(inbox)
        for folder in () if self._dry_run else inbox.kept:
            with suppress(OSError):  # the next run tries again
                writers.remove_if_expired(folder)
        if self._habits.replace:  # so that of two versions the later stays
            inbox.ready = _versions_by_age(inbox.ready)
        earlier = self._journal.entries_like(path.name for path in inbox.ready)
        archive = Archive(places, self._habits, self._policy, earlier)
        targets = [Target(str(path), named=False) for path in inbox.ready]
        reports = run_batch(CHECK, targets, self._policy)
        for (path, signature), report in zip(inbox.ready.items(), reports, strict=True):
            if disk.signature(path) != signature:
                self._log(f"left: {path}: it changed while it was checked")
            elif not isinstance(report, FileReport) or report.tool_failed:
                self._log(f"left: {path}: {self._why_left(report)}")
                yield report
            else:
                yield from self._sort(archive, path, signature, self._with_change(path, report))
                if not self._dry_run and self._mover.has_unfinished_move:
                    return  # only the next run can settle it

    def require_all_moved(self) -> None:
        """What keeps a file from moving is no fault of the file, and so is in no report."""
        if self._obstacles:
            causes = "; ".join(self._obstacles)
            raise RinexqcError(f"{causes}. No file is lost; mend that, and run again")

    def _look_at_held(self, inbox: Inbox) -> None:
        for path in self._habits.released:
            if signature := disk.signature(path):  # or else an earlier run's move has just ended
                inbox.ready[path] = signature
        folder = self._places.held
        if waiting := [path for path in held.waiting_in(folder) if path not in inbox.ready]:
            self._log(f"waiting for a person: {counted(len(waiting), 'held file')} in {folder}")
        inbox.kept += held.originals_in(folder)

    def _why_left(self, report: FileReport | PassedOver | None) -> str:
        if isinstance(report, FileReport):
            return "rinexqc failed on it"
        sought = listed(self._policy.run_info.kinds, "or")
        advice = f" (see --kinds {report.kind})" if report and report.kind else ""
        return f"no {sought} file{advice}"

    def _sort(
        self, archive: Archive, path: Path, signature: disk.Signature, report: FileReport
    ) -> Iterator[FileReport]:
        try:
            report, move = self._plan(archive, path, signature, report)
            if self._dry_run:
                self._journal.remember(move.entry)
            elif not self._mover.move(move):
                self._log(f"left: {path}: it changed while it was checked")
                return
        except OSError as error:
            cause = f"{error.filename or self._places.journal.parent}: {error.strerror or error}"
            self._obstacles[cause] = None
            outcome = "passed" if report.status == "pass" else "failed"
            self._log(f"left: {path}: it {outcome} its check, but was not moved: {cause}")
            return
        archive.remember(entry := move.entry)
        self.files_held += entry.reason is not None
        outcome = f"{'would be ' * self._dry_run}{entry.outcome}"
        self._log(f"{outcome}: {path} -> {report.path}{_remark(entry)}")
        yield report

    def _plan(
        self, archive: Archive, path: Path, signature: disk.Signature, report: FileReport
    ) -> tuple[FileReport, Move]:
        sha256, passed = report.sha256 or disk.checksum(path) or "", report.status == "pass"
        placed = archive.place(path, report, sha256)
        destination = placed.destination
        report = report.model_copy(update={"path": visible(str(destination)), "sha256": sha256})
        info = self._policy.run_info
        is_released = path in self._habits.released  # the wait is no delay of the station's
        first_arrival = archive.arrivals_of_held.get(sha256) if is_released else None
        entry = Entry(
            id=os.urandom(8).hex(),
            time=datetime.now(UTC).replace(microsecond=0),
            arrival=first_arrival or arrival_of(path),
            name=path.name,
            kind=report.kind,
            sha256=sha256,
            outcome=placed.outcome,
            destination=str(destination),
            station=report.station.code,
            first_epoch=report.first_epoch,
            receiver=report.receiver.reported,
            style=report.receiver.style,
            verdict=report.cc.verdict,
            tool_version=info.version,
            database_edition=info.database_edition,
            editions=info.editions,
            configuration_sha256=info.configuration_sha256,
            has_p1=p1_is_filled(report),
            folder=placed.folder,
            version=placed.version,
            replaces=tuple(
                Replaced(path=str(old.path), sha256=old.sha256, kept=str(old.kept))
                for old in placed.predecessors
            ),
            same_as=placed.same_as,
            reason=placed.reason,
            released=is_released,
        )
        (tally := Tally()).add(report)
        document = Report(tool=info, files=[report], summary=tally.summary())
        companions = {companion_name(path.name, REPORT_SUFFIX): as_json(document, indent=2) + "\n"}
        if not passed:
            companions[companion_name(path.name, NOTICE_SUFFIX)] = rejection_notice(
                path.name, report, info
            )
        if placed.reason:
            note = held.note_on(destination, placed.reason)
            companions[companion_name(path.name, REASON_SUFFIX)] = note
        olds = tuple(old.absolute() for old in placed.predecessors)
        move = Move(path.absolute(), signature, destination.absolute(), companions, entry, olds)
        return report, move

    def _with_change(self, path: Path, report: FileReport) -> FileReport:
        if not report.station.code or report.kind is not Kind.OBSERVATION:
            return report
        file = Tracking(
            path.name,
            report.station.code,
            report.first_epoch,
            report.receiver.reported,
            report.receiver.style,
            report.cc.verdict,
            p1_is_filled(report),
        )
        change = self._journal.history.change_at(file, self._habits.replace)
        return with_finding(report, CLASS_CHANGED, change, self._policy) if change else report


def _versions_by_age(ready: dict[Path, disk.Signature]) -> dict[Path, disk.Signature]:
    """The same order, but with the files of one name together, and the oldest first."""
    ranks: dict[str, int] = {}
    for path in ready:
        ranks.setdefault(plain_name(path.name), len(ranks))
    return dict(sorted(ready.items(), key=lambda f: (ranks[plain_name(f[0].name)], f[1][2])))


def _remark(entry: Entry) -> str:
    if entry.reason:
        return f": {entry.reason}; see --release"
    if entry.replaces:
        return f" (version {entry.version}; kept {listed(old.kept for old in entry.replaces)})"
    return " (the same data, repacked)" if entry.same_as else ""
