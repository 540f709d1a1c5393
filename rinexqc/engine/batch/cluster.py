"""Workers on a Dask cluster. They read from a shared file system, and return only results."""

import hashlib
import logging
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from rinexqc.common.errors import UsageError
from rinexqc.common.version import VERSION
from rinexqc.common.wording import visible
from rinexqc.engine.batch.pool import Pool
from rinexqc.engine.batch.work import Result, Work, size_mb, timeout_s
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.reference.biases.vehicles import DATA
from rinexqc.reference.receivers.database import FOLDER
from rinexqc.rinex.input.source import FileSource

_TASKS_PER_THREAD = 4
_CONNECT_S = 10
_POLL_S = 1
_SAME_DATA = "if the data differ, share one RINEXQC_DATA or give --built-in-data"
_log = logging.getLogger(__name__)
# On a worker: when each file that is in work counts as hung, by run and path.
_deadlines: dict[tuple[str, str], float] = {}


@lru_cache(maxsize=1)
def _prepared(options: Options, run_id: str) -> tuple[Policy, str]:
    """A worker's policy for one run, and a description of all that its reports depend on."""
    policy = Policy(options)
    return policy, _described(policy)


def _described(policy: Policy) -> str:
    digest = hashlib.sha256(policy.fingerprint.encode())
    for path in sorted([*FOLDER.glob("*.toml"), *DATA.glob("*.tsv")]):
        digest.update(path.read_text(encoding="utf-8").encode())
    orbits = policy.references.orbits
    # A folder is left out, since it may grow while the run goes on.
    for path in filter(Path.is_file, orbits.paths if orbits else ()):
        digest.update(FileSource(path).sha256().encode())
    settings = f"database and settings {digest.hexdigest()[:12]}"
    return f"rinexqc {VERSION} with {settings} ({policy.data.editions})"


def _identity(options: Options, run_id: str) -> str:
    return _prepared(options, run_id)[1]


def _task(
    work: Work[Result], target: Target, options: Options, run_id: str, due: str
) -> Result | None:
    policy, identity = _prepared(options, run_id)
    if identity != due:  # it joined after the run began
        raise UsageError(f"a worker has {identity}, but this is {due}")
    _deadlines[run_id, target.path] = time.monotonic() + timeout_s(size_mb(target), policy)
    try:
        return work(target, policy)
    finally:
        _deadlines.pop((run_id, target.path), None)


def _overdue(run_id: str) -> list[str]:
    """The worker keeps the time, since only it knows when a file left the queue."""
    now = time.monotonic()
    return [path for (run, path), due in _deadlines.copy().items() if run == run_id and due < now]


def on_cluster(
    work: Work[Result], targets: Sequence[Target], policy: Policy
) -> Iterator[Result | None]:
    """Raises UsageError if the cluster cannot be reached, or has a worker unlike this program."""
    try:
        from distributed import Client
    except ImportError:
        cure = 'in its source folder, run: python -m pip install ".[cluster]"'
        raise UsageError(f"--scheduler needs the cluster extra of rinexqc; {cure}") from None
    address, options = policy.options.scheduler, policy.options.with_absolute_paths()
    try:
        client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise UsageError(f"no Dask scheduler answers at {address}") from None
    with client:
        due = _described(policy)
        threads = _admitted_threads(client, options, due)
        in_flight: deque[tuple[Target, Any]] = deque()
        for target in targets:
            shared = replace(target, folder=Path.cwd())
            arguments = (_task, work, shared, options, client.id, due)
            in_flight.append(
                (target, None if target.is_pipe else client.submit(*arguments, pure=False))
            )
            if len(in_flight) >= _TASKS_PER_THREAD * threads:
                yield _result(client, work, policy, *in_flight.popleft())
        while in_flight:
            yield _result(client, work, policy, *in_flight.popleft())


def _admitted_threads(client: Any, options: Options, due: str) -> int:
    try:
        client.wait_for_workers(1, timeout=3 * _CONNECT_S)
        identities = client.run(_identity, options, client.id)
    except TimeoutError:
        raise UsageError("the cluster has no workers") from None
    except Exception as error:
        raise UsageError(f"a worker cannot run this rinexqc: {error}") from None
    for worker, identity in identities.items():
        if identity != due:
            raise UsageError(f"the worker {worker} has {identity}, but this is {due}; {_SAME_DATA}")
    return max(sum(client.nthreads().values()), 1)


def _result(
    client: Any, work: Work[Result], policy: Policy, target: Target, future: Any
) -> Result | None:
    """Dask gives a dead worker's tasks to another, so only a file that kills several is lost."""
    if future is None:
        return work(target, policy)
    try:
        return _awaited(client, work, policy, target, future)
    except UsageError:
        raise
    except Exception as error:
        if client.status != "running" or not client.nthreads():
            raise UsageError("the cluster has lost its scheduler or all its workers") from None
        future.cancel()
        return work.on_failure(
            target.path, f"The cluster did not finish it: {type(error).__name__}"
        )


def _awaited(
    client: Any, work: Work[Result], policy: Policy, target: Target, future: Any
) -> Result | None:
    """Wait for as long as the file is queued, and then for as long as it may take."""
    while True:
        with suppress(TimeoutError):
            result: Result | None = future.result(timeout=_POLL_S)
            return result
        client.wait_for_workers(1, timeout=3 * _CONNECT_S)
        answers = client.run(_overdue, client.id, on_error="ignore").values()
        overdue = [path for paths in answers for path in paths]
        if target.path in overdue:
            future.cancel()
            cause = "The cluster's worker that had it hung; --timeout allows more time"
            return work.on_failure(target.path, cause)
        # Dask cannot stop a thread, so the queue may never move again.
        if overdue and len(overdue) >= sum(client.nthreads().values()):
            future.cancel()
            _log.warning("Every worker hangs, so %s is checked here", visible(target.path))
            (result,) = Pool(work, [target], policy, jobs=1).results()
            return result
