"""The equation may drop a base that critical points kept, because their balls could not tell it from the largest."""

from fractions import Fraction

import pytest

import diagnum

TINY = Fraction(1, 10**80)


@pytest.mark.parametrize(
    ("function", "direction"),
    [(f"(1/(1-5*u)+1/(1-(5-{TINY})*u))/(1-v)", (1, 1)), (f"1/(1-5*u)+1/(1-(5-{TINY})*u)", "1/2")],
)
def test_a_formula_that_lacks_a_base_is_not_called_exact(function, direction):
    """The coefficients are 5^m + (5 - TINY)^m."""
    answer = diagnum.asymptotics(function, direction, exact=True)
    assert len({term.modulus_class for term in answer.terms}) == 2 or answer.exact.decay is None


@pytest.mark.parametrize("rival", [7 + TINY, 7 - TINY])
def test_the_growth_rate_is_not_that_of_the_dropped_base(rival):
    """The first factor gives the Franel numbers, which grow as 8^n."""
    exact = diagnum.asymptotics(f"1/(1-x-y-z+4*x*y*z)*(1/(1-7*u)+1/(1-({rival})*u))", exact=True).exact
    growth = 8 * max(Fraction(7), rival)
    assert exact.growth_minpoly in (None, (-growth.numerator, growth.denominator))
