import itertools
import sys

import pytest
from jobs import act, name_failure
from processes import ends_soon

from diagnum.runtime.cluster import run_all


def results(jobs, **options):
    numbered = list(run_all(act, jobs, on_failure=name_failure, **options))
    assert [index for index, _ in numbered] == list(range(len(jobs)))
    return [result for _, result in numbered]


@pytest.mark.parametrize("workers", [1, 2])
def test_a_failing_job_costs_only_itself(workers, tmp_path):
    once = str(tmp_path / "once")
    jobs = [("echo", 1), ("crash", 0), ("raise", 0), ("sleep", 600), ("crash once", once), ("echo", 2)]
    assert results(jobs, workers=workers, seconds=1) == [1, "solver-failed", "KeyError", "out-of-time", once, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits the memory of a process")
def test_a_job_is_held_to_its_memory():
    assert results([("allocate", 1 << 31), ("allocate", 9)], workers=1, memory_bytes=200 << 20) == ["too-large", 9]


def test_a_slow_job_holds_up_no_other_and_the_order_is_kept(tmp_path):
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
