import json
import pickle
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy
from flint import acb, fmpq, fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

import diagnum
from diagnum.closed_forms import sites
from diagnum.critical.expand.sites import Site
from diagnum.critical.find.solvers import groebner
from diagnum.numbers.algebraic import Algebraic
from diagnum.numbers.number_field import isolate
from diagnum.numbers.precision import working_precision
from diagnum.numbers.radicals import radicals

DELANNOY = "1/(1-x-y-x*y)"


def exact(function, direction=None, **options):
    return diagnum.asymptotics(function, direction, exact=True, **options).exact


def is_near(left, right):
    return abs(sympy.N(left - right, 40, chop=True)) < 1e-30


def value_of(form):
    return sympy.sympify(form.radicals) * sympy.pi ** sympy.Rational(form.pi_power)


@pytest.mark.parametrize(
    ("function", "direction", "growth", "constants"),
    [
        ("(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)", None, "2/(3-sqrt(5))", ["2/sqrt(sqrt(5)*pi)"]),  # Raichev and Wilson
        # Apéry's numbers, after Cohen
        ("1/(1-w*(1+x)*(1+y)*(1+z)*(x*y*z+y*z+y+z+1))", None, "(1+sqrt(2))^4", ["(1+sqrt(2))^2/(2^(9/4)*pi^(3/2))"]),
        # The rest follow from Stirling's series, and from Binet's formula.
        ("1/(1-x-y)", None, "4", ["1/sqrt(pi)", "-1/8/sqrt(pi)", "1/128/sqrt(pi)"]),
        ("1/(1-x-y)", ("1/2", "1/2"), "2", ["sqrt(2/pi)"]),
        ("1/(1+x+y)", (2, 1), "27/4", ["sqrt(3/pi)/2"]),
        ("(1+3*x*y)/(1-x^2-y^2)", None, "2", None),
        ("1/((1-x-y)*(1-u-2*v))", None, "32", ["1/pi", "-1/4/pi"]),
        ("1/(1-x-x^2)", None, "(1+sqrt(5))/2", ["(1+sqrt(5))/2/sqrt(5)"]),
    ],
)
def test_known_closed_forms(function, direction, growth, constants):
    forms = exact(function, direction, terms=len(constants or [1]))
    found = [forms.growth, *(constant.form for constant in forms.constants)]
    for form, text in zip(found, [growth, *(constants or ["sqrt(2/pi)", "3/2*sqrt(2/pi)"])], strict=True):
        assert form.proved
        assert is_near(value_of(form), sympy.sympify(text))


def test_growth_polynomials():
    assert exact(DELANNOY).to_dict()["growth_minpoly"] == ["1", "-6", "1"]
    polynomial = fmpz_poly(list(exact("1/(2-Product_{i=1..12}(1+x_i))").growth_minpoly))
    with working_precision(2000):
        assert polynomial.degree() == 12
        assert polynomial((acb(2).root(12) - 1) ** -12).contains(0)


def test_an_oscillating_diagonal_gets_its_base():
    forms = {constant.name: constant.form for constant in exact("1/(1-y*(1+x-x^2))").constants}
    assert forms["ρ·exp(iθ)"].radicals == "1 + 2*I"  # the generating function is 1/sqrt(1 - 2t + 5t²)


def test_a_basis_stands_in_for_recognition(monkeypatch):
    expected = exact(DELANNOY, (3, 2))
    monkeypatch.setattr(Site, "exact_coordinates", lambda *_: None)
    assert exact(DELANNOY, (3, 2)) == expected


def test_a_wrong_basis_proves_nothing_and_guesses_are_labelled(monkeypatch):

    def barely_wrong(*arguments, solve=groebner.solve_exactly):
        found, huge = solve(*arguments), 2**6000
        right = found.parametrisation
        numerators = tuple((top[0] * huge + 1, *(c * huge for c in top[1:])) for top in right.numerators)
        scales = tuple(scale * huge for scale in right.scales)
        return replace(found, parametrisation=replace(right, numerators=numerators, scales=scales))

    monkeypatch.setattr(Site, "exact_coordinates", lambda *_: None)
    monkeypatch.setattr(groebner, "solve_exactly", barely_wrong)
    monkeypatch.setattr(sites, "_MATCHING_BITS", 1024)
    forms = exact(DELANNOY)
    assert forms.to_dict()["growth_minpoly"] is None
    assert forms.points[0].coordinates == (None, None)
    assert forms.growth.minpoly == (1, -6, 1)
    assert forms.constants[0].form.pi_power == Fraction(-1, 2)
    assert all("guess" in line for line in forms.text_lines()[:2] + forms.latex_lines())


def test_a_huge_direction_costs_only_the_growth():
    forms = exact("1/(1-x-y)", (10**12, 1))
    assert forms.growth is None or not forms.growth.proved
    assert forms.points[0].coordinates[1].radicals == "1/1000000000001"


def test_records_survive_json_and_pickling():
    answer = diagnum.asymptotics("1/(1-x-y-z+5*x*y*z)", exact=True)
    loaded = diagnum.Answer.from_dict(json.loads(json.dumps(answer.to_dict())))
    assert loaded.exact == answer.exact == pickle.loads(pickle.dumps(answer.exact))


@given(
    st.lists(st.integers(-20, 20).filter(bool), min_size=2, max_size=3),
    st.integers(1, 5),
    st.sampled_from([0, 1, fmpq(-2, 3)]),
)
def test_radicals_spell_the_root_that_was_meant(inner, order, shift):
    for factor, _ in fmpz_poly(inner).inflate(order).factor()[1]:
        with working_precision(200):
            roots = [root for root, _ in factor.complex_roots()]
        for root in roots:
            number = Algebraic(factor, lambda f=factor, near=root: isolate(f, lambda: near)) + Algebraic.of(shift)
            if spelling := radicals(number):
                assert complex(sympy.sympify(spelling.text)) == pytest.approx(complex(root + shift))


def test_arithmetic_across_fields():
    two, three = Algebraic.of(2).root(2), Algebraic.of(3).root(2)
    assert (two + three).polynomial == fmpz_poly([1, 0, -10, 0, 1])
    assert two * three == Algebraic.of(6).root(2) != Algebraic.of(6).root(2) * Algebraic.of(-1)
    assert (two + two * Algebraic.of(-1)).rational() == 0
