"""At a high degree in one variable, the nearest poles may give nothing along the direction."""

import pytest

import diagnum


@pytest.mark.parametrize("function", ["(x+x^2001)/((1-x^6)*(1+x^4))", "x/(1+x^2+x^4)+x^3001"])
def test_an_odd_function_has_no_even_terms(function):
    answer = diagnum.asymptotics(function, (2,))
    assert answer.status == "proved" and answer.growth.is_zero()


def test_a_further_pole_takes_over():
    """Only 1/(1 - x) has even terms."""
    answer = diagnum.asymptotics("x/(1-4*x^2)+1/(1-x)+x^2001", (2,))
    assert answer.status == "proved" and answer.growth.contains(1) and answer.constant.contains(1)


def test_a_cancelled_pole_of_a_huge_numerator():
    """The exponents are 1,000,000 and those that are 1 modulo 6."""
    answer = diagnum.asymptotics("(x^1000000/(1+x^6)+x/(1-x^6))*(1+x^6)", (3,))
    assert answer.status == "proved" and answer.growth.is_zero()


def test_a_huge_numerator_is_not_divided_by_a_binomial():
    """The quotient would take gigabytes. Only 1/(1 - x²) has even terms."""
    answer = diagnum.asymptotics("(x+x^200001)/(1-4*x^2)+1/(1-x^2)", (2,))
    assert answer.status == "proved" and answer.growth.contains(1) and answer.constant.contains(1)
