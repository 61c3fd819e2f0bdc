"""On a real cluster of separate processes, started by Dask's own commands on the loopback interface."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import jobs
import pytest
from jobs import Unloadable, act, name_failure, wait_until
from processes import ends_soon

import diagnum
from diagnum import InputError, Refusal, batch
from diagnum.runtime import dask_client, dask_cluster
from diagnum.runtime.cluster import run_all


@contextmanager
def dask(folder, *words):
    paths = [Path(jobs.__file__).parent, Path(diagnum.__file__).parents[1]]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths)), "DASK_TEMPORARY_DIRECTORY": str(folder)}
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    command = [sys.executable, "-m", "dask", *words, *local]
    with subprocess.Popen(command, env=environment, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def scheduler_in(folder):
    file = folder / "scheduler.json"
    with dask(folder, "scheduler", "--port", "0", "--scheduler-file", str(file)) as process:
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dask")
    with scheduler_in(folder) as (_, address):
        worker = ("worker", address, "--nthreads", "1", "--no-nanny")
        with dask(folder, *worker), dask(folder, *worker):
            yield address


def test_a_batch_gives_the_same_results_as_on_local_cores(address):
    functions = [f"1/(1-{k}*x-y)" for k in range(1, 30)] + ["1/(1-x"]
    here, there = [], []
    batch(functions, here.append)
    assert batch(functions, there.append, scheduler=address).proved == 29
    assert there == here


def test_a_mismatch_of_versions_is_named(address, monkeypatch):
    monkeypatch.setattr("distributed.__version__", "1999.1")
    named = r"1999\.1 here, but a worker has 20.* and the scheduler has 20"
    with pytest.warns(UserWarning, match=named):
        assert list(run_all(act, [("echo", 1)], address)) == [(0, 1)]
    with pytest.warns(UserWarning), pytest.raises(Refusal, match=f"could not run.*{named}"):
        list(run_all(act, [Unloadable()], address))

    def too_new(*args, **options):
        raise TypeError("Scheduler.identity() got an unexpected keyword argument")

    monkeypatch.setattr("distributed.Client", too_new)
    with pytest.raises(InputError, match=r"Dask 1999\.1.*same version"):
        batch(["1/(1-x)"], print, scheduler=address)


def test_a_failing_job_costs_only_itself(address):
    work = [("crash", 0), ("sleep", 600), ("raise", 0), ("echo", 1)]
    results = dict(run_all(act, work, address, seconds=1, on_failure=name_failure))
    assert results == {0: "solver-failed", 1: "out-of-time", 2: "KeyError", 3: 1}


def test_nothing_is_lost_or_doubled_when_a_worker_is_killed_midway(address, tmp_path):
    note = tmp_path / "pids"
    work = [("sleep", 0.001 + i / 1e6) for i in range(80)]
    work[30] = ("hang once", str(note))
    with ThreadPoolExecutor(1) as thread:
        results = thread.submit(lambda: list(run_all(act, work, address, seconds=60)))
        wait_until(note.exists)
        worker, its_child = map(int, note.read_text().split())
        os.kill(worker, signal.SIGKILL)
        assert results.result() == list(enumerate(value for _, value in work))
    assert ends_soon(its_child)


def test_a_cluster_without_workers_or_that_goes_away_ends_with_a_message(tmp_path, monkeypatch):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 2)
    with scheduler_in(tmp_path) as (process, address):
        with monkeypatch.context() as patch, pytest.raises(Refusal, match="no worker"):
            patch.setattr(dask_cluster, "PATIENCE_SECONDS", 0)
            list(run_all(act, [("echo", 1)], address))

        def work():
            yield "echo", 1
            process.kill()
            yield "echo", 2

        with pytest.raises(Refusal, match="was lost"):
            list(run_all(act, work(), address))


def test_the_command_says_in_one_line_that_its_scheduler_was_lost(tmp_path):
    source, output = tmp_path / "in.txt", tmp_path / "out.jsonl"
    source.write_text("1/(1-x-y)\n" * 100_000)
    with scheduler_in(tmp_path) as (scheduler, address), dask(tmp_path, "worker", address, "--no-nanny"):
        command = [sys.executable, "-m", "diagnum", "batch", source, "--output", output, "--scheduler", address]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
            try:
                wait_until(lambda: output.exists() and output.stat().st_size)
                scheduler.kill()
                errors = process.communicate(timeout=60)[1]
            finally:
                process.kill()
    assert process.returncode == 3 and errors.endswith("was lost.\n") and errors.count("\n") == 1


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr(dask_client, "CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf, pytest.raises(InputError, match="cannot reach"):
        deaf.bind(("127.0.0.1", 0))
        batch(["1/(1-x)"], print, scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
