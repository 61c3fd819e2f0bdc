import inspect
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import pytest
from flint import fmpq, fmpq_mat, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly
from jobs import wait_until
from processes import refusal_of

import diagnum
from diagnum.errors import Reason
from diagnum.runtime.budget import checkpoint, work_limit
from diagnum.runtime.isolation import run_isolated
from diagnum.runtime.supervision import within

FUNCTIONS = [getattr(diagnum, name) for name in diagnum.__all__ if name.islower() and name != "batch"]
TIMED = [function for function in FUNCTIONS if "timeout" in inspect.signature(function).parameters]


@pytest.mark.parametrize("task", TIMED, ids=lambda task: task.__name__)
def test_every_timeout_holds_during_one_long_flint_call(task, monkeypatch):
    function = "1/(1 - t - t u)"  # not plain, so that it reaches the parser
    assert str(task(function, timeout=60)).partition("\n")[0] == str(task(function)).partition("\n")[0]
    monkeypatch.setattr("diagnum.reading.parser.Parser.parse", lambda self: fmpz((2**127 - 1) * (2**107 - 1)).factor())
    assert refusal_of(task, function, timeout=0.1).reason is Reason.OUT_OF_TIME


def test_a_call_without_a_timeout_starts_no_process(monkeypatch):
    monkeypatch.setattr(os, "fork", None)
    assert diagnum.asymptotics("1/(1-x-y)").status == "proved"


def test_an_answer_and_its_errors_come_back_whole():
    answer = diagnum.asymptotics("1/(1-x-y-x*y)", terms=2, exact=True, timeout=60)
    alone = diagnum.asymptotics("1/(1-x-y-x*y)", terms=2, exact=True)
    assert answer == alone and answer.evaluate(10**9).overlaps(alone.evaluate(10**9))
    assert " 4^n " in diagnum.asymptotics("1/(1-x-y)", solver="numpy", timeout=60).to_oeis()
    with pytest.raises(diagnum.InputError, match="never closed"):
        diagnum.asymptotics("1/(1-x", timeout=60)


def test_without_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")
    x, y = fmpq_mpoly_ctx.get(("x", "y"), "deglex").gens()
    exact = [x * y / 3 - 1, fmpq_poly([fmpq(1, 2), 3]), fmpz_poly([1, 0, 7]), fmpq_mat(1, 2, [1, fmpq(2, 3)])]
    assert run_isolated(list, [exact], 60) == exact
    assert refusal_of(within, 0.5, fmpz.factor, fmpz(2) ** 4001 - 1).reason is Reason.OUT_OF_TIME
    direction = (entry for entry in (2, 1))  # which cannot be sent
    assert diagnum.asymptotics("1/(1-x-y)", direction, timeout=60).growth.contains(fmpq(27, 4))


def name_of(module):
    return import_module(module).__name__


def test_a_child_does_not_wait_for_an_import_that_another_thread_began(tmp_path, monkeypatch):
    begun = tmp_path / "begun"
    (tmp_path / "slow_to_load.py").write_text(f"import time; open({str(begun)!r}, 'w').close(); time.sleep(0.5)")
    monkeypatch.setattr(diagnum, "__path__", [*diagnum.__path__, str(tmp_path)])
    with ThreadPoolExecutor(1) as thread:
        thread.submit(name_of, "diagnum.slow_to_load")
        wait_until(begun.exists)
        assert within(10, name_of, "diagnum.slow_to_load") == "diagnum.slow_to_load"


def test_a_module_may_use_threads_with_a_timeout_while_it_is_imported(tmp_path, monkeypatch):
    (tmp_path / "table_of_rates.py").write_text(
        "import concurrent.futures, diagnum\n"
        "with concurrent.futures.ThreadPoolExecutor(1) as pool:\n"
        "    answer = pool.submit(diagnum.asymptotics, '1/(1-x-y)', timeout=8).result()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert import_module("table_of_rates").answer.growth.contains(4)


def test_a_limit_on_work_counts_no_waiting():
    with work_limit(0.1):
        time.sleep(0.15)
        checkpoint("waiting")
        end = time.thread_time() + 0.11
        while time.thread_time() < end:
            pass
        with work_limit(60):
            assert refusal_of(checkpoint, "working").reason is Reason.OUT_OF_TIME
    checkpoint("going on")


def test_a_timeout_in_a_program_that_ignores_its_children():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert diagnum.asymptotics("1/(1-x-y)", timeout=60).growth.contains(4)
        assert refusal_of(within, 60, os._exit, 0).reason is Reason.SOLVER_FAILED
        assert refusal_of(within, 0.05, time.sleep, 60).reason is Reason.OUT_OF_TIME
    finally:
        signal.signal(signal.SIGCHLD, before)


def test_a_timeout_where_no_process_can_start(monkeypatch):
    def fork():
        raise BlockingIOError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(os, "fork", fork)
    assert diagnum.asymptotics("1/(1-x-y)", timeout=60).growth.contains(4)
    assert refusal_of(diagnum.asymptotics, "1/(1-x-y)", timeout=1e-9).reason is Reason.OUT_OF_TIME
