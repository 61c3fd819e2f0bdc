"""Many points that differ by rotations share their symbolic work, and are summed before the classes of n are."""

from random import Random

import pytest
from oracle import checked
from shorthand import polynomial

from diagnum.algebra.factoring import factored


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("exp(x)/sqrt(1-x^3-y^3)", (1, 1)),
        ("y*exp(x)/(1-x^2-y^3)^(1/3)", (2, 1)),
        ("x*y^2*cos(x)/sqrt((1-x^4-y^3)*(4+x+y^3))", (1, 1)),
        ("exp(x)*log(1+x^3+y^4)/sqrt(1+x^3/4+x/4)", (1, 1)),
        ("x*exp(x^2)*asin(x^6)/(1-x^6)", (1,)),
    ],
)
def test_rotated_points_against_exact_coefficients(function, direction):
    assert checked(function, direction, count=100, method="points").status == "proved"


@pytest.mark.parametrize("seed", range(40))
def test_eisensteins_criterion_agrees_with_factoring(seed):
    random = Random(seed)
    shared = random.choice(["(1-y^14)", "(1-y^7)^2", "(1+y^13)^2*(2-y)", "(1+y^7)^2*y^2"])
    middle = random.choice(["0", "x^7", f"x^7*{shared}", "2*x^7*(1-y^7)"])
    whole = polynomial(f"({random.choice(['1', '-1', '-4', '(1-y)', '(1-y^7)^2'])})*x^14+{middle}+{shared}")
    unit, parts = factored(whole)
    assert (unit, sorted(map(str, parts))) == (whole.factor()[0], sorted(map(str, whole.factor()[1])))
