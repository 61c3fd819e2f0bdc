"""Roots on extreme scales and in clusters, against FLINT where it is quick, and against roots that were planted."""

import random
from math import prod

import pytest
from flint import acb, acb_poly, arb, fmpq, fmpq_poly, fmpz_poly

import diagnum
from diagnum.numbers.isolation import _improved, _isolating, complex_roots, simple_roots
from diagnum.numbers.precision import working_precision


def assert_paired(balls, roots):
    assert len(balls) == len(roots)
    matches = [[i for i, ball in enumerate(balls) if ball.overlaps(root)] for root in roots]
    assert sorted(matches) == [[i] for i in range(len(balls))]
    assert all(balls[i].imag.is_zero() == root.imag.is_zero() for (i,), root in zip(matches, roots, strict=True))


@pytest.mark.parametrize("seed", range(30))
def test_the_roots_are_those_of_flint(seed):
    draw = random.Random(seed)
    sizes = [draw.randint(300, 340) for _ in range(draw.randint(3, 12))]
    polynomial = fmpz_poly([draw.choice([-1, 1]) * draw.getrandbits(size) for size in sizes])
    polynomial *= fmpz_poly([draw.randint(-2, 2), 1, 1]) ** draw.randint(0, 2)
    with working_precision(100):
        found, expected = complex_roots(polynomial), polynomial.complex_roots()
        assert simple_roots(polynomial.factor_squarefree()[1][0][0])
    for count in (1, 2, 4):
        assert_paired(*([ball for ball, own in roots if own == count] for roots in (found, expected)))
    assert all(ball.is_zero() or ball.rel_accuracy_bits() >= 100 for ball, _ in found)


@pytest.mark.parametrize("seed", range(30))
def test_planted_clusters_within_clusters(seed):
    draw, planted = random.Random(seed), set()
    for _ in range(draw.randint(1, 2)):
        scale = fmpq(10) ** draw.randint(-300, 300)
        real, imaginary = draw.choice([-3, 1, 7]) * scale, draw.choice([0, 0, 1]) * scale
        for _ in range(draw.randint(2, 3)):
            step = scale / 10 ** draw.randint(1, 300)
            real, imaginary = real + draw.randint(-2, 2) * step, imaginary + draw.choice([0, 0, 1]) * step
            planted.add((real, imaginary))
    x = fmpq_poly([0, 1])
    polynomial = prod((x - a) ** 2 + b * b if b else x - a for a, b in planted).numer()
    with working_precision(64):
        balls = simple_roots(polynomial)
    with working_precision(1 << 15):
        assert_paired(balls, [acb(arb(a), arb(c)) for a, b in planted for c in {b, -b}])


def test_boxes_that_prove_nothing_are_rejected():
    with working_precision(200):
        close = acb_poly(fmpz_poly([10**20 + 1, -2 * 10**20, 10**20]))  # 1 ± i/10¹⁰
        assert _isolating(close, [acb(1 - 1e-9), acb(1 + 1e-9)]) is None
        assert _isolating(close, [acb(1), acb(2)]) is None
        assert _isolating(acb_poly([2, -3, 1]), [acb(1)]) is None


def test_the_iteration_stops_at_a_real_root():
    """Each further step would multiply the exponent of the imaginary part, and gain nothing."""
    with working_precision(128):
        points = _improved(acb_poly([-2, 0, 1]), [acb(1, 0.5), acb(-1, 0.25)])
        assert all(abs(point * point - 2) < 1e-30 for point in points)
        assert all(point.imag.is_zero() or abs(point.imag) > arb(2) ** -1000 for point in points)


def test_a_branch_point_with_a_close_rival():
    """At ρ = 1/growth the radicand is (2 - ρ)·(1 - x/ρ) to first order, and ρ is 10⁻⁵⁰⁰."""
    answer = diagnum.asymptotics("1/sqrt(1-x-10^1000*x^2)")
    assert repr(answer) == "<Answer: proved, growth 1.00000000000000e500, power -1/2>"
    assert abs(answer.terms[0].coefficient - 1 / (2 * arb.pi()).sqrt()) < 1e-12
