"""Many files, here or spread over cores or a cluster, with results in the order of the files."""

import os
from collections.abc import Iterator, Sequence

from rinexqc.engine.batch.work import Result, Work, size_mb
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target

# Below both, starting workers takes longer than it saves.
_FILES_WORTH_WORKERS, _MB_WORTH_WORKERS = 40, 2


def run_batch(
    work: Work[Result], targets: Sequence[Target], policy: Policy
) -> Iterator[Result | None]:
    if policy.options.scheduler:
        from rinexqc.engine.batch.cluster import on_cluster

        return on_cluster(work, targets, policy)
    jobs = min(policy.options.jobs or _worthwhile_jobs(targets), len(targets))
    if jobs > 1 or (jobs and policy.options.timeout):
        from rinexqc.engine.batch.pool import Pool

        return Pool(work, targets, policy, jobs).results()
    return (work(target, policy) for target in targets)


def _worthwhile_jobs(targets: Sequence[Target]) -> int:
    if len(targets) < _FILES_WORTH_WORKERS and sum(map(size_mb, targets)) < _MB_WORTH_WORKERS:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
