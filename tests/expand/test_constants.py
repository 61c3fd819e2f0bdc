"""Constants against closed forms: Raichev and Wilson's examples, Stirling's series, and Cohen's for Apéry's numbers."""

from fractions import Fraction

import pytest
from flint import acb, arb, fmpq
from oracle import checked
from shorthand import coefficient_of, holds

from diagnum import asymptotics
from diagnum.numbers.precision import bits_for, working_precision

pytestmark = pytest.mark.usefixtures("precise")

ZIGZAG = "(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)"
APERY = "1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))"


def test_ten_thousand_digits():
    delannoy, zigzag = (asymptotics(function, digits=10_000) for function in ("1/(1-x-y-x*y)", ZIGZAG))
    with working_precision(bits_for(10_400)):
        two, five, pi = arb(2).sqrt(), arb(5).sqrt(), arb.pi()
        for answer, growth, constant in [
            (delannoy, 3 + 2 * two, (1 + two) / (2 * (pi * two).sqrt())),
            (zigzag, (3 + five) / 2, 2 / (five * pi).sqrt()),
        ]:
            assert answer.growth.contains(growth) and answer.terms[0].coefficient.contains(acb(constant))
            assert holds(answer.growth, growth, 10_000) and holds(answer.terms[0].coefficient, constant, 10_000)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (3, 2), (1, 7), (1, 10**6), (10**12, 1)])
def test_lattice_paths_in_any_direction(a, b):
    answer = asymptotics("1/(1-x-y-x*y)", (a, b), digits=30)
    length = arb(a * a + b * b).sqrt()
    x, y = (length - b) / a, (length - a) / b
    constant = (a * b / (length * (a + b - length) ** 2 * 2 * arb.pi())).sqrt()
    assert holds(answer.growth, x**-a * y**-b, 30) and holds(answer.terms[0].coefficient, constant, 30)
    assert holds(answer.points[0].b0, constant * arb(b).sqrt(), 30)


def test_the_papers_determinants():
    assert holds(asymptotics(ZIGZAG).points[0].hessian_determinant, 4 / (3 * arb(5).sqrt() - 5))
    assert holds(asymptotics("1/(1-x-y-z)", (2, 3, 5)).points[0].hessian_determinant, fmpq(2 * 3 * 10, 125))


@pytest.mark.parametrize("d", [2, 3, 4, 30, 1000])
def test_alignments(d):
    answer = asymptotics(f"1/(2-Product_{{i=1..{d}}} (1+x_i))", digits=40)
    c = arb(2).root(d) - 1
    constant = 1 / (c * arb(2) ** (arb(d * d - 1) / (2 * d)) * (d * arb.pi() ** (d - 1)).sqrt())
    assert answer.status == "proved" and answer.terms[0].power == Fraction(1 - d, 2)
    assert holds(answer.growth, c**-d, 40) and holds(answer.terms[0].coefficient, constant, 40)
    assert holds(answer.points[0].hessian_determinant, d * arb(2) ** (arb(1 - d) / d), 40)


def test_multinomials_in_many_unequal_directions():
    direction = [1 + i % 7 for i in range(40)]
    answer = asymptotics("1/(1-Sum_{i=1..40} x_i)", direction, digits=30)
    constant = (2 * arb.pi() * sum(direction)).sqrt()
    for entry in direction:
        constant /= (2 * arb.pi() * entry).sqrt()
    assert holds(answer.terms[0].coefficient, constant, 30)


def test_stirlings_series_for_the_central_binomials():
    answer = asymptotics("1/(1-x-y)", terms=6, digits=30)
    series = [1, fmpq(-1, 8), fmpq(1, 128), fmpq(5, 1024), fmpq(-21, 32768), fmpq(-399, 262144)]
    assert answer.error_power == Fraction(-13, 2)
    assert all(holds(t.coefficient, c / arb.pi().sqrt(), 30) for t, c in zip(answer.terms, series, strict=True))


def test_aperys_second_order():
    answer, root = asymptotics(APERY, terms=2, digits=30), arb(2).sqrt()
    constant = (1 + root) ** 2 / (2 * arb.pi() * root) ** arb(1.5)
    assert holds(coefficient_of(answer, "-3/2"), constant, 30)
    assert holds(coefficient_of(answer, "-5/2"), -constant * (48 - 15 * root) / 64, 30)


def test_thirty_terms_give_dozens_of_digits():
    answer, n = asymptotics("1/(1-x-y)", terms=30, digits=80), 1000
    assert abs(answer.evaluate(n) / arb.bin_uiui(2 * n, n) - 1) < 1e-75


def test_the_branch_of_the_root_at_a_complex_point():
    # The principal root of the determinant has the opposite sign here.
    assert len(checked("1/(1-w-x-y-z+28*w*x*y*z)", count=30, terms=3).points) == 2


def test_a_polynomial_in_n_has_no_error_term():
    answer = asymptotics("1/(1-2*x)^3", terms=5)
    assert answer.error_power is None
    assert all(holds(t.coefficient, c) for t, c in zip(answer.terms, [0.5, 1.5, 1], strict=True))


def test_vanishing_orders_are_skipped_only_when_they_are_zero():
    assert [term.power for term in checked("(x-y)^4/(1-x-y)").terms] == [Fraction(-5, 2), Fraction(-7, 2)]
    barely = asymptotics("((x-y)^4+1/10^200)/(1-x-y)")
    assert holds(coefficient_of(barely, "-1/2"), arb(10) ** -200 / arb.pi().sqrt())


def test_an_exactly_zero_middle_order_is_dropped():
    # The diagonal is n² + 1.
    assert [term.power for term in asymptotics("(1-x+2*x^2)/(1-x)^3", terms=3).terms] == [2, 0]


def test_a_huge_group_of_points_is_summed_exactly():
    answer = asymptotics("1/(1-Sum_{i=1..60} x_i^2)")
    assert (answer.period, answer.zero_classes, len(answer.terms), len(answer.points)) == (2, (1,), 2, 1)
    assert holds(answer.growth, arb(60) ** 30)
    assert holds(answer.terms[0].coefficient, arb(60).sqrt() / arb.pi() ** arb(29.5) / 2)


def test_a_slightly_broken_period_is_reported():
    answer = asymptotics("1/(1-x^2-y^2-x/10^30)")
    assert len(answer.points) == 2 and "smaller by only 1.4e-30" in answer.notes[0]
