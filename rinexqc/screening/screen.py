"""One run over an inbox."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from rinexqc.common.errors import RinexqcError, UsageError
from rinexqc.common.vocabulary import Kind
from rinexqc.common.wording import counted, listed, visible
from rinexqc.engine.batch.run import run_batch
from rinexqc.engine.batch.work import CHECK
from rinexqc.engine.check import with_finding
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.model import FileReport, PassedOver, Report, Tally
from rinexqc.reports.formats.json import as_json
from rinexqc.reports.views.notice import rejection_notice
from rinexqc.rules.tool import CLASS_CHANGED
from rinexqc.screening import disk, writers
from rinexqc.screening.changes import Tracking, p1_is_filled
from rinexqc.screening.inbox import (
    NOTICE_SUFFIX,
    REPORT_SUFFIX,
    companion_name,
    find_place,
    look_into,
)
from rinexqc.screening.journal import Entry, Journal
from rinexqc.screening.move import Move, Mover

JOURNAL_NAME = "rinexqc-journal.jsonl"
Log = Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Places:
    inbox: Path
    accepted: Path
    rejected: Path
    journal: Path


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

    def __init__(self, places: Places, policy: Policy, dry_run: bool, log: Log) -> None:
        self._places, self._policy, self._dry_run, self._log = places, policy, dry_run, log
        self._journal = Journal(places.journal)
        self._mover = Mover(self._journal)
        self._obstacles: dict[str, None] = {}
        if self._journal.torn_lines:
            log(f"{places.journal}: torn lines skipped: {self._journal.torn_lines}")
        if not dry_run and (entry := self._mover.finish_interrupted()):
            log(f"{entry.outcome}: {entry.name} -> {entry.destination} (finishing an earlier run)")

    def run(self, settle_s: float) -> Iterator[FileReport | PassedOver | None]:
        """Sort each file that is ready, and yield its report, or that it was passed over."""
        places = self._places
        own = {path.resolve() for path in (places.accepted, places.rejected, places.journal)}
        inbox = look_into(places.inbox, settle_s, own)
        for path, reason in inbox.left.items():
            self._log(f"left: {path}: {reason}")
        if inbox.uploads:
            self._log(f"in progress: {counted(inbox.uploads, 'upload')}")
        for folder in () if self._dry_run else inbox.kept:
            with suppress(OSError):  # the next run tries again
                writers.remove_if_expired(folder)
        targets = [Target(str(path), named=False) for path in inbox.ready]
        reports = run_batch(CHECK, targets, self._policy)
        for (path, signature), report in zip(inbox.ready.items(), reports, strict=True):
            if disk.signature(path) != signature:
                self._log(f"left: {path}: it changed while it was checked")
            elif not isinstance(report, FileReport) or report.tool_failed:
                self._log(f"left: {path}: {self._why_left(report)}")
                yield report
            else:
                yield from self._sort(path, signature, self._with_change(path, report))
                if not self._dry_run and self._mover.has_unfinished_move:
                    return  # only the next run can settle it

    def require_all_moved(self) -> None:
        """What keeps a file from moving is no fault of the file, and so is in no report."""
        if self._obstacles:
            causes = "; ".join(self._obstacles)
            raise RinexqcError(f"{causes}. No file is lost; mend that, and run again")

    def _why_left(self, report: FileReport | PassedOver | None) -> str:
        if isinstance(report, FileReport):
            return "rinexqc failed on it"
        sought = listed(self._policy.run_info.kinds, "or")
        advice = f" (see --kinds {report.kind})" if report and report.kind else ""
        return f"no {sought} file{advice}"

    def _sort(
        self, path: Path, signature: disk.Signature, report: FileReport
    ) -> Iterator[FileReport]:
        try:
            report, move = self._plan(path, signature, report)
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
        self._log(f"{'would be ' * self._dry_run}{move.entry.outcome}: {path} -> {report.path}")
        yield report

    def _plan(
        self, path: Path, signature: disk.Signature, report: FileReport
    ) -> tuple[FileReport, Move]:
        sha256, passed = report.sha256 or disk.checksum(path) or "", report.status == "pass"
        side = self._places.accepted if passed else self._places.rejected
        destination, is_duplicate = find_place(side, path.name, sha256)
        report = report.model_copy(update={"path": visible(str(destination)), "sha256": sha256})
        outcome: Literal["accepted", "rejected"] = "accepted" if passed else "rejected"
        info = self._policy.run_info
        entry = Entry(
            id=os.urandom(8).hex(),
            time=datetime.now(UTC).replace(microsecond=0),
            name=path.name,
            kind=report.kind,
            sha256=sha256,
            outcome="duplicate" if is_duplicate else outcome,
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
        )
        (tally := Tally()).add(report)
        document = Report(tool=info, files=[report], summary=tally.summary())
        companions = {companion_name(path.name, REPORT_SUFFIX): as_json(document, indent=2) + "\n"}
        if not passed:
            companions[companion_name(path.name, NOTICE_SUFFIX)] = rejection_notice(
                path.name, report, info
            )
        return report, Move(path.absolute(), signature, destination.absolute(), companions, entry)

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
        change = self._journal.history.change_at(file)
        return with_finding(report, CLASS_CHANGED, change, self._policy) if change else report
