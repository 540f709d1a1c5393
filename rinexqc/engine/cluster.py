"""Workers on a Dask cluster. They read from a shared file system, and return only results."""

import hashlib
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from rinexqc.biases.vehicles import DATA
from rinexqc.common.errors import UsageError
from rinexqc.common.version import VERSION
from rinexqc.engine.options import Options
from rinexqc.engine.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.engine.work import Result, Work, size_mb, timeout_s
from rinexqc.receivers.database import FOLDER

_TASKS_PER_THREAD = 4
_CONNECT_S = 10


@lru_cache(maxsize=1)
def _prepared(options: Options, run_id: str) -> tuple[Policy, str]:
    """A worker's policy for one run, and a description of all that its reports depend on."""
    policy = Policy(options)
    digest = hashlib.sha256(policy.fingerprint.encode())
    for path in sorted([*FOLDER.glob("*.toml"), *DATA.glob("*.tsv")]):
        digest.update(path.read_text(encoding="utf-8").encode())
    return policy, f"rinexqc {VERSION} with database and settings {digest.hexdigest()[:12]}"


def _identity(options: Options, run_id: str) -> str:
    return _prepared(options, run_id)[1]


def _task(
    work: Work[Result], target: Target, options: Options, run_id: str, due: str
) -> Result | None:
    policy, identity = _prepared(options, run_id)
    if identity != due:  # it joined after the run began
        raise UsageError(f"a worker has {identity}, but this is {due}")
    return work(target, policy)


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
        due = _identity(options, client.id)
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
            raise UsageError(f"the worker {worker} has {identity}, but this is {due}")
    return max(sum(client.nthreads().values()), 1)


def _result(
    client: Any, work: Work[Result], policy: Policy, target: Target, future: Any
) -> Result | None:
    """Dask gives a dead worker's tasks to another, so only a file that kills several is lost."""
    if future is None:
        return work(target, policy)
    try:
        result: Result | None = future.result(timeout=timeout_s(size_mb(target), policy))
    except UsageError:
        raise
    except Exception as error:
        if client.status != "running" or not client.nthreads():
            raise UsageError("the cluster has lost its scheduler or all its workers") from None
        future.cancel()
        return work.on_failure(
            target.path, f"The cluster did not finish it: {type(error).__name__}"
        )
    return result
