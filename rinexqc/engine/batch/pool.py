"""Worker processes on this machine.

The standard library's pools cannot stop a hung worker, or say which file a dead one had.
"""

import multiprocessing
import signal
import sys
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from multiprocessing.connection import Connection, wait
from typing import Generic

from rinexqc.common.errors import UsageError
from rinexqc.engine.batch.work import Result, Work, size_mb, timeout_s
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target

_RESULTS_AHEAD = 32  # for each worker: how far they may run ahead of a slow file
_QUEUED_QUICK_FILES, _SMALL_MB = 8, 0.2  # so that a worker need not wait between quick files
_SORTED_AT_END = 5  # for each worker
_STARTED = "started"
_CANNOT_START = (
    "a worker process ended as it started. On this system each worker imports the main script "
    'again, so that must be a file, and call rinexqc under `if __name__ == "__main__":`; '
    "or use jobs=1"
)


def _serve(
    connection: Connection, inherited: list[Connection], work: Work[Result], policy: Policy
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent decides what Ctrl-C means
    for other in inherited:  # or this worker would never see its parent die
        other.close()
    with suppress(EOFError, OSError):
        connection.send(_STARTED)
        while True:
            connection.send(work(connection.recv(), policy))


class _Worker:
    def __init__(self, work: Work[Result], policy: Policy, siblings: list["_Worker"]) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        self.queued: deque[int] = deque()  # the first is in work
        self.deadline = 0.0
        self.is_importing = sys.platform != "linux"
        if multiprocessing.current_process().daemon:
            raise UsageError(
                "a daemonic process, such as a pool's, cannot start workers; use jobs=1"
            )
        # A fork starts at once, with the database loaded; elsewhere it is not safe.
        if sys.platform == "linux":
            inherited = [self.connection, *(sibling.connection for sibling in siblings)]
            process_type = multiprocessing.get_context("fork").Process
        else:
            inherited, process_type = [], multiprocessing.get_context("spawn").Process
        self.process = process_type(
            target=_serve, args=(theirs, inherited, work, policy), daemon=True
        )
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()


class Pool(Generic[Result]):
    """A worker that dies or hangs costs the one file that it had in work."""

    def __init__(
        self, work: Work[Result], targets: Sequence[Target], policy: Policy, jobs: int
    ) -> None:
        self._work, self._targets, self._policy, self._jobs = work, targets, policy, jobs
        self._workers: list[_Worker] = []
        self._done: dict[int, Result | None] = {}
        self._waiting: deque[int] = deque(range(len(targets)))
        self._size_mb = lru_cache(maxsize=_RESULTS_AHEAD * jobs)(
            lambda index: size_mb(targets[index])
        )
        # The last few go largest first, so that no worker is left alone with a long one.
        last = [self._waiting.pop() for _ in range(min(_SORTED_AT_END * jobs, len(targets)))]
        self._waiting += sorted(last, key=lambda index: (-self._size_mb(index), index))

    def results(self) -> Iterator[Result | None]:
        try:
            for index in range(len(self._targets)):
                limit = index + _RESULTS_AHEAD * self._jobs
                self._hand_out(limit)
                while index not in self._done:
                    self._collect()
                    self._hand_out(limit)
                yield self._done.pop(index)
        finally:
            for worker in self._workers:
                worker.stop()

    def _hand_out(self, limit: int) -> None:
        while self._waiting and (index := self._waiting[0]) < limit:
            if len(self._workers) < self._jobs:
                self._workers.append(_Worker(self._work, self._policy, self._workers))
            worker = min(self._workers, key=lambda candidate: len(candidate.queued))
            is_quick = self._policy.options.header_only or self._size_mb(index) < _SMALL_MB
            if len(worker.queued) >= (_QUEUED_QUICK_FILES if is_quick else 1):
                return
            target = self._targets[self._waiting.popleft()]
            if target.is_pipe:  # only this process can read it
                self._done[index] = self._work(target, self._policy)
                continue
            worker.queued.append(index)
            if len(worker.queued) == 1:
                self._start_clock(worker)
            with suppress(OSError):  # a dead worker shows when its result is collected
                worker.connection.send(target)

    def _start_clock(self, worker: _Worker) -> None:
        worker.deadline = time.monotonic() + timeout_s(
            self._size_mb(worker.queued[0]), self._policy
        )

    def _collect(self) -> None:
        if not (busy := [worker for worker in self._workers if worker.queued]):
            return
        patience_s = min(worker.deadline for worker in busy) - time.monotonic()
        ready = wait([worker.connection for worker in busy], min(max(patience_s, 0), 3600))
        for worker in busy:
            if worker.connection in ready:
                self._receive(worker)
            elif time.monotonic() >= worker.deadline:
                self._replace(worker, "hung, and was stopped; --timeout allows more time")

    def _receive(self, worker: _Worker) -> None:
        try:
            result = worker.connection.recv()
        except (EOFError, OSError):
            if worker.is_importing:
                raise UsageError(_CANNOT_START) from None
            self._replace(worker, "died")
            return
        if result == _STARTED:
            worker.is_importing = False
        else:
            self._done[worker.queued.popleft()] = result
        if worker.queued:
            self._start_clock(worker)

    def _replace(self, worker: _Worker, what_happened: str) -> None:
        worker.stop()
        self._workers.remove(worker)
        index = worker.queued.popleft()
        cause = f"The worker that had it {what_happened}"
        self._done[index] = self._work.on_failure(self._targets[index].path, cause)
        self._waiting.extendleft(reversed(worker.queued))
