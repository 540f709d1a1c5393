"""Real `dask scheduler` and `dask worker` processes, on the loopback address."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from rinexqc.engine.batch.run import run_batch
from rinexqc.engine.batch.work import Work
from rinexqc.engine.settings.options import Options
from rinexqc.engine.settings.policy import Policy
from rinexqc.engine.targets import Target
from rinexqc.history.store import History
from simulator.weather import synthetic_weather
from tests.history.contents import figures_in
from tests.history.results import ALWAYS, query
from tests.reference.antex_files import antex
from tests.support import EXAMPLES, PROGRAM, ROOT, run, save, sound

pytestmark = pytest.mark.xdist_group("cluster")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder):
        self._folder, self.processes = folder, []
        contact = folder / "scheduler.json"
        self._start("scheduler", "--port", "0", "--scheduler-file", contact)
        for _ in range(600):
            if contact.exists() and contact.read_text().endswith("}"):
                break
            time.sleep(0.05)
        self.address = json.loads(contact.read_text())["address"]

    def _start(self, *arguments, **variables):
        command = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        settings = {"cwd": self._folder, "env": os.environ | variables, "stderr": subprocess.PIPE}
        self.processes.append(subprocess.Popen(command, **settings))
        return self.processes[-1]

    def add_worker(self, **variables):
        worker = self._start("worker", self.address, "--no-nanny", "--nthreads", "1", **variables)
        assert any(b"Registered to" in line for line in worker.stderr)
        return worker


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    started = Cluster(tmp_path_factory.mktemp("cluster"))
    started.add_worker()
    yield started
    for process in started.processes:
        process.kill()
        process.communicate()


def test_kinds_reach_the_workers(cluster):
    save("in/synt0010.20m", synthetic_weather()), save("in/synt001a.20o", sound())
    options = ("--kinds", "weather", "--format", "json", "--scheduler", cluster.address)
    report = json.loads(run("check", "in", *options).stdout)
    assert [(file["kind"], file["status"]) for file in report["files"]] == [("weather", "pass")]
    assert report["summary"]["passed_over_kinds"] == {"observation": 1}


@pytest.mark.parametrize("command", ["check", "network"])
def test_output_equals_a_local_runs(cluster, command):
    shutil.copytree(EXAMPLES, "in")
    save("rinexqc.toml", 'ignore = ["observables"]')
    local, spread = (
        run(command, "in", "-f", "json", *more) for more in ([], ["--scheduler", cluster.address])
    )
    assert (spread.exit_code, spread.stdout) == (local.exit_code, local.stdout)


@pytest.mark.parametrize("command", ["check", "screen"])
def test_the_client_writes_the_history_of_workers(cluster, command):
    def rows(name, *workers):
        shutil.copytree(EXAMPLES, f"{name}/in")
        sides = ("--accepted", f"{name}/yes", "--rejected", f"{name}/no", "--settle", 0)
        options = ("--history", f"{name}.db", "--orbits", EXAMPLES / "orbits", *workers)
        run(command, f"{name}/in", *options, *sides * (command == "screen"))
        files = query(f"{name}.db", "SELECT name, status, sha256 FROM files ORDER BY name")
        with History(f"{name}.db") as history:
            return files, {
                code: len(own.days) for code, own in figures_in(history, *ALWAYS).items()
            }

    alone = rows("alone", "--jobs", 1)
    assert len(alone[0]) == sum(path.is_file() for path in EXAMPLES.iterdir())
    assert rows("pool", "--jobs", 2) == rows("spread", "--scheduler", cluster.address) == alone


def test_workers_read_the_antex_file(cluster):
    save("a.obs", sound())
    save("igs.atx", antex("LEIAR20         NONE"))
    result = run("check", "a.obs", "--antex", "igs.atx", "--scheduler", cluster.address)
    assert "antenna/uncalibrated]" in result.stdout


def test_workers_find_the_orbits(cluster):
    shutil.copytree(EXAMPLES, "in")
    command = ["check", "in", "--orbits", "in/orbits", "--mask", "15", "-f", "json"]
    local, spread = run(*command), run(*command, "--scheduler", cluster.address)
    assert (spread.stdout, "01H_MN.rnx" in spread.stdout) == (local.stdout, True)


def test_output_is_the_same_when_a_worker_is_killed_half_way(cluster):
    victim, text = cluster.add_worker(), sound(epochs=100)
    for number in range(80):
        save(f"in/{number:02d}.20o", text)
    command = [*PROGRAM, "check", "in", "-f", "jsonl", "--scheduler", cluster.address]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as client:
        lines = [client.stdout.readline() for _ in range(30)]
        victim.kill()
        lines += client.stdout.readlines()
    assert "".join(lines) == run("check", "in", "-f", "jsonl", "-j", "1").stdout


def test_a_worker_with_another_database_is_refused(cluster, tmp_path):
    for name in ("rinexqc", "receiver_db"):
        shutil.copytree(ROOT / name, Path("other", name))
    with Path("other/receiver_db/receivers.toml").open("a") as database:
        database.write('\n[receivers."NEW"]\nstyle = "cc"\n')
    stranger = cluster.add_worker(PYTHONPATH=str(tmp_path / "other"))
    result = run("check", EXAMPLES, "--scheduler", cluster.address)
    stranger.kill()
    assert (result.exit_code, result.stdout, "the worker tcp://127.0.0.1" in result.stderr) == (
        2,
        "",
        True,
    )


@pytest.fixture
def client(cluster):
    from distributed import Client

    with Client(cluster.address, set_as_default=False) as connected:
        yield connected


def test_time_in_the_queue_does_not_count(cluster, client):
    busy = [client.submit(time.sleep, 3, pure=False, priority=9) for _ in client.nthreads()]
    path = save("a.20o", sound())
    result = run("check", path, "--ignore", "name", "--timeout", 1, "--scheduler", cluster.address)
    assert (result.exit_code, all(future.done() for future in busy)) == (0, True)


def test_a_file_that_hangs_costs_no_other(cluster):
    def work(target, _):
        time.sleep(4 if target.path == "slow" else 0)
        return "done"

    names = ["slow", "a", "b"]
    targets = [Target(str(save(name, ""))) for name in names]
    policy = Policy(Options(timeout=0.5, scheduler=cluster.address))
    results = run_batch(Work(work, lambda path, cause: "failed"), targets, policy)
    assert list(results) == ["failed", "done", "done"]
