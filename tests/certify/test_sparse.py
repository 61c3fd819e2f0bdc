"""Sparse Hessians against dense ones."""

import random

import pytest
from flint import acb, arb, arb_mat
from shorthand import graph

import diagnum
from diagnum.algebra import curvature
from diagnum.critical.certify.equations import CriticalSystem, SparseSystem
from diagnum.critical.certify.krawczyk import _krawczyk, certify
from diagnum.numbers.sparse import Elimination, SparseMatrix

pytestmark = pytest.mark.usefixtures("precise")
NAMES = [f"x{i}" for i in range(1, 19)]


def _function(draw):
    def some(count):
        return draw.sample(NAMES, count)

    product = "*".join(f"(1+{draw.randint(1, 3)}*{name})^{draw.choice([1, 2])}" for name in some(12))
    nested = "(" + "+".join(some(7)) + ")^2/(3-" + "*".join(some(6)) + ")*" + draw.choice(NAMES)
    pairs = "".join(f"{draw.choice([-1, 1]):+}*" + "*".join(some(2)) + "/4" for _ in range(draw.randint(0, 14)))
    return f"3-{product}-{nested}{pairs}" + "".join(f"-{name}/(1+{name})" for name in NAMES)


@pytest.mark.parametrize("seed", range(8))
def test_solves_and_determinants_match(seed):
    draw, is_real = random.Random(seed), seed % 2 == 0
    factors = [graph(_function(draw), ",".join(NAMES)) for _ in range(1 + seed // 4)]
    size = len(NAMES) + len(factors)
    unknowns = [arb(draw.uniform(0.1, 1)) if is_real else acb(draw.random(), draw.random()) for _ in range(size)]
    dense = CriticalSystem(factors, [1] * 18, is_real).jacobian(unknowns)
    sparse = Elimination(SparseSystem(factors, [1] * 18, is_real).jacobian(unknowns))
    right = [draw.randint(-5, 5) for _ in range(size)]
    pairs = [*zip(sparse.solve(right), dense.solve(type(dense)(size, 1, right)).entries(), strict=True)]
    assert all(a.overlaps(b) and a.rel_accuracy_bits() > 200 for a, b in [*pairs, (sparse.determinant(), dense.det())])


@pytest.mark.parametrize("seed", range(5))
def test_answers_match(seed, monkeypatch):
    draw = random.Random(seed)
    text, direction = f"1/({_function(draw)})", [draw.randint(2, 5) for _ in NAMES]
    sparse = diagnum.asymptotics(text, direction, digits=60)
    monkeypatch.setattr(curvature, "LEAST_VARIABLES", 100)
    dense = diagnum.asymptotics(text, direction, digits=60)
    assert sparse.status == dense.status == "proved" and sparse.growth.overlaps(dense.growth)
    assert sparse.terms[0].coefficient.overlaps(dense.terms[0].coefficient)


def test_a_missing_pivot_waits_and_a_singular_matrix_gives_no_number():
    swap = SparseMatrix([{1: arb(2)}, {0: arb(3)}, {2: arb(1)}], [], arb_mat)
    assert [entry.unique_fmpz() for entry in Elimination(swap).solve([2, 6, 3])] == [2, 1, 3]
    assert Elimination(swap).determinant().unique_fmpz() == -6
    ones = {index: arb(1) for index in range(4)}
    singular = SparseMatrix([{index: arb(-4)} for index in range(4)], [(ones, ones)], arb_mat)
    assert not any(entry.is_finite() for entry in Elimination(singular).solve([1, 0, 0, 0]))


def test_krawczyk_rejects_a_wide_box_a_far_centre_and_a_degenerate_point():
    factor = graph("2-" + "*".join(f"(1+{name})" for name in NAMES), ",".join(NAMES))
    system = SparseSystem([factor], [1] * 18, is_real=True)
    point = [(arb(2).root(18) - 1).mid()] * 18
    centre = [*point, system.multipliers(point)[0].mid()]
    assert _krawczyk(system, centre, arb(2) ** -40) is not None
    assert _krawczyk(system, centre, arb(0.25)) is None
    assert _krawczyk(system, [(centre[0] * (1 + 1e-9)).mid(), *centre[1:]], arb(2) ** -40) is None
    flat = graph("1-x1*x2-" + "-".join(NAMES[2:]), ",".join(NAMES))
    assert certify([flat], [1] * 18, [-arb(17).log() / 2] * 2 + [-arb(17).log()] * 16) is None
