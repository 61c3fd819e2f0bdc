import os
import signal
import subprocess
import sys
import time

import pytest
from flint import fmpz
from processes import ends_soon, refusal_of

from diagnum.errors import InputError, Reason, Refusal
from diagnum.runtime.budget import time_limit
from diagnum.runtime.isolation import run_command, run_isolated


def stall_in_flint():
    return (fmpz(2) ** 4001 - 1).factor()


def test_large_results_and_exceptions_come_back():
    assert run_isolated(bytes, (5_000_000,), 20, 1 << 28) == bytes(5_000_000)

    def complain():
        raise InputError("no good")

    with pytest.raises(InputError, match="no good"):
        run_isolated(complain)


def test_a_flint_call_is_cut_short_by_either_limit():
    assert refusal_of(run_isolated, stall_in_flint, (), 0.1).reason is Reason.OUT_OF_TIME
    with time_limit(0.1), pytest.raises(Refusal, match="ran out while factoring"):
        run_isolated(stall_in_flint, (), 100, None, "factoring")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize("greedy", [lambda: len(bytearray(1 << 31)), lambda: (fmpz(1) << (1 << 34)).bit_length()])
def test_memory_is_limited(greedy):
    assert refusal_of(run_isolated, greedy, (), 20, 1 << 26).reason is Reason.TOO_LARGE


def test_a_crash_is_named():
    refusal = refusal_of(run_isolated, lambda: os.kill(os.getpid(), signal.SIGSEGV))
    assert refusal.reason is Reason.SOLVER_FAILED
    assert "crashed" in refusal.message


def test_a_slow_program_gets_all_of_a_long_input():
    script = "import sys, time; time.sleep(0.3); print(len(sys.stdin.read()))"
    assert int(run_command([sys.executable, "-c", script], b"x" * 1_000_000, 20).stdout) == 1_000_000


def test_without_fork(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert run_isolated(divmod, (17, 5), 20) == (3, 2)
    assert refusal_of(run_isolated, time.sleep, (100,), 0.2).reason is Reason.OUT_OF_TIME


STALL = "import os, pathlib, sys; pathlib.Path(sys.argv[1]).write_text(str(os.getpid())); 9**9**9**2"


@pytest.mark.parametrize("platform", ["linux", "darwin"])
@pytest.mark.parametrize(
    "call", ["run_isolated(exec, (STALL, {}))", "run_command([sys.executable, '-c', STALL, sys.argv[1]])"]
)
def test_no_child_outlives_a_killed_parent(tmp_path, platform, call):
    record = tmp_path / "pid"
    script = (
        f"import sys; from diagnum.runtime.isolation import *; sys.platform = {platform!r}; STALL = {STALL!r}; {call}"
    )
    with subprocess.Popen([sys.executable, "-c", script, record]) as parent:
        while parent.poll() is None and not (record.exists() and record.read_text()):
            time.sleep(0.01)
        parent.kill()
    assert ends_soon(int(record.read_text()))
