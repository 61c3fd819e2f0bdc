"""PHCpack's black-box solver, in a worker process under whichever interpreter has phcpy."""

from __future__ import annotations

import json
import os
import re
import sys
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy import ndarray

from ....errors import Reason, Refusal
from ....runtime.budget import seconds_left
from ....runtime.isolation import run_command
from ....runtime.processes import describe_ending, last_line
from . import phcpy_worker
from .endpoints import distinct_singular, polish, settle, with_conjugates
from .proposals import Proposals
from .system import System
from .tracker import triangulation_of

SETTING = "DIAGNUM_PHCPY_PYTHON"
_ATTEMPTS = 3  # it crashes on some seeds
_LEAST_SECONDS = 60.0  # before a run with no deadline is taken to hang; large systems get more
_PROBE_SECONDS = 10.0
# Both scripts first drop the entry that Python puts on the path for them, which could hide the real phcpy.
_CLEAN_PATH = "import sys; sys.path[:] = filter(None, sys.path); "
_PROBE = _CLEAN_PATH + "import importlib.util; sys.exit(importlib.util.find_spec('phcpy') is None)"
_RUN = _CLEAN_PATH + "import runpy; runpy.run_path(sys.argv[1], run_name='__main__')"
_COORDINATE = re.compile(r"^\s*x(\d+)\s*:\s*(\S+)\s+(\S+)", re.MULTILINE)


def is_available() -> bool:
    return interpreter() is not None


def interpreter() -> str | None:
    """The Python that the setting names if there is one, and otherwise the first that has phcpy."""
    if chosen := os.environ.get(SETTING):
        return chosen if _has_phcpy(chosen) else None
    folders = [folder for folder in os.get_exec_path() if os.path.isabs(folder)]
    on_path = [str(Path(folder, name)) for folder in folders for name in ("python3", "python.exe")]
    candidates = dict.fromkeys([sys.executable, "/usr/bin/python3", *on_path, "/usr/local/bin/python3"])
    return next((python for python in candidates if os.path.isfile(python) and _has_phcpy(python)), None)


@lru_cache(maxsize=64)
def _has_phcpy(python: str) -> bool:
    try:
        return run_command([python, "-c", _PROBE], seconds=_PROBE_SECONDS, stage="looking for phcpy").returncode == 0
    except OSError:
        return False
    except Refusal:
        if seconds_left() == 0:
            raise
        return False


def how_to_get_it() -> str:
    where = f"for the interpreter that {SETTING} names" if os.environ.get(SETTING) else "for any Python found here"
    return (
        f"phcpy is not installed {where}. Install it (on Debian: apt-get install python3-phcpy), "
        f"set {SETTING} to a Python that has it, or use --solver numpy."
    )


def solve_with_phcpy(system: System, random: np.random.Generator) -> Proposals:
    python = interpreter()
    if python is None:
        raise Refusal(Reason.SOLVER_MISSING, how_to_get_it())
    volume = int(triangulation_of(system, random).volumes.sum())
    patience = _LEAST_SECONDS + 3e-4 * volume * len(system.logs) * system.dimension**2
    polynomials = written_out(system)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            solutions = run_worker(python, polynomials, int(random.integers(1, 2**30)), seconds_left() or patience)
            break
        except Refusal as refusal:
            if refusal.reason is not Reason.SOLVER_FAILED or attempt == _ATTEMPTS:
                raise
    logs = np.log(solutions)
    logs = logs[np.isfinite(logs).all(axis=1)]
    ends, regular = polish(system, logs)
    singular, solved = settle(system, logs[~regular])
    points, singular = with_conjugates(ends[regular]), distinct_singular(singular[solved])
    return Proposals(system.log_points(points), system.log_points(singular), volume=volume)


def written_out(system: System) -> list[str]:
    """The balanced equations in PHCpack's syntax, under names that it does not reserve."""
    exponents = system.exponents.astype(int)
    polynomials = []
    for weights in system.weights:
        present = np.flatnonzero(weights)
        logs = system.logs[present] + np.log(np.abs(weights[present]))
        coefficients = np.sign(weights[present]) * system.signs[present] * np.exp(logs - logs.max())
        powers = exponents[present] - exponents[present].min(axis=0)
        terms = [
            f"{coefficient:+.16E}" + "".join(f"*x{i}^{power}" for i, power in enumerate(exponent) if power)
            for coefficient, exponent in zip(coefficients, powers, strict=True)
        ]
        polynomials.append(" ".join(terms) + ";")
    return polynomials


def run_worker(python: str, polynomials: list[str], seed: int, seconds: float) -> ndarray:
    """[solution, variable]."""
    d = len(polynomials)
    # With an equation of one term or an unknown in none, no solution is isolated, and phcpy rejects the system.
    if any(" " not in text for text in polynomials) or len(set(re.findall(r"x\d+", "".join(polynomials)))) < d:
        return np.empty((0, d), dtype=complex)
    request = json.dumps({"polynomials": polynomials, "seed": seed}).encode()
    ended = run_command([python, "-c", _RUN, phcpy_worker.__file__], request, seconds, stage="waiting for phcpy")
    if ended.returncode == phcpy_worker.UNUSABLE:
        raise Refusal(Reason.SOLVER_MISSING, f"phcpy is installed but does not load{last_line(ended.stderr)}.")
    if ended.returncode or not ended.stdout:
        message = f"phcpy {describe_ending(ended.returncode)}{last_line(ended.stderr)}. Try another --seed or --solver."
        raise Refusal(Reason.SOLVER_FAILED, message)
    try:
        # It orders the variables as it meets them, so they are read by name.
        named = [{int(i): parts for i, *parts in _COORDINATE.findall(text)} for text in json.loads(ended.stdout)]
        rows = [[complex(*map(_number, solution[i])) for i in range(d)] for solution in named]
    except (ValueError, TypeError, KeyError):
        raise Refusal(Reason.SOLVER_FAILED, "phcpy gave an answer that could not be read.") from None
    return np.array(rows, dtype=complex).reshape(-1, d)


def _number(text: str) -> float:
    """Ada writes an overflow as NaN***** or +Inf****."""
    return float(text.rstrip("*"))
