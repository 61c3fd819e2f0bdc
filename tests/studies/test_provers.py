"""The batched Krawczyk test, distinctness, and the bound from the Newton polytope."""

import math

import pytest
from critical_systems import dense, logs, polynomial
from flint import acb, arb

from diagnum.algebra.polynomials import to_graph
from diagnum.critical.certify.batch_distinct import pairwise_disjoint
from diagnum.critical.certify.batch_krawczyk import certify_many
from diagnum.critical.certify.krawczyk import certify
from diagnum.critical.find.solvers.propose import propose
from diagnum.numbers.precision import working_precision
from diagnum.studies.census.volume import covering_volume


@pytest.mark.parametrize("bits", [50, 120, 400])
@pytest.mark.parametrize("error", [0, 1e-9, 1e-4])
def test_enclosures_hold_the_closed_form(bits, error):
    function = polynomial("1-10^400*x-y-10^400*x*y", 2)
    guess = math.log(math.sqrt(2) - 1) + error
    (point,) = certify_many(function, (1, 1), [(guess - 400 * math.log(10), guess)], bits)
    with working_precision(1000):
        root = arb(2).sqrt() - 1
        assert point[0].contains(acb(root / 10**400))
        assert point[1].contains(acb(root))
    assert all(value.imag.is_zero() and value.rel_accuracy_bits() >= bits for value in point)


@pytest.mark.parametrize(("dimension", "degree"), [(1, 30), (2, 6), (3, 3), (5, 2)])
def test_enclosures_hold_what_ball_arithmetic_alone_gives(dimension, degree):
    function, direction = dense(dimension, degree), range(2, dimension + 2)
    guesses = propose(function, direction, "numpy", 0).points
    for guess, point in zip(guesses, certify_many(function, direction, guesses, 60), strict=True):
        with working_precision(300):
            sharp = certify([to_graph(function)], direction, guess).coordinates()
            assert all(ball.contains(acb(value)) for ball, value in zip(point, sharp, strict=True))


@pytest.mark.parametrize(
    ("text", "guess"),
    [
        ("1-x-y-x*y", (2, 3j)),  # far from any solution
        ("1-x-y-z+4*x*y*z", (0.5, 0.5, 0.5)),  # a cone point
        ("1-x-y-z+4*x*y*z", (0.5 + 1e-9, 0.5, 0.5 - 1e-8)),
        ("(1-x-y)^2", (0.5, 0.5)),  # on a curve of solutions
        ("(1-x)^2+1/10^40", (1 + 1e-9,)),  # real, between two complex roots
        ("1-x-y", (1e-300, math.inf)),
        ("1-x-y", (math.nan, 1)),
    ],
)
def test_what_is_no_regular_solution_is_rejected(text, guess):
    assert certify_many(polynomial(text, len(guess)), [1] * len(guess), logs(guess), 50) == [None]


def test_balls_that_meet_are_not_counted_twice():
    wide, inside, apart = (acb(arb(1, 0.5)), acb(2)), (acb(1.4), acb(2)), (acb(1.4), acb(2, 1e-30))
    assert len(pairwise_disjoint([wide, (acb(1.1), acb(3)), inside, apart])) == 3


SQUARE = [(0, 0), (2, 0), (0, 2), (2, 2), (1, 1)]


@pytest.mark.parametrize(
    ("cells", "volume"),
    [
        ([(0, 1, 2), (3, 2, 1)], 8),
        ([(0, 1, 4), (1, 3, 4), (2, 3, 4), (0, 2, 4)], 8),
        ([(0, 1, 2)], None),
        ([(0, 1, 2), (0, 1, 3)], None),  # the right total, but they overlap and leave a gap
        ([(0, 1, 2), (1, 2, 0)], None),
        ([(0, 1, 4), (1, 3, 4), (2, 3, 4)], None),
        ([(0, 3, 4)], None),
        ([], None),
    ],
)
def test_only_a_covering_bounds_the_volume(cells, volume):
    assert covering_volume(SQUARE, cells) == volume
