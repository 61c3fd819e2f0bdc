import itertools
import os
import subprocess
import sys

import flint
import pytest
from jobs import Unloadable, act, name_failure
from processes import ends_soon

from diagnum import Refusal
from diagnum.runtime.cluster import run_all
from diagnum.runtime.isolation import run_isolated


def results(jobs, **options):
    numbered = list(run_all(act, jobs, on_failure=name_failure, **options))
    assert [index for index, _ in numbered] == list(range(len(jobs)))
    return [result for _, result in numbered]


@pytest.fixture(params=["forked", "spawned"])
def either_way(request, monkeypatch):
    if request.param == "spawned":
        monkeypatch.delattr(os, "fork")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failing_job_costs_only_itself(workers, tmp_path, either_way):
    once = str(tmp_path / "once")
    jobs = [("echo", 1), ("crash", 0), ("raise", 0), ("sleep", 600), ("crash once", once), ("echo", 2)]
    assert results(jobs, workers=workers, seconds=1) == [1, "solver-failed", "KeyError", "out-of-time", once, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the memory of a process")
def test_a_job_is_held_to_its_memory():
    assert results([("allocate", 1 << 31), ("allocate", 9)], workers=1, memory_bytes=200 << 20) == ["too-large", 9]


def test_a_slow_job_holds_up_no_other_and_the_order_is_kept(tmp_path, either_way):
    flag = str(tmp_path / "flag")
    jobs = [("wait for", flag), *[("echo", str(i) * 20_000) for i in range(200)], ("touch", flag)]
    assert results(jobs, workers=2, seconds=60) == [value for _, value in jobs]


def test_a_failure_is_raised_by_default():
    with pytest.raises(KeyError):
        list(run_all(act, [("raise", 0)]))


def test_jobs_are_taken_as_needed_and_closing_ends_the_workers():
    running = run_all(act, itertools.repeat(("pid", 0)), workers=2)
    workers = {pid for _, pid in itertools.islice(running, 50)}
    running.close()
    assert len(workers) == 2
    assert all(ends_soon(pid) for pid in workers)


def test_a_worker_that_dies_as_it_starts_ends_the_run(either_way):
    with pytest.raises(Refusal, match="as it started" + ("" if hasattr(os, "fork") else ": ValueError")):
        results([Unloadable()], seconds=60)


def test_more_workers_than_windows_can_wait_for(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert len(set(results([("pid", 0)] * 65, workers=65, seconds=5))) == 65


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import os; del os.fork; import diagnum; print(diagnum.batch(['1/(1-x-y)'], [].append))")
    ended = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (ended.stdout, ended.stderr) == ("1 function: 1 proved.\n", "")


def product_in_threads(length):
    polynomial = flint.fmpz_poly([3**2000] * length)
    return (polynomial * (polynomial + 1)).degree()


def test_a_child_does_not_wait_for_the_threads_of_flint(monkeypatch):
    monkeypatch.setattr(flint.ctx, "threads", 2)
    assert run_isolated(product_in_threads, [3000], 20) == 5998
    assert list(run_all(product_in_threads, [3000], seconds=20)) == [(0, 5998)]
    assert flint.ctx.threads == 2
