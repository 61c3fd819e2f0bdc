"""Each proof that a series is analytic at a point, where it is and where it is not."""

import pytest
from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly
from shorthand import graph

from diagnum.algebra.polynomials import expand
from diagnum.differential.algebraic.branches import near
from diagnum.differential.algebraic.following import Collision
from diagnum.differential.algebraic.pinches import Contour
from diagnum.differential.algebraic.radicals import annihilates_roots

T = fmpq_poly([0, 1])
ONE = fmpq_poly([1])
pytestmark = pytest.mark.usefixtures("precise")


@pytest.mark.parametrize(
    ("function", "direction", "point", "is_analytic"),
    [
        ("1/(1-x-y)", (1, 1), fmpq(1, 4), False),
        ("1/(1-x-y)", (1, 1), fmpq(-1, 4), True),
        ("1/(1-x-y)", (1, 1), fmpq(249, 1000), True),
        ("1/(1-x-y)", (2, 2), fmpq(1, 16), False),
        ("1/(1-x-y)", (2, 2), fmpq(-1, 16), True),
        ("1/(1+x-y)", (3, 3), fmpq(-1, 64), False),
        ("1/(1-x-y)", (2, 1), fmpq(4, 27), False),
        ("1/((1-x-y)*(1-5*x*y))", (1, 1), fmpq(1, 5), False),  # a pole of t alone
        ("1/(2+y-x*(1+y)^2)", (1, 1), fmpq(1), False),  # a root runs off to infinity
        ("1/((1-x)*(1-y))", (1, 1), fmpq(1), False),  # two factors cross
        # At t = 1/32 two roots meet on one side of the contour. The growth is 16.
        ("1/((1-x)*(1-y*(x+x^2+x^3+x^4)))", (5, 2), fmpq(1, 32), True),
    ],
)
def test_a_contour_is_unpinched_only_where_the_diagonal_is_analytic(function, direction, point, is_analytic):
    assert Contour(expand(graph(function), 2), direction).is_unpinched(acb(point)) == is_analytic


@pytest.mark.parametrize(
    ("relation", "branch", "expected"),
    [
        ([T - 1, 0 * T, ONE], lambda s: s.sqrt(), (2, True)),
        ([-ONE, 0 * T, 1 - T], lambda s: 1 / s.sqrt(), (2, False)),
        ([T - 1, 0 * T, 0 * T, ONE], lambda s: s.root(3), (3, True)),
        ([-((1 - T) ** 2) * (3 + T), 0 * T, ONE], lambda s: s * (4 - s).sqrt(), (1, True)),  # two branches cross
        # The branches ±(t - 7/8)·(t - 1)·√(3 + t) cross inside the loop too.
        (
            [-(((T - fmpq(7, 8)) * (1 - T)) ** 2) * (3 + T), 0 * T, ONE],
            lambda s: (8 * s - 1) * s * (4 - s).sqrt() / 8,
            (1, True),
        ),
        # 1/(2 ± √(3 + t)) has a pole at t = 1 on one sheet alone.
        ([ONE, -4 * ONE, 1 - T], lambda s: 1 / (2 + (4 - s).sqrt()), (1, True)),
        ([ONE, -4 * ONE, 1 - T], lambda s: 1 / (2 - (4 - s).sqrt()), (1, False)),
    ],
)
def test_a_branch_near_a_critical_value(relation, branch, expected):
    assert near(relation, acb(1), lambda s: acb(branch(arb(s))), fmpq(1, 4)) == expected


def test_a_slight_singular_part_is_not_missed():
    tiny = fmpq(1, 10**40)
    relation = [1 - tiny**2 * (1 - T), -2 * ONE, ONE]
    try:
        found = near(relation, acb(1), lambda s: acb(1 + tiny * arb(s).sqrt()), fmpq(1, 4))
    except Collision:
        found = None
    assert found in (None, (2, True))


def test_an_operator_is_checked_against_the_equation():
    central_binomials = [-ONE, 0 * T, 1 - 4 * T]
    assert annihilates_roots((fmpz_poly([0, -2]), fmpz_poly([1, -4])), central_binomials)
    assert not annihilates_roots((fmpz_poly([0, -2, 0, 0, 0, 0, 0, 0, 1]), fmpz_poly([1, -4])), central_binomials)
