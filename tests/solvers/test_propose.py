import cmath
import math

import pytest
from critical_systems import dense, logs, polynomial, require, same_points
from flint import fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from processes import refusal_of

from diagnum.algebra.polynomials import ring
from diagnum.critical.find.solvers import tracker
from diagnum.critical.find.solvers.groebner import solve_exactly
from diagnum.critical.find.solvers.proposals import Outcome
from diagnum.critical.find.solvers.propose import propose
from diagnum.errors import Reason
from diagnum.runtime.budget import time_limit

ROOT2, ROOT5, SIXTH, TEN = math.sqrt(2), math.sqrt(5), cmath.exp(1j * math.pi / 3), math.log(10)
ALL = ["numpy", "phcpy", "flint", "msolve"]
# The solutions follow by hand from the equations; the minimal one comes first.
KNOWN = [
    ("1-x-x^2", (1,), logs([(ROOT5 - 1) / 2], [-(ROOT5 + 1) / 2])),
    ("1-x-y-x*y", (1, 1), logs([ROOT2 - 1] * 2, [-ROOT2 - 1] * 2)),
    ("1-x-y+x*y-x^2*y^2", (1, 1), logs(*([t, t] for t in [(ROOT5 - 1) / 2, -(ROOT5 + 1) / 2, SIXTH, 1 / SIXTH]))),
    ("1-x-y", (1, 10**6), logs([1 / (10**6 + 1), 10**6 / (10**6 + 1)])),
    ("1-10^400*x-y", (1, 1), [(-400 * TEN - math.log(2), -math.log(2))]),
    ("1-x^2-y^2-x/10^30", (1, 1), logs(*([a / ROOT2, b / ROOT2] for a in (1, -1) for b in (1, -1)))),
    ("1-2*x-y+z*(1-x-2*y)", (1, 1, 0), logs([1 / 3, 1 / 3, 1])),
]


def solve(solver, text, direction):
    require(solver)
    function = polynomial(text, len(direction)) if isinstance(text, str) else text
    if solver in ("flint", "msolve"):
        return solve_exactly(function, direction, 0, solver)
    return propose(function, direction, solver, 0)


@pytest.mark.parametrize("solver", ALL)
@pytest.mark.parametrize(("text", "direction", "expected"), KNOWN, ids=[case[0] for case in KNOWN])
def test_every_solution_is_found(solver, text, direction, expected):
    found = solve(solver, text, direction)
    assert same_points(found.points, expected)
    assert not found.singular


@pytest.mark.parametrize(("text", "direction", "expected"), KNOWN, ids=[case[0] for case in KNOWN])
def test_the_first_guess_finds_the_minimal_point(text, direction, expected):
    assert any(same_points([point], expected[:1]) for point in solve("newton", text, direction).points)


def test_the_first_guess_in_twenty_variables():
    x = ring(20).gens()
    # On the diagonal this is 1 - 20t + 19t², whose smaller root is 1/19.
    function = 1 - sum(x) + sum(a * b for i, a in enumerate(x) for b in x[:i]) / 10
    assert any(same_points([p], logs([1 / 19] * 20)) for p in propose(function, [1] * 20, "newton", 0).points)


@pytest.mark.parametrize("solver", [*ALL, "newton"])
def test_a_cone_point_is_singular(solver):
    found = solve(solver, "1-x-y-z+4*x*y*z", (1, 1, 1))
    assert same_points(found.singular, logs([0.5] * 3), 1e-5)
    assert all(same_points([point], logs([-1] * 3)) for point in found.points)


@pytest.mark.parametrize("solver", ALL)
def test_solutions_at_infinity_are_not_called_singular(solver):
    found = solve(solver, "1-(1+z)*(x+y-x*y)", (1, 1, 1))
    assert (len(found.points), found.singular) == (2, [])


def test_terms_far_below_rounding_still_give_their_solutions():
    # The equations give y = 1/3 and x³/(3·10³⁰) + x = 2/3.
    far = math.sqrt(3) * 1e15j
    assert same_points(
        solve("numpy", "1-x-y-x^3*y/10^30", (2, 1)).points, logs(*([x, 1 / 3] for x in (2 / 3, far, -far)))
    )


@pytest.mark.parametrize(("dimension", "degree"), [(1, 40), (2, 16), (3, 4), (7, 2)])
def test_dense_systems_reach_the_bound(dimension, degree):
    found = solve("numpy", dense(dimension, degree), range(2, dimension + 2))
    assert len(found.points) == found.volume == found.outcomes[Outcome.REGULAR] == degree**dimension


def test_every_path_has_an_outcome():
    # The exponents fill a 4-cube, of normalised volume 4!; the solutions have equal coordinates, with (1 + x)⁴ = 2.
    found = solve("numpy", "2-(1+x)*(1+y)*(1+z)*(1+w)", (1, 1, 1, 1))
    assert found.outcomes == {Outcome.REGULAR: 4, Outcome.DIVERGED: 20}


def test_retracking_recovers_paths_that_jumped(monkeypatch):
    monkeypatch.setattr(tracker, "_RESTARTS", 0)
    monkeypatch.setattr(tracker, "_CONTRACTIONS", (0.5,))
    assert solve("numpy", dense(2, 12), (2, 3)).outcomes[Outcome.MERGED] > 0
    monkeypatch.setattr(tracker, "_CONTRACTIONS", (0.5, 0.04, 4e-3, 2e-4))
    assert solve("numpy", dense(2, 12), (2, 3)).outcomes == {Outcome.REGULAR: 144}


@pytest.mark.parametrize("solver", ["newton", "numpy"])
def test_a_seed_fixes_the_result(solver):
    assert propose(dense(2, 4), (1, 2), solver, 7) == propose(dense(2, 4), (1, 2), solver, 7)


@pytest.mark.parametrize("text", ["1-x^1000-y^1000-z^1000", "1-x^100000*y-y^100000*z-z^100000*x"])
def test_too_many_paths_are_refused(text):
    assert refusal_of(solve, "numpy", text, (1, 1, 1)).reason is Reason.TOO_LARGE


def test_a_huge_volume_is_seen_before_it_is_all_triangulated():
    cube = 2 - math.prod(1 + x for x in ring(12).gens())  # 12! paths
    with time_limit(20):
        assert refusal_of(solve, "numpy", cube, [1] * 12).reason is Reason.TOO_LARGE


def test_the_tracker_keeps_the_deadline():
    with time_limit(0.05):
        assert refusal_of(solve, "numpy", dense(4, 8), (1, 2, 3, 4)).reason is Reason.OUT_OF_TIME


def test_exponents_that_span_too_little():
    assert refusal_of(solve, "numpy", "1-x*z-y", (1, 1, 1)).reason is Reason.INFINITELY_MANY
    assert solve("numpy", "1-x*z-y", (1, 1, 2)).points == []  # outside the span
    assert solve("numpy", "1-x*z-y", (1, 0, 1)).points == []  # inside it, but on a face of the cone


@pytest.mark.parametrize("engine", ["flint", "msolve"])
@pytest.mark.parametrize(
    ("text", "direction", "dimension", "count"),
    [
        ("1-x-y-x*y", (3, 2), 0, 2),
        ("1-x-y-z+4*x*y*z", (1, 1, 1), 0, 2),
        ("(1-x)^2*(1+x)", (1,), 0, 2),
        ("1-x-y", (1, 0), -1, 0),
        ("1-x-x*y", (1, 2), 0, 1),
        ("1-x-x*y", (1, 1), -1, 0),
        ("1-x*y", (1, 1), 1, None),
        ("(1-x-y-z)^2", (1, 1, 1), 2, None),
    ],
)
def test_dimension_and_count(engine, text, direction, dimension, count):
    found = solve(engine, text, direction)
    assert (found.dimension, found.count) == (dimension, count)


def test_only_exact_arithmetic_proves_a_count():
    assert solve("flint", "1-x-y-x*y", (1, 1)).proved
    assert not solve("msolve", "1-x-y-x*y", (1, 1)).proved


def test_an_infinite_set_is_sampled():
    samples = solve("flint", "(1-x-y)^2", (1, 1)).singular
    assert samples
    assert all(abs(1 - cmath.exp(u) - cmath.exp(v)) < 1e-5 for u, v in samples)


def test_a_stalled_basis_is_a_clear_message():
    with time_limit(0.2):
        refusal = refusal_of(solve, "flint", dense(4, 5), (1, 2, 3, 4))
    assert refusal.reason is Reason.OUT_OF_TIME
    assert "Gröbner basis stalled" in refusal.message


def test_a_basis_that_is_stopped_midway_loses_nothing():
    # Its Newton polygon has normalised area 5, and the elements that FLINT keeps when stopped have 6 zeros.
    assert solve("flint", "1+2*y+x^2+3*x^2*y+x^3*y", (2, 1)).count == 5


@st.composite
def small_systems(draw):
    d = draw(st.integers(2, 3))
    exponents = st.tuples(*[st.integers(0, 5 - d)] * d)
    terms = draw(st.dictionaries(exponents, st.sampled_from([-3, -2, -1, 1, 2, 3]), min_size=d + 1, max_size=d + 3))
    return ring(d).from_dict(terms | {(0,) * d: fmpq(1)}), draw(st.tuples(*[st.integers(1, 3)] * d))


@settings(max_examples=30)
@given(small_systems())
def test_the_tracker_and_the_exact_basis_agree(system):
    exact = solve("flint", *system)
    assume(exact.dimension <= 0)
    tracked = solve("numpy", *system)
    assert same_points(tracked.points, exact.points, 1e-7)
    assert same_points(tracked.singular, exact.singular, 1e-2)
