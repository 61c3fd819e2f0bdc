"""Residue classes that vanish in one variable, against exact coefficients."""

import random

import pytest

import diagnum
from diagnum.analysis.zero_classes import vanishing_classes
from diagnum.reading import read_problem


@pytest.mark.parametrize("seed", range(20))
def test_the_zero_classes_are_those_of_the_coefficients(seed):
    draw = random.Random(seed)
    shapes = ["1-x^{}", "1+x^{}", "(1-x^{})^2", "2-x^{}"]
    parts = [f"x^{draw.randint(0, 3)}/({draw.choice(shapes).format(draw.choice([2, 4, 6, 10, 20]))})" for _ in range(2)]
    function, step, period = draw.choice("+-").join(parts), draw.choice([1, 1, 3]), draw.choice([2, 6, 20])
    exact = diagnum.coefficients(function, (step,), count=2000).coefficients
    zeros = [residue for residue in range(period) if not any(exact[residue::period])]
    assert vanishing_classes(read_problem(function, (step,)), period) == zeros


@pytest.mark.parametrize("late", ["x^301", "x^41/(1-x/2)", "x/(1-x^2)-x/(1-x^2-x^50/9^30)", "1/(1-x^97/2)"])
def test_a_class_that_only_begins_with_zeros_is_not_taken(late):
    assert vanishing_classes(read_problem("1/(1-x^2)"), 2) == [1]
    assert vanishing_classes(read_problem(f"1/(1-x^2)+{late}"), 2) == []


def test_the_answer_lists_them():
    answer = diagnum.asymptotics("1/(1-x^20)+x/(1-x^30)")
    assert answer.period == 60 and set(range(60)) - set(answer.zero_classes) == {0, 20, 40, 1, 31}
    answer = diagnum.asymptotics("(1+2*x^4)/((1+x+x^2+x^3)*(1+3*x^16))+x/(1-x^4)")
    assert (answer.period, answer.zero_classes) == (4, (2, 3))


def test_the_equation_finds_them_where_the_coefficients_are_too_far_apart():
    """20001·n is a multiple of 3, so never 1 modulo 6, and is a multiple of 4 only if n is."""
    answer = diagnum.asymptotics("1/(1-x^4)+x/(1-x^6)", (20001,))
    assert (answer.period, answer.zero_classes) == (4, (1, 2, 3))


def test_an_even_denominator_needs_no_coefficients():
    """Its factors 1 ± 3x are not even, and the coefficients that would settle the class are too many."""
    answer = diagnum.asymptotics("(Sum_{k=1..80} 1/(1-2*x^(2*k)))+1/(1-3*x)+1/(1+3*x)")
    assert (answer.period, answer.zero_classes) == (2, (1,))
    assert vanishing_classes(read_problem("(x^3+x^4)/(1-2*x^6)", (3,)), 2) == [0]
