"""Spellings that people use in two senses, and their neighbours that have one."""

import pytest

import diagnum
from diagnum.errors import InputError


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("Expansion of 1/(1-x-y) in powers of x", "leave it out for the diagonal"),
        ("Expansion of 1/(1-x-x_1) in powers of x. Cf. A000032.", "leave it out for the diagonal"),
        ("(-1)^n(n+1)/2", r"a\^\(n\*\(n\+1\)/2\) or"),
        ("Sum_{k=0..5} x^k(3k-1)/2", r"a\^\(n\*\(n\+1\)/2\) or"),
        (r"\sum_{k=0}^n \{k/2\}", "fractional part"),
        (r"a(n) = 2^n \left\{\frac{n}{2}\right\}", "fractional part"),
        ("a(n) = 2^n*{n/2}", "fractional part"),
        (r"\sum_{k=0}^{9} \{k/2\} x^k", "fractional part"),
        ("Sum_{k=0..9} [k/2]*x^k", "integer part"),
    ],
)
def test_two_meanings_are_an_error(text, advice):
    with pytest.raises(InputError, match=advice):
        diagnum.coefficients(text, count=4)


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("G.f.: A(x) = 1 + x*A(x)^2 in powers of x", [1, 1, 2, 5]),
        ("2^n(n+1)", [1, 4, 12, 32]),
        ("2^n (n+1)/2*2", [1, 4, 12, 32]),
        ("a(n) = 4^{n/2}", [1, 2, 4, 8]),
        (r"a(n) = \frac{n/2}{1/2} + {2n \over 2}", [0, 2, 4, 6]),
        (r"\sum_{k=0}^{n/2} \{k+1\}", [1, 1, 3, 3]),
        (r"\sum_{k=0}^{2} \{x/2\}^k 2^k", [1, 1, 1, 0]),
        ("(Product_{k=2..3} [1 + 1/k])/(1-x)", [2, 2, 2, 2]),
        ("Sum_{0<=k<n*2^(1-2)} C(n,k)", [0, 1, 1, 4]),
        ("Sum_{j=0..1} Sum_{0<=k<2^(j-1)} x^k", [2, 0, 0, 0]),
    ],
)
def test_one_meaning_is_read(text, terms):
    assert list(diagnum.coefficients(text, count=4)) == terms
