"""Closed forms of answers that come from the differential equation."""

from collections import Counter
from fractions import Fraction
from math import prod

import pytest
import sympy
from flint import arb, fmpq, fmpq_poly
from hypothesis import given
from hypothesis import strategies as st
from shorthand import holds

import diagnum
from diagnum.closed_forms.connections import by_newton_polygon
from diagnum.closed_forms.derivation import _Derivation
from diagnum.closed_forms.gammas import gamma_product
from diagnum.numbers.algebraic import Algebraic, TooComplicated
from diagnum.numbers.precision import working_precision


@pytest.fixture
def alone(monkeypatch):
    """Without the help of critical points."""
    monkeypatch.setattr(_Derivation, "_by_the_other_method", None)


def value_of(form):
    return sympy.sympify(form.radicals) * sympy.pi ** sympy.Rational(form.pi_power)


@pytest.mark.parametrize(
    ("function", "direction"),
    [
        ("1/(1-x-y-z)", None),
        ("1/(1-x-y-z-w)", None),
        ("x/(1-x^2-y^2)", (1, 2)),
        ("(1+x)/(1-x-y)", ("3/2", "1")),
        ("1/(1-x-y-x*y)", (2, 1)),
        ("(x-y)^2/(1-x-y-x*y)", None),
        ("1/(1-x-y+3*x*y)", None),
        ("1/(1-x^2-y^2-x^2*y^2)", None),
        ("1/(1-x-x^2-x^3)^2", None),
    ],
)
def test_the_two_methods_prove_the_same_forms(function, direction, alone):
    points, equation = (
        diagnum.asymptotics(function, direction, terms=3, exact=True, method=method).exact
        for method in ("points", "recurrence")
    )
    assert all(constant.form.proved for constant in equation.constants)
    assert (equation.growth, equation.constants) == (points.growth, points.constants)


@pytest.mark.parametrize(
    ("function", "direction", "growth", "constants"),
    [
        # Catalan's numbers by Stirling's series, and Motzkin's from the square root at 1/3
        ("(1-sqrt(1-4*x))/(2*x)", None, "4", ["1/sqrt(pi)", "-9/8/sqrt(pi)", "145/128/sqrt(pi)"]),
        ("(1-x-sqrt(1-2*x-3*x^2))/(2*x^2)", None, "3", ["3*sqrt(3)/2/sqrt(pi)"]),
        ("A(x) = 1 + x*A(x)^3", None, "27/4", ["sqrt(3)/4/sqrt(pi)"]),  # binomial(3n, n)/(2n + 1)
    ],
)
def test_algebraic_series(function, direction, growth, constants):
    forms = diagnum.asymptotics(function, direction, terms=len(constants), exact=True).exact
    for form, text in zip([forms.growth, *(c.form for c in forms.constants)], [growth, *constants], strict=True):
        assert form.proved and sympy.simplify(value_of(form) - sympy.sympify(text)) == 0


def test_a_branch_point_beneath_a_pole(alone):
    # The second summand gives ~ 4^n/sqrt(3/4·πn).
    answer = diagnum.asymptotics("1/(1-4*x) + 1/sqrt((1-4*x)*(1-4*x^2))", terms=2, exact=True, method="recurrence")
    first, second = (constant.form for constant in answer.exact.constants)
    assert first.proved and second.proved
    assert (value_of(first), sympy.simplify(value_of(second) ** 2)) == (1, 4 / (3 * sympy.pi))


@pytest.mark.parametrize(
    ("function", "name", "line"),
    [
        ("(1-9*x)^(-1/3)", "C·Γ(1/3)", "a(n) ~ 9^n / (Gamma(1/3)*n^(2/3))."),
        ("((1-9*x)*(1-x))^(-1/3)", "C·Γ(1/3)", "a(n) ~ 9^(1/3) * 9^n / (2*Gamma(1/3)*n^(2/3))."),
    ],
)
def test_a_gamma_goes_into_the_name_of_a_form(function, name, line):
    answer = diagnum.asymptotics(function, exact=True)
    assert [constant.name for constant in answer.exact.constants] == [name]
    assert answer.to_oeis() == line == diagnum.Answer.from_dict(answer.to_dict()).to_oeis()
    assert "C · 9^n" in str(answer)


def test_a_constant_that_is_not_proved_is_said_to_be_so():
    answer = diagnum.asymptotics("1/(1-x-y-z+4*x*y*z)", exact=True)
    assert answer.exact.growth_minpoly == (-8, 1) and "need not be" in " ".join(str(answer).split())


@given(
    st.dictionaries(
        st.builds(Fraction, st.integers(1, 30), st.sampled_from([4, 6, 9])), st.integers(-2, 2), max_size=12
    )
)
def test_gamma_products(exponents):
    with working_precision(200):
        factors = (arb.gamma_fmpq(fmpq(x.numerator, x.denominator)) ** power for x, power in exponents.items())
        assert holds(gamma_product(Counter(exponents)).ball(), prod(factors, start=arb(1)), 40)


def test_gammas_that_multiply_out():
    assert gamma_product(Counter(Fraction(k, 9) for k in (1, 4, 7))).gammas == ((Fraction(1, 3), 1),)
    assert gamma_product(Counter(Fraction(k, 5) for k in (6, 14))).gammas == ()


def test_the_newton_polygon_rejects_a_wrong_constant():
    central = [fmpq_poly([-1]), fmpq_poly(), fmpq_poly([1, -4])]
    arguments = central, Algebraic.of(4), Fraction(-1, 2)
    assert by_newton_polygon(*arguments, lambda: 1 / arb.pi().sqrt()).number.rational() == 1
    with pytest.raises(TooComplicated):
        by_newton_polygon(*arguments, lambda: (1 + arb(10) ** -20) / arb.pi().sqrt())
