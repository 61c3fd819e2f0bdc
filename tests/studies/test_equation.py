import json
from dataclasses import replace
from math import comb

import pytest
from flint import fmpq, fmpq_poly, fmpz_mpoly_ctx
from hypothesis import given
from hypothesis import strategies as st

import diagnum
from diagnum.cli.main import main
from diagnum.reading import read_problem
from diagnum.studies.algebraic_equation import algebraic_equation

ZIGZAG = "(1+x*y+x^2*y^2)/(1-x-y+x*y-x^2*y^2)"


def holds(equation, terms):
    series = fmpq_poly(list(terms))
    parts = (fmpq_poly(list(part)) * series.pow_trunc(k, len(terms)) for k, part in enumerate(equation.polynomial))
    return sum(parts).truncate(len(terms)).is_zero()


@pytest.mark.parametrize(
    ("function", "direction", "text"),
    [
        (ZIGZAG, None, "(x^2 - 3x + 1) G^2 = x^2 + x + 1"),  # Raichev and Wilson
        ("1/(1-x-y-x*y)", None, "(x^2 - 6x + 1) G^2 = 1"),  # Legendre polynomials at 3
        ("1/(1-x-y)^2", None, "(64x^3 - 48x^2 + 12x - 1) G^2 = -1"),  # (1 - 4x)^(-3/2)
        ("1/(1-x^4-y^4)", None, "(4x^4 - 1) G^2 = -1"),
        ("1/(1-x-2*y)", (0, 3), "(8x - 1) G = -1"),
        ("(x-y)/(1-x-y)", None, "G = 0"),
    ],
)
def test_known_equations(function, direction, text):
    assert diagnum.equation(function, direction).to_dict()["equation"] == text


@pytest.mark.parametrize(("a", "b"), [(2, 1), (3, 2), (2, 2), (4, 2), (3, 3)])
def test_other_directions_against_binomials(a, b):
    equation = diagnum.equation("1/(1-x-y)", (a, b))
    assert holds(equation, [comb((a + b) * n, a * n) for n in range(80)])
    assert not holds(equation, [comb((a + b) * n, a * n) + (n == 40) for n in range(80)])


polynomials = st.lists(
    st.tuples(st.sampled_from(["1", "-1", "2", "-3", "1/2"]), st.sampled_from(["x", "y", "x*y", "x^2*y", "y^2"])),
    min_size=1,
    max_size=3,
).map(lambda terms: "+".join(f"({number})*{monomial}" for number, monomial in terms))


@given(polynomials, polynomials, st.integers(1, 3), st.sampled_from(["1", "1-3*x", "(1+y)^2", "1-x-y"]))
def test_random_equations_are_irreducible_and_hold_far_past_the_terms_used(top, bottom, order, other):
    function = f"(1+{top})/((1+{bottom})^{order}*({other}))"
    equation = diagnum.equation(function, variables="x,y")
    assert holds(equation, diagnum.coefficients(function, variables="x,y", count=40).coefficients)
    terms = {(i, k): value for k, part in enumerate(equation.polynomial) for i, value in enumerate(part)}
    assert [power for _, power in fmpz_mpoly_ctx.get(("x", "G")).from_dict(terms).factor()[1]] == [1]


def test_factors_that_agree_for_many_terms_are_told_apart():
    equation = diagnum.equation("1/(1-x*y) + (x*y)^30/(1-x-y)")
    assert len(equation.first_terms) > 30
    assert holds(equation, [1 + (comb(2 * n - 60, n - 30) if n >= 30 else 0) for n in range(100)])


@pytest.mark.parametrize(
    ("function", "direction", "reason"),
    [
        ("1/(1-x-y-z)", None, "not-applicable"),
        ("1/(1-x-y)", (20, 21), "too-large"),
        ("1/(1-x-y)", (10**20, 1), "too-large"),
        ("1/(1-x-y)", (10**20, 10**20), "too-large"),
    ],
)
def test_refusals(function, direction, reason):
    with pytest.raises(diagnum.Refusal) as refusal:
        diagnum.equation(function, direction)
    assert refusal.value.reason == reason


def test_command(capsys):
    assert main(["equation", ZIGZAG, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["polynomial"] == [["-1", "-1", "-1"], [], ["1", "-3", "1"]]


def test_algebraic_functions_and_sequences():
    assert diagnum.equation("A(x) = 1 + x*A(x)^3", timeout=60).polynomial == ((1,), (-1,), (), (0, 1))
    assert diagnum.equation("a(n) = Sum_{k=0..n} binomial(n,k)^2").polynomial == ((1,), (), (-1, 4))
    # With 5 in place of the first term, G - 4 satisfies (4x - 1)·G² + 1 = 0.
    found = algebraic_equation(replace(read_problem("1/(1-x-y)"), initial=(fmpq(5),)))
    assert (found.polynomial, found.first_terms[:3]) == (((-15, 64), (8, -32), (-1, 4)), (5, 2, 6))


@pytest.mark.parametrize("function", ["exp(x)", "1/sqrt(1-x-y)", "E.g.f.: 1/(1-x)", "sqrt(2-x)"])
def test_other_functions_are_plainly_refused(function):
    with pytest.raises(diagnum.Refusal) as refusal:
        diagnum.equation(function)
    assert refusal.value.reason == "not-applicable"
