"""A zero that rests on a guessed equation keeps that assumption in a product or a sum."""

from dataclasses import replace

import pytest
from flint import fmpq, fmpz_poly

from diagnum.algebra.question import Question
from diagnum.differential.equation import DifferentialEquation
from diagnum.differential.expand.part import part_from
from diagnum.differential.operators import ONE
from diagnum.reading import read_problem
from diagnum.series.plans import is_proved, is_zero, product_of, sum_of


def part_of(text, coefficients, term, assumptions):
    problem = read_problem(text, None, None)
    equation = DifferentialEquation(coefficients, lambda count: [fmpq(term(n)) for n in range(count)], ())
    question = Question(problem.function, problem.steps, problem.variables)
    return part_from(question, replace(equation, assumptions=assumptions))


@pytest.mark.parametrize("assumptions", [(), ("It was guessed.",)])
def test_a_zero_is_as_certain_as_its_equation(assumptions):
    zero = part_of("(x-y)/(1-x-y)", ONE, lambda n: 0, assumptions)
    even = part_of("1/(1-x^2)", (fmpz_poly([0, 2]), fmpz_poly([-1, 0, 1])), lambda n: 1 - n % 2, assumptions)
    odd = part_of("x/(1-x^2)", (fmpz_poly([1, 0, 1]), fmpz_poly([0, -1, 0, 1])), lambda n: n % 2, ())
    for plan in (product_of([zero, odd]), product_of([even, odd]), sum_of([zero])):
        assert is_zero(plan)
        assert is_proved([plan]) == (not assumptions)
    assert is_proved([sum_of([zero, odd])]) == (not assumptions)
