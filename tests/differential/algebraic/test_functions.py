"""Algebraic functions of one variable, from the text to the answer."""

from fractions import Fraction

import pytest
from flint import arb, fmpq
from oracle import checked
from shorthand import coefficient_of, holds

from diagnum import asymptotics


@pytest.mark.parametrize(
    ("function", "growth", "power"),
    [
        ("A(x) = 1 + x*A(x)^7", fmpq(7**7, 6**6), "-3/2"),
        ("1/(1+sqrt(1+3*x))", 3, "-3/2"),
        ("(1-x)^(1/2)+(1-x)^(1/3)", 1, "-4/3"),
        ("(1-x)^(1/100)", 1, "-101/100"),
        ("sqrt((1+sqrt(1-4*x))/2)", 4, "-3/2"),  # the outer root vanishes only on the other sheet
        ("1/(2+3*sqrt(1-x))", 1, "-3/2"),  # and so does this divisor, at 5/9
        ("1/(2-3*sqrt(1-x))", fmpq(9, 5), "0"),
        ("1/(3+sqrt(4+x/2))+1/(3+sqrt(16-14*x))", fmpq(7, 8), "-3/2"),  # two other sheets share a pole
        ("1/(sqrt(1-x)*sqrt(1-2*x)+sqrt((1-x)*(1-2*x)))", 2, "-1/2"),
        ("sqrt((1-x)^2)/(1-2*x)", 2, "0"),
    ],
)
def test_the_dominant_singularity_is_on_the_right_sheet(function, growth, power):
    answer = checked(function, count=200, terms=3, method="recurrence")
    assert answer.status == "proved" and answer.growth.overlaps(arb(growth)) and answer.power == Fraction(power)


def test_ternary_trees(precise):
    answer = asymptotics("A(x) = 1 + x*A(x)^3", digits=50)  # C(3n, n)/(2n + 1)
    assert holds(coefficient_of(answer, "-3/2"), (3 / arb.pi()).sqrt() / 4, 49)


def test_a_polynomial_in_disguise_is_zero():
    assert asymptotics("sqrt(1-x)*sqrt((1-x)^3)-x").terms == ()


def test_an_irrational_factor_is_put_back(precise):
    answer = asymptotics("sqrt(2-x)", digits=30, method="recurrence")
    assert holds(coefficient_of(answer, "-3/2"), -1 / (2 * arb.pi()).sqrt(), 29)
