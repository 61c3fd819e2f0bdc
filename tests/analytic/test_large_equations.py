"""Algebraic functions whose differential equation is large, and the zero that Furstenberg's formula brings."""

from fractions import Fraction
from random import Random

import pytest
from flint import acb, arb
from oracle import differences
from shorthand import graph, holds, polynomial

import diagnum
from diagnum.algebra.factoring import may_divide
from diagnum.algebra.polynomials import ring
from diagnum.critical.expand.vanishing import vanishes_where_critical
from diagnum.numbers.precision import working_precision
from diagnum.runtime.budget import time_limit


@pytest.mark.parametrize("arity", [30, 100])
def test_trees_of_a_high_arity(arity):
    """Stirling's formula for binomial(k·n, n)/((k - 1)·n + 1)."""
    answer = diagnum.asymptotics(f"A = 1 + x*A^{arity}")
    with working_precision(100):
        assert holds(answer.terms[0].coefficient, acb((arity / (2 * arb.pi() * (arity - 1) ** 3)).sqrt()))
    assert answer.status == "proved" and answer.method == "points" and answer.terms[0].power == -1.5


@pytest.mark.parametrize(
    ("function", "step"),
    [("A = 1 + x*A^12", 1), ("(1-sqrt(1-4*x))/(2*x)", 12), ("A = 1 + x*A^2 + x^2*A^3", 3)],
)
def test_the_points_agree_with_the_equation(function, step):
    ours, theirs = (diagnum.asymptotics(function, (step,), terms=2, method=way) for way in ("auto", "recurrence"))
    assert ours.method == "points" and ours.status == "proved" and not differences(ours, theirs)


@pytest.mark.parametrize(
    ("amplitude", "direction", "vanishes"),
    [
        ("(x-y)*(2+x)/(1-x^3)", (1, 1), True),
        ("1-2*x-x*y", (1, 1), True),
        ("2*x-3*y-x*y", (3, 2), True),
        ("x-y", (3, 2), False),
        ("1-2*x", (1, 1), False),
        ("1/(1-2*x-x*y)", (1, 1), False),
        ("x-y+x^9/10^40", (1, 1), False),
    ],
)
def test_only_the_critical_equations_make_a_zero(amplitude, direction, vanishes):
    assert vanishes_where_critical(graph(amplitude), graph("1-x-y-x*y"), direction) == vanishes


@pytest.mark.parametrize("seed", range(20))
def test_one_value_rules_out_a_divisor_only_if_it_is_none(seed):
    random = Random(seed)
    factor = polynomial(f"1-x/{random.randint(1, 6)}{random.choice([-4, 2, 6]):+}/3*x^{random.randint(0, 5)}*y")
    multiple = factor * polynomial(f"2/7+x^{random.randint(200, 10**6)}*y^{random.randint(0, 10**5)}")
    assert may_divide(factor, multiple) and not may_divide(factor, multiple + polynomial("y"))


def test_the_equation_still_settles_a_coefficient_that_the_points_leave_in_doubt():
    answer = diagnum.asymptotics("(1-2*x-sqrt(1-4*x^2))/(2*x*(2*x-1))", (5,), terms=3)
    assert answer.terms[0].power == -0.5 and not any(term.coefficient.contains(0) for term in answer.terms)


def test_a_long_polynomial_is_left_to_division_by_a_factor_of_high_degree():
    """Each of its terms would need a power modulo a number of thousands of digits."""
    x, y = ring(2).gens()
    assert may_divide(1 - x - x**1000 * y, (1 + x) ** 2500) and not may_divide(1 - x - x**1000 * y, x**2500)


def test_bases_that_are_roots_of_unity_are_recognised_by_the_equation():
    """The branch points are the sixth roots of unity exp(±iπ/3), whose cubes are both -1."""
    answer = diagnum.asymptotics("x/(1+x-sqrt(1-x+x^2))", (3,))
    assert [term.turn for term in answer.terms] == [Fraction(1, 2)] and len(answer.points) == 2


def test_a_second_opinion_does_not_cost_the_answer():
    """The branch points are twelfth roots of unity, and the equation along this step takes seconds."""
    with time_limit(3):
        answer = diagnum.asymptotics("(1-3*x)/(8+x^2+sqrt(x^4-x^2+1))", (5,))
    assert answer.status == "proved" and answer.growth.contains(1) and answer.power == Fraction(-3, 2)
