"""The choice between the two methods, and each against the other."""

import random
from fractions import Fraction

import pytest
from flint import arb, fmpq
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import checked, differences
from random_functions import small_mixed_signs
from shorthand import coefficient_of, holds

from diagnum import InputError, Refusal, asymptotics
from diagnum.algebra.question import Question
from diagnum.analysis import planning
from diagnum.analysis.witnesses import DomainWitness
from diagnum.reading import read_problem
from diagnum.series.parts import Request

CONE = "1/(1-x-y-z+4*x*y*z)"


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([(1, 1), (1, 1), (2, 1), (1, 1, 1)]))
def test_the_methods_agree_at_100_digits(seed, direction):
    function = small_mixed_signs(random.Random(seed), len(direction))
    try:
        first = asymptotics(function, direction, digits=100, terms=3, method="points")
    except Refusal:
        assume(False)
    second = asymptotics(function, direction, digits=100, terms=3, method="recurrence")
    assert (first.method, second.method) == ("points", "recurrence" if second.terms else second.method)
    assert differences(first, second) == []


def test_a_cone_point_falls_to_the_second_method(precise):
    answer = asymptotics(CONE, digits=40)
    assert (answer.status, answer.method, answer.points) == ("proved", "recurrence", ())
    assert holds(coefficient_of(answer, -1), 2 / (arb.pi() * arb(3).sqrt()), 39)  # Franel's numbers, OEIS A000172


def test_a_named_solver_means_critical_points():
    with pytest.raises(Refusal):
        asymptotics(CONE, solver="numpy")
    with pytest.raises(InputError):
        asymptotics(CONE, solver="numpy", method="recurrence")


def test_many_terms_come_from_the_equation_and_keep_the_point():
    many, few = (asymptotics("1/(1-x-y-x*y)", terms=terms, digits=30) for terms in (120, 3))
    assert (many.method, few.method) == ("recurrence", "points")
    assert len(many.terms) == 120 and not differences(many, few) and many.points[0].b0.overlaps(few.points[0].b0)


def test_a_diagonal_whose_every_order_vanishes_is_proved_zero():
    answer = asymptotics("(x-2*y-x*y)/(1-x-y-x*y)^2", (2, 1))
    assert (answer.status, answer.terms) == ("proved", ())


def test_a_class_that_cancels_between_points_is_proved_zero():
    answer = checked("1/(1-x-y+2*x*y)")  # Legendre's polynomials at 0
    assert (answer.period, answer.zero_classes, answer.method) == (2, (1,), "points")


def test_a_class_that_is_only_smaller_is_not():
    assert checked("1/(1-x-y+2*x*y) + 1/(1-x*y)").zero_classes == ()


@pytest.mark.parametrize(
    ("function", "growth", "power"),
    [
        ("1/(1-x-y)+1/(1-4*x*y)+1/((1-2*x)*(1-2*y))", 4, 0),
        ("(1-2*x)/(1-x-y)+1/(1-3*x*y)", 3, 0),
        ("1/(1-x-2*y)-1/(1-2*x-y)+1/(1-x-y)", 4, Fraction(-1, 2)),
        ("1/(1-x-y-z+4*x*y*z)-1/(1-8*x*y*z)", 8, 0),
    ],
)
def test_sums_as_they_are_typed(function, growth, power):
    answer = checked(function, count=40)
    assert answer.status == "proved" and answer.growth.contains(growth) and answer.power == power


@pytest.mark.parametrize(
    "function",
    ["(1+x+y)^300", "(1+x+y)^300/(1-x)", "(1+x+y+z)^200/(1-x*y)", "Product_{i=1..200} (1-x^(200+i))/(1-x^i)"],
)
def test_zero_diagonals_that_are_too_large_to_expand(function):
    assert asymptotics(function).terms == ()


def test_a_refusal_says_what_was_tried(monkeypatch):
    monkeypatch.setattr(planning, "_SLACK", 0)
    with pytest.raises(Refusal, match=r"root.*differential equation|smooth.*differential equation") as caught:
        asymptotics(CONE)
    assert caught.value.reason == "not-smooth" and arb(caught.value.growth_bound) >= 8


@pytest.mark.parametrize(
    ("function", "radius", "is_analytic", "is_positive"),
    [
        ("1/(1-x-y)", (249, 1000), True, True),
        ("1/(1-x-y)", (251, 1000), False, True),
        ("(1-3*x)/(1-x-y)", (1, 5), True, False),
        (CONE, (1, 9), True, False),
        (CONE, (126, 1000), False, False),
    ],
)
def test_what_critical_points_tell_the_equation(function, radius, is_analytic, is_positive):
    problem = read_problem(function)
    witness = DomainWitness(Question(problem.function, problem.steps, problem.variables), Request())
    assert bool(witness.analytic_within(fmpq(*radius))) == is_analytic
    assert bool(witness.has_no_negative_terms()) == is_positive


@pytest.mark.parametrize("function", ["sqrt(1-x^2)*sqrt(1-y^2)*y", "y/((1-x^2)*(1-y^2))"])
def test_factors_that_vanish_in_turn_have_a_zero_product(function):
    assert asymptotics(function).terms == ()
