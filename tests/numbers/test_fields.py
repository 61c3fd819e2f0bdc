from random import Random

import pytest
from flint import acb, ctx, fmpq, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from diagnum.algebra import graph
from diagnum.algebra.derivatives import hessian
from diagnum.algebra.tape import Tape
from diagnum.numbers.algebraic import Algebraic
from diagnum.numbers.precision import NeedsPrecision, working_precision
from diagnum.numbers.recognition import NumberField, recognise

EIGHTH_ROOTS = NumberField(fmpz_poly([1, 0, 0, 0, 1]), acb("0.7 +/- 0.1", "0.7 +/- 0.1"))
elements = st.lists(st.integers(-9, 9), max_size=4).map(EIGHTH_ROOTS.element)


def root(value, order=2):
    return acb(value).root(order)


@given(elements, elements)
def test_arithmetic_agrees_with_balls(a, b):
    with working_precision(200):
        x, y = a.ball(), b.ball()
        assert (2 - a * b + fmpq(1, 3) * -a - b / 5).ball().overlaps(2 - x * y - x / 3 - y / 5)
        assert a.minimal_polynomial()(x).contains(0)
        if not b.is_zero():
            assert (a / b + fmpq(2, 7) / b + b**-2).ball().overlaps(x / y + 2 / y / 7 + 1 / y / y)


@pytest.mark.parametrize("zero", [0, fmpq(0), EIGHTH_ROOTS.element(0)])
def test_division_by_zero(zero):
    with pytest.raises(ZeroDivisionError):
        EIGHTH_ROOTS.generator() / zero


def test_reality_is_decided_exactly():
    zeta = EIGHTH_ROOTS.generator()
    sqrt2 = zeta + 1 / zeta
    assert sqrt2.is_real()
    assert sqrt2.minimal_polynomial() == fmpz_poly([-2, 0, 1])
    assert not (sqrt2 + zeta * zeta / 10**200).is_real()


def test_a_ball_survives_cancellation():
    field = NumberField(fmpz_poly([-2, 0, 1]), acb("1.4 +/- 0.1"))
    with working_precision(100):
        ball = ((field.generator() - 1) ** 500).ball()
        assert ball.rel_accuracy_bits() >= 100
        assert ball.overlaps((root(2) - 1) ** 500)


@pytest.mark.parametrize(("coefficients", "near"), [([-1, 0, 1], "1"), ([-2, 0, 1], "0 +/- 2"), ([-2, 0, 1], "3")])
def test_a_field_needs_one_root_of_an_irreducible_polynomial(coefficients, near):
    with pytest.raises(ValueError):
        NumberField(fmpz_poly(coefficients), acb(near))


def test_delannoy_point_is_proved_through_the_tape():
    x, y = graph.variable(0), graph.variable(1)
    tape = Tape(graph.add([(x, -1), (y, -1), (graph.multiply([(x, 1), (y, 1)]), -1)], 1))

    def is_critical(point):
        value, slopes, _ = hessian(tape, point)
        return value.is_zero() and slopes[0] == slopes[1]

    point = recognise(lambda: [root(2) - 1] * 2, is_critical)
    assert (1 / (point[0] * point[1])).minimal_polynomial() == fmpz_poly([1, -6, 1])


@pytest.mark.parametrize(
    ("enclose", "degree"),
    [
        (lambda: [acb(1) / 3, acb(0), acb(1)], 1),
        (lambda: [root(2), -root(2), root(-3) + 1, root(5)], 8),
        (lambda: [(root(2, 6) - 1) * 10**400, root(2) / 10**350], 6),
        (lambda: [(root(2) - 1) * 3**500], 2),
        (lambda: [root(2, 8) + root(3, 3)], 24),
    ],
)
def test_recognised_points_match_far_beyond_the_digits_used(enclose, degree):
    before = ctx.prec
    point = recognise(enclose, lambda _: True)
    assert ctx.prec == before
    assert point[0].field.degree == degree
    with working_precision(6000):
        assert all(element.ball().overlaps(ball) for element, ball in zip(point, enclose(), strict=True))


def test_a_rejected_guess_leads_to_more_precision():
    def enclose():
        if ctx.prec < 300:
            raise NeedsPrecision("enclose")
        return [1 + acb(10) ** -200]

    assert recognise(enclose, lambda point: point[0] != 1) == [1 + fmpq(1, 10**200)]


def test_giving_up():
    assert recognise(lambda: [acb.pi()], lambda _: True, 8) is None
    assert recognise(lambda: [root(2, 5)], lambda _: True, 4) is None
    assert recognise(lambda: [root(2)], lambda _: False, 4) is None


@pytest.mark.parametrize("seed", range(12))
def test_a_quotient_has_its_polynomial_without_a_division(seed):
    draw, step = Random(seed), 1 + seed % 2  # with step 2 it lies in a subfield
    polynomial = fmpz_poly([2, *(2 * draw.randint(-3, 3) for _ in range(12 // step - 1)), 3]).inflate(step)
    with working_precision(200):
        field = NumberField(polynomial, polynomial.complex_roots()[-1][0])
        above, below = (
            field.element(fmpz_poly([draw.randint(1, 9) for _ in range(3)]).inflate(step)) / draw.randint(1, 5)
            for _ in range(2)
        )
        for top in (above, below * 3, below * 2 + 1, below * 0):
            found = Algebraic.of_quotient(top, below)
            assert found.polynomial == (top / below).minimal_polynomial() and found == Algebraic.of(top / below)
