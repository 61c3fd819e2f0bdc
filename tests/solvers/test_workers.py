"""What the user is told when an outside solver is missing, crashes, hangs or talks nonsense."""

import sys

import pytest
from critical_systems import polynomial
from flint import fmpz_mpoly_ctx
from processes import ends_soon, refusal_of

from diagnum.critical.find.solvers import msolve, phcpy
from diagnum.critical.find.solvers.groebner import solve_exactly
from diagnum.critical.find.solvers.propose import propose
from diagnum.errors import Reason
from diagnum.runtime.budget import time_limit

DELANNOY = polynomial("1-x-y-x*y", 2), (1, 1)


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Puts a shell script in the solver's place. As a Python, it passes the search for phcpy."""

    def install(module, body):
        script = tmp_path / "solver"
        script.write_text(f'#!/bin/sh\ncase "$2" in *find_spec*) exit 0;; esac\ncd "{tmp_path}"\n{body}\n')
        script.chmod(0o755)
        monkeypatch.setenv(module.SETTING, str(script))

    return install


def test_missing_solvers_are_named(monkeypatch, tmp_path):
    for module in (phcpy, msolve):
        monkeypatch.setenv(module.SETTING, str(tmp_path / "nothing"))
        assert not module.is_available()
    refusal = refusal_of(propose, *DELANNOY, "phcpy", 0)
    assert refusal.reason is Reason.SOLVER_MISSING
    assert "python3-phcpy" in refusal.message
    assert refusal_of(solve_exactly, *DELANNOY, 0, "msolve").reason is Reason.SOLVER_MISSING
    assert propose(*DELANNOY, "groebner", 0).count == 2


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("kill -SEGV $$", "phcpy crashed"),
        (r"printf 'raised \033[2JCONSTRAINT_ERROR' >&2; exit 1", "raised [2JCONSTRAINT_ERROR"),
        ("echo nonsense", "could not be read"),
    ],
)
def test_a_failing_phcpy(stand_in, body, words):
    stand_in(phcpy, body)
    refusal = refusal_of(propose, *DELANNOY, "phcpy", 0)
    assert refusal.reason is Reason.SOLVER_FAILED
    assert words in refusal.message


def test_phcpy_gets_another_seed_after_a_crash(stand_in):
    stand_in(phcpy, r"""[ -e tried ] || { touch tried; kill -SEGV $$; }; printf %s '[" x1 : 0.41 0\n x0 : 0.42 0"]'""")
    assert len(propose(*DELANNOY, "phcpy", 0).points) == 1


@pytest.mark.parametrize(("module", "solver"), [(phcpy, "phcpy"), (msolve, "groebner")])
def test_a_hung_solver_is_ended(stand_in, tmp_path, module, solver):
    stand_in(module, "sleep 100 & echo $! > pid; wait")
    with time_limit(0.7):
        assert refusal_of(propose, *DELANNOY, solver, 0).reason is Reason.OUT_OF_TIME
    assert ends_soon(int((tmp_path / "pid").read_text()))


WRONG = """echo "[0, [0, 2, 2, ['x0', 'x1'], [0, 1], [1, [[2, [-1, 3, 1]], [1, [3, 2]], [[[1, [-7, 4]], 3]]]]]]:" """


@pytest.mark.parametrize("body", ["kill -SEGV $$", "echo nonsense", WRONG])
def test_the_embedded_engine_replaces_a_failing_msolve(stand_in, body):
    stand_in(msolve, body)
    assert refusal_of(solve_exactly, *DELANNOY, 0, "msolve").reason is Reason.SOLVER_FAILED
    found = propose(*DELANNOY, "groebner", 0)
    assert (found.count, found.proved) == (2, True)


# What msolve 0.9.3 prints for x0^2 - 5 and x1^2 - 2, with its line breaks taken out.
OLD = """echo "[0, [0, 3, 4, ['x0', 'x1', 'A'], [114/516,41/516,-18/516], [1, [[4, [949194481, 0, -11071404, 0, 26244]],
[3, [0, -22142808, 0, 104976]], [[[3, [632200680, 0, -3324240, 0]], 1], [[3, [-90948168, 0, -478224, 0]], 1]]]]]]:" """


def test_the_fractions_that_an_old_msolve_prints(stand_in):
    stand_in(msolve, OLD)
    x, y = fmpz_mpoly_ctx.get(("x0", "x1"), "degrevlex").gens()
    points, _ = msolve.solve_by_msolve([x * x - 5, y * y - 2], 1 << 30)[1].points(64)
    assert len(points) == 4 and all((a * a).contains(5) and (b * b).contains(2) for a, b in points)


@pytest.mark.parametrize("start", ["phc = None", "raise ValueError('True is not in list')"])
def test_a_phcpy_without_its_library_is_missing(start, tmp_path, monkeypatch):
    (package := tmp_path / "phcpy").mkdir()
    (package / "__init__.py").write_text(start)
    (package / "solver.py").write_text("solve = None")
    (package / "dimension.py").write_text("def set_seed(seed): pass")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    refusal = refusal_of(phcpy.run_worker, sys.executable, ["x0 - 1;"], 1, 60)
    assert refusal.reason is Reason.SOLVER_MISSING and "does not load" in refusal.message
