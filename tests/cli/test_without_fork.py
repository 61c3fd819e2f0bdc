"""Each command once as on Windows: no process has fork, nor the modules that go with it."""

import os
import subprocess
import sys

import pytest

from diagnum.cli.commands import SUBCOMMANDS

AS_ON_WINDOWS = """
import os, select, signal, subprocess, sys
for name in ("fork", "register_at_fork", "killpg", "setpgid", "sched_getaffinity"):
    delattr(os, name)
del select.poll
sys.modules["resource"] = sys.modules["fcntl"] = None
"""
DELANNOY = "1/(1-x-y-x*y)"  # 1, 3, 13, 63, …, which grow as (3 + 2√2)^n
GROWTH = "5.82842712"
COMMANDS = [
    (f"{DELANNOY} --exact --timeout 60", GROWTH),
    (f"{DELANNOY} --solver groebner", GROWTH),
    ("points 1/((1-2*x-y)*(1-x-2*y))", "the list is complete"),
    ("points (1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)", "the list is complete"),
    (f"coefficients {DELANNOY} --timeout 60", "63"),
    (f"verify {DELANNOY} --count 40 --timeout 60", "agree"),
    (f"equation {DELANNOY} --timeout 60", "6"),
    (f"recurrence {DELANNOY} --timeout 60", "a(n"),
    ("limit 1/(1-t-t*u) --timeout 60", "0.25"),
    (f"sweep {DELANNOY} --direction 1,1 --direction 2,1 --workers 2 --row-timeout 60 --timeout 90", GROWTH),
    ("batch - --workers 2", GROWTH),
    ("batch - --output out.csv", ""),
]


def test_no_command_is_left_out():
    assert set(SUBCOMMANDS) <= {words.split()[0] for words, _ in COMMANDS}


@pytest.mark.parametrize(("words", "expected"), COMMANDS)
def test_a_command(words, expected, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_WINDOWS)
    paths = os.pathsep.join([str(tmp_path), *sys.path])
    environment = os.environ | {"PYTHONPATH": paths, "DIAGNUM_MSOLVE": "none"}
    command = [sys.executable, "-m", "diagnum", *words.split()]
    ended = subprocess.run(
        command, input=DELANNOY, capture_output=True, text=True, timeout=120, env=environment, cwd=tmp_path
    )
    assert ended.returncode == 0 and expected in ended.stdout and "Error" not in ended.stderr, ended.stderr
