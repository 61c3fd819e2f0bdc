from fractions import Fraction

import pytest
from flint import acb, arb, fmpq
from hypothesis import given
from hypothesis import strategies as st

from diagnum.numbers.precision import working_precision
from diagnum.problem import Factorial
from diagnum.series.factorials import Factorials

factorials = st.builds(
    Factorial,
    st.sampled_from([Fraction(1), Fraction(2), Fraction(3), Fraction(1, 2)]),
    st.sampled_from([Fraction(0), Fraction(1), Fraction(-2), Fraction(3), Fraction(1, 2)]),
    st.sampled_from([1, -1, 2, -3]),
)


def _ball(fraction):
    return arb(fmpq(fraction.numerator, fraction.denominator))


@given(st.lists(factorials, min_size=1, max_size=4), st.sampled_from([1, 2]))
def test_the_series_has_the_error_that_it_claims(factors, stride):
    with working_precision(300):
        part, m = Factorials(None, factors, stride), 10**7
        waves, n = part.waves(5), m * stride
        logarithm = sum(e * (_ball(a * n + b + 1).lgamma() - _ball(a) * arb(n + 1).lgamma()) for a, b, e in factors)
        value = sum((c * base.value() ** m * arb(m) ** _ball(p) for (base, p, _), c in waves.terms.items()), acb(0))
        assert abs(value / logarithm.exp() - 1) < (1e-50 if waves.error is None else 1e8 * m**-5)


@pytest.mark.parametrize(
    ("factors", "error"),
    [
        ([(1, 0, 1)], None),
        ([(2, 1, 1), (2, 0, -1)], None),
        ([(1, 0, 1), (1, 1, -1)], -4),
        ([(2, 0, 1), (1, 0, -2)], -3.5),
    ],
)
def test_only_a_polynomial_has_no_error(factors, error):
    assert Factorials(None, [Factorial(Fraction(a), Fraction(b), e) for a, b, e in factors], 1).waves(3).error == error
